"""The methods that take turns on one subproblem until it is settled.

Turns are measured in work, not by the clock, so the same input always takes the same course. Each turn is longer
than the last by a fixed factor, which bounds what the wrong methods can waste, and a method joins in only when the
turns have grown to about what it costs to set up.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fairorient.engines.cdcl.driver import Learner
from fairorient.engines.heavy import driver as heavy
from fairorient.engines.local_search import driver as local
from fairorient.engines.local_search.draft import Draft
from fairorient.engines.meet_in_middle import driver as bundles
from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import Subproblem
from fairorient.engines.treewidth import driver as treewidth

# A unit of work is a step of the clause-learning search, some tens of nanoseconds. Others' steps are priced in these.
_OPENING_WORK_PER_GOOD, _OPENING_WORK = 150, 20_000
_OPENING_SUMS = 1 << 21
_GROWTH = 3
_CREDIT = 30
_WORK_PER_WALK_STEP, _WORK_PER_ANNEAL_STEP = 100, 15
_HEAVY_SETUP_PER_GOOD = 1000
_WORK_PER_CPSAT_SECOND, _CPSAT_SETUP, _CPSAT_SETUP_PER_GOOD = 6e7, 2e7, 5000


class Portfolio:
    def __init__(self, subproblem: Subproblem, used: list[str]) -> None:
        self.subproblem, self._used = subproblem, used
        self._work = _OPENING_WORK + _OPENING_WORK_PER_GOOD * subproblem.problem.m
        self._meeting = bundles.enter(subproblem)

    def open(self) -> None:
        """What nearly always suffices. The subproblem may have many components."""
        subproblem, attempt, m = self.subproblem, self.subproblem.attempt, self.subproblem.problem.m
        if self._meeting is not None:
            self._attempt("bundles", self._meeting.run, _OPENING_SUMS)
        if attempt.rule == EFX:
            # An agent that stays unhappy probably sits where no fair orientation exists, which a walk cannot prove.
            self._attempt(
                "walk", lambda steps: local.improve(subproblem, self._draft, int(steps), 10 + m // 400), m + 100
            )
        self._attempt("learning", lambda work: self._learner.run(work), self._work)

    def take_turn(self, turn: int) -> None:
        work, m = self._work * _GROWTH**turn, self.subproblem.problem.m
        if self.subproblem.lower == 0:
            self._attempt("walk", self._walk, work / _WORK_PER_WALK_STEP)
        if not self.subproblem.settled and self._program:
            # The estimate errs on the high side, so a DP that is nearly affordable by it is worth seeing through.
            affordable = self._program.expected_work <= _CREDIT * work
            self._attempt("treewidth", self._program.run, _CREDIT * work if affordable else work)
        if (self.subproblem.attempt.rule == EFX) and not self.subproblem.attempt.complete:
            self._attempt(
                "annealing", lambda steps: local.cool_down(self.subproblem, int(steps)), work / _WORK_PER_ANNEAL_STEP
            )
        if self._meeting is not None:
            self._attempt("bundles", self._meeting.run, work)
        if not self.subproblem.settled and work >= _HEAVY_SETUP_PER_GOOD * m and self._branching:
            self._attempt("heavy", self._branching.run, work)
        self._attempt("learning", self._learner.run, work)
        if work >= _CPSAT_SETUP + _CPSAT_SETUP_PER_GOOD * m:
            self._attempt("cpsat", self.call_cpsat, work / _WORK_PER_CPSAT_SECOND)

    def _attempt(self, name: str, method: Callable[[float], object], effort: float) -> None:
        if not self.subproblem.settled:
            self._used.append(name)
            method(effort)

    @cached_property
    def _draft(self) -> Draft:
        return local.first_draft(self.subproblem)

    @cached_property
    def _learner(self) -> Learner:
        return Learner.of_formula(self.subproblem) or Learner(self.subproblem, self._draft)

    @cached_property
    def _program(self) -> treewidth.Tabulation | None:
        return treewidth.enter(self.subproblem)

    @cached_property
    def _branching(self) -> heavy.Branching | None:
        return heavy.enter(self.subproblem)

    def _walk(self, steps: float) -> None:
        local.improve(self.subproblem, local.first_draft(self.subproblem), int(steps))

    def call_cpsat(self, seconds: float) -> None:
        subproblem, attempt, p = self.subproblem, self.subproblem.attempt, self.subproblem.problem
        cpsat = attempt.budget.load("fairorient.engines.cpsat.driver")
        edges = np.hstack([p.agent.reshape(-1, 2), p.value.reshape(-1, 2)]).tolist()
        allowed = (p.open[::2] + 2 * p.open[1::2]).tolist()
        model = cpsat.Model(
            edges, (attempt.rule == EFX), attempt.complete, attempt.budget, p.base.tolist(), p.floor.tolist(), allowed
        )
        model.search(subproblem.propose, subproblem.raise_bound, attempt.seed, attempt.threads, seconds)
