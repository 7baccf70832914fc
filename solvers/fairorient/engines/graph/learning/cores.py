"""Cores and their overflows: counting what the draft makes true, propagating, and opening the next round."""

from fairorient.core.edge_ends import CHARITY
from fairorient.engines.graph.learning.literals import is_false, is_true, is_unset, negative, positive
from fairorient.engines.graph.learning.state import ASSUMPTION_LEVEL, BY_OVERFLOW, OFF_TRAIL, Search
from fairorient.engines.graph.learning.trail import deny, imply
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

NO_OVERFLOW = 0


@inline
def bound_of(s: Ref[Search], overflow: int) -> int:
    return s.c.bound[overflow - s.first_overflow]


@inline
def core_counted_by(s: Ref[Search], overflow: int) -> int:
    return s.c.counted[overflow - s.first_overflow]


@inline
def _previous(s: Ref[Search], overflow: int) -> int:
    return s.c.previous[overflow - s.first_overflow]


@inline
def is_assumed(s: Ref[Search], x: int) -> bool:
    assignment = s.assigned[x]
    return is_false(s, positive(x)) and assignment.position == OFF_TRAIL and assignment.level == ASSUMPTION_LEVEL


@inline
def withdraw(s: Ref[Search], x: int) -> None:
    s.truth[positive(x)] = 0
    s.truth[negative(x)] = 0


@inline
def true_in_draft(s: Ref[Search], x: int) -> bool:
    """For a variable that can be a member of a core."""
    if x < s.first_overflow:
        return s.d.sides[x - s.first_donated] == CHARITY
    return s.c.tally[core_counted_by(s, x)] > bound_of(s, x)


@inline
def mark_crowded(s: Ref[Search], core: int) -> None:
    if not s.c.is_crowded[core]:
        s.c.is_crowded[core] = 1
        s.c.crowded[s.counts.crowded] = core
        s.counts.crowded += 1


@hot
def recount(s: Ref[Search], x: int, change: int) -> None:
    """A member became true (+1) or false (-1) in the draft, and so may an overflow of its core, and so on."""
    c = s.c
    while x != NO_OVERFLOW and c.core_of[x]:
        core = c.core_of[x] - 1
        crossed = c.tally[core] + min(change, 0)
        c.tally[core] += change
        if CHECKED:
            assert 0 <= c.tally[core] <= c.begin[core + 1] - c.begin[core]
        if change > 0:
            mark_crowded(s, core)
        x = c.newest[core]
        while x != NO_OVERFLOW and bound_of(s, x) != crossed:
            x = _previous(s, x)


@hot
def next_overflowing(s: Ref[Search]) -> int:
    """An assumed overflow that the draft contradicts, or NO_OVERFLOW."""
    c = s.c
    while s.counts.crowded:
        core = c.crowded[s.counts.crowded - 1]
        x = c.newest[core]
        if x != NO_OVERFLOW and is_assumed(s, x) and true_in_draft(s, x):
            return x
        c.is_crowded[core] = 0
        s.counts.crowded -= 1
    return NO_OVERFLOW


@hot
def check_core(s: Ref[Search], core: int) -> bool:
    """Propagate between a core's members and its overflows. False on a conflict."""
    c = s.c
    overflow = c.newest[core]
    if overflow == NO_OVERFLOW:
        return True
    true = 0
    for i in range(c.begin[core], c.begin[core + 1]):
        true += is_true(s, positive(c.members[i]))
    s.counts.work += (c.begin[core + 1] - c.begin[core]) >> 3
    while overflow != NO_OVERFLOW:
        if true > bound_of(s, overflow) and not imply(s, positive(overflow), BY_OVERFLOW, overflow, 0):
            return False
        if true == bound_of(s, overflow) and is_false(s, positive(overflow)):
            for i in range(c.begin[core], c.begin[core + 1]):
                if is_unset(s, positive(c.members[i])):
                    imply(s, negative(c.members[i]), BY_OVERFLOW, overflow, 0)
        overflow = _previous(s, overflow)
    return True


@hot
def release_core(s: Ref[Search], size: int) -> None:
    """Withdraw the assumptions at the start of `learnt`, and make them the members of a new core."""
    c = s.c
    core = s.counts.cores
    for i in range(size):
        x = s.learnt[i]
        if CHECKED:
            assert c.core_of[x] == 0, "an assumption is released once"
        withdraw(s, x)
        c.members[c.begin[core] + i] = x
        c.core_of[x] = core + 1
        c.tally[core] += true_in_draft(s, x)
        if x >= s.first_overflow:
            c.released[s.counts.released] = x
            s.counts.released += 1
    c.begin[core + 1] = c.begin[core] + size
    s.counts.cores += 1


@inline
def _assume_at_most(s: Ref[Search], core: int, bound: int) -> None:
    c = s.c
    if bound < c.begin[core + 1] - c.begin[core]:
        i = s.counts.overflows
        s.counts.overflows += 1
        c.counted[i] = core
        c.bound[i] = bound
        c.previous[i] = c.newest[core]
        c.newest[core] = s.first_overflow + i
        deny(s, s.first_overflow + i, ASSUMPTION_LEVEL)
        mark_crowded(s, core)


@hot
def open_round(s: Ref[Search]) -> bool:
    """Bound the cores of the round that ended. Waiting until now keeps a round's cores disjoint, and so small.

    False if there is no room for the overflows.
    """
    needed = s.counts.released + s.counts.cores - s.counts.bounded_cores
    if s.first_overflow + s.counts.overflows + needed > s.variables:
        return False
    for i in range(s.counts.released):
        overflow = s.c.released[i]
        _assume_at_most(s, core_counted_by(s, overflow), bound_of(s, overflow) + 1)
    for core in range(s.counts.bounded_cores, s.counts.cores):
        _assume_at_most(s, core, 1)
    s.counts.released = 0
    s.counts.bounded_cores = s.counts.cores
    return True
