"""Assigning literals and taking them back."""

from fairorient.engines.graph.learning.heap import raise_in_heap
from fairorient.engines.graph.learning.literals import (
    NO_LITERAL,
    is_false,
    is_negative,
    negated,
    negative,
    positive,
    variable_of,
)
from fairorient.engines.graph.learning.state import ASSUMPTION_LEVEL, FACT_LEVEL, OFF_TRAIL, Search
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref


@inline
def _adjust_potential(s: Ref[Search], literal: int, sign: int) -> None:
    end = variable_of(literal)
    if s.native and is_negative(literal) and end < s.first_donated:
        s.potential[s.d.p.agent[end]] += sign * s.d.p.value[end]


@hot
def imply(s: Ref[Search], literal: int, why: int, first: int, second: int) -> bool:
    """Make a literal true for the given reason. If it is false, or NO_LITERAL, note the conflict and return False."""
    if literal == NO_LITERAL or is_false(s, literal):
        s.conflict.literal = literal
        s.conflict.why = why
        s.conflict.first = first
        s.conflict.second = second
        return False
    if s.truth[literal] == 0:
        s.truth[literal] = 1
        s.truth[negated(literal)] = -1
        assignment = s.assigned[variable_of(literal)]
        # Where nothing may be donated, the assumptions are never withdrawn.
        assignment.level = FACT_LEVEL if s.complete and s.counts.level == ASSUMPTION_LEVEL else s.counts.level
        assignment.position = s.counts.trail
        assignment.why = why
        assignment.first = first
        assignment.second = second
        s.trail[s.counts.trail] = literal
        s.counts.trail += 1
        _adjust_potential(s, literal, -1)
    return True


@inline
def deny(s: Ref[Search], variable: int, level: int) -> None:
    """Make a variable false off the trail, as a fact or as an assumption."""
    s.truth[positive(variable)] = -1
    s.truth[negative(variable)] = 1
    s.assigned[variable].level = level
    s.assigned[variable].position = OFF_TRAIL


@inline
def open_level(s: Ref[Search]) -> None:
    s.counts.level += 1
    s.level_start[s.counts.level] = s.counts.trail
    s.level_stamp[s.counts.level] = -1


@hot
def backtrack(s: Ref[Search], level: int) -> None:
    """Undo all levels above this one. FACT_LEVEL also undoes what followed from the assumptions, which stay."""
    if level == FACT_LEVEL:
        s.counts.must_revisit = s.counts.is_thorough
    if level >= s.counts.level:
        return
    start = s.level_start[level + 1]
    for i in range(s.counts.trail - 1, start - 1, -1):
        literal = s.trail[i]
        x = variable_of(literal)
        if CHECKED:
            assert s.truth[literal] == 1
            assert s.assigned[x].position == i
        if s.assigned[x].level == FACT_LEVEL:
            s.assigned[x].position = OFF_TRAIL
            continue
        s.truth[literal] = 0
        s.truth[negated(literal)] = 0
        s.phase[x] = not is_negative(literal)
        _adjust_potential(s, literal, 1)
        if s.focus[x] == s.counts.epoch and s.slot[x] == 0:
            raise_in_heap(s, x)
    s.counts.trail = start
    s.counts.propagated = min(start, s.counts.propagated)
    s.counts.level = max(level, ASSUMPTION_LEVEL)
