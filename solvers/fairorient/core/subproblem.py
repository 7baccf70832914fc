"""A part of a graph that can be solved by itself, in the form that the graph's own engines need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.core.costs import sides_of_takers, takers_of_sides
from fairorient.core.edge_ends import CHARITY
from fairorient.core.exact_repair import made_fair
from fairorient.core.market import Market, graph_market
from fairorient.core.part import Part
from fairorient.core.problem import Problem
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.runtime.array_bytes import arrays_in
from fairorient.runtime.jit import Flags, Ids

# About what a problem takes, or a draft of it.
BYTES_PER_GOOD = 64


class Subproblem(Part):
    """`true_values`, by end, are given where words cannot hold them.

    The problem's own may then be rounded, but the bounds are always those of the true values.
    """

    __slots__ = ("_market", "problem", "sides", "true_values")

    def __init__(self, attempt: Attempt, problem: Problem, true_values: NDArray[Any] | None = None) -> None:
        self.problem = problem
        self.true_values = true_values
        self._market: Market | None = None
        #: The best orientation that was proposed.
        self.sides: Flags | None = None
        super().__init__(attempt, problem.m)
        if problem.m == 0:
            self.propose(np.empty(0, np.int8))

    @property
    def outsiders(self) -> int:
        """How many of the instance's agents are not in it. With chores, their bundles may be envied too."""
        return self.attempt.instance.n - self.problem.n

    def true_problem(self) -> Problem:
        """For engines that work on Python's integers."""
        if self.true_values is None:
            return self.problem
        return self.problem._replace(value=self.true_values, base=np.zeros_like(self.problem.base))

    @property
    def market(self) -> Market:
        if self._market is None:
            p = self.true_problem()
            market = graph_market(p.n, self.outsiders, p.agent, p.value, p.open, self.attempt.question)
            word = market.value.dtype
            market = market._replace(
                base=p.base.astype(word), floor=p.floor.astype(word), has_floors=bool(p.floor.any())
            )
            self._market = self.attempt.cost.priced(market)
        return self._market

    @property
    def takers(self) -> Ids | None:
        return None if self.sides is None else takers_of_sides(self.sides)

    @property
    def can_travel(self) -> bool:
        """Another process would get the problem's values, so those must be the true ones."""
        return self.true_values is None

    def propose(self, sides: Flags) -> None:
        """The orientation must be fair for the problem's values. It meets the verifier when the parts are added up."""
        if self.true_values is not None and self.attempt.cost.needs_fairness:
            sides = made_fair(self.attempt, self.true_problem(), sides)
        self._keep_if_best(sides)

    def propose_takers(self, takers: Ids) -> None:
        self._keep_if_best(sides_of_takers(takers))

    def _keep_if_best(self, sides: Flags) -> None:
        goal = self.attempt.cost
        if goal.depends_on_owners:
            cost = goal.of(self.market, takers_of_sides(sides))
        else:
            cost = goal.of_donations(int(np.count_nonzero(sides == CHARITY)))
        if cost != IMPOSSIBLE and cost <= self.upper:
            self.narrow(Bounds(upper=cost))
            self.sides = sides.copy()

    def identity(self) -> list[bytes]:
        """The problem's `origin` tells it from a copy elsewhere in the instance."""
        return [b"%d" % self.outsiders, *(array.tobytes() for array in arrays_in(self.problem, Problem))]
