"""The clause-learning search on a part, in slices of work."""

from fairorient.kernels.draft import Draft, empty_draft
from fairorient.kernels.formula import as_formula, sides_from_model
from fairorient.kernels.jit import Ids
from fairorient.kernels.learning import search
from fairorient.kernels.learning.state import LOWER, UPPER, WORK, new_search
from fairorient.methods.local import offer_repaired
from fairorient.methods.part import Part

_SLICE = 500_000
_BYTES_PER_GOOD = 150


class Learner:
    def __init__(self, part: Part, draft: Draft, formula: tuple[Ids, Ids, int] | None = None) -> None:
        self._part, self._exhausted = part, False
        part.question.budget.reserve(_BYTES_PER_GOOD * part.problem.m)
        if formula is None:
            self._s, self._meaning = new_search(draft, part.question.complete), None
            search.assume_no_charity(self._s)
        else:
            clauses, self._meaning, variables = formula
            self._s = new_search(draft, True, variables, 3 * len(clauses))
            search.add_clauses(self._s, clauses)

    @classmethod
    def of_formula(cls, part: Part) -> "Learner | None":
        """A search on clauses alone, if the part is a small formula in disguise."""
        if part.question.efx or not part.question.complete:
            return None
        formula = as_formula(part.problem)
        return cls(part, empty_draft(part.problem, False), formula) if formula[2] >= 0 else None

    def run(self, work: float) -> None:
        budget, count = self._part.question.budget, self._s.counts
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
        part, s = self._part, self._s
        part.prove(int(s.counts[LOWER]))
        if s.counts[UPPER] < part.upper:
            part.offer(s.best if self._meaning is None else sides_from_model(self._meaning, s.truth))
        offer_repaired(part, s.d)
