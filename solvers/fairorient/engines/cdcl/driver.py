"""The clause-learning search on a subproblem, in slices of work."""

from fairorient.engines.cdcl import search
from fairorient.engines.cdcl.formula import as_formula, sides_from_model
from fairorient.engines.cdcl.state import LOWER, UPPER, WORK, new_search
from fairorient.engines.local_search.draft import Draft, empty_draft
from fairorient.engines.local_search.driver import propose_repaired
from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import Subproblem
from fairorient.runtime.jit import Ids

_SLICE = 500_000
_BYTES_PER_GOOD = 150


class Learner:
    def __init__(self, subproblem: Subproblem, draft: Draft, formula: tuple[Ids, Ids, int] | None = None) -> None:
        self._subproblem, self._exhausted = subproblem, False
        subproblem.attempt.budget.reserve(_BYTES_PER_GOOD * subproblem.problem.m)
        if formula is None:
            self._s, self._meaning = new_search(draft, subproblem.attempt.complete), None
            search.assume_no_charity(self._s)
        else:
            clauses, self._meaning, variables = formula
            self._s = new_search(draft, True, variables, 3 * len(clauses))
            search.add_clauses(self._s, clauses)

    @classmethod
    def of_formula(cls, subproblem: Subproblem) -> "Learner | None":
        """A search on clauses alone, if the subproblem is a small formula in disguise."""
        if (subproblem.attempt.rule == EFX) or not subproblem.attempt.complete:
            return None
        formula = as_formula(subproblem.problem)
        return cls(subproblem, empty_draft(subproblem.problem, False), formula) if formula[2] >= 0 else None

    def run(self, work: float) -> None:
        budget, count = self._subproblem.attempt.budget, self._s.counts
        until = count[WORK] + work
        try:
            while not self._exhausted and count[WORK] < until:
                budget.poll()
                status = search.advance(self._s, int(min(_SLICE, until - count[WORK] + 1)))
                if status == search.NEEDS_ROOM:
                    room = 2 * self._s.room
                    self._s = self._s._replace(room=room, arena=budget.grown(self._s.arena, room))
                self._exhausted = status in (search.PROVEN, search.EXHAUSTED)
        finally:
            self._report()

    def _report(self) -> None:
        subproblem, s = self._subproblem, self._s
        subproblem.raise_bound(int(s.counts[LOWER]))
        if s.counts[UPPER] < subproblem.upper:
            subproblem.propose(s.best if self._meaning is None else sides_from_model(self._meaning, s.truth))
        propose_repaired(subproblem, s.d)
