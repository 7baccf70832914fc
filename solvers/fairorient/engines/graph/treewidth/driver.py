"""The DP as a contender for the portfolio, and as a method of its own."""

from collections.abc import Callable

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.losses import Losses
from fairorient.core.problem import Problem
from fairorient.core.reductions import close_ends
from fairorient.core.rules import EF
from fairorient.core.subproblem import Subproblem, whole_problem
from fairorient.engines.graph import local_search
from fairorient.engines.graph.local_search.driver import tighten, walk_then_donate
from fairorient.engines.graph.treewidth.carefree import with_carefree_agents_split
from fairorient.engines.graph.treewidth.cases import Cases, Count, Minimum, TooWide, lifted
from fairorient.engines.graph.treewidth.elimination import MAX_WIDTH
from fairorient.engines.graph.treewidth.plan import Objective
from fairorient.model.goals.count import counted

#: Above this width the DP is no contender, but for a trial.
WIDEST_CONTENDER = 14
# Chores often leave far fewer rows than the plan expects, so with them the DP gets this much work in any case.
_TRIAL_WORK = 5e6
_TRIAL_WORK_PER_GOOD = 30_000
_MOST_GOODS_ON_TRIAL = 1000

# Each donation too many in the bound multiplies the rows of EFX tables, so a dear DP is worth a longer search first.
_PAIRS_PER_STEP_AND_GOOD = 1e7
_MOST_STEPS_PER_GOOD = 100
_WORK_PER_GOOD = 30


class Tabulation:
    """The DP as a contender: it looks for less charity than the subproblem has, and raises its bound on the way."""

    def __init__(self, subproblem: Subproblem, cases: Cases) -> None:
        self._subproblem = subproblem
        self._plan = cases.plan
        self._minimum = Minimum(cases, self._ceiling())
        self._trial = _trial_work(subproblem)

    @property
    def expected_work(self) -> float:
        """A rough guess for the whole run, which mostly errs on the high side. A trial takes the end to be near."""
        return 0 if self._trial > 0 else self._plan.pairs + _WORK_PER_GOOD * self._subproblem.problem.m

    def _ceiling(self) -> int:
        return 0 if self._subproblem.attempt.complete else self._subproblem.upper - 1

    def run(self, work: float) -> float:
        if self._trial <= 0 and self._plan.width > WIDEST_CONTENDER:
            return 0
        self._minimum.lower_ceiling(self._ceiling())
        done = _minimise(self._subproblem, self._minimum, work)
        self._trial -= done
        return done


def _trial_work(subproblem: Subproblem) -> float:
    if not subproblem.attempt.instance.packed.has_chores:
        return 0
    return _TRIAL_WORK + _TRIAL_WORK_PER_GOOD * min(subproblem.problem.m, _MOST_GOODS_ON_TRIAL)


class WelfareTabulation:
    """The DP as a contender for the greatest welfare. Raises TooWide."""

    def __init__(self, attempt: Attempt, losses: Losses, widest: int) -> None:
        self._losses = losses
        self._problem = open_problem(attempt)
        objective = Objective(costs=losses.costs, unrounded=attempt.instance.packed.is_rounded)
        self._minimum = Minimum(Cases(attempt, self._problem, objective, widest), losses.ceiling)

    def run(self, work: float) -> float:
        minimum = self._minimum
        minimum.lower_ceiling(self._losses.ceiling)
        try:
            return minimum.run(work)
        finally:
            if minimum.sides is not None:
                self._losses.propose(lifted(self._problem, minimum.sides))
            self._losses.raise_bound(minimum.lower)


def enter(subproblem: Subproblem) -> Tabulation | None:
    attempt = subproblem.attempt
    if subproblem.problem.m == 0 or not attempt.packed_values_serve:
        return None
    widest = MAX_WIDTH if _trial_work(subproblem) else WIDEST_CONTENDER
    try:
        cases = Cases(attempt, subproblem.problem, Objective(donates=not attempt.complete), widest)
    except TooWide:
        return None
    return Tabulation(subproblem, cases)


