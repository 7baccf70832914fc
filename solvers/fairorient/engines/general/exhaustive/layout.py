"""From a market to the table: the order of the goods, what is left after each, and who or what is alike."""

from fairorient.core.market import Market
from fairorient.core.rules import EF, OWN_ZERO
from fairorient.engines.general.exhaustive.state import NONE, Table
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@inline
def _weigh_agents(t: Ref[Table], market: Ref[Market]) -> None:
    """`need` gets each agent's total for the while."""
    has_chores = False
    for end in range(market.first[market.m]):
        t.agents[market.agent[end]].need += abs(market.value[end])
        has_chores |= market.value[end] < 0
    largest = 1
    for agent in range(t.n):
        largest = max(largest, t.agents[agent].need)
    t.cursor.is_monotone = not has_chores
    for number in range(len(t.conditions)):
        t.cursor.is_monotone &= t.conditions[number].rule & OWN_ZERO == 0
    for agent in range(t.n):
        about = t.agents[agent]
        about.weight = max(1, (largest + about.need // 2) // max(about.need, 1))
        about.need = -about.need
        if agent < market.n:
            about.share = market.share[agent]
            if market.has_floors:
                about.need = max(about.need, market.floor[agent])


@inline
def _order_goods(t: Ref[Table], market: Ref[Market]) -> None:
    """Those that leave no choice first, and then the dearest. `best_worth` holds the key for the while."""
    for position in range(t.m):
        options = 0
        key = 0
        for end in range(market.first[position], market.first[position + 1]):
            options += market.open[end]
            key += abs(market.value[end]) * t.agents[market.agent[end]].weight
        options = min(options + market.may_donate[position], 2)
        at = position
        while at and (t.goods[at - 1].options, key) > (options, t.goods[at - 1].best_worth):
            t.goods[at].position = t.goods[at - 1].position
            t.goods[at].options = t.goods[at - 1].options
            t.goods[at].best_worth = t.goods[at - 1].best_worth
            at -= 1
        t.goods[at].position = position
        t.goods[at].options = options
        t.goods[at].best_worth = key


@inline
def _fill_row(t: Ref[Table], market: Ref[Market], good: int) -> None:
    """The row after it is filled already."""
    position = t.goods[good].position
    t.goods[good].may_donate = market.may_donate[position] != 0
    for agent in range(t.n):
        t.cells[good * t.n + agent].end = NONE
    for end in range(market.first[position], market.first[position + 1]):
        cell = t.cells[good * t.n + market.agent[end]]
        cell.value += market.value[end]
        if market.open[end]:
            cell.end = end
            cell.price = market.price[end]
    best = 0
    for agent in range(t.n):
        cell = t.cells[good * t.n + agent]
        later = t.cells[(good + 1) * t.n + agent]
        gain = max(cell.value, 0) * (cell.end != NONE)
        cell.gains = later.gains + gain
        cell.burdens = later.burdens - min(cell.value, 0)
        cell.dearest = max(later.dearest, gain)
        cell.cheapest = later.cheapest
        if gain and (later.gains == 0 or cell.price < later.cheapest):
            cell.cheapest = cell.price
        best = max(best, gain * t.agents[agent].weight)
    t.goods[good].best_worth = t.goods[good + 1].best_worth + best


@inline
def _are_alike(t: Ref[Table], first: int, second: int, stride: int, count: int) -> bool:
    """Two rows or two columns of cells."""
    for i in range(count):
        one = t.cells[first + i * stride]
        other = t.cells[second + i * stride]
        if one.value != other.value or one.price != other.price or (one.end == NONE) != (other.end == NONE):
            return False
    return True


@inline
def _find_twins(t: Ref[Table]) -> None:
    for agent in range(t.n - 1, -1, -1):
        about = t.agents[agent]
        about.twin = agent - 1
        while about.twin != NONE:
            twin = t.agents[about.twin]
            if twin.need == about.need and twin.share == about.share and _are_alike(t, agent, about.twin, t.n, t.m):
                twin.followers = about.followers + 1
                break
            about.twin -= 1


@inline
def _add_proportional_floors(t: Ref[Table]) -> None:
    """An agent that envies none of the n bundles of all goods has a part in n of their worth."""
    is_complete = True
    for good in range(t.m):
        is_complete &= not t.goods[good].may_donate
    for number in range(len(t.conditions)):
        if is_complete and t.conditions[number].rule == EF and t.conditions[number].denominator == 1:
            for agent in range(t.n):
                total = 0
                for good in range(t.m):
                    total += t.cells[good * t.n + agent].value
                t.agents[agent].need = max(t.agents[agent].need, -(-total // t.n))


@hot
def lay_out(t: Ref[Table], market: Ref[Market], merges_agents: bool, merges_goods: bool) -> None:
    """The arrays come zeroed. Of assignments that differ only by like agents or goods, the first may stand for all."""
    _weigh_agents(t, market)
    _order_goods(t, market)
    for good in range(t.m - 1, -1, -1):
        _fill_row(t, market, good)
    _add_proportional_floors(t)
    for agent in range(t.n):
        t.agents[agent].twin = NONE
    if merges_agents:
        _find_twins(t)
    for good in range(1, t.m * merges_goods):
        is_as_free = t.goods[good].may_donate == t.goods[good - 1].may_donate
        t.goods[good].is_like_previous = is_as_free and _are_alike(t, good * t.n, (good - 1) * t.n, 1, t.n)
    t.goods[0].ways = 1
    t.goods[0].tried = NONE
