"""Making a core smaller by deletion. Small cores leave more goods for other cores, and make overflows easy to count.

All other assumptions are set aside meanwhile. Each *probe* leaves one member out and searches for a while: if the
rest conflict too, the new core replaces the old.
"""

from fairorient.engines.cdcl.conflicts import NO_CORE, resolve_conflict
from fairorient.engines.cdcl.cores import core_counted_by, is_assumed, mark_crowded, withdraw
from fairorient.engines.cdcl.decisions import CONFLICT, DRAFT_HOLDS
from fairorient.engines.cdcl.heap import end_epoch
from fairorient.engines.cdcl.literals import is_false, takes
from fairorient.engines.cdcl.propagators import follow
from fairorient.engines.cdcl.state import ASSUMPTION_LEVEL, FACT_LEVEL, LITERALS, Search
from fairorient.engines.cdcl.stepping import keep_draft, take_step
from fairorient.engines.cdcl.trail import backtrack, deny
from fairorient.engines.edge_ends import CHARITY, end_of
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_PROBE_CONFLICTS = 300
_MOST_WORK = 2_000_000


@hot
def _assume(s: Ref[Search], x: int) -> None:
    deny(s, x, ASSUMPTION_LEVEL)
    if x >= s.first_overflow:
        mark_crowded(s, core_counted_by(s, x))
        return
    e = x - s.first_donated
    if s.d.sides[e] == CHARITY:
        follow(s, e, int(is_false(s, takes(end_of(e, 0)))))


@inline
def _probe(s: Ref[Search], size: int, room: int, until: int) -> int:
    """Search under the first members of `core`. Returns the size of a core among them in `learnt`, or NO_CORE."""
    for i in range(size):
        _assume(s, s.core[i])
    s.counts.must_revisit = True
    s.counts.probe_until = s.counts.conflicts + _PROBE_CONFLICTS
    found = NO_CORE
    while found == NO_CORE and s.counts.conflicts < s.counts.probe_until and s.counts.work < until:
        if s.counts.arena + LITERALS + s.variables > room:
            break
        outcome = take_step(s)
        if outcome == CONFLICT:
            found = resolve_conflict(s)
        elif outcome == DRAFT_HOLDS:
            keep_draft(s)
            break
    end_epoch(s)
    backtrack(s, FACT_LEVEL)
    for i in range(size):
        withdraw(s, s.core[i])
    return found


@inline
def _keep_only(s: Ref[Search], size: int, found: int) -> None:
    """Keep, in their order, the members of `core` that are among the first of `learnt`."""
    for i in range(found):
        s.seen[s.learnt[i]] = 1
    kept = 0
    for i in range(size):
        x = s.core[i]
        s.core[kept] = x
        kept += s.seen[x]
        s.seen[x] = 0


@hot
def minimise_core(s: Ref[Search], size: int, room: int) -> int:
    """The core is at the start of `learnt`, before and after. `room` is the size of the arena."""
    until = s.counts.work + _MOST_WORK
    for i in range(size):
        s.core[i] = s.learnt[i]
    aside = 0
    for x in range(s.first_donated, s.first_overflow + s.counts.overflows):
        if is_assumed(s, x):
            withdraw(s, x)
            s.set_aside[aside] = x
            aside += 1
    # The member that is left out goes last, and comes first if it is needed. So those not yet tried stay at the end.
    untried = size
    while untried > 0 and size > 1 and s.counts.work < until:
        untried -= 1
        found = _probe(s, size - 1, room, until)
        if found == NO_CORE:
            needed = s.core[size - 1]
            for i in range(size - 1, 0, -1):
                s.core[i] = s.core[i - 1]
            s.core[0] = needed
        else:
            _keep_only(s, size - 1, found)
            untried = max(0, untried - (size - 1 - found))
            size = found
    s.counts.probe_until = 0
    for i in range(aside):
        _assume(s, s.set_aside[i])
    for i in range(size):
        s.learnt[i] = s.core[i]
    s.counts.work += s.d.p.m >> 3
    return size
