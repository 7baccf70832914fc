"""The greatest welfare as a CP-SAT model."""

import math

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.losses import Losses
from fairorient.engines.general.cpsat.driver import WORK_PER_SECOND
from fairorient.engines.general.cpsat.model import fair_orientations, total
from fairorient.engines.general.encoding import CPSAT_BITS


class WelfareSearches:
    """A contender. Each turn starts afresh and looks for an improvement, by turns with the LP and with cores."""

    def __init__(self, attempt: Attempt, losses: Losses) -> None:
        self._attempt = attempt
        self._losses = losses
        self._model = fair_orientations(attempt)
        self._turns = 0
        self._size = int(losses.costs.sum())
        # Large losses are rounded down for the objective, and held exactly by a constraint.
        self._shift = max(0, self._size.bit_length() - CPSAT_BITS)
        ends = np.argwhere(losses.costs > 0).tolist()
        self._terms = [(self._model.takes(e, side), int(losses.costs[e, side])) for e, side in ends]
        self._model.cp.minimize(total([(takes, loss >> self._shift) for takes, loss in self._terms]))

    def run(self, work: float) -> float:
        attempt = self._attempt
        model = self._model
        ceiling = self._losses.ceiling
        model.require([(takes, -loss) for takes, loss in self._terms], -ceiling, self._size, [])
        self._turns += 1
        effort = work / WORK_PER_SECOND
        try:
            model.search(
                seed=attempt.seed + self._turns, threads=attempt.threads, effort=effort, lp=self._turns % 2 == 1
            )
        finally:
            if model.outcome.sides is not None:
                self._losses.propose(model.outcome.sides)
            if model.outcome.infeasible:
                self._losses.raise_bound(ceiling + 1)
            elif model.outcome.bound is not None:
                bound = max(0, math.ceil(model.outcome.bound - 0.25)) << self._shift
                self._losses.raise_bound(min(bound, self._losses.ceiling + 1))
        return max(1.0, model.outcome.effort * WORK_PER_SECOND)
