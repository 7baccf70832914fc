"""Pass a named tuple of arrays between kernels as one pointer.

Numba passes a tuple by value, seven words an array, and counts references on the way. That would cost more than
the work of a small function. Through `ref(state)` a field is a bare pointer: it can be indexed from 0 upwards
and nothing else. With NUMBA_BOUNDSCHECK=1 the fields stay arrays, so that every access is checked.
Arrays of records stay arrays, and a single record becomes its fields.

Take a `ref` only of a kernel's own argument: the caller keeps that alive.
"""

from typing import Annotated, Any, TypeVar

from numba.core import cgutils, config, imputils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

State = TypeVar("State")
BY_POINTER = "by pointer"
Ref = Annotated[State, BY_POINTER]


class RefType(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Ref({target.instance_class.__module__}.{target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        held = self.target[self.target.fields.index(name)]
        if isinstance(held, types.BaseNamedTuple):
            return RefType(held)
        if not isinstance(held, types.Array):
            return held
        if isinstance(held.dtype, types.Record):
            return held.dtype if held.ndim == 0 else held
        if held.ndim == 1 and not config.BOUNDSCHECK:
            return types.CPointer(held.dtype)
        return held


@register_model(RefType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, ref_type: RefType) -> None:
        super().__init__(manager, ref_type, manager.lookup(ref_type.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = RefType

    def generic_resolve(self, ref_type: RefType, name: str) -> Any:
        return ref_type.field(name) if name in ref_type.target.fields else None


@lower_getattr_generic(RefType)
def _load_field(context: Any, builder: Any, ref_type: RefType, pointer: Any, name: str) -> Any:
    position = ref_type.target.fields.index(name)
    wanted = ref_type.field(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    if isinstance(wanted, RefType):
        return address
    if isinstance(wanted, (types.CPointer, types.Record)):
        data = context.data_model_manager[ref_type.target[position]].get_field_position("data")
        return builder.load(cgutils.gep_inbounds(builder, address, 0, data))
    return imputils.impl_ret_borrowed(context, builder, wanted, builder.load(address))


def ref(state: State) -> State:
    """As plain Python, a named tuple is passed by pointer anyway."""
    return state


@type_callable(ref)
def _type_of_ref(context: Any) -> Any:
    return lambda state: RefType(state)


@lower_builtin(ref, types.BaseNamedTuple)
def _lower_ref(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])
