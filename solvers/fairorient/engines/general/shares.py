"""The notions of shares as floors on revenues, and maximin shares by the exhaustive search."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.market import Market, new_market
from fairorient.engines.general.exhaustive.walker import Exhaustion
from fairorient.model.question import Question
from fairorient.model.shares import maximin, maximin_ceiling

_NO_CONDITION = Question("none", "egalitarian")
# With more items, many are alike or small, and the verifier's search with its memory does better.
_MOST_ITEMS_TO_EXHAUST = 40


def with_shares(attempt: Attempt, market: Market, *, generous: bool = False) -> Market:
    """For the market of a whole instance. If `generous`, a maximin share may be overstated, which takes no search."""
    floors = []
    for notion, ratio in attempt.question.notion.conditions:
        if notion.name == "prop1":
            market = market._replace(has_shares=True, share=_rounded_up(market, proportional_shares(market), 1))
        elif notion.name == "prop":
            floors.append(_rounded_up(market, proportional_shares(market), ratio))
        elif notion.name == "mms":
            floors.append(_rounded_up(market, _maximin_shares(attempt, market, generous), ratio))
    if not floors:
        return market
    return market._replace(has_floors=True, floor=np.maximum(floors[0], floors[-1]))


def _rounded_up(market: Market, shares: list[Any], ratio: Fraction | int) -> Any:
    return np.array([math.ceil(ratio * share) for share in shares], market.value.dtype)


def owners_of_goods(market: Market) -> Any:
    """By end: how many agents may own its good, were it not fixed. A loop's second end repeats the first."""
    sizes = np.diff(market.first)
    is_loop = (sizes == 2) & (market.agent[market.first[:-1]] == market.agent[market.first[1:] - 1])
    return np.repeat(sizes - is_loop, sizes)


def proportional_shares(market: Market) -> list[Fraction]:
    owners = owners_of_goods(market)
    counts = np.unique(owners).tolist()
    common = math.lcm(*counts)
    totals = np.zeros(market.n, object)
    for count in counts:
        ends = owners == count
        totals += market.by_agent(market.value[ends], ends).astype(object) * (common // count)
    return [Fraction(total, common) for total in totals.tolist()]


def _maximin_shares(attempt: Attempt, market: Market, generous: bool) -> list[int]:
    values: list[list[int]] = [[] for _ in range(market.n)]
    for agent, value in zip(market.agent.tolist(), market.value.tolist(), strict=True):
        if value:
            values[agent].append(value)
    shares = []
    for its_values in values:
        items = tuple(sorted(its_values))
        parts = min(attempt.instance.n, len(items) + 1)
        if items in attempt.maximin_shares or not generous:
            shares.append(_maximin_share(attempt, items, parts))
        else:
            shares.append(maximin_ceiling(items, parts))
    return shares


def _maximin_share(attempt: Attempt, items: tuple[int, ...], parts: int) -> int:
    known = attempt.maximin_shares
    if items not in known and 2 < parts < len(items) <= _MOST_ITEMS_TO_EXHAUST:
        known[items] = _divide_evenly(attempt, items, parts)
    elif items not in known:
        known[items] = int(maximin(items, parts, attempt.budget.poll))
    return known[items]


def _divide_evenly(attempt: Attempt, items: tuple[int, ...], parts: int) -> int:
    """The greatest least revenue of so many agents who all have these values."""
    values = np.repeat(np.array(items, np.int64 if parts * sum(map(abs, items)) < 2**59 else object), parts)
    first = np.arange(len(items) + 1, dtype=np.int32) * parts
    agents = np.tile(np.arange(parts, dtype=np.int32), len(items))
    market = new_market(parts, 0, first, agents, values, np.ones(len(values), np.int8), _NO_CONDITION)
    search = Exhaustion(market, "egalitarian", attempt.budget)
    ceiling = maximin_ceiling(items, parts)
    share = None
    while share != ceiling and (takers := search.next_find(math.inf)) is not None:
        share = int(market.revenues(takers).min())
    assert share is not None
    return share
