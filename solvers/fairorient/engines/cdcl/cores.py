"""Cores and their overflows: counting what the draft makes true, propagating, and opening the next round."""

from fairorient.engines.cdcl.state import (
    BOUNDED,
    BY_OVERFLOW,
    CORES,
    CROWDED,
    OVERFLOWS,
    RELEASED,
    WORK,
    Search,
)
from fairorient.engines.cdcl.trail import deny, imply
from fairorient.engines.edge_ends import CHARITY
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@inline
def bound_of(s: Ref[Search], overflow: int) -> int:
    return s.c.bound[overflow - s.first_overflow]


@inline
def core_counted_by(s: Ref[Search], overflow: int) -> int:
    return s.c.counted[overflow - s.first_overflow]


@inline
def true_in_draft(s: Ref[Search], x: int) -> bool:
    """For a variable that can be a member of a core."""
    if x < s.first_overflow:
        return s.d.sides[x - 2 * s.d.p.m] == CHARITY
    return s.c.tally[core_counted_by(s, x)] > bound_of(s, x)


@inline
def _mark_crowded(s: Ref[Search], core: int) -> None:
    if not s.c.is_crowded[core]:
        s.c.is_crowded[core], s.c.crowded[s.counts[CROWDED]] = 1, core
        s.counts[CROWDED] += 1


@hot
def recount(s: Ref[Search], x: int, change: int) -> None:
    """A member became true (+1) or false (-1) in the draft, and so may an overflow of its core, and so on."""
    c = s.c
    while x and c.core_of[x]:
        core = c.core_of[x] - 1
        crossed = c.tally[core] + min(change, 0)
        c.tally[core] += change
        if change > 0:
            _mark_crowded(s, core)
        x = c.newest[core]
        while x and bound_of(s, x) != crossed:
            x = c.previous[x - s.first_overflow]


@hot
def next_overflowing(s: Ref[Search]) -> int:
    """An assumed overflow that the draft contradicts, or 0."""
    c = s.c
    while s.counts[CROWDED]:
        core = c.crowded[s.counts[CROWDED] - 1]
        x = c.newest[core]
        if x and c.core_of[x] == 0 and true_in_draft(s, x):
            return x
        c.is_crowded[core] = 0
        s.counts[CROWDED] -= 1
    return 0


@hot
def check_core(s: Ref[Search], core: int) -> bool:
    """Propagate between a core's members and its overflows. False on a conflict."""
    c, true = s.c, 0
    x = c.newest[core]
    if x == 0:
        return True
    for i in range(c.begin[core], c.begin[core + 1]):
        true += s.truth[2 * c.members[i]] > 0
    s.counts[WORK] += c.begin[core + 1] - c.begin[core] >> 3
    while x:
        if true > bound_of(s, x) and not imply(s, 2 * x, BY_OVERFLOW, x, 0):
            return False
        if true == bound_of(s, x) and s.truth[2 * x] < 0:
            for i in range(c.begin[core], c.begin[core + 1]):
                if s.truth[2 * c.members[i]] == 0:
                    imply(s, 2 * c.members[i] + 1, BY_OVERFLOW, x, 0)
        x = c.previous[x - s.first_overflow]
    return True


@hot
def release_core(s: Ref[Search], size: int) -> None:
    """Withdraw the assumptions at the start of `learnt`, and make them the members of a new core."""
    c, core = s.c, s.counts[CORES]
    for i in range(size):
        x = s.learnt[i]
        s.truth[2 * x] = s.truth[2 * x + 1] = 0
        c.members[c.begin[core] + i], c.core_of[x] = x, core + 1
        c.tally[core] += true_in_draft(s, x)
        if x >= s.first_overflow:
            c.released[s.counts[RELEASED]] = x
            s.counts[RELEASED] += 1
    c.begin[core + 1] = c.begin[core] + size
    s.counts[CORES] += 1


@inline
def _assume_at_most(s: Ref[Search], core: int, bound: int) -> None:
    c, i = s.c, s.counts[OVERFLOWS]
    if bound < c.begin[core + 1] - c.begin[core]:
        c.counted[i], c.bound[i], c.previous[i] = core, bound, c.newest[core]
        c.newest[core] = s.first_overflow + i
        s.counts[OVERFLOWS] += 1
        deny(s, s.first_overflow + i, 1)
        _mark_crowded(s, core)


@hot
def open_round(s: Ref[Search]) -> bool:
    """Bound the cores of the round that ended. Waiting until now keeps a round's cores disjoint, and so small.

    False if there is no room for the overflows.
    """
    needed = s.counts[RELEASED] + s.counts[CORES] - s.counts[BOUNDED]
    if s.first_overflow + s.counts[OVERFLOWS] + needed > s.variables:
        return False
    for i in range(s.counts[RELEASED]):
        _assume_at_most(s, core_counted_by(s, s.c.released[i]), bound_of(s, s.c.released[i]) + 1)
    for core in range(s.counts[BOUNDED], s.counts[CORES]):
        _assume_at_most(s, core, 1)
    s.counts[RELEASED], s.counts[BOUNDED] = 0, s.counts[CORES]
    return True
