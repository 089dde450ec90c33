"""Lets kernels pass a NamedTuple of arrays as one pointer.

Numba passes such a tuple by value, some hundred words at every call. That costs more than most of
the search's steps, and multiplies the time to compile them.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)

from solver.kernels.digest import register

register(__name__)

Arrays = TypeVar("Arrays", bound=tuple)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


@infer_getattr
class _FieldType(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(reference.target.fields, reference.target, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    # Nothing writes to the tuple itself. Told so, LLVM reads a field once, not after every store.
    for argument in builder.function.args:
        if argument.type == pointer.type:
            argument.add_attribute("noalias")
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return builder.load(field)


@intrinsic
def _address_of(typing: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(arrays)(arrays), generate


# The same tuple, for reading its fields. It is valid until the kernel that asked for it returns.
by_reference = cast("Callable[[Arrays], Arrays]", _address_of)
