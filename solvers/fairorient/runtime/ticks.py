"""The system's monotonic clock, for kernels."""

import time
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

_INT = ir.IntType(32)
_WORD = ir.IntType(64)


def _nanoseconds(typing_context: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        moment = cgutils.alloca_once(builder, _WORD, size=2)  # seconds and nanoseconds
        kind = ir.FunctionType(_INT, [_INT, moment.type])
        clock_gettime = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
        builder.call(clock_gettime, [_INT(time.CLOCK_MONOTONIC), moment])
        whole = builder.mul(builder.load(moment), _WORD(10**9))
        return builder.add(whole, builder.load(builder.gep(moment, [_INT(1)])))

    return types.int64(), emit


nanoseconds: Callable[[], int] = intrinsic(_nanoseconds)
