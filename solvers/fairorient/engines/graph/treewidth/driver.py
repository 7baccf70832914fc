"""The DP on a subproblem: for a least cost, or for a count."""

import math

from fairorient.core.costs import Loss
from fairorient.core.problem import Problem, lifted, restricted
from fairorient.core.reductions import close_ends
from fairorient.core.rules import EF
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.local_search.driver import walk_then_donate
from fairorient.engines.graph.treewidth.cases import Cases, Count, Minimum
from fairorient.engines.graph.treewidth.elimination import MAX_WIDTH
from fairorient.engines.graph.treewidth.plan import Objective
from fairorient.engines.graph.treewidth.unenvious import with_unenvious_agents_split
from fairorient.model.bounds import Bounds
from fairorient.runtime.jit import Flags

#: Above this width the DP is no contender for a least cost, but for a trial.
_WIDEST_CONTENDER = 14
# Chores often leave far fewer rows than the plan expects, so with them the DP gets this much work in any case.
_TRIAL_WORK = 5e6
_TRIAL_WORK_PER_GOOD = 30_000
_MOST_GOODS_ON_TRIAL = 1000
_WORK_PER_GOOD = 30


def enter(subproblem: Subproblem) -> "Minimisation | Counter":
    """Raises TooWide, which counts as outgrowing the memory."""
    if subproblem.attempt.question.goal == "count":
        return Counter(subproblem)
    return Minimisation(subproblem)


def _eased(subproblem: Subproblem) -> Problem:
    """Its problem, made easier in the ways that keep every fair orientation."""
    attempt = subproblem.attempt
    problem = subproblem.problem
    if attempt.rule == EF and not attempt.instance.packed.has_chores:
        problem = problem._replace(open=problem.open.copy())
        close_ends(problem)
    if attempt.question.goal in ("count", "welfare"):
        return with_unenvious_agents_split(attempt, problem)
    return problem


class Minimisation:
    """Looks for a lower cost than the subproblem has, and raises its bound on the way.

    It runs on words first if their bounds hold. Where rounding misleads that run, another follows on the true values.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        attempt = subproblem.attempt
        self._subproblem = subproblem
        self._problem = _eased(subproblem)
        self._trial = 0.0
        if attempt.is_named:
            self._trial = math.inf
        elif attempt.instance.packed.has_chores:
            self._trial = _TRIAL_WORK + _TRIAL_WORK_PER_GOOD * min(subproblem.problem.m, _MOST_GOODS_ON_TRIAL)
        if attempt.is_named and not attempt.complete:
            walk_then_donate(subproblem)
        self._begin(unrounded=not attempt.words_serve)

    def _begin(self, *, unrounded: bool) -> None:
        attempt = self._subproblem.attempt
        costs = attempt.cost.losses if isinstance(attempt.cost, Loss) else None
        objective = Objective(donates=not attempt.complete, costs=costs, unrounded=unrounded)
        self._cases = Cases(attempt, self._problem, objective, MAX_WIDTH if self._trial > 0 else _WIDEST_CONTENDER)
        self._minimum = Minimum(self._cases, self._ceiling())

    @property
    def expected_work(self) -> float:
        """A rough guess for the whole run, which mostly errs on the high side. A trial takes the end to be near."""
        if self._trial > 0:
            return 0
        plan = self._cases.plan
        return (plan.pairs + _WORK_PER_GOOD * self._problem.m) * plan.arithmetic.slowdown

    def _ceiling(self) -> int:
        """As a named method it keeps the rows that reach a known cost, so that the orientation is its own."""
        subproblem = self._subproblem
        if subproblem.attempt.is_named and subproblem.sides is not None:
            return subproblem.upper
        return subproblem.upper - 1

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        if self._minimum.is_over and subproblem.true_values is not None and not self._cases.objective.unrounded:
            self._begin(unrounded=True)
        if self._trial <= 0 and self._cases.plan.width > _WIDEST_CONTENDER:
            return 0
        minimum = self._minimum
        minimum.lower_ceiling(self._ceiling())
        try:
            done = minimum.run(work)
        finally:
            subproblem.raise_bound(minimum.lower)
            if minimum.sides is not None:
                subproblem.propose(self._in_order(minimum.sides))
        self._trial -= done
        return done

    def _in_order(self, sides: Flags) -> Flags:
        """Splitting agents rearranges the goods."""
        origin = self._subproblem.problem.origin
        if self._problem.origin is origin:
            return sides
        return restricted(origin, lifted(self._problem, sides))


class Counter:
    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem
        objective = Objective(counting=True, unrounded=subproblem.true_values is not None)
        self._count = Count(Cases(subproblem.attempt, _eased(subproblem), objective))

    def run(self, work: float) -> float:
        done = self._count.run(work)
        if self._count.is_over:
            self._subproblem.narrow(Bounds(self._count.total, self._count.total))
        return done
