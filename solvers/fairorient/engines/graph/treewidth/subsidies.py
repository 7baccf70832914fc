"""The least subsidy for goods on a narrow graph, by runs of the DP on ever tighter relaxations.

Payments couple agents in two ways, and each is relaxed until it matters.

- Everybody, with their own payment, must have as much as the greatest payment. A run takes a *range* for that:
  everybody must have its lower end, and nobody gets more than its upper end. If the best answer pays somebody more
  than the lower end, the range is split there.
- An agent sees a neighbour's payment. In a run it sees it rounded down to one of that neighbour's *levels*, at first
  only 0. The payments of the best answer become levels for the next run.

A run's least cost is a lower bound for its range, and its orientation, paid in full, an upper bound. The two meet
once neither relaxation lets the answer cost less than it truly does.
"""

import heapq
import math
from typing import NamedTuple, cast

import numpy as np

from fairorient.core.costs import takers_of_sides
from fairorient.core.problem import lifted
from fairorient.core.subproblem import Subproblem
from fairorient.core.subsidies import EnvyGraph, Payments, Subsidy
from fairorient.engines.graph.treewidth.debts import instance_agents, plain_case
from fairorient.engines.graph.treewidth.limits import Pay
from fairorient.engines.graph.treewidth.plan import Objective, plan_for, plan_on
from fairorient.engines.graph.treewidth.program import Program
from fairorient.engines.graph.treewidth.schedule import Schedule
from fairorient.runtime.arithmetic import COMPILED, INTERPRETED

# Planning a run and paying for its answer.
_WORK_PER_RUN = 30_000
_WORK_PER_RUN_AND_GOOD = 50
_ROUNDS = 3
_WIDEST = 12
#: Up to this width the DP nearly always wins.
NARROW = 8


class _Range(NamedTuple):
    bound: int  # on the subsidy, if the greatest payment is in this range
    low: int
    high: int


def enter(subproblem: Subproblem) -> "Refinement | None":
    return refinement(subproblem, _WIDEST)


def refinement(subproblem: Subproblem, widest: int) -> "Refinement | None":
    """None if no tree decomposition of that width is found."""
    attempt = subproblem.attempt
    plan = plan_for(attempt, plain_case(attempt, subproblem.problem), Objective(), widest)
    if plan is None:
        return None
    return Refinement(subproblem, plan.task.schedule)


class Refinement:
    def __init__(self, subproblem: Subproblem, schedule: Schedule) -> None:
        self._subproblem = subproblem
        self._attempt = subproblem.attempt
        self._subsidy = cast(Subsidy, subproblem.attempt.cost)
        self._schedule = schedule
        self._attempt.stats["width"] = schedule.slots - 1
        self.expected_work = 0 if schedule.slots - 1 <= NARROW else math.inf
        self._arithmetic = COMPILED if subproblem.true_values is None else INTERPRETED
        self._problem = problem = subproblem.true_problem()
        # All levels in one sorted array, each raised by its agent's offset. The spacing exceeds any payment.
        self._spacing = self._subsidy.heaviest_path + 1
        self._offsets = np.empty(problem.n, self._arithmetic.word)
        offsets = np.arange(problem.n).astype(self._arithmetic.word) * self._spacing
        self._offsets[instance_agents(self._attempt, problem)] = offsets
        self._levels = np.sort(self._offsets)
        self._ranges = [_Range(bound=subproblem.lower, low=0, high=self._subsidy.most_paid(subproblem.upper))]
        self._program: Program | None = None

    def run(self, work: float) -> float:
        """Always on the range with the lowest bound, which is thus the bound of all that is cheaper than the best."""
        subproblem = self._subproblem
        done = 0.0
        while done < work and not subproblem.settled:
            if self._program is None:
                self._program = self._program_for(self._ranges[0])
                done += _WORK_PER_RUN + _WORK_PER_RUN_AND_GOOD * self._problem.m
            done += self._program.run(work - done)
            if self._program.is_over:
                self._learn_from(self._program, heapq.heappop(self._ranges))
                self._program = None
                subproblem.raise_bound(min([subproblem.upper, *(first.bound for first in self._ranges[:1])]))
        return done

    def _program_for(self, chosen: _Range) -> Program:
        problem = self._problem._replace(floor=np.full(self._problem.n, chosen.low, self._arithmetic.word))
        first = np.searchsorted(self._levels, np.append(np.sort(self._offsets), problem.n * self._spacing))
        pay = Pay(
            most=max(0, min(chosen.high, self._subsidy.most_paid(self._subproblem.upper))),
            first=first.astype(np.int32),
            levels=self._levels % self._spacing,
        )
        case = plain_case(self._attempt, problem)
        costs = self._arithmetic.zeros(2 * problem.m)
        plan = plan_on(self._attempt, self._arithmetic, case, self._schedule, Objective(pay=pay), costs)
        return Program(self._attempt, plan, self._subproblem.upper - 1 - self._subproblem.outsiders * chosen.low)

    def _learn_from(self, program: Program, chosen: _Range) -> None:
        bound = max(chosen.bound, program.least_cost + self._subproblem.outsiders * chosen.low)
        if bound >= self._subproblem.upper:
            return
        self._subproblem.propose(program.sides())
        envy = EnvyGraph(self._subsidy.market, takers_of_sides(lifted(self._problem, program.sides())))
        payments = self._relaxed_payments(envy, chosen.low)
        self._add_levels(envy, chosen, payments)
        greatest = int(payments.max())
        if greatest > chosen.low:
            heapq.heappush(self._ranges, _Range(bound=bound, low=chosen.low, high=greatest - 1))
        heapq.heappush(self._ranges, _Range(bound=bound, low=max(greatest, chosen.low), high=chosen.high))

    def _relaxed_payments(self, envy: EnvyGraph, floor: int) -> Payments:
        """The least with which each agent has `floor`, and envies no neighbour's payment as it is seen."""
        payments: Payments = np.maximum(floor - envy.revenues, 0)
        while True:
            self._attempt.budget.poll()
            wanted = np.maximum(payments, envy.heaviest_arcs(self._rounded_down(payments)))
            if (wanted == payments).all():
                return payments
            payments = wanted

    def _rounded_down(self, payments: Payments) -> Payments:
        places = np.searchsorted(self._levels, self._offsets + np.minimum(payments, self._spacing - 1), side="right")
        rounded: Payments = self._levels[places - 1] - self._offsets
        return rounded

    def _add_levels(self, envy: EnvyGraph, chosen: _Range, payments: Payments) -> None:
        """The payments, and what they become when they are seen in full, and so on a few times."""
        for _ in range(_ROUNDS):
            new = (self._offsets + payments)[(payments > 0) & (payments <= chosen.high)]
            before = len(self._levels)
            self._levels = np.union1d(self._levels, new)
            if len(self._levels) == before:
                return
            payments = self._relaxed_payments(envy, chosen.low)
