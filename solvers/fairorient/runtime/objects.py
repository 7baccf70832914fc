"""Python's own objects within a `python_kernel`, through documented functions of the C API. An object is its address.

Items of lists and tuples are borrowed references. They stay valid because the kernel holds the global interpreter
lock and runs no Python code, so that nothing can change a list meanwhile. See `CAN_BORROW`.
"""

import sysconfig
from collections.abc import Callable
from typing import Annotated, Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import NativeValue, box, intrinsic, models, register_model, unbox

from fairorient.runtime.jit import Flags, inline

#: False on a free-threaded Python, where another thread could free an item while a kernel reads it.
CAN_BORROW = not sysconfig.get_config_var("Py_GIL_DISABLED")

_INT = ir.IntType(32)
_WORD = ir.IntType(64)


class _Object(types.Opaque):
    """Numba takes it from Python and hands it back as it is, without counting a reference."""


register_model(_Object)(models.OpaqueModel)
box(_Object)(lambda kind, thing, context: thing)
unbox(_Object)(lambda kind, thing, context: NativeValue(thing))
_OBJECT = _Object("object")
#: An argument of an `unchecked` kernel that may be any object.
Object = Annotated[object, _OBJECT]


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    """Emit a call of a function of the C API. Pointers are passed as words."""
    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _of_words(emit: Callable[..., Any]) -> Any:
    """An intrinsic from whole numbers to a whole number. `emit` takes llvmlite's builder and the arguments."""

    def typed(typing_context: Any, *arguments: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(builder, *cgutils.unpack_tuple(builder, values[0]))

        return types.int64(types.StarArgUniTuple(types.int64, len(arguments))), lower

    return intrinsic(typed)


def _c_function(name: str, returns: Any = _WORD) -> Any:
    return _of_words(lambda builder, *arguments: builder.sext(_call(builder, name, returns, *arguments), _WORD))


def _c_type(name: str) -> Any:
    """A function that gives the address of a built-in type."""

    def address(typing_context: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.ptrtoint(context.get_c_value(builder, _WORD, name, dllimport=True), _WORD)

        return types.int64(), lower

    return intrinsic(address)


def _type_of(builder: Any, thing: Any) -> Any:
    kind = _call(builder, "PyObject_Type", _WORD, thing)
    _call(builder, "Py_DecRef", ir.VoidType(), kind)  # The object keeps its type alive.
    return kind


def _integer_of(builder: Any, thing: Any, otherwise: Any) -> Any:
    overflow = cgutils.alloca_once(builder, _INT)
    value = _call(builder, "PyLong_AsLongLongAndOverflow", _WORD, thing, overflow)
    return builder.select(builder.icmp_signed("==", builder.load(overflow), _INT(0)), value, otherwise)


def _succeeds(builder: Any, has_failed: Any) -> Any:
    with builder.if_then(has_failed, likely=False):
        _call(builder, "PyErr_Clear", ir.VoidType())
    return builder.zext(builder.not_(has_failed), _WORD)


def _has_utf8(builder: Any, text: Any) -> Any:
    encoded = _call(builder, "PyUnicode_AsUTF8AndSize", _WORD, text, _WORD(0))
    return _succeeds(builder, builder.icmp_unsigned("==", encoded, _WORD(0)))


def _append(builder: Any, items: Any, thing: Any) -> Any:
    status = _call(builder, "PyList_Append", _INT, items, thing)
    return _succeeds(builder, builder.icmp_signed("<", status, _INT(0)))


def _address_of(typing_context: Any, thing: Any) -> Any:
    return types.int64(thing), lambda context, builder, signature, values: builder.ptrtoint(values[0], _WORD)


def _new_str(typing_context: Any, letters: Any, length: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = context.make_array(letters)(context, builder, values[0]).data
        text = _call(builder, "PyUnicode_FromStringAndSize", _WORD, builder.ptrtoint(start, _WORD), values[1])
        return builder.inttoptr(text, context.get_value_type(_OBJECT))

    return _OBJECT(letters, types.int64), lower


#: The first ASCII letters of an array as a string, which the kernel must return. It borrows nothing.
new_str: Callable[[Flags, int], str] = intrinsic(_new_str)
address_of: Callable[[object], int] = intrinsic(_address_of)
#: The exact type, so that a bool or a member of a subclass is no int.
type_of: Callable[[int], int] = _of_words(_type_of)
int_type: Callable[[], int] = _c_type("PyLong_Type")
str_type: Callable[[], int] = _c_type("PyUnicode_Type")
_list_type: Callable[[], int] = _c_type("PyList_Type")
_tuple_type: Callable[[], int] = _c_type("PyTuple_Type")
#: The value of an int, or the second argument if it does not fit a word.
integer_of: Callable[[int, int], int] = _of_words(_integer_of)
hash_of_str: Callable[[int], int] = _c_function("PyObject_Hash")
#: Whether a string is valid Unicode.
has_utf8: Callable[[int], int] = _of_words(_has_utf8)
#: Add an object to a list. 0 if there is no memory.
append: Callable[[int, int], int] = _of_words(_append)
_compare_strs: Callable[[int, int], int] = _c_function("PyUnicode_Compare", _INT)
_list_size: Callable[[int], int] = _c_function("PyList_Size")
_tuple_size: Callable[[int], int] = _c_function("PyTuple_Size")
_list_item: Callable[[int, int], int] = _c_function("PyList_GetItem")
_tuple_item: Callable[[int, int], int] = _c_function("PyTuple_GetItem")


@inline
def length_of(thing: int, kind: int) -> int:
    """The length of a list or a tuple, given its type, and 0 for anything else."""
    if kind == _list_type():
        return _list_size(thing)
    if kind == _tuple_type():
        return _tuple_size(thing)
    return 0


@inline
def item_of(thing: int, kind: int, position: int) -> int:
    """An item of a list or a tuple, given its type. The position must be below its length."""
    if kind == _list_type():
        return _list_item(thing, position)
    return _tuple_item(thing, position)


@inline
def is_same_str(first: int, second: int) -> bool:
    return first == second or _compare_strs(first, second) == 0
