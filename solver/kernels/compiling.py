"""How the solver's kernels are compiled."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral
from numba.extending import register_jitable
from numpy.typing import NDArray

from solver.kernels.cache import KernelCache
from solver.kernels.digest import register

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array; kernels read its fields as attributes
Function = TypeVar("Function", bound=Callable[..., Any])

register(__name__)

# Kernels never allocate, so reference counting is off: it costs more than most of them do.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only Python calls. It is cached on disk and releases the GIL."""
    register(function.__module__)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    KernelCache(function).attach_to(dispatcher)
    return cast(Function, dispatcher)


def kernel_part(function: Function) -> Function:
    """Compile a function that only kernels can call. It is optimised and cached as part of them."""
    register(function.__module__)
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    dispatcher: Any = numba.njit(pipeline_class=_PartCompiler, **options)(function)
    template = dispatcher.get_call_template
    # Numba would compile one more copy for every constant that a caller passes.
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return cast(Function, dispatcher)


def shared(function: Function) -> Function:
    """A small function that both Python and kernels call."""
    register(function.__module__)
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
