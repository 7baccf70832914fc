"""A draft: an orientation that may still be unfair, and the agents that may be unhappy with it.

Invariant: every agent that envies somebody (under EFX: strongly) is on the `suspects` stack. So a search looks only
where the draft was changed, and its cost does not depend on the size of the untouched rest.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.problem import Problem, agent_at, highest_demand
from fairorient.runtime.arrays import sort_descending
from fairorient.runtime.jit import Flags, Ids, Ints, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

CONTENT, BELOW_FLOOR = -2, -1
_HUB_DEGREE, _LARGE_BUNDLE, _SCANS_PER_GOOD = 64, 8, 64


class Draft(NamedTuple):
    p: Problem
    efx: bool
    sides: Flags
    revenue: Ints
    top: Ints  # by agent: its highest demand
    held: Ids  # by agent: how many goods it holds
    held_bundles: Ints  # by agent: the sum of their bundles, whose mean is the bundle if there is only one
    suspected: Flags
    suspects: Ids  # a stack, with its height in the last place
    scanned: Ints  # one number: how many ends `grievance` has looked at, for the searches to count as work


def empty_draft(p: Problem, efx: bool) -> Draft:
    """Everything is donated. `construct` must come next."""
    n = p.n
    sides, wide, narrow = np.full(p.m, CHARITY, np.int8), np.zeros((2, n), np.int64), np.zeros((2, n + 1), np.int32)
    return Draft(
        p,
        efx,
        sides,
        p.base.copy(),
        wide[0],
        narrow[0],
        wide[1],
        np.zeros(n, np.int8),
        narrow[1],
        np.zeros(1, np.int64),
    )


def copy_draft(d: Draft) -> Draft:
    return d._replace(**{name: getattr(d, name).copy() for name in d._fields[2:]})


@inline
def suspect(d: Ref[Draft], v: int) -> None:
    if not d.suspected[v] and d.revenue[v] < d.top[v]:
        d.suspected[v] = 1
        d.suspects[d.suspects[d.p.n]] = v
        d.suspects[d.p.n] += 1


@inline
def shift(d: Ref[Draft], e: int, side: int) -> None:
    """Move a good without raising suspicion, as for a trial that is taken back."""
    p = d.p
    if d.sides[e] != CHARITY:
        end = 2 * e + d.sides[e]
        d.revenue[p.agent[end]] -= p.value[end]
        d.held[p.agent[end]] -= 1
        d.held_bundles[p.agent[end]] -= p.pair[e]
    d.sides[e] = side
    if side != CHARITY:
        end = 2 * e + side
        d.revenue[p.agent[end]] += p.value[end]
        d.held[p.agent[end]] += 1
        d.held_bundles[p.agent[end]] += p.pair[e]


@inline
def sole_viewer(d: Ref[Draft], v: int) -> int:
    """If all of an agent's goods are shared with one neighbour, that neighbour. Otherwise any agent, or -1."""
    if d.held[v] == 0:
        return -1
    e = d.held_bundles[v] if d.held[v] == 1 else d.held_bundles[v] // d.held[v]
    u, w = d.p.agent[2 * e], d.p.agent[2 * e + 1]
    return w if u == v else u if w == v else -1


@hot
def move(d: Ref[Draft], e: int, side: int) -> None:
    p = d.p
    viewer = sole_viewer(d, p.agent[2 * e + side]) if d.efx and side != CHARITY else -1
    shift(d, e, side)
    if viewer >= 0:
        suspect(d, viewer)
    for end in range(2 * e, 2 * e + 2):
        if end & 1 != side:
            suspect(d, p.agent[end])


@hot
def grievance(d: Ref[Draft], v: int) -> tuple[int, int]:
    """Where in `ends` the bundle begins that an agent envies most, or BELOW_FLOOR or CONTENT; and by how much."""
    p, revenue = d.p, d.revenue[v]
    if revenue >= d.top[v]:
        return CONTENT, 0
    worst, demand = (BELOW_FLOOR, p.floor[v]) if p.floor[v] > revenue else (CONTENT, revenue)
    i = p.first[v]
    d.scanned[0] += p.first[v + 1] - i
    while i < p.first[v + 1]:
        stop, load, least, count = i + p.pair_size[p.ends[i] >> 1], 0, 1 << 62, 0
        for j in range(i, stop):
            end = p.ends[j]
            if d.sides[end >> 1] == (end ^ 1) & 1:
                load, least, count = load + p.value[end], min(least, p.value[end]), count + 1
        if load > demand and d.efx and d.held[p.agent[p.ends[i] ^ 1]] == count:
            load -= least
        if load > demand:
            worst, demand = i, load
        i = stop
    return worst, demand - revenue


