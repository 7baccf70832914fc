"""One step of the search: propagate, restart or reduce if it is time, and decide."""

from fairorient.engines.graph.learning.clauses import reduce_database, visit_watchers
from fairorient.engines.graph.learning.cores import is_assumed
from fairorient.engines.graph.learning.decisions import CONFLICT, LOOK_AGAIN, decide
from fairorient.engines.graph.learning.literals import positive
from fairorient.engines.graph.learning.propagators import check_stale_hub, propagate
from fairorient.engines.graph.learning.state import (
    ASSUMPTION_LEVEL,
    DECIDED,
    FACT_LEVEL,
    REDUCE_CONFLICTS,
    RESTART_CONFLICTS,
    Search,
)
from fairorient.engines.graph.learning.trail import backtrack, imply, open_level
from fairorient.runtime.jit import CHECKED, hot, inline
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


@inline
def _tidy(s: Ref[Search]) -> None:
    conflicts = s.counts.conflicts
    if conflicts >= s.counts.next_restart:
        s.counts.restarts += 1
        s.counts.next_restart = conflicts + RESTART_CONFLICTS * _luby(s.counts.restarts)
        backtrack(s, ASSUMPTION_LEVEL)
    if conflicts >= s.counts.next_reduction:
        s.counts.next_reduction = conflicts + REDUCE_CONFLICTS + int(8 * conflicts**0.5)
        backtrack(s, ASSUMPTION_LEVEL if s.complete else FACT_LEVEL)
        reduce_database(s)


@inline
def _revisit_assumptions(s: Ref[Search]) -> bool:
    """Let the learnt clauses draw from the assumptions again. A search that is not thorough waits for conflicts."""
    s.counts.must_revisit = False
    s.counts.work += s.d.p.m >> 5
    for x in range(s.first_donated, s.first_overflow + s.counts.overflows):
        if s.watch[positive(x)] and is_assumed(s, x) and not visit_watchers(s, positive(x)):
            return False
    return True


@hot
def take_step(s: Ref[Search]) -> int:
    """Returns what `decide` may."""
    if s.counts.must_revisit and not _revisit_assumptions(s):
        return CONFLICT
    if not propagate(s):
        return CONFLICT
    if s.counts.stale_hubs:
        return LOOK_AGAIN if check_stale_hub(s) else CONFLICT
    _tidy(s)
    if s.counts.must_revisit:
        return LOOK_AGAIN
    s.d.counts.scanned = 0
    literal = decide(s)
    s.counts.work += 1 + (s.d.counts.scanned >> 3)
    if literal >= 0:
        open_level(s)
        imply(s, literal, DECIDED, 0, 0)
    return literal


@inline
def keep_draft(s: Ref[Search]) -> None:
    """The draft is fair."""
    if CHECKED:
        assert s.counts.lower <= s.counts.donated
    if s.counts.donated < s.counts.upper:
        s.counts.upper = s.counts.donated
        for e in range(s.d.p.m):
            s.best[e] = s.d.sides[e]
    s.counts.work += s.d.p.m >> 6
