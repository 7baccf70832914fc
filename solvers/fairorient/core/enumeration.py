"""Every complete fair orientation, one after another.

A depth-first search meets each once, and holds only its path. Alone it could spend ages in a part of its tree that has
none. So whenever it has long found nothing, an exact engine says whether its branch leads anywhere, and how.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.example import fair_example
from fairorient.core.problem import Problem, restricted
from fairorient.core.subproblem import whole_problem
from fairorient.engines.graph import backtracking
from fairorient.engines.graph.backtracking.driver import Backtracking
from fairorient.engines.graph.backtracking.search import LIST
from fairorient.engines.graph.treewidth.cases import Cases, Minimum, TooWide, lifted
from fairorient.engines.graph.treewidth.driver import WIDEST_CONTENDER
from fairorient.engines.graph.treewidth.plan import Objective
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor

# The work that the search may do without a find, and that the DP may do before CP-SAT is asked.
_PATIENCE = 300_000
_PATIENCE_PER_GOOD = 500
_TABLE_PATIENCE = 10


def fair_sides(
    instance: Instance, question: Question, seconds: float | None, megabytes: float | None
) -> Iterator[Flags]:
    """Each has passed the verifier. At a limit it raises Stopped."""
    backtracking.ENGINE.require(question, instance)
    supervisor = Supervisor()
    budget = Budget(math.inf if seconds is None else clock.now() + seconds, megabytes, supervisor)
    attempt = Attempt(instance=instance, question=question, budget=budget, supervisor=supervisor, method="enumerate")
    if instance.m == 0:
        yield np.empty(0, np.int8)
        return
    for sides in _Enumeration(attempt):
        budget.poll()
        if attempt.charity_of(sides) != 0:
            raise AssertionError("the enumeration gave an orientation that the verifier refuses")
        yield sides


class _Enumeration:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._patience = _PATIENCE + _PATIENCE_PER_GOOD * attempt.instance.m
        if attempt.instance.packed.is_rounded:
            self._patience *= _TABLE_PATIENCE  # Interpreted, the search needs that just to reach its last good.
        self._is_narrow = True

    def __iter__(self) -> Iterator[Flags]:
        search = Backtracking(self._attempt, LIST)
        advised_at = None  # Advice leads to the next find. Asking again on the way there would start it over.
        while not search.is_over:
            search.run(self._patience)
            yield from search.finds()
            is_stuck = search.work_since_find >= self._patience and search.found != advised_at
            if is_stuck and (branch := search.branch()) is not None:
                completion = self._completion(branch)
                search.redirect(completion)
                if completion is not None:
                    advised_at = search.found

    def _completion(self, branch: dict[int, int]) -> Flags | None:
        if not branch:
            return fair_example(self._attempt)
        if self._is_narrow and (minimum := self._tabulated(branch)):
            return None if minimum.sides is None else lifted(self._problem, minimum.sides)
        self._is_narrow = False
        sides: Flags | None = self._completions.of(branch)
        return sides

    def _tabulated(self, branch: dict[int, int]) -> Minimum | None:
        """A finished run of the DP, unless that takes too long."""
        decided = np.full(self._problem.m, CHARITY, np.int8)
        decided[list(branch)] = list(branch.values())
        sides = restricted(self._problem.origin, decided)
        is_open = self._problem.open & np.column_stack([sides != 1, sides != 0]).ravel()
        objective = Objective(unrounded=self._attempt.instance.packed.is_rounded)
        try:
            cases = Cases(self._attempt, self._problem._replace(open=is_open), objective, WIDEST_CONTENDER)
            minimum = Minimum(cases, 0)
            minimum.run(_TABLE_PATIENCE * self._patience)
        except TooWide:
            return None
        return minimum if minimum.is_over else None

    @cached_property
    def _problem(self) -> Problem:
        return whole_problem(self._attempt)

    @cached_property
    def _completions(self) -> Any:
        return self._attempt.budget.load("fairorient.engines.general.cpsat.completions").Completions(self._attempt)
