"""A market's ends by agent, and the lists of views that follow from them."""

from typing import NamedTuple

import numpy as np

from fairorient.core.market import NOBODY, Market
from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.runtime.arithmetic import Arithmetic
from fairorient.runtime.jit import Ids, Ints, hot, inline, kernel
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref, ref

_NONE = -1
# Of an agent's broken views, one round adds no more than this.
_MOST_BROKEN_VIEWS = 4
# For hubs, the goods near an agent are estimated from above, which only forbids fewer debts.
_MOST_GOODS_TO_COUNT = 2000


class Sight(Record):
    """What the judge at hand sees of one holder."""

    judge: int  # 1 + the last one that looked
    worth: int
    least: int  # of the values above 0, or 0
    most: int
    items: int


class Incidence(NamedTuple):
    good: Ids  # by end
    #: Each agent's ends with a value other than 0, and those that are open.
    first_cared: Ids
    cared: Ids
    first_open: Ids
    open: Ids
    #: By agent: how many items it minds, and how many that it may take are worthless to it.
    chores: Ids
    worthless: Ids
    #: By agent with chores: at least so many goods can be taken only by its strangers.
    far_goods: Ids
    sights: Records[Sight]
    holders: Ids
    held: Ids
    stamps: Ids  # by good


def incidence_of(market: Market, arithmetic: Arithmetic) -> Incidence:
    n = market.n
    ends = len(market.agent)
    at = Incidence(
        good=arithmetic.unset(ends, np.int32),
        first_cared=arithmetic.zeros(n + 2, np.int32),
        cared=arithmetic.unset(ends, np.int32),
        first_open=arithmetic.zeros(n + 2, np.int32),
        open=arithmetic.unset(ends, np.int32),
        chores=arithmetic.zeros(n, np.int32),
        worthless=arithmetic.zeros(n, np.int32),
        far_goods=arithmetic.zeros(n, np.int32),
        sights=arithmetic.records(Sight, n),
        holders=arithmetic.unset(n, np.int32),
        held=arithmetic.unset(n, np.int32),
        stamps=arithmetic.zeros(market.m, np.int32),
    )
    arithmetic.call(_link, market, at)
    return at


@kernel
def _link(whole: Market, incidence: Incidence) -> None:
    market = ref(whole)
    at = ref(incidence)
    for good in range(market.m):
        for end in range(market.first[good], market.first[good + 1]):
            agent = market.agent[end]
            at.good[end] = good
            at.first_cared[agent + 2] += market.value[end] != 0
            at.first_open[agent + 2] += market.open[end]
            at.chores[agent] += market.value[end] < 0
            at.worthless[agent] += market.value[end] == 0 and market.open[end] != 0
    for agent in range(market.n):
        at.first_cared[agent + 2] += at.first_cared[agent + 1]
        at.first_open[agent + 2] += at.first_open[agent + 1]
    for end in range(market.first[market.m]):
        agent = market.agent[end]
        if market.value[end] != 0:
            at.cared[at.first_cared[agent + 1]] = end
            at.first_cared[agent + 1] += 1
        if market.open[end]:
            at.open[at.first_open[agent + 1]] = end
            at.first_open[agent + 1] += 1
    if drops_others_zeros(market):
        for agent in range(market.n):
            if at.chores[agent]:
                at.far_goods[agent] = market.m - _near_goods(market, at, agent)


@inline
def drops_others_zeros(market: Ref[Market]) -> bool:
    rules = 0
    for number in range(len(market.conditions)):
        rules |= market.conditions[number].rule
    return rules & OTHERS_ZERO != 0


@inline
def end_at(market: Ref[Market], good: int, agent: int) -> int:
    """The agent's end of a good, or -1. In a full table that needs no search."""
    start = market.first[good] + 0
    stop = market.first[good + 1] + 0
    if stop - start == market.n > 2 and market.agent[start + agent] == agent:
        return start + agent
    for end in range(start, stop):
        if market.agent[end] == agent:
            return end
    return _NONE


@hot
def list_neighbours(market: Ref[Market], at: Ref[Incidence], judge: int) -> int:
    """Fill `holders` with those who may take something that the judge values. Returns how many they are."""
    count = 0
    for i in range(at.first_cared[judge], at.first_cared[judge + 1]):
        good = at.good[at.cared[i]]
        for end in range(market.first[good], market.first[good + 1]):
            holder = market.agent[end]
            if market.open[end] and holder != judge and at.sights[holder].judge != judge + 1:
                at.sights[holder].judge = judge + 1
                at.holders[count] = holder
                count += 1
        if count == market.n - 1:
            break
    for i in range(count):
        at.sights[at.holders[i]].judge = 0
    return count


@hot
def _near_goods(market: Ref[Market], at: Ref[Incidence], agent: int) -> int:
    """At most so many can be taken by an agent or its neighbours."""
    count = list_neighbours(market, at, agent)
    if count == market.n - 1:
        return market.m
    at.holders[count] = agent
    near = 0
    for holder in range(count + 1):
        near += at.first_open[at.holders[holder] + 1] - at.first_open[at.holders[holder]]
    if near > _MOST_GOODS_TO_COUNT:
        return min(near, market.m)
    near = 0
    for holder in range(count + 1):
        for i in range(at.first_open[at.holders[holder]], at.first_open[at.holders[holder] + 1]):
            near += at.stamps[at.good[at.open[i]]] != agent + 1
            at.stamps[at.good[at.open[i]]] = agent + 1
    return near


