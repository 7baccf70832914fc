"""The notions that are judged only once all goods are decided, or against what is known to be reachable."""

from fairorient.engines.general.exhaustive.state import Table, potential, revenue
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: Two bundles with more items that the judge values are left to the verifier.
MOST_ITEMS_TO_HALVE = 14


@inline
def _has_share(t: Ref[Table], agent: int) -> bool:
    relief = t.views[agent * t.n + agent].most
    for holder in range(t.n):
        relief = max(relief, t.views[agent * t.n + holder].most)
    return revenue(t, agent) + relief >= t.agents[agent].share


@inline
def _can_halve_better(t: Ref[Table], judge: int, other: int) -> bool:
    """By all subsets of the two bundles, in the order of a Gray code."""
    total = revenue(t, judge) + t.views[judge * t.n + other].worth
    enough = revenue(t, judge) * t.pairwise_denominator // t.pairwise_numerator
    if total // 2 <= enough:
        return False
    items = 0
    for good in range(t.m):
        value = t.cells[good * t.n + judge].value
        if value and (t.goods[good].owner == judge or t.goods[good].owner == other):
            t.scratch[items] = value
            items += 1
    if items > MOST_ITEMS_TO_HALVE:
        return False
    part = 0
    for step in range(1, 1 << max(items - 1, 0)):
        item = 0
        while not step >> item & 1:
            item += 1
        part += t.scratch[item]
        t.scratch[item] = -t.scratch[item]
        t.cursor.nodes += step & 7 == 0
        if min(part, total - part) > enough:
            return True
    return min(0, total) > enough


@hot
def may_be_fair(t: Ref[Table]) -> bool:
    """Under PROP1 and PMMS, for a complete assignment."""
    for judge in range(t.n):
        if t.has_shares and not _has_share(t, judge):
            return False
        for other in range(t.n * (t.pairwise_numerator > 0)):
            if other != judge and _can_halve_better(t, judge, other):
                return False
    return True


@hot
def is_dominated(t: Ref[Table], depth: int) -> bool:
    """Whether every completion is worse than some revenues that are known to be reached."""
    for row in range(t.cursor.betters):
        agent = 0
        is_worse = False
        while agent < t.n and potential(t, agent, depth) <= t.betters[row * t.n + agent]:
            is_worse |= potential(t, agent, depth) < t.betters[row * t.n + agent]
            agent += 1
        if agent == t.n and is_worse:
            return True
    t.cursor.nodes += t.cursor.betters >> 3
    return False
