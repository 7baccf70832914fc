"""What a conflict teaches: the first-UIP clause if it rests on a decision, and otherwise a core."""

from fairorient.engines.graph.learning.clauses import store_learnt
from fairorient.engines.graph.learning.heap import bump, decay, end_epoch
from fairorient.engines.graph.learning.literals import is_false, negated, variable_of
from fairorient.engines.graph.learning.reasons import explain, explain_conflict
from fairorient.engines.graph.learning.state import (
    ASSUMPTION_LEVEL,
    BY_CLAUSE,
    BY_HUB,
    DECIDED,
    FACT_LEVEL,
    OFF_TRAIL,
    Search,
)
from fairorient.engines.graph.learning.trail import backtrack, imply
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

NO_CORE = -1


@inline
def _level_of(s: Ref[Search], literal: int) -> int:
    return s.assigned[variable_of(literal)].level


@inline
def _is_new(s: Ref[Search], literal: int) -> bool:
    """Whether a literal of a reason is neither a fact nor met before."""
    if CHECKED:
        assert is_false(s, literal)
    return not s.seen[variable_of(literal)] and _level_of(s, literal) != FACT_LEVEL


@hot
def _resolve_to_first_uip(s: Ref[Search], size: int) -> int:
    """Resolve the clause in `reason` until one literal of the top level is left: the first unique implication point.

    Leaves the clause in `learnt` with that literal first, and the others' variables `seen`. Returns its size.
    """
    learnt = 1
    unresolved = 0
    at = s.counts.trail
    while True:
        s.counts.work += 1 + (size >> 2)
        for i in range(size):
            literal = s.reason[i]
            if _is_new(s, literal):
                s.seen[variable_of(literal)] = 1
                bump(s, variable_of(literal))
                if _level_of(s, literal) == s.counts.level:
                    unresolved += 1
                else:
                    s.learnt[learnt] = literal
                    learnt += 1
        at -= 1
        while not s.seen[variable_of(s.trail[at])]:
            at -= 1
        x = variable_of(s.trail[at])
        s.seen[x] = 0
        unresolved -= 1
        if unresolved == 0:
            s.learnt[0] = negated(s.trail[at])
            return learnt
        size = explain(s, x)


@inline
def _is_redundant(s: Ref[Search], x: int) -> bool:
    """Whether the other literals of the learnt clause imply this one in one step."""
    assignment = s.assigned[x]
    if assignment.position == OFF_TRAIL or assignment.why in (DECIDED, BY_HUB):
        return False
    for i in range(explain(s, x)):  # noqa: SIM110
        if _is_new(s, s.reason[i]):
            return False
    return True


@hot
def _minimise(s: Ref[Search], size: int) -> int:
    """Drop the redundant literals of `learnt`, and clear `seen`."""
    kept = 1
    for i in range(1, size):
        s.marked[i] = variable_of(s.learnt[i])
        if not _is_redundant(s, s.marked[i]):
            s.learnt[kept] = s.learnt[i]
            kept += 1
    for i in range(1, size):
        s.seen[s.marked[i]] = 0
    s.counts.work += size
    return kept


@inline
def is_assumable(s: Ref[Search], x: int) -> bool:
    """Whether it is a donation or an overflow that is in no core yet."""
    return s.c.core_of[x] == 0 and (s.first_donated <= x < s.first_sole or x >= s.first_overflow)


@inline
def _learn(s: Ref[Search], conflict_size: int) -> None:
    """Backjump to the second highest level of the learnt clause, where it asserts its first literal."""
    size = _minimise(s, _resolve_to_first_uip(s, conflict_size))
    glue = 1  # the number of its levels, also known as LBD
    stamp = s.counts.conflicts & 0x7FFFFFFF
    for i in range(1, size):
        literal = s.learnt[i]
        level = _level_of(s, literal)
        glue += s.level_stamp[level] != stamp
        s.level_stamp[level] = stamp
        if level > _level_of(s, s.learnt[1]):
            s.learnt[i] = s.learnt[1]
            s.learnt[1] = literal
    if size == 1 and s.counts.probe_until and is_assumable(s, variable_of(s.learnt[0])):
        # As a fact it would be in the way when the assumptions come back, so the probe ends instead.
        s.counts.probe_until = s.counts.conflicts
    elif size == 1:
        backtrack(s, ASSUMPTION_LEVEL)
        imply(s, s.learnt[0], DECIDED, 0, 0)
        s.assigned[variable_of(s.learnt[0])].level = FACT_LEVEL
    else:
        backtrack(s, _level_of(s, s.learnt[1]))
        imply(s, s.learnt[0], BY_CLAUSE, store_learnt(s, size, glue), 0)
    decay(s)


@hot
def _trace_assumptions(s: Ref[Search], size: int) -> int:
    """Put the assumptions behind the clause in `reason` into `learnt`, and return how many there are."""
    found = 0
    marked = 0
    followed = 0
    while True:
        for i in range(size):
            x = variable_of(s.reason[i])
            if not _is_new(s, s.reason[i]):
                continue
            s.seen[x] = 1
            if s.assigned[x].position == OFF_TRAIL or s.assigned[x].why == DECIDED:
                s.learnt[found] = x
                found += 1
            else:
                s.marked[marked] = x
                marked += 1
        if followed == marked:
            break
        size = explain(s, s.marked[followed])
        followed += 1
    for i in range(marked):
        s.seen[s.marked[i]] = 0
    for i in range(found):
        s.seen[s.learnt[i]] = 0
    s.counts.work += marked
    return found


@hot
def resolve_conflict(s: Ref[Search]) -> int:
    """Go back and learn, and return NO_CORE. Or return the size of a core, which is at the start of `learnt`."""
    s.counts.conflicts += 1
    size = explain_conflict(s)
    level = ASSUMPTION_LEVEL
    for i in range(size):
        level = max(level, _level_of(s, s.reason[i]))
    if level > ASSUMPTION_LEVEL:
        # Consequences are drawn late at times, so the conflict may lie below the current level.
        backtrack(s, level)
        _learn(s, size)
        return NO_CORE
    if s.complete:
        return 0
    size = _trace_assumptions(s, size)
    if CHECKED:
        assert size > 0, "donating everything is always fair"
    end_epoch(s)
    backtrack(s, FACT_LEVEL)
    return size
