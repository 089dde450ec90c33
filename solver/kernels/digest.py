"""A digest of all that a kernel's machine code is made from.

Numba's own cache looks only at a kernel's file, and would keep stale copies of the parts that the
kernel calls and of the constants that it reads. This digest covers the source of the kernel's
module and of every kernel module that it imports from, directly or not, and the values of their
constants, wherever those are defined. It covers no path and no file's time.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from enum import EnumMeta
from types import ModuleType
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from numba.core import config, types

_SCALARS = (int, float, complex, str, bytes, type(None), np.generic, np.dtype)
_SETTINGS = ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")

_sources: dict[str, str | None] = {}  # of the kernel modules, by name


class UnknownSource(Exception):
    """A kernel module has no source to read, so its code cannot be cached."""


def register(name: str) -> None:
    """Read a kernel module's source as it is imported: an upgrade may replace the file later."""
    if name not in _sources:
        try:
            loader: Any = sys.modules[name].__loader__
            _sources[name] = loader.get_source(name)
        except (AttributeError, ImportError, KeyError):
            _sources[name] = None


def digest_of(function: Callable[..., Any], arguments: tuple[Any, ...], processor: Any) -> str:
    """For the kernel, compiled for arguments of these numba types."""
    versions = (sys.implementation.cache_tag, [m.__version__ for m in (numba, llvmlite, np)])
    settings = [getattr(config, name) for name in _SETTINGS]
    inputs = _Inputs(function.__module__.partition(".")[0])
    facts = [versions, settings, processor, [*map(_layout, arguments)], *inputs.of(function)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def _layout(kind: Any) -> Any:
    """A tuple type's name leaves out its fields."""
    if isinstance(kind, types.BaseTuple):
        owner = getattr(kind, "instance_class", tuple)
        return repr(owner), getattr(kind, "fields", ()), [*map(_layout, cast(Any, kind))]
    return str(kind)


class _Inputs:
    """Walks from a function to all that numba could compile into it."""

    def __init__(self, package: str) -> None:
        self.package = package
        self.seen: set[Any] = set()

    def of(self, value: Any) -> Iterator[Any]:
        if isinstance(value, _SCALARS):
            yield repr(value)
        elif isinstance(value, np.ndarray):
            yield repr(value.dtype), value.shape, value.tobytes()
        elif isinstance(value, tuple):
            yield len(value), getattr(value, "_fields", ())
            for item in value:
                yield from self.of(item)
        elif isinstance(value, ModuleType):
            if value.__name__ in _sources or value.__name__.partition(".")[0] == self.package:
                yield from self._of_module(value.__name__)
        elif callable(value):
            yield from self._of_callable(getattr(value, "py_func", value))

    def _of_callable(self, value: Any) -> Iterator[Any]:
        if isinstance(value, EnumMeta):
            yield repr(value.__members__)
        elif isinstance(value, type) and issubclass(value, tuple):
            yield getattr(value, "_fields", ())
        if getattr(value, "__module__", None) not in _sources:
            return
        yield value.__module__, getattr(value, "__qualname__", None)
        yield from self._of_module(value.__module__)
        if inspect.isfunction(value) and value not in self.seen:
            self.seen.add(value)
            yield from self.of(tuple(cell.cell_contents for cell in value.__closure__ or ()))

    def _of_module(self, name: str) -> Iterator[Any]:
        if name in self.seen:
            return
        self.seen.add(name)
        source = _sources.get(name, "")
        if source is None:
            raise UnknownSource(name)
        yield name, source
        for key, value in sorted(vars(sys.modules[name]).items()):
            if not key.startswith("__") and (facts := list(self.of(value))):
                yield key, facts