@inline
def next_unhappy(d: Ref[Draft]) -> tuple[int, int]:
    """The latest suspect that has a grievance, and the grievance; or -1 if the draft is fair. Clears the others."""
    n = d.p.n
    while d.suspects[n]:
        v = d.suspects[d.suspects[n] - 1]
        at, _ = grievance(d, v)
        if at != CONTENT:
            return v, at
        d.suspected[v] = 0
        d.suspects[n] -= 1
    return -1, CONTENT


@hot
def _pick_favourites(d: Ref[Draft], v: int) -> None:
    """An agent with nothing takes its best free good, and the agent at the other end, which lost it, goes next."""
    p = d.p
    while d.held[v] == 0 and d.revenue[v] < d.top[v]:
        best, worth = -1, 0
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            if p.open[end] and d.sides[end >> 1] == CHARITY and p.value[end] > worth:
                best, worth = end, p.value[end]
        if best < 0:
            return
        shift(d, best >> 1, best & 1)
        v = p.agent[best ^ 1]


@inner
def _cut_and_choose(d: Ref[Draft], first: int) -> None:
    """Side 0 deals a bundle out, dearest first and always to the poorer pile, and side 1 picks: EFX between the two."""
    p, size = d.p, d.p.pair_size[first]
    order, worth, piles = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int8)
    for i in range(size):
        order[i], worth[i] = i, p.value[2 * (first + i)]
    sort_descending(order, size, worth)
    lead = preference = 0
    for i in order:
        piles[i] = lead > 0
        lead += -worth[i] if piles[i] else worth[i]
        preference += p.value[2 * (first + i) + 1] * (1 if piles[i] else -1)
    for i in range(size):
        side = piles[i] ^ (preference < 0)
        if p.open[2 * (first + i) + side]:
            shift(d, first + i, side)


@kernel
def construct(draft: Draft) -> None:
    """Each agent picks a favourite, and large bundles are split. The other goods go to the needier end,
    and under EFX never to an envied one if that can be helped."""
    d = ref(draft)
    p, envied = d.p, d.suspected
    for v in range(p.n):
        d.top[v] = highest_demand(p, v)
    for v in range(p.n):
        _pick_favourites(d, v)
    for e in range(p.m):
        if p.pair_size[e] >= _LARGE_BUNDLE and p.pair[e] == e:
            _cut_and_choose(d, e)
    for e in range(p.m if d.efx else 0):
        if d.sides[e] != CHARITY:
            other = 2 * e + 1 - d.sides[e]
            envied[p.agent[other ^ 1]] = p.value[other] > d.revenue[p.agent[other]]
    for e in range(p.m):
        u, v = p.agent[2 * e], p.agent[2 * e + 1]
        if d.sides[e] != CHARITY:
            continue
        if p.open[2 * e] != p.open[2 * e + 1]:
            shift(d, e, p.open[2 * e + 1])
        elif envied[u] != envied[v]:
            shift(d, e, envied[u])
        elif p.open[2 * e]:
            shift(d, e, d.top[v] - d.revenue[v] > d.top[u] - d.revenue[u])
    for v in range(p.n - 1, -1, -1):
        envied[v] = 0
        suspect(d, v)


@kernel
def donate_until_fair(draft: Draft) -> None:
    """Take goods out of envied bundles until the draft is fair. Needs floors of 0. Each good moves at most once."""
    d = ref(draft)
    p = d.p
    d.scanned[0] = 0
    while True:
        v, at = next_unhappy(d)
        if at < 0:
            return
        # Two agents can shed a large bundle good by good, in turns. When that has gone on too long, all must go.
        kept = d.revenue[v] if d.scanned[0] < _SCANS_PER_GOOD * p.m + 1000 else -1
        while at < p.first[v + 1]:
            stop, load = at + p.pair_size[p.ends[at] >> 1], 0
            for i in range(at, stop):
                end = p.ends[i]
                if d.sides[end >> 1] == (end ^ 1) & 1:
                    load += p.value[end]
                    if load > kept:
                        load -= p.value[end]
                        move(d, end >> 1, CHARITY)
            # A hub sheds all its envy in one scan; for others, a scan for each bundle gives away less.
            at = stop if p.first[v + 1] - p.first[v] > _HUB_DEGREE else p.first[v + 1]


@kernel
def reclaim(draft: Draft) -> None:
    """Hand out each donated good of a fair draft that an end can take without making anybody unhappy."""
    d = ref(draft)
    p = d.p
    for end in range(2 * p.m):
        e, other = end >> 1, agent_at(p, end ^ 1)
        if d.sides[e] != CHARITY or not p.open[end]:
            continue
        viewer = sole_viewer(d, p.agent[end]) if d.efx else -1
        shift(d, e, end & 1)
        for v in (other, viewer):
            # An agent of high degree is not rescanned for each of its goods.
            if (
                v >= 0
                and d.revenue[v] < d.top[v]
                and (p.first[v + 1] - p.first[v] > _HUB_DEGREE or grievance(d, v)[0] != CONTENT)
            ):
                shift(d, e, CHARITY)
