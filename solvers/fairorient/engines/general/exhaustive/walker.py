"""The exhaustive search on a market, from Python."""

from fractions import Fraction

import numpy as np

from fairorient.core.market import Market
from fairorient.engines.general.exhaustive import search
from fairorient.engines.general.exhaustive.state import Agent, Cell, Cursor, Good, Table, View
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Ids

#: `each` is for every fair assignment, and `judged` for those that may be the best if Python is to say which are.
_PURPOSES = {"count": search.COUNT, "egalitarian": search.EGALITARIAN, "each": search.EACH, "judged": search.EACH}
_STEPS_BETWEEN_POLLS = 1_000_000
_STEPS_PER_WORK = 5
_BYTES_PER_CELL = 100
_MOST_BETTERS = 512
# With more agents, the ways of renaming those that are alike may be too many to count in a word.
_MOST_AGENTS_TO_MERGE_IN_A_COUNT = 14


class Exhaustion:
    """A goal that `_PURPOSES` does not list has the market's own cost."""

    def __init__(self, market: Market, goal: str, budget: Budget, pairwise: Fraction | int = 0) -> None:
        n = market.n + min(market.outsiders, 1)
        if market.arithmetic.is_compiled and (n * pairwise.denominator) * float(np.abs(market.value).sum()) >= 2**60:
            market = market.widened()
        self._arithmetic = arithmetic = market.arithmetic
        self._budget = budget
        budget.reserve(_BYTES_PER_CELL * n * (market.m + n))
        self._table = Table(
            n=n,
            m=market.m,
            purpose=_PURPOSES.get(goal, search.CHEAPEST),
            has_floors=market.has_floors,
            has_shares=market.has_shares,
            pairwise_numerator=pairwise.numerator,
            pairwise_denominator=pairwise.denominator,
            cursor=arithmetic.single(Cursor),
            conditions=market.conditions,
            cells=arithmetic.records(Cell, n * (market.m + 1)),
            views=arithmetic.records(View, n * n),
            agents=arithmetic.records(Agent, n),
            goods=arithmetic.records(Good, market.m + 1),
            betters=arithmetic.unset(n * _MOST_BETTERS),
            scratch=arithmetic.unset(market.m),
        )
        self.cursor = arithmetic.fields(self._table.cursor)
        self.cursor.ceiling = market.m + int(market.price.sum())
        merges_agents = goal != "each" and (goal != "count" or n <= _MOST_AGENTS_TO_MERGE_IN_A_COUNT)
        arithmetic.call(
            search.begin, self._table, arithmetic.adopt(market), merges_agents, goal not in ("each", "count")
        )
        self._takers = arithmetic.unset(market.m, np.int32)
        self._work_per_node = (n + 3) * arithmetic.slowdown / _STEPS_PER_WORK
        self._betters_seen = 0
        self.is_over = False
        #: How many fair assignments it has met.
        self.found = 0

    @property
    def work(self) -> float:
        return self.cursor.nodes * self._work_per_node

    @property
    def share_done(self) -> float:
        """Of the whole search, if all subtrees were alike."""
        done = 0.0
        share = 1.0
        for depth in range(min(self.cursor.depth, 40)):
            good = self._table.goods[depth]
            share /= good.options + good.may_donate
            done += share * (good.tried - 1)
        return float(done)

    def next_find(self, until: float, *, each: bool = False) -> Ids | None:
        """The last find up to a total of work, or if `each` the next one. None if there is none."""
        status = search.PAUSED
        found = 0
        while not self.is_over and not found and self.work < until:
            self._budget.poll()
            nodes = min(until, self.work + _STEPS_BETWEEN_POLLS / _STEPS_PER_WORK) / self._work_per_node
            status = self._arithmetic.call(search.search_on, self._table, self._takers, int(nodes) + 1, each)
            self.is_over = status == search.DONE
            found = self.cursor.found
            self.cursor.found = 0
        self.found += found
        return self._takers.astype(np.int32) if found else None

    def note_reachable(self, revenues: list[int]) -> None:
        """From now on, skip whatever is worse than these revenues. The oldest such are forgotten."""
        n = self._table.n
        start = self._betters_seen % _MOST_BETTERS * n
        self._table.betters[start : start + n] = [*revenues, 0][:n]
        self._betters_seen += 1
        self.cursor.betters = min(self._betters_seen, _MOST_BETTERS)


def assignments_of(market: Market) -> float:
    """The logarithm, to base 2, of how many complete ones there are."""
    if market.m == 0:
        return 0.0
    return float(np.log2(np.maximum(np.add.reduceat(market.open, market.first[:-1], dtype=np.int64), 1)).sum())
