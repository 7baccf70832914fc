"""A draft: an orientation that may still be unfair, and the agents that may be unhappy with it.

Invariant: every agent that envies somebody in a way that the rule forbids is on the `suspects` stack. So a search
looks only where the draft was changed, and its cost does not depend on the size of the untouched rest.

EF and EFX of goods are *plain*, and are judged exactly and quickly. Otherwise an agent is taken to have a stranger
who holds something. That can only make it harder to please, so a draft without suspects is still fair.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, agent_at, degree, highest_demand, pair_stop
from fairorient.core.rules import EF, EFX, OTHERS_ZERO, OWN_ZERO, no_relief, with_others_item, with_own_item
from fairorient.runtime.arrays import zero_ids, zero_ints
from fairorient.runtime.jit import Flags, Ids, Ints, hot, inline, inner
from fairorient.runtime.records import Record, single
from fairorient.runtime.refs import Ref, ref

#: In place of a position in `ends`: an agent envies nobody, or has less than it needs against those it cannot see.
CONTENT = -2
BELOW_FLOOR = -1
NOBODY = -1
HUB_DEGREE = 64


class DraftCount(Record):
    suspects: int
    scanned: int  # ends that `grievance` has looked at, for the searches to count as work


class Draft(NamedTuple):
    p: Problem
    rule: int
    plain: bool
    counts: DraftCount
    sides: Flags
    load: Ints  # by an end of a pair's first good: what that end's share of the pair is worth to the other agent
    revenue: Ints
    enough: Ints  # by agent: a revenue with which it is content whatever happens
    held: Ids  # by agent: how many goods it holds
    held_pairs: Ints  # by agent: the sum of their pairs, whose mean is the pair if there is only one
    last_grievance: Ids  # by hub
    suspected: Flags
    suspects: Ids


_COUNT = DraftCount.dtype


@inner
def empty_draft(p: Problem, rule: int) -> Draft:
    """Everything is donated, and nobody is suspected yet."""
    has_chores = False
    has_worthless = False
    for end in range(2 * p.m):
        has_chores |= p.value[end] < 0
        has_worthless |= p.value[end] == 0 and p.open[end] != 0
    if not has_worthless:
        rule &= ~OWN_ZERO
    d = Draft(
        p=p,
        rule=rule,
        plain=rule in (EF, EFX) and not has_chores,
        counts=single(_COUNT),
        sides=np.full(p.m, CHARITY, np.int8),
        load=zero_ints(2 * p.m),
        revenue=zero_ints(p.n),
        enough=zero_ints(p.n),
        held=zero_ids(p.n),
        held_pairs=zero_ints(p.n),
        last_grievance=zero_ids(p.n),
        suspected=np.full(p.n, 0, np.int8),
        suspects=np.empty(p.n, np.int32),
    )
    _set_needs(ref(d))
    return d


@hot
def _set_needs(d: Ref[Draft]) -> None:
    p = d.p
    for v in range(p.n):
        d.revenue[v] = p.base[v]
        d.last_grievance[v] = p.first[v]
        if d.plain:
            d.enough[v] = highest_demand(p, v)
            continue
        d.enough[v] = p.base[v] + 1
        for i in range(p.first[v], p.first[v + 1]):
            d.enough[v] += abs(p.value[p.ends[i]])


@inline
def holds(d: Ref[Draft], end: int) -> bool:
    return d.sides[good_of(end)] == side_of(end)


@inline
def share_of(p: Ref[Problem], end: int) -> int:
    """Where in `load` an end's share of its pair is."""
    return end_of(p.pair[good_of(end)], side_of(end))


@inline
def suspect(d: Ref[Draft], v: int) -> None:
    if not d.suspected[v] and d.revenue[v] < d.enough[v]:
        d.suspected[v] = 1
        d.suspects[d.counts.suspects] = v
        d.counts.suspects += 1


@inline
def _account(d: Ref[Draft], end: int, sign: int) -> None:
    p = d.p
    v = p.agent[end]
    d.revenue[v] += sign * p.value[end]
    d.held[v] += sign
    d.held_pairs[v] += sign * p.pair[good_of(end)]
    d.load[share_of(p, end)] += sign * p.value[other_end(end)]


@hot
def shift(d: Ref[Draft], e: int, side: int) -> None:
    """Move a good without raising suspicion, as for a trial that is taken back."""
    if d.sides[e] != CHARITY:
        _account(d, end_of(e, d.sides[e]), -1)
    d.sides[e] = side
    if side != CHARITY:
        _account(d, end_of(e, side), 1)


