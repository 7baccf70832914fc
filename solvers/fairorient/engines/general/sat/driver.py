"""SAT for existence, and core-guided MaxSAT for the least charity."""

import itertools
import math

from fairorient.core.subproblem import Subproblem
from fairorient.engines.general.encoding import setting_of
from fairorient.engines.general.sat.diagrams import TooManyClauses, likely_clauses
from fairorient.engines.general.sat.search import UNLIMITED, MaxSat
from fairorient.model.bounds import IMPOSSIBLE

# Diagrams that are larger come from sums of many large values, which other engines are better at.
_MOST_CLAUSES = 10_000
_MOST_CLAUSES_PER_GOOD = 100
_WORK_PER_CLAUSE = 80
_WORK_PER_PROPAGATION = 3
_WORK_PER_CALL = 500


def enter(subproblem: Subproblem) -> "Sat | None":
    if subproblem.attempt.is_named:
        return Sat(subproblem, math.inf)
    p = subproblem.true_problem()
    most_clauses = _MOST_CLAUSES + _MOST_CLAUSES_PER_GOOD * p.m
    values = p.value[p.ends].tolist()
    clauses = 0.0
    for start, stop in itertools.pairwise(p.first[: p.n + 1].tolist()):
        subproblem.attempt.budget.poll()
        clauses += likely_clauses(values[start:stop])
    return Sat(subproblem, most_clauses) if clauses <= most_clauses else None


class Sat:
    """Its first turn lasts as long as the formula takes to write."""

    def __init__(self, subproblem: Subproblem, most_clauses: float) -> None:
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
        try:
            solver.search(UNLIMITED if work == math.inf else 1 + int(work // _WORK_PER_PROPAGATION))
        finally:
            subproblem.raise_bound(IMPOSSIBLE if solver.is_refuted else int(solver.cost))
        if solver.sides is not None:
            subproblem.propose(solver.sides)
        before = self._reported
        self._reported = (
            _WORK_PER_CLAUSE * solver.clauses.count
            + _WORK_PER_PROPAGATION * solver.propagations
            + (_WORK_PER_CALL + subproblem.problem.m) * solver.calls
        )
        return self._reported - before
