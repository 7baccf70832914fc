"""Making a workspace, and giving it more room."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.engines.graph.treewidth.layout import Layout, Limit, Step, StepEnd, Workspace
from fairorient.runtime.arithmetic import Arithmetic
from fairorient.runtime.records import Records

#: Told the bytes of each large allocation beforehand. It may raise.
Reserve = Callable[[int], None]

_FIRST_WORDS = 1 << 12


def new_workspace(
    arithmetic: Arithmetic, layout: Layout, limits: Records[Limit], pay_levels: NDArray[Any]
) -> Workspace:
    return Workspace(
        layout=layout,
        step=arithmetic.single(Step),
        ends=arithmetic.records(StepEnd, 2),
        limits=limits,
        pay_levels=pay_levels,
        pool=np.empty(0, arithmetic.word),
        out=np.empty(_FIRST_WORDS, arithmetic.word),
        spare=np.empty(_FIRST_WORDS, arithmetic.word),
        minima=np.empty(_FIRST_WORDS, arithmetic.word),
        out_size=_FIRST_WORDS,
        slots=arithmetic.zeros(_FIRST_WORDS, np.int32),
        slots_size=_FIRST_WORDS,
    )


def with_room(workspace: Workspace, step: Step, reserve: Reserve) -> Workspace:
    """With the room that its step asks for, and the rows made so far."""
    words = int(step.room) * int(step.stride)
    if words > workspace.out_size:
        words = max(words, workspace.out_size + workspace.out_size // 2)
        reserve(8 * words * (1 if workspace.layout.counting else 2))
        out = np.empty(words, workspace.out.dtype)
        out[: step.made * step.stride] = workspace.out[: step.made * step.stride]
        workspace = with_out(workspace, out)
    if step.mask >= workspace.slots_size:
        slots = int(step.mask) + 1
        reserve(workspace.slots.itemsize * slots)
        workspace = workspace._replace(slots=np.empty(slots, workspace.slots.dtype), slots_size=slots)
    return workspace


def with_out(workspace: Workspace, out: NDArray[Any]) -> Workspace:
    """Counting neither sorts nor sifts. Otherwise there is a row of minima for at most every fourth row, or for one."""
    if not workspace.layout.counting:
        minima_words = len(out) // 4 + workspace.layout.packed_width + workspace.layout.wide_width
        workspace = workspace._replace(spare=np.empty(len(out), out.dtype), minima=np.empty(minima_words, out.dtype))
    return workspace._replace(out=out, out_size=len(out))