@hot
def sole_viewer(d: Ref[Draft], e: int, side: int) -> int:
    """If the rule minds worthless goods, and all that the agent at a side holds is shared with one neighbour:
    that neighbour. Otherwise any agent, or NOBODY."""
    if side == CHARITY or not d.rule & OTHERS_ZERO:
        return NOBODY
    v = d.p.agent[end_of(e, side)]
    if d.held[v] == 0:
        return NOBODY
    pair = d.held_pairs[v] if d.held[v] == 1 else d.held_pairs[v] // d.held[v]
    for end in range(end_of(pair, 0), end_of(pair + 1, 0)):
        if d.p.agent[end] == v:
            return agent_across(d.p, end)
    return NOBODY


@hot
def move(d: Ref[Draft], e: int, side: int) -> None:
    p = d.p
    was = d.sides[e]
    viewer = sole_viewer(d, e, side)
    shift(d, e, side)
    if viewer != NOBODY:
        suspect(d, viewer)
    for end in range(end_of(e, 0), end_of(e + 1, 0)):
        v = p.agent[end]
        is_poorer = side_of(end) == was and p.value[end] > 0
        envies_taker = side_of(other_end(end)) == side and d.load[share_of(p, other_end(end))] > d.revenue[v]
        if is_poorer or envies_taker or not d.plain:
            suspect(d, v)


@hot
def _relief(d: Ref[Draft], start: int, own_relief: int) -> int:
    """What an agent is forgiven towards the neighbour whose pair begins at a place in `ends`."""
    p = d.p
    stop = pair_stop(p, start)
    holder = agent_across(p, p.ends[start])
    if d.rule == EF or (d.rule & OTHERS_ZERO and d.held[holder] > stop - start):
        return 0
    d.counts.scanned += stop - start
    relief = own_relief
    items = 0
    for i in range(start, stop):
        if holds(d, other_end(p.ends[i])):
            relief = with_others_item(d.rule, relief, p.value[p.ends[i]])
            items += 1
    if d.held[holder] > items:
        return with_others_item(d.rule, relief, 0)
    return relief


@inline
def _own_relief(d: Ref[Draft], v: int) -> int:
    p = d.p
    relief = no_relief(d.rule)
    if not d.plain:
        d.counts.scanned += degree(p, v)
        for i in range(p.first[v], p.first[v + 1]):
            if holds(d, p.ends[i]):
                relief = with_own_item(d.rule, relief, p.value[p.ends[i]])
    return relief


@hot
def grievance(d: Ref[Draft], v: int) -> tuple[int, int]:
    """Where in `ends` the pair begins through which an agent envies most, or BELOW_FLOOR or CONTENT; and by how much.

    A hub sticks to its last grievance while that lasts.
    """
    p = d.p
    revenue = d.revenue[v]
    if revenue >= d.enough[v]:
        return CONTENT, 0
    own_relief = _own_relief(d, v)
    if degree(p, v) > HUB_DEGREE:
        last = d.last_grievance[v] + 0
        envy = d.load[other_end(p.ends[last])] - revenue
        if envy > 0 and envy > _relief(d, last, own_relief):
            return last, envy
    worst = CONTENT
    most = 0
    if revenue < p.floor[v]:
        most = max(0, p.floor[v] - revenue - (0 if d.plain else with_others_item(d.rule, own_relief, 0)))
        worst = BELOW_FLOOR if most else CONTENT
    start = p.first[v] + 0
    while start < p.first[v + 1]:
        envy = d.load[other_end(p.ends[start])] - revenue
        if envy > most and agent_across(p, p.ends[start]) != v:
            envy -= _relief(d, start, own_relief)
            if envy > most:
                worst = start
                most = envy
        start = pair_stop(p, start)
        d.counts.scanned += 1
    if worst >= 0:
        d.last_grievance[v] = worst
    return worst, most


@hot
def next_unhappy(d: Ref[Draft]) -> tuple[int, int]:
    """The latest suspect that has a grievance, and the grievance; or NOBODY if the draft is fair. Clears the others."""
    while d.counts.suspects:
        v = d.suspects[d.counts.suspects - 1] + 0
        at, _ = grievance(d, v)
        if at != CONTENT:
            return v, at
        d.suspected[v] = 0
        d.counts.suspects -= 1
    return NOBODY, CONTENT


@inline
def envied_agent(d: Ref[Draft], at: int) -> int:
    return agent_at(d.p, other_end(d.p.ends[at]))
