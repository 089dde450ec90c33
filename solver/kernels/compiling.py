"""How the solver's kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral
from numba.extending import register_jitable
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array; kernels read its fields as attributes
Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    """A folder named after the kernels' sources.

    Numba checks only a kernel's own file for changes, and would keep stale copies of the kernels
    that it calls. Where the folder cannot be written, numba falls back to the user's cache.
    """
    package = Path(__file__).parent
    sources = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    digest = hashlib.sha256(
        b"".join(text for text in sources if b"solver.kernels.compiling" in text)
    )
    base = Path(numba.config.CACHE_DIR or package / "__pycache__")  # type: ignore[attr-defined]
    return str(base / f"kernels-{digest.hexdigest()[:12]}")


_CACHE_FOLDER = _cache_folder()

# Kernels never allocate, so reference counting is off: it costs more than most of them do.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = before


def kernel_part(function: Function) -> Function:
    """Compile a function that only kernels can call. It is optimised and cached as part of them."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    dispatcher: Any = numba.njit(pipeline_class=_PartCompiler, **options)(function)
    template = dispatcher.get_call_template
    # Numba would compile one more copy for every constant that a caller passes.
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return cast(Function, dispatcher)


def shared(function: Function) -> Function:
    """A small function that both Python and kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _PartLibrary(JITCodeLibrary):
    """Holds a part's code for linking, and no more.

    Numba would optimise it and make machine code of it, with all that it calls, at every level of
    the call tree. That takes several times as long, and only the outermost copy ever runs.
    """

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _PartCompiler(Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _PartLibrary(
            self.state.targetctx.codegen(), self.state.func_id.func_name
        )
        return super().define_pipelines()


def record(*groups: str) -> np.dtype:
    """A record type from groups such as "f8 cost delay": a numpy type, then field names."""
    fields = [(name, group.split()[0]) for group in groups for name in group.split()[1:]]
    return np.dtype(fields, align=True)
