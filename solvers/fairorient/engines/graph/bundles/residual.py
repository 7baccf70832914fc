"""The easy part of a subproblem, once its numbers are taken out: reduced, and then left to clause learning."""

from collections.abc import Sequence

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.presolve import reduce_problem
from fairorient.core.problem import Problem, gather, lift, unarranged
from fairorient.core.rules import EF
from fairorient.core.steps import Steps
from fairorient.core.subproblem import BYTES_PER_GOOD, Subproblem
from fairorient.engines.graph.learning.driver import Learning
from fairorient.runtime.jit import Flags, Ints, Rows

_SETUP_WORK = 3000
_WORK_PER_GOOD = 20
_WORK_BETWEEN_POLLS = 50_000


def rows_of(p: Problem, goods: Ints, added: Sequence[Sequence[int]] = ()) -> tuple[Rows, Flags]:
    """Some of a problem's goods and some new ones, as an instance has them; and by end, whether it is open."""
    rows = np.empty((len(goods) + len(added), 4), np.int64)
    is_open = np.ones((len(rows), 2), np.int8)
    if len(goods):
        rows[: len(goods), :2] = p.agent.reshape(-1, 2)[goods]
        rows[: len(goods), 2:] = p.value.reshape(-1, 2)[goods]
        is_open[: len(goods)] = p.open.reshape(-1, 2)[goods]
    if added:
        rows[len(goods) :] = added
    return rows, is_open.ravel()


def arranged(goods: Rows, is_open: Flags, base: Ints, floor: Ints) -> Problem:
    """A problem whose `origin` refers to these goods."""
    loose = unarranged(goods, len(base), base)
    return gather(loose._replace(open=is_open, floor=floor), np.ones(len(goods), np.int8))


class Residual:
    def __init__(self, attempt: Attempt, goods: Rows, is_open: Flags, base: Ints, floor: Ints) -> None:
        self._sides = np.full(len(goods), CHARITY, np.int8)
        self._donated = 0
        self._rest: Subproblem | None = None
        self._complete = attempt.complete
        self.steps: Steps = iter(())
        if len(goods) == 0:
            return
        attempt.budget.reserve(3 * BYTES_PER_GOOD * len(goods))
        problem = arranged(goods, is_open, base, floor)
        if attempt.rule == EF:
            self._donated, problem = reduce_problem(problem, attempt, self._sides)
        if problem.m and not (attempt.complete and self._donated):
            self._rest = Subproblem(attempt, problem)
        self.steps = self._search()

    @property
    def lower(self) -> int:
        return self._donated + (self._rest.lower if self._rest else 0)

    def sides(self) -> Flags | None:
        """The best fair orientation found."""
        if self._complete and self.lower:
            return None
        if self._rest is None:
            return self._sides
        if self._rest.sides is None:
            return self._sides if self._rest.settled else None
        lift(self._rest.problem.origin, self._rest.sides, self._sides)
        return self._sides

    def _search(self) -> Steps:
        work = _SETUP_WORK + _WORK_PER_GOOD * len(self._sides)
        if self._rest is None:
            yield work
            return
        learning = Learning(self._rest)
        while done := learning.run(_WORK_BETWEEN_POLLS + _WORK_PER_GOOD * len(self._sides)):
            yield work + done
            work = 0
