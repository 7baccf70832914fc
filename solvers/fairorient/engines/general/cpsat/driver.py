"""Method `cpsat`, and its turns in the portfolio."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.subproblem import Subproblem
from fairorient.engines.general.encoding import Setting, setting_of
from fairorient.engines.restarting import Restarting
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags

if TYPE_CHECKING:
    from fairorient.engines.general.cpsat.model import Model, Outcome

WORK_PER_SECOND = 4e7  # of CP-SAT's deterministic time
_SETUP_PER_GOOD = 6000
_SETUP = 1e5


def run(attempt: Attempt) -> None:
    instance = attempt.instance
    edges = instance.packed.whole_edges()
    setting = Setting(edges=edges, agents=instance.n, question=attempt.question)
    model = _least_charity(setting, attempt.budget)
    try:
        model.search(seed=attempt.seed, threads=attempt.threads)
    finally:
        _report(model.outcome, attempt.propose, attempt.raise_bound)


def enter(subproblem: Subproblem) -> "Searches":
    return Searches(subproblem)


class Searches(Restarting):
    """Each turn starts afresh, and so is longer than the last. Turns with cores and with the LP alternate."""

    def __init__(self, subproblem: Subproblem) -> None:
        super().__init__(subproblem)
        self._model: Model | None = None
        self._setup = _SETUP + _SETUP_PER_GOOD * subproblem.problem.m

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        attempt = subproblem.attempt
        self._model = self._model or _least_charity(setting_of(subproblem), attempt.budget)
        effort = max(work, self._setup) / WORK_PER_SECOND
        seed = self._next_seed()
        try:
            self._model.search(seed=seed, threads=1, effort=effort, lp=(seed - attempt.seed) % 2 == 0)
        finally:
            _report(self._model.outcome, subproblem.propose, subproblem.raise_bound)
        return self._setup + self._model.outcome.effort * WORK_PER_SECOND


def _least_charity(setting: Setting, budget: Budget) -> "Model":
    module = budget.load("fairorient.engines.general.cpsat.model")
    model: Model = module.Model(setting, budget)
    if not setting.complete:
        model.cp.minimize(module.total([(model.takes(e, CHARITY), 1) for e in range(len(setting.edges))]))
    return model


def _report(outcome: "Outcome", propose: Callable[[Flags], object], raise_bound: Callable[[int], object]) -> None:
    if outcome.sides is not None:
        propose(outcome.sides)
    if outcome.infeasible:
        raise_bound(1)
    elif outcome.bound is not None:
        raise_bound(math.ceil(outcome.bound - 1e-6))
