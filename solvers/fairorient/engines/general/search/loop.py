"""The steps that every way of searching is made of."""

from fairorient.engines.general.search.conflicts import explain_conflict, explain_falsity, resolve_conflict
from fairorient.engines.general.search.decisions import DECISION_MADE, DRAFT_HOLDS, decide_most_active, mend
from fairorient.engines.general.search.program import FIRST_REDUCTION, FIRST_RESTART
from fairorient.engines.general.search.propagation import AT_REST, TRAIL_IS_FULL, propagate
from fairorient.engines.general.search.reduction import reduce_clauses
from fairorient.engines.general.search.state import (
    ASSUMED,
    ASSUMPTION_LEVEL,
    CORE,
    FACT_LEVEL,
    FOUND,
    GOES_ON,
    NEEDS_ROOM,
    REFUTED,
    Search,
    has_room,
    is_false,
    is_true,
)
from fairorient.engines.general.search.trail import backtrack, open_level, tighten
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@inline
def _luby(i: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... for i from 1."""
    while (i + 1) & i:
        step = 1
        while 2 * step <= i:
            step *= 2
        i -= step - 1
    return (i + 1) >> 1


@hot
def come_to_rest(s: Ref[Search]) -> int:
    """Propagate, and learn from conflicts, until nothing more follows. For a CORE, the items are its clause."""
    while not s.counts.is_refuted:
        if not has_room(s, 0, 0, 0, 0):
            return NEEDS_ROOM
        outcome = propagate(s)
        if outcome == AT_REST:
            return GOES_ON
        if outcome != TRAIL_IS_FULL and resolve_conflict(s) == CORE:
            s.counts.core_step = explain_conflict(s)
            return CORE
    return REFUTED


@hot
def restart_if_due(s: Ref[Search]) -> bool:
    counts = s.counts
    if counts.conflicts >= counts.next_reduction:
        counts.next_reduction = counts.conflicts + FIRST_REDUCTION + int(10 * counts.conflicts**0.5)
        reduce_clauses(s)
    if counts.conflicts < counts.next_restart:
        return False
    counts.restarts += 1
    counts.next_restart = counts.conflicts + FIRST_RESTART * _luby(counts.restarts)
    backtrack(s, ASSUMPTION_LEVEL)
    return True


@hot
def assume(s: Ref[Search], side: int, bound: int) -> int:
    """Propagation must be at rest. Returns GOES_ON or CORE."""
    backtrack(s, ASSUMPTION_LEVEL)
    if s.counts.level == FACT_LEVEL:
        open_level(s)
    if is_false(s, side, bound):
        s.counts.core_step = explain_falsity(s, side, bound)
        return CORE
    if not is_true(s, side, bound):
        tighten(s, side, bound, ASSUMED)
    return GOES_ON


@hot
def follow_draft(s: Ref[Search]) -> int:
    """One decision or assumption, while propagation is at rest."""
    if s.counts.level == FACT_LEVEL:
        open_level(s)
    if decide_most_active(s):
        return GOES_ON
    s.counts.epoch += 1
    outcome = mend(s)
    if outcome == DECISION_MADE:
        return GOES_ON
    if outcome == DRAFT_HOLDS:
        return FOUND
    return assume(s, outcome, s.sides[outcome].wish)


@hot
def search(s: Ref[Search], until: int) -> int:
    """For a draft that holds and meets every wish, until the count of ticks is reached."""
    status = come_to_rest(s)
    while status == GOES_ON and s.counts.ticks < until:
        restart_if_due(s)
        status = follow_draft(s)
        if status == GOES_ON:
            status = come_to_rest(s)
    return status
