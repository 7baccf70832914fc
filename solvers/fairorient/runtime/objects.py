"""Python's own lists, tuples, integers and strings, as a `python_kernel` reads them. An object is its address.

None of this counts references, so the caller must keep the objects alive.
"""

import sys
from collections.abc import Callable
from typing import Annotated, Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import NativeValue, box, intrinsic, models, register_model, unbox

from fairorient.runtime.jit import Flags, inline
from fairorient.runtime.memory import emit_prefetch

WORD_BYTES = 8
_INT = ir.IntType(32)
_WORD = ir.IntType(64)

# Where CPython keeps an object's type, a sequence's length, the address of a list's items, and a tuple's items.
_TYPE_AT = object.__basicsize__ - WORD_BYTES
_LENGTH_AT = object.__basicsize__
_LIST_ITEMS_AT = list.__basicsize__ - 2 * WORD_BYTES
_TUPLE_ITEMS_AT = tuple.__basicsize__
# Where it keeps an int's digits, and what a positive one with a single digit has in place of a length.
_DIGITS_AT = int.__basicsize__
_ONE_DIGIT = 1 if sys.version_info < (3, 12) else 8
_DIGIT = ir.IntType(8 * sys.int_info.sizeof_digit)


class _NewObject(types.Opaque):
    """Numba hands it to Python as it is."""


register_model(_NewObject)(models.OpaqueModel)
box(_NewObject)(lambda kind, value, context: value)
_NEW_OBJECT = _NewObject("new object")


class _Borrowed(types.Opaque):
    """Numba takes it from Python as it is."""


register_model(_Borrowed)(models.OpaqueModel)
unbox(_Borrowed)(lambda kind, thing, context: NativeValue(thing))
#: An argument of an `unchecked` kernel that may be any object.
Object = Annotated[object, _Borrowed("borrowed object")]


def _of_words(emit: Callable[..., Any]) -> Any:
    """An intrinsic from whole numbers to a whole number. `emit` takes llvmlite's builder and the arguments."""

    def typed(typing_context: Any, *arguments: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(builder, *cgutils.unpack_tuple(builder, values[0]))

        return types.int64(types.StarArgUniTuple(types.int64, len(arguments))), lower

    return intrinsic(typed)


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    """A function of Python's C API. Pointers are passed as words."""
    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _load(builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(address, _WORD.as_pointer()))


def _is_exactly(symbol: str) -> Callable[[int], int]:
    def emit(builder: Any, thing: Any) -> Any:
        wanted = builder.module.globals.get(symbol) or cgutils.add_global_variable(builder.module, _WORD, symbol)
        found = _load(builder, builder.add(thing, _WORD(_TYPE_AT)))
        return builder.zext(builder.icmp_unsigned("==", found, builder.ptrtoint(wanted, _WORD)), _WORD)

    is_exactly: Callable[[int], int] = _of_words(emit)
    return is_exactly


def _first_digit(builder: Any, thing: Any) -> Any:
    address = builder.inttoptr(builder.add(thing, _WORD(_DIGITS_AT)), _DIGIT.as_pointer())
    return builder.zext(builder.load(address), _WORD)


def _address(typing_context: Any, thing: Any) -> Any:
    return types.int64(thing), lambda context, builder, signature, values: builder.ptrtoint(values[0], _WORD)


def _prefetch(builder: Any, address: Any) -> Any:
    emit_prefetch(builder, builder.inttoptr(address, _WORD.as_pointer()))
    return address


def _integer(builder: Any, thing: Any, otherwise: Any) -> Any:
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


def _order(builder: Any, first: Any, second: Any) -> Any:
    return builder.sext(_call(builder, "PyUnicode_Compare", _INT, first, second), _WORD)


def _new_str(typing_context: Any, letters: Any, length: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = context.make_array(letters)(context, builder, values[0]).data
        text = _call(builder, "PyUnicode_FromStringAndSize", _WORD, builder.ptrtoint(start, _WORD), values[1])
        return builder.inttoptr(text, context.get_value_type(_NEW_OBJECT))

    return _NEW_OBJECT(letters, types.int64), lower


#: The first ASCII letters of an array as a string, which the kernel must return.
new_str: Callable[[Flags, int], str] = intrinsic(_new_str)
is_list = _is_exactly("PyList_Type")
is_tuple = _is_exactly("PyTuple_Type")
is_int = _is_exactly("PyLong_Type")
is_str = _is_exactly("PyUnicode_Type")
word_at: Callable[[int], int] = _of_words(_load)
#: Start to load what is at an address.
prefetch_at: Callable[[int], int] = _of_words(_prefetch)
address_of: Callable[[object], int] = intrinsic(_address)
_any_integer: Callable[[int, int], int] = _of_words(_integer)
_one_digit: Callable[[int], int] = _of_words(_first_digit)
hash_of_str: Callable[[int], int] = _of_words(lambda builder, text: _call(builder, "PyObject_Hash", _WORD, text))
_compare_strs: Callable[[int, int], int] = _of_words(_order)
#: Whether a string is valid Unicode.
has_utf8: Callable[[int], int] = _of_words(_has_utf8)
#: Add an object to a list. 0 if there is no memory.
append: Callable[[int, int], int] = _of_words(_append)


@inline
def integer_of(thing: int, otherwise: int) -> int:
    """The value of an int, or `otherwise` if it does not fit a word."""
    if word_at(thing + _LENGTH_AT) == _ONE_DIGIT:
        return _one_digit(thing)
    return _any_integer(thing, otherwise)


@inline
def items_of(thing: int) -> tuple[int, int]:
    """The address of the first item of a list or a tuple, and how many it has. Anything else has none."""
    if is_list(thing):
        return word_at(thing + _LIST_ITEMS_AT), word_at(thing + _LENGTH_AT)
    if is_tuple(thing):
        return thing + _TUPLE_ITEMS_AT, word_at(thing + _LENGTH_AT)
    return 0, 0


@inline
def is_same_str(first: int, second: int) -> bool:
    return first == second or _compare_strs(first, second) == 0


@inline
def item(items: int, position: int) -> int:
    return word_at(items + WORD_BYTES * position)
