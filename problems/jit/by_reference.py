"""Passing a large named tuple to compiled functions as one pointer.

Numba passes a tuple field by field, and an array as seven words. With dozens of arrays, that takes
longer to compile and to run than the functions themselves.
"""

import hashlib
from typing import TYPE_CHECKING, Any, TypeVar

from numba.core import cgutils, types
from numba.core.types.containers import BaseNamedTuple
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

TupleT = TypeVar("TupleT", bound=tuple[Any, ...])


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        # The name is kept short because it becomes part of the name of each function that takes it.
        digest = hashlib.sha256(str(target).encode()).hexdigest()[:12]
        super().__init__(f"{target.instance_class.__name__}_{digest}")

    def field(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, BaseNamedTuple) else kind


def class_of(kind: Any) -> Any:
    """The class of a named tuple, from its Numba type or that of a reference to it."""
    return (kind.target if isinstance(kind, _Reference) else kind).instance_class


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name) if name in kind.target.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(_: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name))
    return address if isinstance(kind.field(name), _Reference) else builder.load(address)


if TYPE_CHECKING:

    def by_reference(value: TupleT) -> TupleT:
        """A pointer that has the tuple's fields. It is valid until the calling kernel returns."""

else:

    @intrinsic
    def by_reference(_, value):
        def emit(context, builder, signature, arguments):
            return cgutils.alloca_once_value(builder, arguments[0])

        return _Reference(value)(value), emit
