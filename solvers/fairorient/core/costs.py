"""Each goal that solves one instance, as a cost in whole units: what engines minimise, and its findings."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem, by_end
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings, letters
from fairorient.model.goals.amounts import amount
from fairorient.model.goals.count import counted
from fairorient.model.instance import Instance
from fairorient.model.scale import CommonScale, common_scale
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags


class Cost:
    """That of the goal `exists`, for which a complete orientation costs nothing. The others change what differs."""

    #: Whether its orientations are fair by themselves, with no payments.
    needs_fairness = True
    #: The least cost if no complete orientation is fair.
    without_fair_orientation: float = IMPOSSIBLE

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance = instance
        self.budget = budget

    @cached_property
    def values(self) -> NDArray[Any]:
        """A row for each good, with its true value to either end. They are Python's integers if words would not do."""
        packed = self.instance.packed
        if packed.is_rounded:
            return np.array(packed.whole_edges(), object)[:, 2:]
        return packed.goods[:, 2:]

    def most(self, problem: Problem) -> int:
        """No orientation costs more, so a higher bound says that none is fair."""
        return 0

    def first_bounds(self, problem: Problem) -> Bounds:
        """What holds before any search."""
        return Bounds(0, IMPOSSIBLE)

    def of(self, problem: Problem, sides: Flags) -> float:
        """The cost of an orientation that is fair, or IMPOSSIBLE if it is of no use for the goal."""
        return IMPOSSIBLE if CHARITY in sides else 0

    def cheapest(self) -> Flags | None:
        """An orientation of the instance that is worth a look before any search."""
        return None

    def lower_bound(self, findings: Findings) -> float:
        """What findings prove, in units."""
        return 0

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        """What the lower bound says."""
        return Findings(lower_bound=int(bounds.lower > 0))

    def findings_of(self, sides: Flags) -> Findings:
        """What a verified orientation of the instance says."""
        if CHARITY in sides:
            return Findings()
        return Findings(sides=letters(sides))


class Charity(Cost):
    def most(self, problem: Problem) -> int:
        return problem.m

    def first_bounds(self, problem: Problem) -> Bounds:
        """Empty bundles are fair by every notion."""
        return Bounds(0, problem.m)

    def of(self, problem: Problem, sides: Flags) -> float:
        return int(np.count_nonzero(sides == CHARITY))

    def lower_bound(self, findings: Findings) -> float:
        return findings.lower_bound

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        return Findings(lower_bound=Bounds(0, self.instance.m).narrowed(bounds).lower)

    def findings_of(self, sides: Flags) -> Findings:
        return Findings(sides=letters(sides))


class Count(Cost):
    """The number of fair orientations takes the place of a cost. It is counted only once one of them is known."""

    def most(self, problem: Problem) -> int:
        return 1 << problem.m

    def first_bounds(self, problem: Problem) -> Bounds:
        return Bounds(1, self.most(problem))

    def of(self, problem: Problem, sides: Flags) -> float:
        return IMPOSSIBLE

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        if bounds.lower == IMPOSSIBLE:
            return counted(0)
        return counted(bounds.lower) if bounds.settled else Findings()


class Loss(Cost):
    """For the goal `welfare`: to give a good to the end that values it less *loses* the difference."""

    @cached_property
    def _scale(self) -> CommonScale:
        return common_scale(self.instance)

    @cached_property
    def values(self) -> NDArray[Any]:
        return self._scale.values

    @cached_property
    def losses(self) -> NDArray[Any]:
        """A row for each good: the loss if it goes to either end."""
        losses: NDArray[Any] = np.maximum(self.values[:, :1], self.values[:, 1:]) - self.values
        return losses

    @cached_property
    def _unconstrained(self) -> int:
        return int(np.maximum(self.values[:, 0], self.values[:, 1]).sum())

    def most(self, problem: Problem) -> int:
        return int(by_end(problem, self.losses).sum())

    def of(self, problem: Problem, sides: Flags) -> float:
        if CHARITY in sides:
            return IMPOSSIBLE
        return int(by_end(problem, self.losses)[2 * np.arange(problem.m) + sides].sum())

    def cheapest(self) -> Flags:
        return (self.losses[:, 0] > 0).astype(np.int8)

    def lower_bound(self, findings: Findings) -> float:
        bound = amount(findings, "bound")
        return 0 if bound is None else self._unconstrained - self._scale.units(bound)

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        details = {"unconstrained": self._scale.amount(self._unconstrained)}
        if bounds.lower == IMPOSSIBLE:
            return Findings(lower_bound=1, details=details)
        return Findings(details=details | {"bound": self._scale.amount(self._unconstrained - bounds.lower)})

    def findings_of(self, sides: Flags) -> Findings:
        """The welfare is added up from the orientation, whatever its engine took it to be."""
        if CHARITY in sides:
            return Findings()
        welfare = int(np.where(sides, self.values[:, 1], self.values[:, 0]).sum())
        return Findings(sides=letters(sides), details={"value": self._scale.amount(welfare)})
