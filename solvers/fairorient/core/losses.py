"""Welfare as engines see it: to give a good to the end that values it less *loses* the difference."""

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount
from fairorient.model.scale import common_scale
from fairorient.runtime.jit import Flags


class Losses:
    """Turns what engines find about the least loss into an attempt's findings about the greatest welfare."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._scale = common_scale(attempt.instance)
        values = self._scale.values
        best = np.maximum(values[:, 0], values[:, 1])
        #: A row for each good: the loss if it goes to either end, in the scale's units.
        self.costs = best[:, None] - values
        self._unconstrained = int(best.sum())

    @property
    def ceiling(self) -> int:
        """The greatest loss that would improve on the best orientation so far."""
        value = amount(self._attempt.findings, "value")
        if value is None:
            return int(self.costs.sum())
        return self._unconstrained - self._scale.units(value) - 1

    def lossless_sides(self) -> Flags:
        return (self.costs[:, 0] > 0).astype(np.int8)

    def propose(self, sides: Flags) -> None:
        """The welfare is added up from the orientation, whatever its engine took it to be."""
        values = self._scale.values
        welfare = int(np.where(sides, values[:, 1], values[:, 0]).sum())
        self._attempt.propose(sides, value=self._scale.amount(welfare))

    def raise_bound(self, loss: int) -> None:
        """No fair orientation loses less. Beyond the ceiling, that settles the attempt."""
        details = {
            "bound": self._scale.amount(self._unconstrained - loss),
            "unconstrained": self._scale.amount(self._unconstrained),
        }
        value = amount(self._attempt.findings, "value")
        if value is not None and loss > self._unconstrained - self._scale.units(value):
            raise AssertionError(f"method {self._attempt.method} proves a bound that its own orientation refutes")
        is_impossible = loss > 0 and value is None and loss > self.ceiling
        self._attempt.record(Findings(lower_bound=int(is_impossible), details=details))
