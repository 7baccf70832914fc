"""The least subsidy for goods on a narrow graph, by runs of the DP on ever tighter relaxations.

Payments couple agents in two ways, and each is relaxed until it matters.

- Everybody, with their own payment, must have as much as the greatest payment. A run takes a *range* for that:
  everybody must have its lower end, and nobody gets more than its upper end. If the best answer pays somebody more
  than the lower end, the range is split there.
- An agent sees a neighbour's payment. In a run it sees it rounded down to one of that neighbour's *levels*, at first
  only 0. The payments of the best answer become levels for the next run.

A run's least cost is a lower bound for its range, and its orientation, paid in full, an upper bound. The two meet
once neither relaxation flatters the answer.
"""

import heapq
from typing import NamedTuple

import numpy as np

from fairorient.core.problem import Problem
from fairorient.core.subproblem import whole_problem
from fairorient.core.subsidies import Payments, Subsidies
from fairorient.engines.graph.arithmetic import COMPILED, INTERPRETED
from fairorient.engines.graph.treewidth.cases import lifted
from fairorient.engines.graph.treewidth.debts import instance_agents, plain_case
from fairorient.engines.graph.treewidth.limits import Pay
from fairorient.engines.graph.treewidth.plan import Objective, by_end, plan_for, plan_on
from fairorient.engines.graph.treewidth.program import Program
from fairorient.engines.graph.treewidth.schedule import Schedule
from fairorient.runtime.jit import Flags

# Planning a run and paying for its answer.
_WORK_PER_RUN = 30_000
_WORK_PER_RUN_AND_GOOD = 50
_ROUNDS = 3


class _Range(NamedTuple):
    bound: int  # on the subsidy, if the greatest payment is in this range
    low: int
    high: int


class Refinement:
    """A contender for the least subsidy."""

    def __init__(self, subsidies: Subsidies, problem: Problem, schedule: Schedule) -> None:
        self.width = schedule.slots - 1
        self._subsidies = subsidies
        self._schedule = schedule
        self._arithmetic = COMPILED if subsidies.scale.fits else INTERPRETED
        values = by_end(problem, subsidies.scale.values) * problem.open
        self._problem = problem._replace(value=values, base=np.zeros(problem.n, np.int64))
        self._agents = instance_agents(subsidies.attempt, problem)
        # All levels in one sorted array, each raised by its agent's offset. The spacing exceeds any payment.
        self._spacing = subsidies.heaviest_path + 1
        self._offsets = np.empty(problem.n, self._arithmetic.word)
        self._offsets[self._agents] = np.arange(problem.n).astype(self._arithmetic.word) * self._spacing
        self._levels = np.sort(self._offsets)
        self._ranges = [_Range(bound=subsidies.lower, low=0, high=subsidies.most_paid)]
        self._program: Program | None = None

    def run(self, work: float) -> float:
        """Always on the range with the lowest bound, which is thus the bound of all."""
        subsidies = self._subsidies
        done = 0.0
        while done < work and subsidies.lower < subsidies.upper:
            if self._program is None:
                self._program = self._program_for(self._ranges[0])
                done += _WORK_PER_RUN + _WORK_PER_RUN_AND_GOOD * self._problem.m
            done += self._program.run(work - done)
            if self._program.is_over:
                self._learn_from(self._program, heapq.heappop(self._ranges))
                self._program = None
                subsidies.raise_bound(self._ranges[0].bound if self._ranges else subsidies.upper)
        return done

    def _program_for(self, chosen: _Range) -> Program:
        subsidies = self._subsidies
        problem = self._problem._replace(floor=np.full(self._problem.n, chosen.low, self._arithmetic.word))
        first = np.searchsorted(self._levels, np.append(np.sort(self._offsets), problem.n * self._spacing))
        pay = Pay(
            most=max(0, min(chosen.high, subsidies.most_paid)),
            first=first.astype(np.int32),
            levels=self._levels % self._spacing,
        )
        case = plain_case(subsidies.attempt, problem)
        costs = self._arithmetic.zeros(2 * problem.m)
        plan = plan_on(subsidies.attempt, self._arithmetic, case, self._schedule, Objective(pay=pay), costs)
        return Program(subsidies.attempt, plan, subsidies.upper - 1 - subsidies.isolated * chosen.low)

    def _learn_from(self, program: Program, chosen: _Range) -> None:
        subsidies = self._subsidies
        bound = max(chosen.bound, program.least_cost + subsidies.isolated * chosen.low)
        if bound >= subsidies.upper:
            return
        sides = lifted(self._problem, program.sides())
        subsidies.propose(sides)
        payments = subsidies.relaxed_payments(sides, chosen.low, self._rounded_down)
        self._add_levels(sides, chosen, payments)
        greatest = int(payments.max())
        if greatest > chosen.low:
            heapq.heappush(self._ranges, _Range(bound=bound, low=chosen.low, high=greatest - 1))
        heapq.heappush(self._ranges, _Range(bound=bound, low=max(greatest, chosen.low), high=chosen.high))

    def _rounded_down(self, payments: Payments) -> Payments:
        places = np.searchsorted(self._levels, self._offsets + np.minimum(payments, self._spacing - 1), side="right")
        rounded: Payments = self._levels[places - 1] - self._offsets
        return rounded

    def _add_levels(self, sides: Flags, chosen: _Range, payments: Payments) -> None:
        """The payments, and what they become when they are seen in full, and so on a few times."""
        for _ in range(_ROUNDS):
            new = (self._offsets + payments)[(payments > 0) & (payments <= chosen.high)]
            before = len(self._levels)
            self._levels = np.union1d(self._levels, new)
            if len(self._levels) == before:
                return
            payments = self._subsidies.relaxed_payments(sides, chosen.low, self._rounded_down)


def refinement(subsidies: Subsidies, widest: int) -> Refinement | None:
    """None if there are chores, or no tree decomposition of that width is found."""
    attempt = subsidies.attempt
    if attempt.instance.packed.has_chores:
        return None
    problem = whole_problem(attempt)
    plan = plan_for(attempt, plain_case(attempt, problem), Objective(), widest)
    if plan is None:
        return None
    attempt.stats["width"] = plan.width
    return Refinement(subsidies, problem, plan.task.schedule)
