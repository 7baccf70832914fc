"""Making a core smaller by deletion. Small cores leave more goods for other cores, and make overflows easy to count.

All other assumptions are set aside meanwhile, and `core` holds the members as the literals that are assumed. Each
*probe* leaves one member out and searches for a while: if the rest conflict too, the new core replaces the old.
"""

from fairorient.core.edge_ends import CHARITY, end_of
from fairorient.engines.graph.learning.conflicts import NO_CORE, is_assumable, resolve_conflict
from fairorient.engines.graph.learning.cores import core_counted_by, is_assumed, mark_crowded, withdraw
from fairorient.engines.graph.learning.decisions import CONFLICT, DRAFT_HOLDS
from fairorient.engines.graph.learning.heap import end_epoch
from fairorient.engines.graph.learning.literals import is_false, negative, takes, variable_of
from fairorient.engines.graph.learning.propagators import follow
from fairorient.engines.graph.learning.state import ASSUMPTION_LEVEL, DECIDED, FACT_LEVEL, LITERALS, Search
from fairorient.engines.graph.learning.step import keep_draft, take_step
from fairorient.engines.graph.learning.trail import backtrack, deny, imply
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

_PROBE_CONFLICTS = 300
_MOST_WORK = 2_000_000
_NEVER = 1 << 62


@hot
def _assume_false(s: Ref[Search], x: int) -> None:
    deny(s, x, ASSUMPTION_LEVEL)
    if x >= s.first_overflow:
        mark_crowded(s, core_counted_by(s, x))
        return
    e = x - s.first_donated
    if s.d.sides[e] == CHARITY:
        # Facts may rule out both ends. The search finds that out only if the draft keeps to open ones.
        takes_second = is_false(s, takes(end_of(e, 0))) and s.d.p.open[end_of(e, 1)] != 0
        follow(s, e, int(takes_second))


@inline
def _assume_members(s: Ref[Search], size: int) -> int:
    """Literals about ends and agents go on the trail. One that a fact refutes is a core by itself."""
    found = NO_CORE
    for i in range(size):
        x = variable_of(s.core[i])
        if is_assumable(s, x):
            _assume_false(s, x)
        elif not imply(s, s.core[i], DECIDED, 0, 0):
            s.learnt[0] = x
            found = 1
    return found


@hot
def _probe(s: Ref[Search], size: int, room: int, until: int) -> int:
    """Search under the first members of `core`. Returns the size of a core among them in `learnt`, or NO_CORE."""
    found = _assume_members(s, size)
    s.counts.must_revisit = True
    s.counts.probe_until = s.counts.conflicts + _PROBE_CONFLICTS
    while found == NO_CORE and s.counts.conflicts < s.counts.probe_until and s.counts.work < until:
        if s.counts.arena + LITERALS + s.variables > room:
            break
        outcome = take_step(s)
        if outcome == CONFLICT:
            found = resolve_conflict(s)
        elif outcome == DRAFT_HOLDS:
            keep_draft(s)
            break
    s.counts.probe_until = 0
    end_epoch(s)
    backtrack(s, FACT_LEVEL)
    for i in range(size):
        if is_assumable(s, variable_of(s.core[i])):
            withdraw(s, variable_of(s.core[i]))
    return found


@inline
def _keep_only(s: Ref[Search], size: int, found: int) -> None:
    """Keep, in their order, the members of `core` whose variables are among the first of `learnt`."""
    for i in range(found):
        s.seen[s.learnt[i]] = 1
    kept = 0
    for i in range(size):
        x = variable_of(s.core[i])
        s.core[kept] = s.core[i]
        kept += s.seen[x]
        s.seen[x] = 0


@hot
def _delete_members(s: Ref[Search], size: int, room: int, until: int) -> int:
    """Returns how many members of `core` are left. The last are tried first."""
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
    return size


@hot
def _set_assumptions_aside(s: Ref[Search]) -> int:
    aside = 0
    for x in range(s.first_donated, s.first_overflow + s.counts.overflows):
        if is_assumed(s, x):
            withdraw(s, x)
            s.set_aside[aside] = x
            aside += 1
    return aside


@hot
def minimise_core(s: Ref[Search], size: int, room: int) -> int:
    """The core is at the start of `learnt`, before and after. `room` is the size of the arena."""
    for i in range(size):
        s.core[i] = negative(s.learnt[i])
    aside = _set_assumptions_aside(s)
    size = _delete_members(s, size, room, s.counts.work + _MOST_WORK)
    for i in range(aside):
        _assume_false(s, s.set_aside[i])
    for i in range(size):
        s.learnt[i] = variable_of(s.core[i])
    s.counts.work += s.d.p.m >> 3
    return size


@kernel
def core_among(search: Search, literals: Ids, work: int) -> Ids:
    """Some of the literals that no fair orientation satisfies together; none if it finds none with this much work.

    The literals are of distinct variables. They may say that a good with an open end is not donated, and anything
    about ends and agents. The search must allow donations, and serves no other purpose afterwards.
    """
    s = ref(search)
    until = s.counts.work + work
    # A reduction would take the literals off the trail.
    s.counts.next_reduction = _NEVER
    _set_assumptions_aside(s)
    for i in range(len(literals)):
        s.core[i] = literals[i]
    found = _probe(s, len(literals), len(search.arena), until)
    if found == NO_CORE:
        return search.core[:0]
    _keep_only(s, len(literals), found)
    return search.core[: _delete_members(s, found, len(search.arena), until)]
