"""A first draft. Each agent picks a favourite, large pairs are cut and chosen, and the rest goes where it is needed."""

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across
from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO
from fairorient.engines.graph.local_search.draft import Draft, empty_draft, shift, suspect
from fairorient.runtime.arrays import sort_descending
from fairorient.runtime.jit import Flags, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

_LARGE_PAIR = 8


@hot
def _pick_favourites(d: Ref[Draft], v: int) -> None:
    """An agent with nothing takes its best free good, and the agent at the other end, which lost it, goes next."""
    p = d.p
    while d.held[v] == 0 and d.revenue[v] < d.enough[v]:
        best = -1
        worth = 0
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            if p.open[end] and d.sides[good_of(end)] == CHARITY and p.value[end] > worth:
                best = end
                worth = p.value[end]
        if best < 0:
            return
        shift(d, good_of(best), side_of(best))
        v = agent_across(p, best)


@inner
def _cut_and_choose(d: Ref[Draft], first: int) -> None:
    """Side 0 deals a pair out, dearest first and so as to even the piles, and side 1 picks: EFX between the two."""
    p = d.p
    size = p.pair_size[first]
    order = np.empty(size, np.int64)
    weight = np.empty(size, np.int64)
    pile = np.empty(size, np.int8)
    for i in range(size):
        order[i] = i
        weight[i] = abs(p.value[end_of(first + i, 0)])
    sort_descending(order, size, weight)
    lead = 0  # of pile 0, to side 0
    preference = 0  # for pile 1, of side 1
    for i in order:
        value = p.value[end_of(first + i, 0)]
        pile[i] = (lead > 0) == (value >= 0)
        sign = 1 if pile[i] else -1
        lead -= sign * value
        preference += sign * p.value[end_of(first + i, 1)]
    for i in range(size):
        side = pile[i] ^ (preference < 0)
        if p.open[end_of(first + i, side)]:
            shift(d, first + i, side)


@inline
def _minds(d: Ref[Draft], end: int) -> bool:
    value = d.p.value[end]
    return value < 0 or (value == 0 and d.rule & OWN_ZERO != 0)


@inline
def _better_side(d: Ref[Draft], e: int, envied: Flags) -> int:
    p = d.p
    first = end_of(e, 0)
    second = end_of(e, 1)
    u = p.agent[first]
    v = p.agent[second]
    if not p.open[second]:
        return 0 if p.open[first] else CHARITY
    if not p.open[first]:
        return 1
    if _minds(d, first) != _minds(d, second):
        return int(_minds(d, first))
    if _minds(d, first):
        return int(d.revenue[v] + p.value[second] > d.revenue[u] + p.value[first])
    if envied[u] != envied[v]:
        return int(envied[u])
    return int(d.enough[v] - d.revenue[v] > d.enough[u] - d.revenue[u])


@inner
def _hand_out_the_rest(d: Ref[Draft]) -> None:
    """Where a worthless good would spoil it, never to an envied agent if that can be helped."""
    p = d.p
    envied = np.full(p.n, 0, np.int8)
    if d.rule & OTHERS_ZERO:
        for e in range(p.m):
            if d.sides[e] != CHARITY:
                loser = other_end(end_of(e, d.sides[e]))
                envied[agent_across(p, loser)] = p.value[loser] > d.revenue[p.agent[loser]]
    for e in range(p.m):
        if d.sides[e] == CHARITY:
            shift(d, e, _better_side(d, e, envied))
    for v in range(p.n - 1, -1, -1):
        suspect(d, v)


@kernel
def first_draft(problem: Problem, rule: int) -> Draft:
    """It donates only goods that have no open end."""
    draft = empty_draft(problem, rule)
    d = ref(draft)
    p = d.p
    for v in range(p.n):
        _pick_favourites(d, v)
    for e in range(p.m):
        if p.pair_size[e] >= _LARGE_PAIR and p.pair[e] == e:
            _cut_and_choose(d, e)
    _hand_out_the_rest(d)
    return draft


@kernel
def draft_from(problem: Problem, rule: int, sides: Flags, completed: bool) -> Draft:
    """An orientation as a draft, as far as its ends are open. If `completed`, what it donates is handed out."""
    draft = empty_draft(problem, rule)
    d = ref(draft)
    for e in range(problem.m):
        if sides[e] != CHARITY and problem.open[end_of(e, sides[e])]:
            shift(d, e, sides[e])
    if completed:
        _hand_out_the_rest(d)
    for v in range(problem.n):
        suspect(d, v)
    return draft
