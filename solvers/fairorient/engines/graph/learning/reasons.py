"""Why a literal holds, worked out only when a conflict asks: false literals that form a clause together with it."""

from fairorient.core.edge_ends import good_of, other_end
from fairorient.core.problem import agent_across, degree, pair_stop
from fairorient.engines.graph.learning.cores import bound_of, core_counted_by
from fairorient.engines.graph.learning.literals import (
    NO_LITERAL,
    is_true,
    lacks,
    negated,
    negative,
    positive,
    sole,
    takes,
    variable_of,
)
from fairorient.engines.graph.learning.state import (
    BY_CLAUSE,
    BY_DEMAND,
    BY_HUB,
    BY_LITERALS,
    FACT_LEVEL,
    GLUE,
    LITERALS,
    SIZE,
    Search,
)
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

_NO_LEAST = 1 << 62


@inline
def _held(s: Ref[Search], literal: int, implied: int, before: int) -> bool:
    """Whether a literal was true before a trail position, if the implied one is supposed false."""
    return literal == negated(implied) or (is_true(s, literal) and s.assigned[variable_of(literal)].position < before)


@inline
def _cite(s: Ref[Search], size: int, true: int, implied: int) -> int:
    """Add a true literal's negation to a reason of this size, unless it is only the supposition."""
    s.reason[size] = negated(true)
    return size + (true != negated(implied))


@hot
def _explain_demand(s: Ref[Search], implied: int, v: int, start: int, before: int) -> int:
    """Without the implied literal, the agent's demand through one pair, or its floor, would exceed its potential."""
    p = s.d.p
    has_pair = start >= 0
    stop = pair_stop(p, start) if has_pair else start
    potential = p.base[v]
    demand = 0 if has_pair else p.floor[v]
    least = _NO_LEAST
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if start <= i < stop and _held(s, takes(other_end(end)), implied, before):
            demand += p.value[end]
            least = min(least, p.value[end])
        elif not _held(s, lacks(end), implied, before):
            potential += p.value[end]
    size = 0
    discounted = s.efx and has_pair and demand - least > potential
    if discounted:
        demand -= least
    elif s.efx and has_pair:
        size = _cite(s, size, negated(sole(s, agent_across(p, p.ends[start]))), implied)
    slack = demand - potential - 1
    if CHECKED:
        assert slack >= 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if start <= i < stop and _held(s, takes(other_end(end)), implied, before):
            if p.value[end] or discounted:
                size = _cite(s, size, takes(other_end(end)), implied)
        elif takes(end) != implied and _held(s, lacks(end), implied, before) and s.assigned[end].level != FACT_LEVEL:
            # A lost good that would not have closed the gap is no part of the reason.
            if p.value[end] <= slack:
                slack -= p.value[end]
            else:
                size = _cite(s, size, lacks(end), implied)
    s.counts.work += degree(p, v) >> 2
    return size


@hot
def _explain_hub(s: Ref[Search], v: int, before: int) -> int:
    """All that one check of a hub implied has one reason: everything that the check read.

    Conflict analysis takes in each literal once, so it needs that reason only once too. Working it out for each
    literal would be quadratic.
    """
    if s.counts.explained_check == before + 1:
        return 0
    s.counts.explained_check = before + 1
    p = s.d.p
    size = 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        not_sole = negated(sole(s, agent_across(p, end)))
        if _held(s, lacks(end), NO_LITERAL, before):
            size = _cite(s, size, lacks(end), NO_LITERAL)
        if _held(s, takes(other_end(end)), NO_LITERAL, before):
            size = _cite(s, size, takes(other_end(end)), NO_LITERAL)
        if s.efx and p.pair[good_of(end)] == good_of(end) and _held(s, not_sole, NO_LITERAL, before):
            size = _cite(s, size, not_sole, NO_LITERAL)
    s.counts.work += degree(p, v) >> 2
    return size


@inline
def _explain_overflow(s: Ref[Search], implied: int, overflow: int, before: int) -> int:
    c = s.c
    core = core_counted_by(s, overflow)
    size = _cite(s, 0, negative(overflow), implied)
    for i in range(c.begin[core], c.begin[core + 1]):
        if size <= bound_of(s, overflow) and _held(s, positive(c.members[i]), implied, before):
            size = _cite(s, size, positive(c.members[i]), implied)
    return size


@inline
def _explain_clause(s: Ref[Search], implied: int, clause: int) -> int:
    size = 0
    for at in range(clause + LITERALS, clause + LITERALS + s.arena[clause + SIZE]):
        s.reason[size] = s.arena[at]
        size += s.arena[at] != implied
    s.arena[clause + GLUE] = abs(s.arena[clause + GLUE])
    return size


@hot
def _explain(s: Ref[Search], implied: int, why: int, first: int, second: int, before: int) -> int:
    if why == BY_LITERALS:
        s.reason[0] = first
        s.reason[1] = second
        return 1 if second == NO_LITERAL else 2
    if why == BY_CLAUSE:
        return _explain_clause(s, implied, first)
    if why == BY_DEMAND:
        return _explain_demand(s, implied, first, second, before)
    if why == BY_HUB:
        return _explain_hub(s, first, second)
    return _explain_overflow(s, implied, first, before)


@inline
def explain(s: Ref[Search], x: int) -> int:
    """Put the reason for an implied variable into `reason`, and return its size."""
    implied = positive(x) if is_true(s, positive(x)) else negative(x)
    assignment = s.assigned[x]
    return _explain(s, implied, assignment.why, assignment.first, assignment.second, assignment.position)


@inline
def explain_conflict(s: Ref[Search]) -> int:
    """Put the clause that the latest conflict falsifies into `reason`, and return its size."""
    conflict = s.conflict
    s.counts.explained_check = 0
    size = _explain(s, conflict.literal, conflict.why, conflict.first, conflict.second, s.counts.trail)
    s.reason[size] = conflict.literal
    return size + (conflict.literal != NO_LITERAL)