def _minimise(subproblem: Subproblem, minimum: Minimum, work: float = np.inf) -> float:
    try:
        return minimum.run(work)
    finally:
        subproblem.raise_bound(minimum.lower)
        if minimum.sides is not None:
            subproblem.propose(minimum.sides)


def run(attempt: Attempt) -> None:
    attempt.stats.update(width=0, max_rows=1)
    _BY_GOAL[attempt.question.goal](attempt)


def open_problem(attempt: Attempt) -> Problem:
    """The whole instance, made easier in the ways that keep every fair orientation."""
    problem = whole_problem(attempt)
    _close_ends(attempt, problem)
    return with_carefree_agents_split(attempt, problem)


def _close_ends(attempt: Attempt, problem: Problem) -> None:
    if attempt.rule == EF and not attempt.instance.packed.has_chores:
        close_ends(problem)


def _least_charity(attempt: Attempt) -> None:
    if attempt.instance.m == 0:
        attempt.propose(np.empty(0, np.int8))
        return
    if attempt.packed_values_serve:
        with Subproblem.whole(attempt) as subproblem:
            _close_ends(attempt, subproblem.problem)
            _tabulate(subproblem)
    if not attempt.settled:
        with Subproblem.whole(attempt) as subproblem:
            subproblem.upper = attempt.findings.charity or subproblem.upper
            _tabulate_exactly(subproblem)


def _tabulate(subproblem: Subproblem) -> None:
    """A local search only gives a bound to prune by. Rows that reach it are kept, so the orientation is the DP's."""
    attempt = subproblem.attempt
    can_search = local_search.WALK.supports(attempt.question, attempt.instance)
    if can_search:
        walk_then_donate(subproblem)
    cases = Cases(attempt, subproblem.problem, Objective(donates=not attempt.complete))
    steps_per_good = min(cases.plan.pairs / _PAIRS_PER_STEP_AND_GOOD, _MOST_STEPS_PER_GOOD)
    if can_search and attempt.rule != EF and steps_per_good > 1:
        tighten(subproblem, int(steps_per_good * subproblem.problem.m))
    if attempt.complete or subproblem.sides is None:
        _minimise(subproblem, Minimum(cases, 0))
    if not attempt.complete and (subproblem.upper or can_search):
        _minimise(subproblem, Minimum(cases, subproblem.upper))


def _tabulate_exactly(subproblem: Subproblem) -> None:
    attempt = subproblem.attempt
    cases = Cases(attempt, subproblem.problem, Objective(donates=not attempt.complete, unrounded=True))
    _minimise(subproblem, Minimum(cases, 0 if attempt.complete else subproblem.upper))


def _count(attempt: Attempt) -> None:
    """Counting keeps no origins, so its example comes from a run of its own, which dominance makes much shorter."""
    if attempt.instance.m == 0:
        attempt.propose(np.empty(0, np.int8), value=1)
        return
    problem = open_problem(attempt)
    unrounded = attempt.instance.packed.is_rounded
    if attempt.findings.sides is None:
        minimum = Minimum(Cases(attempt, problem, Objective(unrounded=unrounded)), 0)
        minimum.run()
        if minimum.sides is None:
            attempt.record(counted(0))
            return
        attempt.propose(lifted(problem, minimum.sides))
    count = Count(Cases(attempt, problem, Objective(counting=True, unrounded=unrounded)))
    count.run()
    attempt.record(counted(count.total))


def _greatest_welfare(attempt: Attempt) -> None:
    losses = Losses(attempt)
    losses.raise_bound(0)
    if attempt.instance.m == 0:
        losses.propose(np.empty(0, np.int8))
        return
    WelfareTabulation(attempt, losses, MAX_WIDTH).run(np.inf)


_BY_GOAL: dict[str, Callable[[Attempt], None]] = {
    "charity": _least_charity,
    "exists": _least_charity,
    "count": _count,
    "welfare": _greatest_welfare,
}
