"""The bound in both kinds of unit, and an orientation from the flow once the likeliest goods are donated."""

from collections.abc import Iterator

import numpy as np

from fairorient.core.problem import Problem
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.hall.bound import Needs, least_donations, set_needs
from fairorient.engines.graph.hall.flow import MOST_UNITS, fill_quotas, rounded_sides
from fairorient.engines.graph.learning.driver import solve_restricted
from fairorient.runtime.records import fields

_WORK_BETWEEN_POLLS = 200_000
_SCANS_PER_WORK = 8
_SETUP = 1500
_ROUNDS = 4
_SEARCH_PER_GOOD = 30


def enter(subproblem: Subproblem) -> "Counting":
    return Counting(subproblem)


class Counting:
    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem
        self._steps = self._all_steps()

    def run(self, work: float) -> float:
        done = 0.0
        for spent in self._steps:
            done += spent
            if done >= work or self._subproblem.settled:
                break
        return done

    def _all_steps(self) -> Iterator[float]:
        """Yields the work of each."""
        yield from self._count(by_value=False)
        if self._subproblem.problem.value.max() < MOST_UNITS:
            yield from self._count(by_value=True)

    def _count(self, by_value: bool) -> Iterator[float]:
        subproblem = self._subproblem
        p = subproblem.problem._replace(open=subproblem.problem.open.copy())
        closed = int(np.count_nonzero((p.open[::2] | p.open[1::2]) == 0))
        for round_number in range(_ROUNDS):
            needs = set_needs(p, by_value)
            yield from self._fill(p, needs)
            bound, donated = least_donations(needs)
            if round_number == 0:
                subproblem.raise_bound(closed + bound)
            if bound == 0:
                yield solve_restricted(subproblem, p.open, rounded_sides(needs.flow), _SEARCH_PER_GOOD * p.m)
            if bound == 0 or subproblem.settled:
                return
            p.open[np.repeat(donated, 2) != 0] = 0

    def _fill(self, p: Problem, needs: Needs) -> Iterator[float]:
        count = fields(needs.flow.counts)
        agent = 0
        yield _SETUP + 2 * p.m
        while agent < p.n:
            self._subproblem.attempt.budget.poll()
            before = int(count.scanned)
            agent = fill_quotas(needs.flow, agent, _WORK_BETWEEN_POLLS)
            yield (count.scanned - before) / _SCANS_PER_WORK
