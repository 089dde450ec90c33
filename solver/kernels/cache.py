"""Keeps each kernel's machine code in a file that is named after its digest."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock

from solver.kernels import folders
from solver.kernels.digest import UnknownSource, digest_of


class KernelCache(NullCache):
    """Takes the place of numba's cache. Where it can do nothing, the kernel is compiled anew."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.compiling = ExitStack()

    def attach_to(self, dispatcher: Any) -> None:
        load_or_compile = dispatcher.compile

        def compile_in_turn(signature: Any) -> Any:
            with global_compiler_lock, self.compiling:
                return load_or_compile(signature)

        dispatcher._cache, dispatcher.compile = self, compile_in_turn

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        if not (name := self._file_name(sig, target_context.codegen())):
            return None
        if not (code := _read(name)):
            # Of the processes that start together, one compiles and the others load its work.
            self.compiling.enter_context(folders.turn_to_write(name))
            code = _read(name)
        if not code:
            return None
        loaded = CompileResult._rebuild(target_context, *pickle.loads(code))
        loaded.library._shared_module = None  # megabytes, only for kernels that would call this one
        return loaded

    def save_overload(self, sig: Any, cres: Any) -> None:
        name = self._file_name(sig, cres.codegen)
        if name and not cres.library.has_dynamic_globals:  # those are addresses in this process
            code = serialize.dumps(cres._reduce())
            folders.write(name, _checksum(name, code) + code)

    def _file_name(self, signature: Any, codegen: Any) -> str | None:
        try:
            digest = digest_of(self.function, tuple(signature), codegen.magic_tuple())
        except UnknownSource:
            return None
        return f"{self.function.__module__}.{self.function.__name__}-{digest}.kernel"


def _read(name: str) -> bytes | None:
    """A file that is not whole, as after a power cut, is passed over."""
    size = hashlib.sha256().digest_size
    for content in folders.read(name):
        if content[:size] == _checksum(name, content[size:]):
            return content[size:]
    return None


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()
