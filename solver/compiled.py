"""How the solver's kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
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
    digest = hashlib.sha256(b"".join(text for text in sources if b"solver.compiled" in text))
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
    """Compile a function that only kernels call. It is cached as a part of them."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))
