"""Two hints that keep linear passes linear once their arrays outgrow the caches. Neither changes a result."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.extending import intrinsic

Array = TypeVar("Array")

AHEAD = 24
_BYTES, _INT, _WORD = ir.IntType(8).as_pointer(), ir.IntType(32), ir.IntType(64)
_HUGE_PAGE, _MADV_HUGEPAGE = 1 << 21, 14


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        hint = ir.FunctionType(ir.VoidType(), [_BYTES, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, hint, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, _BYTES), _INT(0), _INT(3), _INT(1)])
        return context.get_dummy_value()

    return types.none(array, types.int64), emit


def _roomy(typing_context: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if sys.platform == "linux" and sys.maxsize > 2**32:
            fields = context.make_array(array)(context, builder, arguments[0])
            start, size = builder.ptrtoint(fields.data, _WORD), builder.mul(fields.nitems, fields.itemsize)
            with builder.if_then(builder.icmp_signed(">=", size, _WORD(2 * _HUGE_PAGE))):
                aligned = builder.and_(builder.add(start, _WORD(_HUGE_PAGE - 1)), _WORD(-_HUGE_PAGE))
                advise = ir.FunctionType(_INT, [_WORD, _WORD, _INT])
                function = cgutils.get_or_insert_function(builder.module, advise, "madvise")
                builder.call(function, [aligned, builder.sub(builder.add(start, size), aligned), _INT(_MADV_HUGEPAGE)])
        return imputils.impl_ret_borrowed(context, builder, array, arguments[0])

    return array(array), emit


#: Start to load one element of an array.
prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
#: A new, untouched array, with huge pages asked for if it is large. NumPy does that for its arrays, numba does not.
roomy: Callable[[Array], Array] = intrinsic(_roomy)
