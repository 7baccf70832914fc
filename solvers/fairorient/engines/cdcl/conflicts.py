"""What a conflict teaches: a clause if it rests on a decision, and otherwise a core."""

from fairorient.engines.cdcl.clauses import store_learnt
from fairorient.engines.cdcl.cores import release_core
from fairorient.engines.cdcl.reasons import explain, explain_conflict
from fairorient.engines.cdcl.state import (
    BY_CLAUSE,
    CONFLICTS,
    DECIDED,
    EPOCH,
    LEVEL,
    LOWER,
    TRAIL,
    WORK,
    Search,
)
from fairorient.engines.cdcl.trail import backtrack, imply, lose_focus, raise_in_heap
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_DECAY = 0.95
_HIGHEST_ACTIVITY = 1e100


@inline
def _bump(s: Ref[Search], x: int) -> None:
    s.activity[x] += s.bump[0]
    s.focus[x] = s.counts[EPOCH]
    if s.slot[x]:
        raise_in_heap(s, x)


@inline
def _decay(s: Ref[Search]) -> None:
    s.bump[0] /= _DECAY
    if s.bump[0] > _HIGHEST_ACTIVITY:
        for x in range(s.variables):
            s.activity[x] /= _HIGHEST_ACTIVITY
        s.bump[0] /= _HIGHEST_ACTIVITY


@hot
def _resolve_to_one(s: Ref[Search], size: int) -> int:
    """Resolve the clause in `reason` until one literal of the top level is left, which goes first in `learnt`."""
    learnt, unresolved, at = 1, 0, s.counts[TRAIL]
    while True:
        s.counts[WORK] += 1 + (size >> 2)
        for i in range(size):
            x = s.reason[i] >> 1
            if not s.seen[x] and s.level[x]:
                s.seen[x] = 1
                _bump(s, x)
                if s.level[x] == s.counts[LEVEL]:
                    unresolved += 1
                else:
                    s.learnt[learnt] = s.reason[i]
                    learnt += 1
        at -= 1
        while not s.seen[s.trail[at] >> 1]:
            at -= 1
        s.seen[s.trail[at] >> 1] = 0
        unresolved -= 1
        if unresolved == 0:
            s.learnt[0] = s.trail[at] ^ 1
            return learnt
        size = explain(s, s.trail[at] >> 1)


@hot
def _shorten(s: Ref[Search], size: int) -> int:
    """Drop the literals of `learnt` that the others imply in one step, and clear the marks."""
    kept = 1
    for i in range(1, size):
        x = s.marked[i] = s.learnt[i] >> 1
        needed = s.position[x] < 0 or s.why[x] == DECIDED
        for j in range(0 if needed else explain(s, x)):
            if not s.seen[s.reason[j] >> 1] and s.level[s.reason[j] >> 1]:
                needed = True
                break
        s.learnt[kept] = s.learnt[i]
        kept += needed
    for i in range(1, size):
        s.seen[s.marked[i]] = 0
    s.counts[WORK] += size
    return kept


@inline
def _learn(s: Ref[Search], size: int) -> None:
    size, glue = _shorten(s, _resolve_to_one(s, size)), 1
    stamp = s.counts[CONFLICTS] & 0x7FFFFFFF
    for i in range(1, size):
        level = s.level[s.learnt[i] >> 1]
        glue += s.level_stamp[level] != stamp
        s.level_stamp[level] = stamp
        if level > s.level[s.learnt[1] >> 1]:
            s.learnt[1], s.learnt[i] = s.learnt[i], s.learnt[1]
    if size == 1:
        backtrack(s, 1)
        imply(s, s.learnt[0], DECIDED, 0, 0)
        s.level[s.learnt[0] >> 1] = 0
    else:
        backtrack(s, s.level[s.learnt[1] >> 1])
        imply(s, s.learnt[0], BY_CLAUSE, store_learnt(s, size, glue), 0)
    _decay(s)


@hot
def _trace_assumptions(s: Ref[Search], size: int) -> int:
    """Put the assumptions behind the clause in `reason` into `learnt`, and return how many there are."""
    found = marked = followed = 0
    while True:
        for i in range(size):
            x = s.reason[i] >> 1
            if not s.seen[x] and s.level[x]:
                s.seen[x] = 1
                if s.position[x] < 0:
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
    s.counts[WORK] += marked
    return found


@hot
def resolve_conflict(s: Ref[Search]) -> bool:
    """Go back and learn. True if the conflict was a core, which raised the lower bound."""
    s.counts[CONFLICTS] += 1
    size, level = explain_conflict(s), 1
    for i in range(size):
        level = max(level, s.level[s.reason[i] >> 1])
    if level > 1:
        # Consequences are drawn late at times, so the conflict may lie below the current level.
        backtrack(s, level)
        _learn(s, size)
        return False
    s.counts[LOWER] += 1
    if not s.complete:
        size = _trace_assumptions(s, size)
        lose_focus(s)
        backtrack(s, 0)
        release_core(s, size)
    return True
