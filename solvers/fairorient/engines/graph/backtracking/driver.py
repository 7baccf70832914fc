"""A search through the orientations of a whole instance, in turns."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.core.rules import UP_TO_ANY
from fairorient.core.subproblem import whole_problem
from fairorient.engines.graph.arithmetic import COMPILED, INTERPRETED
from fairorient.engines.graph.backtracking import search
from fairorient.engines.graph.backtracking.payments import Purse
from fairorient.engines.graph.backtracking.search import Choice, Cursor, Search
from fairorient.engines.graph.tiny.state import Agent, End, Tiny, Totals, View
from fairorient.runtime.jit import Flags

_SLICE_NODES = 200_000
_WORK_PER_NODE = 3
_BYTES_PER_GOOD = 400
_LISTED_SIDES = 1 << 14
_MOST_GOODS_DEAREST_FIRST = 40
_DIGITS_OF_PROGRESS = 1000


class Backtracking:
    """`purpose` is one of those of `search`. `costs` and `values` have a row for each of the instance's goods."""

    def __init__(
        self,
        attempt: Attempt,
        purpose: int,
        *,
        ceiling: int = 0,
        costs: NDArray[Any] | None = None,
        values: NDArray[Any] | None = None,
    ) -> None:
        self._attempt = attempt
        packed = attempt.instance.packed
        attempt.budget.reserve(_BYTES_PER_GOOD * attempt.instance.m)
        if values is None:
            values = np.array(packed.whole_edges(), object)[:, 2:] if packed.is_rounded else packed.goods[:, 2:]
        if costs is None:
            costs = np.zeros(values.shape, np.int64)
        self._arithmetic = INTERPRETED if object in (values.dtype, costs.dtype) else COMPILED
        self._order = _order_of_goods(attempt, values)
        goods = np.hstack([packed.goods[:, :2], values])[self._order].astype(self._arithmetic.word)
        heaviest_path = int(np.abs(values).sum()) if purpose == search.SUBSIDY else 0
        self._state = self._new_search(purpose, costs[self._order], heaviest_path)
        self._cursor = self._arithmetic.fields(self._state.cursor)
        self._arithmetic.choose(search.begin_compiled, search.begin)(self._state, goods, ceiling)
        if not self._arithmetic.is_compiled and attempt.rule & UP_TO_ANY:
            _lift_limit_on_relief(self._state.t)

    def _new_search(self, purpose: int, costs: NDArray[Any], heaviest_path: int) -> Search:
        arithmetic = self._arithmetic
        instance = self._attempt.instance
        n = instance.packed.n
        room = 1
        if purpose == search.LIST:
            room = max(1, _LISTED_SIDES // (instance.m * arithmetic.slowdown))
        return Search(
            t=Tiny(
                n=n,
                m=instance.m,
                rule=self._attempt.rule,
                agents=arithmetic.records(Agent, n),
                views=arithmetic.records(View, 2 * instance.m),
                ends=arithmetic.records(End, 2 * instance.m),
                totals=arithmetic.single(Totals),
            ),
            purpose=purpose,
            costs=costs.astype(arithmetic.word).ravel(),
            choices=arithmetic.records(Choice, instance.m),
            cursor=arithmetic.single(Cursor),
            purse=Purse(
                isolated=instance.n - n,
                heaviest_path=heaviest_path,
                payments=arithmetic.zeros(n),
                known_to=arithmetic.zeros(n),
            ),
            finds=np.empty(room * instance.m, np.int8),
            room=room,
        )

    @property
    def is_over(self) -> bool:
        return bool(self._cursor.depth < 0)

    @property
    def found(self) -> int:
        return int(self._cursor.found)

    @property
    def ceiling(self) -> int:
        """Once the search is over, nothing costs this much or less."""
        return int(self._cursor.ceiling)

    def lower_ceiling(self, ceiling: int) -> None:
        self._cursor.ceiling = min(self.ceiling, ceiling)

    @property
    def work_since_find(self) -> float:
        return self._work(self._cursor.nodes - self._cursor.nodes_at_find)

    @property
    def expected_work(self) -> float:
        """Of the whole search, if all subtrees were like those that are behind it."""
        depths = range(min(self._cursor.depth, _DIGITS_OF_PROGRESS))
        share = sum(0.5 ** (depth + 1) for depth in depths if self._state.choices[depth].tried == 2)
        return self._work(self._cursor.nodes) / share if share else math.inf

    def _work(self, nodes: int) -> float:
        return float(nodes) * _WORK_PER_NODE * self._arithmetic.slowdown

    def run(self, work: float) -> float:
        """Also returns as soon as it has no room to list more."""
        go_on = self._arithmetic.choose(search.search_compiled, search.search)
        start = int(self._cursor.nodes)
        status = search.PAUSED
        while status == search.PAUSED and (left := work - self._work(self._cursor.nodes - start)) > 0:
            self._attempt.budget.poll()
            status = go_on(self._state, math.ceil(min(left / self._work(1), _SLICE_NODES / self._arithmetic.slowdown)))
        return self._work(self._cursor.nodes - start)

    def finds(self) -> Flags:
        """As rows of sides: the orientations listed since the last call, or else the last one found, if any."""
        count = self._cursor.listed if self._state.purpose == search.LIST else min(1, self.found)
        self._cursor.listed = 0
        rows = np.empty((count, len(self._order)), np.int8)
        rows[:, self._order] = self._state.finds[: rows.size].reshape(rows.shape)
        return rows

    def branch(self) -> dict[int, int] | None:
        """The sides of some goods with which it has found nothing yet. None unless it has paused below them."""
        if self._cursor.depth <= self._cursor.branch:
            return None
        return {int(self._order[e]): int(self._state.choices[e].side) for e in range(self._cursor.branch + 1)}

    def redirect(self, sides: Flags | None) -> None:
        """Tell it a fair orientation that continues its `branch`, or that there is none."""
        redirect = self._arithmetic.choose(search.redirect_compiled, search.redirect)
        if sides is None:
            redirect(self._state, np.empty(0, np.int8), False)
        else:
            redirect(self._state, sides[self._order].astype(np.int8 if self._arithmetic.is_compiled else object), True)


def _order_of_goods(attempt: Attempt, values: NDArray[Any]) -> NDArray[Any]:
    """Dear goods cause conflicts early. In a larger graph it matters more that neighbouring goods come together."""
    if len(values) <= _MOST_GOODS_DEAREST_FIRST:
        return np.argsort(-np.abs(values).sum(axis=1), kind="stable")
    return whole_problem(attempt).origin >> 1


def _lift_limit_on_relief(t: Any) -> None:
    """What stands for an unlimited relief in 64 bits may be less than a value beyond them."""
    for agent in t.agents:
        agent.own_relief = math.inf
    for view in t.views:
        view.relief = math.inf
