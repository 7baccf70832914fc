"""Counting and finding bits, and sets of small numbers as the bits of consecutive words."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from fairorient.runtime.jit import inline


def _popcount(typing_context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


popcount: Callable[[int], int] = intrinsic(_popcount)
#: The position of the lowest 1 of a word that is not 0.
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)


@inline
def word_of(member: int) -> int:
    return member >> 6


@inline
def bit_of(member: int) -> int:
    return 1 << (member & 63)


@inline
def lowest_member(word: int, bits: int) -> int:
    """Of a set's word with this number."""
    return 64 * word + lowest_bit(bits)


@inline
def without_lowest(bits: int) -> int:
    return bits & (bits - 1)
