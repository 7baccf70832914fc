"""CP-SAT on the encoding of a notion, with the charity or the loss of welfare as its objective."""

import math
from typing import TYPE_CHECKING

import numpy as np

from fairorient.core.costs import Loss
from fairorient.core.edge_ends import CHARITY, good_of, side_of
from fairorient.core.problem import by_end
from fairorient.core.subproblem import Subproblem
from fairorient.engines.general.encoding import CPSAT_BITS, setting_of
from fairorient.engines.restarts import Restarts
from fairorient.model.bounds import IMPOSSIBLE

if TYPE_CHECKING:
    from fairorient.engines.general.cpsat.model import Model, Outcome, Weighted

WORK_PER_SECOND = 4e7  # of CP-SAT's deterministic time
_SETUP_PER_GOOD = 6000
_SETUP = 1e5


def enter(subproblem: Subproblem) -> "CpSat":
    return CpSat(subproblem)


class CpSat(Restarts):
    """Turns with cores and with the LP alternate. Cores come first for the charity, and the LP for a loss."""

    def __init__(self, subproblem: Subproblem) -> None:
        super().__init__(subproblem)
        self._subproblem = subproblem
        self._model: Model | None = None
        self._setup = _SETUP + _SETUP_PER_GOOD * subproblem.problem.m
        self._costs: Weighted = []
        #: Large costs lose so many bits in the objective. A constraint holds them exactly.
        self._shift = 0

    def _build(self) -> "Model":
        subproblem = self._subproblem
        attempt = subproblem.attempt
        module = attempt.budget.load("fairorient.engines.general.cpsat.model")
        model: Model = module.Model(setting_of(subproblem), attempt.budget)
        if not attempt.complete:
            self._costs = [(model.takes(e, CHARITY), 1) for e in range(subproblem.problem.m)]
        elif isinstance(attempt.cost, Loss):
            losses = by_end(subproblem.problem, attempt.cost.losses)
            ends = np.flatnonzero(losses).tolist()
            self._costs = [(model.takes(good_of(end), side_of(end)), int(losses[end])) for end in ends]
        self._shift = max(0, sum(cost for _, cost in self._costs).bit_length() - CPSAT_BITS)
        if self._costs:
            model.cp.minimize(module.total([(takes, cost >> self._shift) for takes, cost in self._costs]))
        return model

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        attempt = subproblem.attempt
        self._model = self._model or self._build()
        seed = self._next_seed()
        lp = ((seed - attempt.seed) % 2 == 0) != isinstance(attempt.cost, Loss)
        beyond: float = IMPOSSIBLE  # the least cost that the model leaves out
        if self._shift:
            beyond = subproblem.upper
            size = sum(cost for _, cost in self._costs)
            self._model.require([(takes, -cost) for takes, cost in self._costs], 1 - subproblem.upper, size, [])
        threads = attempt.threads if work == math.inf else 1
        module = attempt.budget.load("fairorient.engines.general.cpsat.model")
        effort = max(work, self._setup) / WORK_PER_SECOND
        outcome = module.search(
            self._model.cp, module.Settings(seed, threads, effort, lp, self._model.presolve), attempt.budget
        )
        self._report(self._model, outcome, beyond)
        attempt.budget.poll()
        return float(self._setup + outcome.effort * WORK_PER_SECOND)

    def _report(self, model: "Model", outcome: "Outcome", beyond: float) -> None:
        if outcome.values is not None:
            self._subproblem.propose(model.sides_in(outcome.values))
        if outcome.infeasible:
            self._subproblem.raise_bound(beyond)
        elif outcome.bound is not None and self._costs:
            self._subproblem.raise_bound(min(beyond, max(0, math.ceil(outcome.bound - 0.25)) << self._shift))