@kernel
def size_of_views(whole: Market, incidence: Incidence) -> tuple[int, float]:
    """At most how many views `all_views` lists, and about how many terms and literals they have."""
    market = ref(whole)
    at = ref(incidence)
    rules = 0
    for number in range(len(market.conditions)):
        rules |= market.conditions[number].rule
    views = 0
    size = 0.0
    for judge in range(market.n):
        seen = 0
        for i in range(at.first_cared[judge], at.first_cared[judge + 1]):
            good = at.good[at.cared[i]]
            seen += market.first[good + 1] - market.first[good] - 1
        its_views = min(seen, market.n - 1) + 1
        drops = seen / its_views + at.chores[judge] + at.worthless[judge] * (rules & OWN_ZERO != 0)
        views += its_views
        size += seen + its_views * drops * (2 * (rules & UP_TO_ANY != 0) + drops / 2 * (rules & UP_TO_ONE != 0))
    return views, size * len(market.conditions)


@kernel
def all_views(whole: Market, incidence: Incidence, pays: bool, views: Ids) -> int:
    """Fill `views` with judges and holders in turn: those of neighbours, and one of NOBODY for the strangers."""
    market = ref(whole)
    at = ref(incidence)
    count = 0
    for judge in range(market.n):
        neighbours = list_neighbours(market, at, judge)
        if at.chores[judge] and neighbours < market.n + market.outsiders - 1 and not pays:
            at.holders[neighbours] = NOBODY
            neighbours += 1
        for i in range(neighbours):
            views[2 * count] = judge
            views[2 * count + 1] = at.holders[i]
            count += 1
    return count


class _Own(NamedTuple):
    revenue: int
    #: Of the reliefs of its chores, or 0.
    least: int
    most: int
    has_worthless: bool


@inline
def _look_around(market: Ref[Market], at: Ref[Incidence], takers: Ids, judge: int) -> tuple[_Own, int]:
    """Fill `sights` and `holders` for those who hold something that the judge values. Also returns their number."""
    revenue = market.base[judge]
    least = most = valued = count = 0
    for i in range(at.first_cared[judge], at.first_cared[judge + 1]):
        value = market.value[at.cared[i]]
        taker = takers[at.good[at.cared[i]]]
        if taker == at.cared[i]:
            revenue += value
            valued += 1
            if value < 0:
                least = min(least, -value) if least else -value
                most = max(most, -value)
        elif taker != NOBODY:
            sight = at.sights[market.agent[taker]]
            if sight.judge != judge + 1:
                sight.judge = judge + 1
                sight.worth = sight.least = sight.most = sight.items = 0
                at.holders[count] = market.agent[taker]
                count += 1
            sight.worth += value
            sight.items += 1
            if value > 0:
                sight.least = min(sight.least, value) if sight.least else value
                sight.most = max(sight.most, value)
    return _Own(revenue, least, most, at.held[judge] > valued), count


@inline
def _is_broken(market: Ref[Market], own: _Own, worth: int, least: int, most: int, has_worthless: bool) -> bool:
    for number in range(len(market.conditions)):
        rule = market.conditions[number].rule
        relief = 0
        if rule & UP_TO_ONE:
            relief = max(most, own.most)
        elif rule & UP_TO_ANY and not (
            (rule & OTHERS_ZERO and has_worthless) or (rule & OWN_ZERO and own.has_worthless)
        ):
            relief = min(least, own.least) if least and own.least else least + own.least
        if market.conditions[number].numerator * (worth - relief) > market.conditions[number].denominator * own.revenue:
            return True
    return False


@kernel
def broken_views(whole: Market, incidence: Incidence, takers: Ids, paid: Ints, order: Ids, views: Ids) -> int:
    """Fill `views` with a few for each judge. `order` has the agents, the best paid and then those with goods first."""
    market = ref(whole)
    at = ref(incidence)
    for agent in range(market.n):
        at.held[agent] = 0
    for good in range(market.m):
        if takers[good] != NOBODY:
            at.held[market.agent[takers[good]]] += 1
    count = 0
    for judge in range(market.n):
        own, holders = _look_around(market, at, takers, judge)
        most_views = count + _MOST_BROKEN_VIEWS
        for i in range(holders):
            holder = at.holders[(i + judge) % holders]
            sight = at.sights[holder]
            worth = sight.worth + paid[holder] - paid[judge]
            if count < most_views and _is_broken(
                market, own, worth, sight.least, sight.most, at.held[holder] > sight.items
            ):
                views[2 * count] = judge
                views[2 * count + 1] = holder
                count += 1
        for holder in order:
            if holder == judge or at.sights[holder].judge == judge + 1:
                continue
            if count >= most_views or not _is_broken(
                market, own, paid[holder] - paid[judge], 0, 0, at.held[holder] > 0
            ):
                break
            views[2 * count] = judge
            views[2 * count + 1] = holder
            count += 1
        if market.outsiders and count < most_views and _is_broken(market, own, -paid[judge], 0, 0, False):
            views[2 * count] = judge
            views[2 * count + 1] = NOBODY
            count += 1
        for i in range(holders):
            at.sights[at.holders[i]].judge = 0
    return count


def room_for_broken_views(market: Market) -> int:
    return _MOST_BROKEN_VIEWS * market.n
