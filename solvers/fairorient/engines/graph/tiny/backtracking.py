"""The search that counts or lists the orientations of a graph of any size, in turns, with values of any size."""

import math
from typing import Any

import numpy as np

from fairorient.core.problem import rows_of
from fairorient.core.rules import UP_TO_ANY
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.tiny import search
from fairorient.engines.graph.tiny.payments import Payments
from fairorient.engines.graph.tiny.search import COUNT, LIST, Cursor, Level, Search
from fairorient.engines.graph.tiny.state import Agent, End, Tiny, Totals, View
from fairorient.model.bounds import Bounds
from fairorient.runtime.arithmetic import COMPILED, INTERPRETED
from fairorient.runtime.jit import Flags, Rows, kernel
from fairorient.runtime.refs import ref

_NODES_BETWEEN_POLLS = 200_000
_WORK_PER_NODE = 3
_BYTES_PER_GOOD = 400
_LISTED_SIDES = 1 << 14
_MOST_GOODS_DEAREST_FIRST = 40
_DIGITS_OF_PROGRESS = 1000
# Its guess at its own work means little until it has done this much. It then gives up a count that would take days.
_WORK_TO_JUDGE = 1e8
_HOPELESS_WORK = 1e13


@kernel
def _begin(state: Search, goods: Rows, ceiling: int) -> None:
    search.begin(ref(state), goods, ceiling)


@kernel
def _search(state: Search, nodes: int) -> int:
    return search.search(ref(state), nodes)


@kernel
def _redirect(state: Search, sides: Flags, is_possible: bool) -> None:
    search.redirect(ref(state), sides, is_possible)


def enter(subproblem: Subproblem) -> "Backtracking":
    return Backtracking(subproblem, COUNT)


class Backtracking:
    def __init__(self, subproblem: Subproblem, purpose: int) -> None:
        self._subproblem = subproblem
        self._purpose = purpose
        attempt = subproblem.attempt
        attempt.budget.reserve(_BYTES_PER_GOOD * subproblem.problem.m)
        self._arithmetic = COMPILED if subproblem.true_values is None else INTERPRETED
        goods = rows_of(subproblem.true_problem()).astype(self._arithmetic.word)
        # Dear goods cause conflicts early. In a larger graph it matters more that neighbouring goods come together.
        self._order = np.arange(len(goods))
        if len(goods) <= _MOST_GOODS_DEAREST_FIRST:
            self._order = np.argsort(-np.abs(goods[:, 2:]).sum(axis=1), kind="stable")
        self._state = self._new_search()
        self._cursor = self._arithmetic.fields(self._state.cursor)
        self._arithmetic.choose(_begin, search.begin)(self._state, goods[self._order], 0)
        if not self._arithmetic.is_compiled and attempt.rule & UP_TO_ANY:
            _lift_limit_on_relief(self._state.t)

    def _new_search(self) -> Search:
        arithmetic = self._arithmetic
        subproblem = self._subproblem
        n = subproblem.problem.n
        m = subproblem.problem.m
        room = 1
        if self._purpose == LIST:
            room = max(1, _LISTED_SIDES // (m * arithmetic.slowdown))
        return Search(
            t=Tiny(
                n=n,
                m=m,
                rule=subproblem.attempt.rule,
                agents=arithmetic.records(Agent, n),
                views=arithmetic.records(View, 2 * m),
                ends=arithmetic.records(End, 2 * m),
                totals=arithmetic.single(Totals),
            ),
            purpose=self._purpose,
            levels=arithmetic.records(Level, m + 1),
            cursor=arithmetic.single(Cursor),
            payments=Payments(subproblem.outsiders, 0, arithmetic.zeros(n), arithmetic.zeros(n)),
            finds=np.empty(room * m, np.int8),
            room=room,
        )

    @property
    def is_over(self) -> bool:
        return bool(self._cursor.depth < 0)

    @property
    def found(self) -> int:
        return int(self._cursor.found)

    @property
    def work_since_find(self) -> float:
        return self._work(self._cursor.nodes - self._cursor.nodes_at_find)

    @property
    def expected_work(self) -> float:
        """Of the whole search, if all subtrees were like those that are behind it."""
        depths = range(min(self._cursor.depth, _DIGITS_OF_PROGRESS))
        share = sum(0.5 ** (depth + 1) for depth in depths if self._state.levels[depth].tried == 2)
        return self._work(self._cursor.nodes) / share if share else math.inf

    def _work(self, nodes: int) -> float:
        return float(nodes) * _WORK_PER_NODE * self._arithmetic.slowdown

    def run(self, work: float) -> float:
        if self._work(self._cursor.nodes) > _WORK_TO_JUDGE and self.expected_work > _HOPELESS_WORK:
            return 0
        done = self.go_on(min(work, _WORK_TO_JUDGE))
        if self.is_over:
            self._subproblem.narrow(Bounds(self.found, self.found))
        return done

    def go_on(self, work: float) -> float:
        """Returns the work done, and also returns as soon as it has no room to list more."""
        go_on = self._arithmetic.choose(_search, search.search)
        most_nodes = _NODES_BETWEEN_POLLS / self._arithmetic.slowdown
        start = int(self._cursor.nodes)
        status = search.PAUSED
        while status == search.PAUSED and (left := work - self._work(self._cursor.nodes - start)) > 0:
            self._subproblem.attempt.budget.poll()
            status = go_on(self._state, math.ceil(min(left / self._work(1), most_nodes)))
        return self._work(self._cursor.nodes - start)

    def finds(self) -> Flags:
        """As rows of sides: the orientations listed since the last call, or else the last one found, if any."""
        count = self._cursor.listed if self._purpose == LIST else min(1, self.found)
        self._cursor.listed = 0
        rows = np.empty((count, len(self._order)), np.int8)
        rows[:, self._order] = self._state.finds[: rows.size].reshape(rows.shape)
        return rows

    def branch(self) -> dict[int, int] | None:
        """The sides of some goods with which it has found nothing yet. None unless it has paused below them."""
        if self._cursor.depth <= self._cursor.branch:
            return None
        return {int(self._order[e]): int(self._state.levels[e].side) for e in range(self._cursor.branch + 1)}

    def redirect(self, sides: Flags | None) -> None:
        """Tell it a fair orientation that continues its `branch`, or that there is none."""
        redirect = self._arithmetic.choose(_redirect, search.redirect)
        if sides is None:
            redirect(self._state, np.empty(0, np.int8), False)
        else:
            redirect(self._state, sides[self._order].astype(np.int8 if self._arithmetic.is_compiled else object), True)


def _lift_limit_on_relief(t: Any) -> None:
    """What stands for an unlimited relief in 64 bits may be less than a value beyond them."""
    for agent in t.agents:
        agent.own_relief = math.inf
    for view in t.views:
        view.relief = math.inf
