"""The loop: seek a valuation under which all assignments so far are unfair, and answer it with a fair one."""

import itertools
import math
from collections.abc import Sequence

from fairorient.engines.valuations.cover.canonical import break_symmetries
from fairorient.engines.valuations.cover.formula import Formula
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Assignment, Valuation
from fairorient.engines.valuations.signs import search
from fairorient.engines.valuations.signs.solver import Form
from fairorient.engines.valuations.signs.state import negation

#: An atom as its block and its form, and whether it holds.
Sign = tuple[int, Form, bool]
#: The valuations that have all of these signs.
Cube = Sequence[Sign]

#: How a run ends.
PAUSED = "paused"
COVERED = "covered"
SPLIT = "split"
FAILS = "fails"

_WORK_BETWEEN_POLLS = 500_000
_WORK_OF_AN_ASSIGNMENT = 6000
_MOST_EXHAUSTED = 1_100_000
_CONFLICTS_BEFORE_EXHAUSTING = 2000


class CoverSearch:
    """For a valuation that needs more than `donations`. That number may be raised, and what was learnt stays true."""

    def __init__(self, oracle: Oracle, donations: int, *, logs: bool = False) -> None:
        self.oracle = oracle
        self.donations = donations
        self.formula = Formula(oracle.shape, lambda: oracle.poll(), logs=logs)
        self._solver = self.formula.solver
        break_symmetries(self.formula, may_sort_all=not logs)
        #: Those that are ruled out, in order.
        self.assignments: dict[tuple[int, ...], None] = {}
        #: After FAILS.
        self.valuation: Valuation = []
        self.cube: Cube | None = None
        shape = oracle.shape
        self._choices = [[shape.fixed[good]] if good in shape.fixed else shape.allowed(good) for good in range(shape.m)]
        self._exhaust_at: float = math.inf
        if oracle.market is not None and (count := math.prod(map(len, self._choices))) <= _MOST_EXHAUSTED:
            self._exhaust_at = _CONFLICTS_BEFORE_EXHAUSTING + count

    @property
    def work(self) -> int:
        """So far, at some 10 ns a unit."""
        return self._solver.work + _WORK_OF_AN_ASSIGNMENT * len(self.assignments)

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    def rule_out(self, assignment: Assignment) -> None:
        key = tuple(assignment)
        if key not in self.assignments:
            self.formula.rule_out(key)
            self.assignments[key] = None

    def enter(self, cube: Cube, conflicts: int | None = None) -> None:
        """Search this cube from now on, and stop to SPLIT it after so many conflicts."""
        self.cube = cube
        literals = []
        for block, form, holds in cube:
            literal = self._solver.positive(block, form)
            literals.append(literal if holds else negation(literal))
        self._solver.assume(literals, conflicts)

    def halves(self, cube: Cube) -> list[Cube]:
        """After SPLIT."""
        block, form = self._solver.split_atom
        return [[*cube, (block, form, holds)] for holds in (True, False)]

    def run(self, work: float) -> str:
        until = self.work + work
        while self.work < until:
            self.oracle.poll()
            if self._solver.conflicts > self._exhaust_at and not self.donations:
                self._rule_out_all()
            outcome = self._solver.run(int(min(until - self.work, _WORK_BETWEEN_POLLS)) + 1)
            if outcome == search.REFUTED:
                return COVERED
            if outcome == search.SPLIT:
                return SPLIT
            if outcome == search.SATISFIED and not self._answer():
                return FAILS
        return PAUSED

    def _rule_out_all(self) -> None:
        """In a long search over few assignments, those that no valuation has called for yet shorten the rest."""
        self._exhaust_at = math.inf
        for assignment in itertools.product(*self._choices):
            self.oracle.poll()
            if assignment not in self.assignments:
                self.formula.rule_out(assignment)

    def _answer(self) -> bool:
        self.valuation = self.formula.valuation()
        fair = self.oracle.fair_assignments(self.valuation, self.donations)
        if any(tuple(assignment) in self.assignments for assignment in fair):
            raise AssertionError("the search over signs takes a fair assignment for unfair")
        for assignment in fair:
            self.rule_out(assignment)
        return bool(fair)
