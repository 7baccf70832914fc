"""The main loop. It returns after a given amount of work and can be called again."""

from fairorient.engines.cdcl.clauses import store_learnt, sweep
from fairorient.engines.cdcl.conflicts import resolve_conflict
from fairorient.engines.cdcl.cores import open_round
from fairorient.engines.cdcl.decisions import CONFLICT, DRAFT_HOLDS, decide
from fairorient.engines.cdcl.propagators import propagate
from fairorient.engines.cdcl.state import (
    ARENA,
    CONFLICTS,
    DECIDED,
    DONATED,
    EPOCH,
    LEVEL,
    LITERALS,
    LOWER,
    NEXT_RESTART,
    NEXT_SWEEP,
    RESTARTS,
    TRAIL,
    UPPER,
    WORK,
    Search,
)
from fairorient.engines.cdcl.trail import backtrack, deny, imply, raise_in_heap
from fairorient.engines.edge_ends import CHARITY
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

PAUSED, PROVEN, NEEDS_ROOM, EXHAUSTED = range(4)
_RESTART_CONFLICTS = 64
_SWEEP_CONFLICTS = 600


@inline
def _reset_counts(s: Ref[Search]) -> None:
    s.counts[LEVEL] = s.counts[ARENA] = s.counts[EPOCH] = 1
    s.counts[UPPER], s.counts[NEXT_RESTART], s.counts[NEXT_SWEEP] = s.d.p.m + 1, _RESTART_CONFLICTS, _SWEEP_CONFLICTS
    s.level_start[1] = 0


@kernel
def assume_no_charity(search: Search) -> None:
    """Prepare a native search, whose draft may donate only goods that have no open end."""
    s = ref(search)
    p = s.d.p
    _reset_counts(s)
    for v in range(p.n):
        s.potential[v], s.carefree[v] = p.base[v], s.d.top[v]
    for end in range(2 * p.m):
        v = p.agent[end]
        if p.open[end]:
            s.potential[v] += p.value[end]
            s.carefree[v] = max(s.carefree[v], s.d.top[v] + p.value[end])
        else:
            deny(s, end, 0)
    for e in range(p.m):
        if s.d.sides[e] == CHARITY:
            s.counts[LOWER] += 1
            s.counts[DONATED] += 1
        else:
            deny(s, 2 * p.m + e, 0 if s.complete else 1)


@kernel
def add_clauses(search: Search, literals: Ids) -> None:
    """Prepare a search on clauses alone. Each ends with -1, and names no variable twice."""
    s, size = ref(search), 0
    _reset_counts(s)
    for literal in literals:
        if literal >= 0:
            s.learnt[size] = literal
            size += 1
            continue
        if size > 1:
            store_learnt(s, size, 0)
        elif size == 0 or not imply(s, s.learnt[0], DECIDED, 0, 0):
            s.counts[LOWER] = 1
        for i in range(size):
            s.activity[s.learnt[i] >> 1] += 0.5 ** (size + 4)
        size = 0
    for x in range(s.variables):
        s.focus[x] = 1
        raise_in_heap(s, x)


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
def _tidy(s: Ref[Search]) -> None:
    """Restart, and sweep the clauses, when it is time."""
    conflicts = s.counts[CONFLICTS]
    if conflicts >= s.counts[NEXT_RESTART]:
        s.counts[RESTARTS] += 1
        s.counts[NEXT_RESTART] = conflicts + _RESTART_CONFLICTS * _luby(s.counts[RESTARTS])
        backtrack(s, 1)
    if conflicts >= s.counts[NEXT_SWEEP]:
        s.counts[NEXT_SWEEP] = conflicts + _SWEEP_CONFLICTS + int(8 * conflicts**0.5)
        backtrack(s, 1 if s.complete else 0)
        sweep(s)


@inline
def _keep_draft(s: Ref[Search]) -> None:
    if s.counts[DONATED] < s.counts[UPPER]:
        s.counts[UPPER] = s.counts[DONATED]
        for e in range(s.d.p.m if s.native else 0):
            s.best[e] = s.d.sides[e]
    s.counts[WORK] += s.d.p.m >> 6


@kernel
def advance(search: Search, work: int) -> int:
    """Search until the bounds in `counts` meet (PROVEN) or about this much more work is done."""
    s = ref(search)
    until, consistent = s.counts[WORK] + work, True
    while s.counts[LOWER] < (min(1, s.counts[UPPER]) if s.complete else s.counts[UPPER]):
        if s.counts[ARENA] + LITERALS + s.variables > s.room and consistent:
            return NEEDS_ROOM
        if s.counts[WORK] >= until and consistent:
            return PAUSED
        if not (consistent and propagate(s)):
            consistent = True
            if resolve_conflict(s):
                s.counts[RESTARTS], s.counts[NEXT_RESTART] = 0, s.counts[CONFLICTS] + _RESTART_CONFLICTS
            continue
        _tidy(s)
        s.d.scanned[0] = 0
        literal = decide(s)
        s.counts[WORK] += 1 + (s.d.scanned[0] >> 3)
        consistent = literal != CONFLICT
        if literal >= 0:
            s.counts[LEVEL] += 1
            s.level_start[s.counts[LEVEL]] = s.counts[TRAIL]
            imply(s, literal, DECIDED, 0, 0)
        elif literal == DRAFT_HOLDS:
            _keep_draft(s)
            if s.counts[LOWER] < s.counts[UPPER]:
                backtrack(s, 0)
                if not open_round(s):
                    return EXHAUSTED
    return PROVEN
