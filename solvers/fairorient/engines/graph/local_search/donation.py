"""From any draft to a fair one, by donating. The work is linear in the size of the problem."""

from fairorient.core.edge_ends import CHARITY, good_of, other_end, side_of
from fairorient.core.problem import agent_across, agent_at, degree, pair_stop
from fairorient.core.rules import OWN_ZERO
from fairorient.engines.graph.local_search.draft import (
    CONTENT,
    HUB_DEGREE,
    NOBODY,
    Draft,
    grievance,
    holds,
    move,
    next_unhappy,
    shift,
    sole_viewer,
)
from fairorient.runtime.jit import hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

_SCANS_PER_GOOD = 64


@hot
def _trim_share(d: Ref[Draft], start: int, allowed: int) -> bool:
    """Donate the goods of a neighbour's share that take it past an allowed worth. False if there were none."""
    p = d.p
    stop = pair_stop(p, start)
    d.counts.scanned += stop - start
    load = 0
    trimmed = False
    for i in range(start, stop):
        end = p.ends[i]
        if not holds(d, other_end(end)) or p.value[end] <= 0:
            continue
        if load + p.value[end] > allowed:
            move(d, good_of(end), CHARITY)
            trimmed = True
        else:
            load += p.value[end]
    return trimmed


@hot
def _shed_worst(d: Ref[Draft], v: int) -> bool:
    """Donate an agent's worst chore, or else a worthless good if the rule minds that. False if it has neither."""
    p = d.p
    worst = -1
    bar = 1 if d.rule & OWN_ZERO else 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if holds(d, end) and p.value[end] < bar:
            worst = end
            bar = p.value[end]
    if worst >= 0:
        move(d, good_of(worst), CHARITY)
    return worst >= 0


@hot
def _pacify_for_good(d: Ref[Draft], v: int) -> None:
    """Leave an agent no chore and nothing to envy, so that it is never looked at again."""
    p = d.p
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if (holds(d, end) and p.value[end] < 0) or (holds(d, other_end(end)) and p.value[end] > 0):
            move(d, good_of(end), CHARITY)
    d.enough[v] = 0


@hot
def _donate_until_fair(d: Ref[Draft]) -> None:
    p = d.p
    d.counts.scanned = 0
    while True:
        v, at = next_unhappy(d)
        if v == NOBODY:
            return
        # Two agents can shed a large pair good by good, in turns, and a hub can be woken by each of its neighbours.
        if d.counts.scanned > _SCANS_PER_GOOD * p.m + 1000:
            _pacify_for_good(d, v)
            continue
        shed = not d.plain and _shed_worst(d, v)
        if not shed and not (at >= 0 and _trim_share(d, at, d.revenue[v])):
            _pacify_for_good(d, v)
        if d.plain and degree(p, v) > HUB_DEGREE:
            while 0 <= at < p.first[v + 1]:
                _trim_share(d, at, d.revenue[v])
                at = pair_stop(p, at)


@inline
def _may_be_unhappy(d: Ref[Draft], v: int) -> bool:
    """A hub is not rescanned for each of its goods."""
    if v == NOBODY or d.revenue[v] >= d.enough[v]:
        return False
    return degree(d.p, v) > HUB_DEGREE or grievance(d, v)[0] != CONTENT


@hot
def _reclaim(d: Ref[Draft]) -> None:
    """Hand out each donated good that an end can take without making anybody unhappy."""
    p = d.p
    for end in range(2 * p.m):
        e = good_of(end)
        if d.sides[e] != CHARITY or not p.open[end]:
            continue
        viewer = sole_viewer(d, e, side_of(end))
        taker = NOBODY if d.plain else agent_at(p, end)
        shift(d, e, side_of(end))
        for v in (agent_across(p, end), viewer, taker):
            if _may_be_unhappy(d, v):
                shift(d, e, CHARITY)


@kernel
def make_fair(draft: Draft) -> None:
    """Needs floors of 0. The draft is good for nothing but its `sides` afterwards."""
    d = ref(draft)
    needs = draft.enough.copy()
    _donate_until_fair(d)
    for v in range(d.p.n):
        d.enough[v] = needs[v]
    _reclaim(d)
