"""Making a bench, and giving it more room."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.engines.graph.arithmetic import Arithmetic
from fairorient.engines.graph.treewidth.layout import Bench, Layout, Limit, Step, StepEnd
from fairorient.runtime.records import Records

#: Told the bytes of each large allocation beforehand. It may raise.
Reserve = Callable[[int], None]

_FIRST_WORDS = 1 << 12


def new_bench(arithmetic: Arithmetic, layout: Layout, limits: Records[Limit], pay_levels: NDArray[Any]) -> Bench:
    return Bench(
        layout=layout,
        step=arithmetic.single(Step),
        ends=arithmetic.records(StepEnd, 2),
        limits=limits,
        pay_levels=pay_levels,
        pool=np.empty(0, arithmetic.word),
        out=np.empty(_FIRST_WORDS, arithmetic.word),
        spare=np.empty(_FIRST_WORDS, arithmetic.word),
        hulls=np.empty(_FIRST_WORDS, arithmetic.word),
        out_size=_FIRST_WORDS,
        slots=arithmetic.zeros(_FIRST_WORDS, np.int32),
        slots_size=_FIRST_WORDS,
    )


def with_room(bench: Bench, step: Step, reserve: Reserve) -> Bench:
    """With the room that its step asks for, and the rows made so far."""
    words = int(step.room) * int(step.stride)
    if words > bench.out_size:
        words = max(words, bench.out_size + bench.out_size // 2)
        reserve(8 * words * (1 if bench.layout.counting else 2))
        out = np.empty(words, bench.out.dtype)
        out[: step.made * step.stride] = bench.out[: step.made * step.stride]
        bench = with_out(bench, out)
    if step.mask >= bench.slots_size:
        slots = int(step.mask) + 1
        reserve(bench.slots.itemsize * slots)
        bench = bench._replace(slots=np.empty(slots, bench.slots.dtype), slots_size=slots)
    return bench


def with_out(bench: Bench, out: NDArray[Any]) -> Bench:
    """Counting neither sorts nor sifts. Otherwise there is a hull for at most every fourth row, or for one."""
    if not bench.layout.counting:
        hull_words = len(out) // 4 + bench.layout.packed_width + bench.layout.wide_width
        bench = bench._replace(spare=np.empty(len(out), out.dtype), hulls=np.empty(hull_words, out.dtype))
    return bench._replace(out=out, out_size=len(out))
