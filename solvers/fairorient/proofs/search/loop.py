"""One search: can some further promises be kept, along with those that are held?"""

import numpy as np

from fairorient.proofs.search.conflicts import learn
from fairorient.proofs.search.heap import pop_most_active
from fairorient.proofs.search.state import DECIDED, HELD, Search, literal_of, variable_of
from fairorient.proofs.search.trail import assign, backtrack, propagate, true_in_guide, unassign
from fairorient.runtime.jit import Ids, hot, kernel
from fairorient.runtime.refs import Ref, ref

PAUSED = 0
SATISFIED = 1
REFUTED = 2
NEEDS_ROOM = 3

_DECAY = 0.95
_RESTART_UNIT = 64
_REDUCTION_INTERVAL = 2000
# For so many conflicts, decisions follow the guide, so that an easy search stays near it.
_CONFLICTS_BY_GUIDE = 100


@kernel
def begin(state: Search, promises: Ids) -> None:
    """If it is a fact that a promise is broken, nothing rests on that fact, and propagation meets its reason."""
    s = ref(state)
    s.counts.conflicts = 0
    s.counts.restarts = 0
    s.counts.next_restart = _RESTART_UNIT
    s.counts.next_reduction = _REDUCTION_INTERVAL
    s.counts.bump = 1.0
    for promise in promises:
        assign(s, literal_of(promise, 1), HELD)


@hot
def _luby(i: int) -> int:
    size = 1
    while size < i + 1:
        size = 2 * size + 1
    while size != i + 1:
        size >>= 1
        i %= size
    return (size + 1) >> 1


@hot
def _after_conflict(s: Ref[Search]) -> None:
    counts = s.counts
    counts.conflicts += 1
    counts.bump /= _DECAY
    if counts.conflicts >= counts.next_restart:
        counts.restarts += 1
        counts.next_restart += _RESTART_UNIT * _luby(counts.restarts)
        backtrack(s, 0)
    if counts.conflicts >= counts.next_reduction:
        counts.next_reduction += _REDUCTION_INTERVAL + counts.conflicts // 16
        for c in range(counts.formula, counts.clauses):
            s.clauses[c].lives = max(0, s.clauses[c].lives - 1)


@hot
def _decide(s: Ref[Search]) -> bool:
    """False if nothing in scope is left."""
    while s.counts.heap:
        x = pop_most_active(s)
        if s.truth[literal_of(x, 1)] == 0:
            s.counts.level += 1
            s.level_start[s.counts.level] = s.counts.trail
            value = s.variables[x].phase
            if s.counts.conflicts < _CONFLICTS_BY_GUIDE:
                value = s.variables[x].guide
            assign(s, literal_of(x, value), DECIDED)
            return True
    return False


@kernel
def advance(state: Search, work: int) -> int:
    s = ref(state)
    until = s.counts.work + work
    while s.counts.work < until:
        if s.counts.clauses >= len(state.clauses) or s.counts.arena + 2 * s.counts.variables >= len(state.arena):
            return NEEDS_ROOM
        conflict = propagate(s)
        if conflict and s.counts.level == 0:
            s.counts.conflict = conflict
            return REFUTED
        if conflict:
            learn(s, conflict)
            _after_conflict(s)
        elif not _decide(s):
            return SATISFIED
    return PAUSED


@kernel
def finish(state: Search) -> Ids:
    """Forget the search. Returns the variables that give out goods and that its trail had against the guide."""
    s = ref(state)
    flipped = np.empty(s.counts.trail, np.int32)
    count = 0
    for i in range(s.counts.trail):
        literal = s.trail[i]
        unassign(s, literal)
        if s.variables[variable_of(literal)].end and not true_in_guide(s, literal):
            flipped[count] = variable_of(literal)
            count += 1
    for i in range(s.counts.scope):
        variable = s.variables[s.scope[i]]
        variable.in_scope = 0
        variable.place = 0
        variable.activity = 0.0
    for c in range(s.counts.clauses - 1, s.counts.formula - 1, -1):
        s.counts.arena = s.clauses[c].start
        for slot in range(min(2, s.clauses[c].size)):
            s.first_watch[s.arena[s.clauses[c].start + slot]] = 0
    s.counts.clauses = s.counts.formula
    s.counts.trail = 0
    s.counts.propagated = 0
    s.counts.level = 0
    s.counts.heap = 0
    s.counts.scope = 0
    return flipped[:count]
