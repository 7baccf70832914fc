"""Drawing the consequences of raised bounds, from clauses and from rows."""

from fairorient.engines.general.search.program import watch
from fairorient.engines.general.search.state import (
    NONE,
    Search,
    by_row,
    high,
    is_false,
    is_true,
    opposite,
    variable_of,
)
from fairorient.engines.general.search.trail import dequeue, tighten
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: How propagation ends.
AT_REST, CONFLICT, TRAIL_IS_FULL = range(3)

# Rows in a cycle can raise each other's variables by one unit at a time. The relaxation sees such a cycle at once.
_MOST_RAISES = 12


@inline
def _find_watch(s: Ref[Search], at: int) -> bool:
    """Swap a false watched literal for one of its clause that is not false."""
    watched = s.literals[at]
    clause = s.clauses[watched.clause]
    for i in range(clause.start + 2, clause.start + clause.size):
        other = s.literals[i]
        if not is_false(s, other.side, other.bound):
            side = other.side
            bound = other.bound
            other.side = watched.side
            other.bound = watched.bound
            watched.side = side
            watched.bound = bound
            s.counts.ticks += (i - clause.start) >> 2
            return True
    s.counts.ticks += clause.size >> 2
    return False


@inline
def _visit_watches(s: Ref[Search], side: int) -> int:
    before = NONE
    at = s.sides[side].watches + 0
    while at != NONE:
        watched = s.literals[at]
        following = watched.following + 0
        s.counts.ticks += 1
        if is_false(s, watched.side, watched.bound):
            other = s.literals[2 * s.clauses[watched.clause].start + 1 - at]
            if is_true(s, other.side, other.bound):
                pass
            elif _find_watch(s, at):
                if before == NONE:
                    s.sides[side].watches = following
                else:
                    s.literals[before].following = following
                watch(s, at)
                at = following
                continue
            elif is_false(s, other.side, other.bound):
                s.counts.conflict = watched.clause
                return CONFLICT
            elif s.counts.events + 1 >= len(s.events):
                return TRAIL_IS_FULL
            else:
                tighten(s, other.side, other.bound, watched.clause)
        before = at
        at = following
    return AT_REST


@inline
def _may_raise(s: Ref[Search], number: int) -> bool:
    variable = s.variables[number]
    if variable.raised_in != s.counts.wave:
        variable.raised_in = s.counts.wave
        variable.raises = 0
    variable.raises += 1
    return variable.raises <= _MOST_RAISES


@hot
def propagate_row(s: Ref[Search], number: int) -> bool:
    """No term can rise by more than the slack. False on a conflict."""
    row = s.rows[number]
    slack = row.slack
    if slack < 0:
        s.counts.conflict = by_row(number)
        return False
    for at in range(row.start, row.stop):
        term = s.terms[at]
        if term.span <= slack:
            break
        s.counts.ticks += 1
        low = s.low[term.side]
        if term.weight * (high(s, term.side) - low) <= slack:
            continue
        variable = s.variables[variable_of(term.side)]
        if variable.is_boolean:
            tighten(s, opposite(term.side), -low, by_row(number))
        elif variable.is_read or (variable.row == NONE and _may_raise(s, variable_of(term.side))):
            tighten(s, opposite(term.side), -(low + slack // term.weight), by_row(number))
    return True


@hot
def propagate(s: Ref[Search]) -> int:
    """It can be called again once a full trail has grown."""
    counts = s.counts
    while True:
        while counts.propagated < counts.events:
            outcome = _visit_watches(s, s.events[counts.propagated].side)
            if outcome != AT_REST:
                return outcome
            counts.propagated += 1
        if counts.queue_first == NONE:
            return AT_REST
        if counts.events + counts.variables + 1 >= len(s.events):
            return TRAIL_IS_FULL
        if not propagate_row(s, dequeue(s)):
            return CONFLICT
