"""From an attempt to subproblems, and from what is known of those back to the attempt."""

from typing import Self

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.part import Part, whole_part
from fairorient.core.problem import Problem, by_end, gather, lift, restricted, unarranged
from fairorient.core.reductions import reduce_ef
from fairorient.core.rules import EF, OTHERS_ZERO
from fairorient.core.subproblem import BYTES_PER_GOOD, Subproblem
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import Flags

#: The goals whose cost is a sum over components, and that the reductions keep.
CHARITY_GOALS = ("charity", "exists")


def whole_problem(attempt: Attempt) -> Problem:
    """With the values of the attempt's cost if words hold them, and else with the packed ones."""
    packed = attempt.instance.packed
    attempt.budget.reserve(2 * BYTES_PER_GOOD * len(packed.goods))
    goods = packed.goods
    base = np.zeros(packed.n, np.int64)
    if packed.allowance is not None and attempt.words_serve:
        base = packed.allowance.copy()
    if attempt.question.goal not in CHARITY_GOALS and attempt.cost.values.dtype != object:
        goods = np.hstack([goods[:, :2], attempt.cost.values])
    loose = unarranged(goods, packed.n, base)
    attempt.budget.poll()
    return gather(loose, np.ones(loose.m, np.int8))


def part_of(attempt: Attempt, problem: Problem) -> Subproblem:
    """For a problem whose `origin` refers to the attempt's instance."""
    values = attempt.cost.values
    if values.dtype != object:
        return Subproblem(attempt, problem)
    true_values = by_end(problem, values)
    true_values[1::2][problem.agent[::2] == problem.agent[1::2]] = 0  # The second end of a loop is worthless.
    return Subproblem(attempt, problem, true_values)


class _Publishing:
    """As a context, it hands the attempt what is known, also at a limit."""

    def publish(self) -> None:
        raise NotImplementedError

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None or issubclass(kind, (Stopped, MemoryError)):
            self.publish()


class Whole(_Publishing):
    """`Parts` for the general model, which is solved in one piece."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self.subproblems = [whole_part(attempt)]

    def add_whole(self, *, reduced: bool) -> Part:
        return self.subproblems[0]

    def can_halve(self, place: int) -> bool:
        return False

    def halve(self, place: int) -> None:
        raise NotImplementedError

    def bounds(self) -> Bounds:
        return self.subproblems[0].bounds

    def publish(self) -> None:
        attempt = self._attempt
        attempt.record(attempt.cost.findings_of_bounds(self.bounds()))
        if (takers := self.subproblems[0].takers) is not None:
            attempt.propose_takers(takers)
        elif self.bounds().upper != IMPOSSIBLE:
            attempt.record(attempt.question.fallback(attempt.instance.m))


class Parts(_Publishing):
    """The subproblems of an attempt on a graph, and the goods that are in none."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._sides = np.full(attempt.instance.m, CHARITY, np.int8)
        self._donated = 0
        self.subproblems: list[Subproblem] = []

    def add_whole(self, *, reduced: bool) -> Subproblem | None:
        """One subproblem for all that is undecided, which starts from the attempt's findings.

        None if the reductions show that no complete orientation is fair.
        """
        attempt = self._attempt
        problem = whole_problem(attempt)
        if reduced and self._can_reduce():
            attempt.note_use("reduction")
            self._donated, problem = reduce_problem(problem, attempt, self._sides)
        if attempt.complete and self._donated:
            return None
        whole = part_of(attempt, problem)
        self.subproblems.append(whole)
        if reduced:
            attempt.stats["components"] = len(problem.components) - 1
        # The reductions turn any fair orientation into one of the rest that donates no more.
        whole.raise_bound(attempt.cost.lower_bound(attempt.findings) - self._donated)
        if attempt.sides is not None:
            whole.propose(restricted(problem.origin, attempt.sides))
        return whole

    def _can_reduce(self) -> bool:
        attempt = self._attempt
        packed = attempt.instance.packed
        is_plain = not packed.has_chores and not packed.is_rounded
        return attempt.rule == EF and attempt.question.goal in CHARITY_GOALS and is_plain

    def can_halve(self, place: int) -> bool:
        attempt = self._attempt
        # An agent in debt then minds whether strangers hold anything.
        are_coupled = attempt.instance.packed.has_chores and attempt.rule & OTHERS_ZERO
        is_sum = attempt.question.goal in CHARITY_GOALS and not are_coupled
        return is_sum and len(self.subproblems[place].problem.components) > 2

    def halve(self, place: int) -> None:
        """Of the components of a subproblem, one half takes its place and the other goes last."""
        attempt = self._attempt
        subproblem = self.subproblems[place]
        p = subproblem.problem
        if 16 * p.m > attempt.instance.m:
            attempt.raise_bound(self.bounds().lower)  # The halves start from no bound.
        cut = p.components[1 + np.abs(p.components[1:-1] - p.m // 2).argmin()]
        in_first = np.arange(p.m) < cut
        halves = [part_of(attempt, gather(p, keep.view(np.int8))) for keep in (in_first, ~in_first)]
        if subproblem.sides is not None:
            lift(p.origin, subproblem.sides, self._sides)
            for half in halves:
                half.propose(restricted(half.problem.origin, self._sides))
        self.subproblems[place] = halves[0]
        self.subproblems.append(halves[1])

    def bounds(self) -> Bounds:
        """On the cost of the whole instance."""
        lowers = [subproblem.bounds.lower for subproblem in self.subproblems]
        uppers = [subproblem.bounds.upper for subproblem in self.subproblems]
        if IMPOSSIBLE in lowers or (self._attempt.complete and self._donated):
            return Bounds(lower=IMPOSSIBLE)
        if IMPOSSIBLE in uppers or not self.subproblems:
            return Bounds(lower=self._donated + sum(lowers))
        return Bounds(self._donated + sum(lowers), self._donated + sum(uppers))

    def publish(self) -> None:
        attempt = self._attempt
        bounds = self.bounds()
        attempt.record(attempt.cost.findings_of_bounds(bounds))
        if bounds.upper == IMPOSSIBLE:
            return
        for subproblem in self.subproblems:
            if subproblem.sides is not None:
                lift(subproblem.problem.origin, subproblem.sides, self._sides)
            elif attempt.complete:
                return
        attempt.propose(self._sides)


def reduce_problem(problem: Problem, attempt: Attempt, sides: Flags) -> tuple[int, Problem]:
    """Under EF of goods: how many goods must be donated, and the rest. The problem is used up.

    What is decided goes to `sides`, which is indexed as the problem's `origin` is.
    """
    attempt.budget.poll()
    reduction = reduce_ef(problem, attempt.complete)
    lift(problem.origin, reduction.sides, sides)
    if reduction.kept == problem.m or (attempt.complete and reduction.donated):
        return reduction.donated, problem
    attempt.budget.reserve(BYTES_PER_GOOD * problem.m)
    return reduction.donated, gather(problem, reduction.keep)
