"""Method `sat`, and its turns in the portfolio: SAT for existence, and core-guided MaxSAT for the least charity."""

import itertools
import math

from fairorient.core.attempt import Attempt
from fairorient.core.subproblem import Subproblem
from fairorient.engines.general.encoding import Setting, setting_of
from fairorient.engines.general.sat.diagrams import TooManyClauses, likely_clauses
from fairorient.engines.general.sat.search import UNLIMITED, MaxSat

# Diagrams that are larger come from sums of many large values, which other engines are better at.
_MOST_CLAUSES = 10_000
_MOST_CLAUSES_PER_GOOD = 100
_WORK_PER_CLAUSE = 80
_WORK_PER_PROPAGATION = 3
_WORK_PER_CALL = 500


def run(attempt: Attempt) -> None:
    instance = attempt.instance
    setting = Setting(edges=instance.packed.whole_edges(), agents=instance.n, question=attempt.question)
    _search(MaxSat(setting, attempt.budget, math.inf), UNLIMITED, attempt)


def _search(solver: MaxSat, propagations: int, target: Attempt | Subproblem) -> None:
    try:
        solver.search(propagations)
    finally:
        target.raise_bound(solver.lower)
    if solver.sides is not None:
        target.propose(solver.sides)


def enter(subproblem: Subproblem) -> "Relaxing | None":
    p = subproblem.problem
    most_clauses = _MOST_CLAUSES + _MOST_CLAUSES_PER_GOOD * p.m
    values = p.value[p.ends].tolist()
    clauses = 0.0
    for start, stop in itertools.pairwise(p.first[: p.n + 1].tolist()):
        subproblem.attempt.budget.poll()
        clauses += likely_clauses(values[start:stop])
    return Relaxing(subproblem, most_clauses) if clauses <= most_clauses else None


class Relaxing:
    """Its first turn lasts as long as the formula takes to write."""

    def __init__(self, subproblem: Subproblem, most_clauses: int) -> None:
        self._subproblem = subproblem
        self._most_clauses = most_clauses
        self._solver: MaxSat | None = None
        self._reported = 0

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        try:
            self._solver = self._solver or MaxSat(setting_of(subproblem), subproblem.attempt.budget, self._most_clauses)
        except TooManyClauses:
            return 0
        solver = self._solver
        if solver.is_over:
            return 0
        _search(solver, 1 + int(work // _WORK_PER_PROPAGATION), subproblem)
        before = self._reported
        self._reported = (
            _WORK_PER_CLAUSE * solver.clauses.count
            + _WORK_PER_PROPAGATION * solver.propagations
            + (_WORK_PER_CALL + subproblem.problem.m) * solver.calls
        )
        return self._reported - before
