"""A part of an attempt that can be solved by itself: a `Problem`, with bounds on its cost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.core.exact_repair import made_fair
from fairorient.core.problem import Problem
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.runtime.jit import Flags

# About what a problem takes, or a draft of it.
BYTES_PER_GOOD = 64


class Subproblem:
    """Engines *raise* its bound and *propose* orientations. Either raises Contradiction if it refutes the other.

    For kernels, `lower` and `upper` are the bounds as whole numbers, in which one more than any cost is IMPOSSIBLE.
    `true_values`, by end, are given where words cannot hold them. The problem's own may then be rounded, but the
    bounds are always those of the true values.
    """

    __slots__ = ("_most", "attempt", "bounds", "lower", "problem", "settled", "sides", "true_values", "upper")

    def __init__(self, attempt: Attempt, problem: Problem, true_values: NDArray[Any] | None = None) -> None:
        self.attempt = attempt
        self.problem = problem
        self.true_values = true_values
        #: The best orientation that was proposed.
        self.sides: Flags | None = None
        self.bounds = Bounds()
        self._most = attempt.cost.most(problem)
        self.narrow(attempt.cost.first_bounds(problem))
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

    def narrow(self, bounds: Bounds) -> None:
        self.bounds = self.bounds.narrowed(bounds)
        self.settled = self.bounds.settled
        self.lower: int = min(self.bounds.lower, self._most + 1)
        self.upper: int = min(self.bounds.upper, self._most + 1)

    def raise_bound(self, lower: float) -> None:
        """Nothing fair costs less."""
        if lower > self.lower:
            self.narrow(Bounds(lower=IMPOSSIBLE if lower > self._most else lower))

    def propose(self, sides: Flags) -> None:
        """The orientation must be fair for the problem's values. It meets the verifier when the parts are added up."""
        attempt = self.attempt
        if self.true_values is not None and attempt.cost.needs_fairness:
            sides = made_fair(attempt, self.true_problem(), sides)
        cost = attempt.cost.of(self.problem, sides)
        if cost != IMPOSSIBLE and cost <= self.upper:
            self.narrow(Bounds(upper=cost))
            self.sides = sides.copy()

    def known(self) -> bytes:
        """Its bound and its orientation, for a checkpoint or another process."""
        sides = b"" if self.sides is None else self.sides.tobytes()
        return b"%x %b" % (self.lower, sides)

    def learn(self, known: bytes) -> None:
        """Take in what was `known` of the same subproblem elsewhere."""
        lower, _, sides = known.partition(b" ")
        self.raise_bound(int(lower, 16))
        if sides:
            self.propose(np.frombuffer(sides, np.int8).copy())
