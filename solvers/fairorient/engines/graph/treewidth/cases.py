"""The DP over all cases of a problem: the least of their costs, or the sum of their counts."""

import math

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem, lift, restricted
from fairorient.engines.graph.treewidth.debts import Case, Debtors, plain_case
from fairorient.engines.graph.treewidth.elimination import MAX_WIDTH
from fairorient.engines.graph.treewidth.plan import Objective, Plan, plan_for
from fairorient.engines.graph.treewidth.program import Program
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import Flags

# Cutting a case out of the problem and planning it.
_WORK_PER_CASE = 20_000


class TooWide(Stopped):
    def __init__(self, widest: int) -> None:
        super().__init__("memout", f"no tree decomposition of width {widest} or less was found")


class Cases:
    """A problem with a plan for its plain case. Raises TooWide if there is none."""

    def __init__(self, attempt: Attempt, problem: Problem, objective: Objective, widest: int = MAX_WIDTH) -> None:
        self.attempt = attempt
        self.objective = objective
        self.plain = plain_case(attempt, problem)
        self.plan = self.plan_of(self.plain, widest)

    def plan_of(self, case: Case, widest: int = MAX_WIDTH) -> Plan:
        plan = plan_for(self.attempt, case, self.objective, widest)
        if plan is None:
            raise TooWide(widest)
        self.attempt.stats["width"] = max(self.attempt.stats.get("width", 0), plan.width)
        return plan


class Minimum:
    """Looks for a cheapest orientation of cost at most `ceiling`. `sides` is the best so far."""

    def __init__(self, cases: Cases, ceiling: int) -> None:
        self.sides: Flags | None = None
        self._cases = cases
        self._ceiling = ceiling
        self._debtors = Debtors(cases.attempt, cases.plain, lambda: self._ceiling if cases.objective.donates else 0)
        self._waiting = self._debtors.cases(counting=False)
        self._case = cases.plain
        self._program: Program | None = Program(cases.attempt, cases.plan, ceiling)

    @property
    def is_over(self) -> bool:
        return self._program is None

    @property
    def lower(self) -> int:
        """No orientation costs less."""
        if self._program is None:
            return self._ceiling + 1
        return 0 if self._debtors else self._program.least_cost

    def lower_ceiling(self, ceiling: int) -> None:
        self._ceiling = min(self._ceiling, ceiling)

    def run(self, work: float = math.inf) -> float:
        done = 0.0
        while self._program is not None and done < work:
            self._program.lower_ceiling(self._ceiling - self._case.donated)
            done += self._program.run(work - done)
            if not self._program.is_over:
                break
            self._keep_best(self._program)
            self._begin_next_case()
            done += _WORK_PER_CASE * (not self.is_over)
        return done

    def _keep_best(self, program: Program) -> None:
        cost = self._case.donated + program.least_cost
        if cost > self._ceiling:
            return
        self.sides = program.sides()
        if self._case is not self._cases.plain:
            whole = np.full(self._cases.attempt.instance.m, CHARITY, np.int8)
            lift(self._case.problem.origin, self.sides, whole)
            self.sides = restricted(self._cases.plain.problem.origin, whole)
        self._ceiling = cost - 1

    def _begin_next_case(self) -> None:
        case = next(self._waiting, None) if self._ceiling >= 0 else None
        if case is None:
            self._program = None
            return
        self._program = Program(self._cases.attempt, self._cases.plan_of(case), self._ceiling - case.donated)
        self._case = case


class Count:
    """Counts the complete fair orientations. `total` holds once it is over."""

    def __init__(self, cases: Cases) -> None:
        self.total = 0
        self._cases = cases
        self._waiting = Debtors(cases.attempt, cases.plain, lambda: 0).cases(counting=True)
        self._sign = 1
        self._program: Program | None = Program(cases.attempt, cases.plan, ceiling=0)

    @property
    def is_over(self) -> bool:
        return self._program is None

    def run(self, work: float = math.inf) -> float:
        done = 0.0
        while self._program is not None and done < work:
            done += self._program.run(work - done)
            if not self._program.is_over:
                break
            self.total += self._sign * self._program.count()
            self._begin_next_case()
            done += _WORK_PER_CASE * (not self.is_over)
        return done

    def _begin_next_case(self) -> None:
        case = next(self._waiting, None)
        if case is None:
            self._program = None
            return
        self._program = Program(self._cases.attempt, self._cases.plan_of(case), ceiling=0)
        self._sign = case.sign
