"""A search's log and its sums as Python's lists, and the steps on which its conclusion rests."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from fairorient.engines.general.formulation import Formulation
from fairorient.engines.general.search import log
from fairorient.engines.general.search.state import NONE, by_row, variable_of

#: A side, and a number that goes with it.
Pair = tuple[int, int]

_STEPS_BETWEEN_POLLS = 1000


class Step(NamedTuple):
    kind: int
    number: int
    literals: list[Pair]
    #: Positions of steps, or what `by_row` makes of a sum.
    hints: list[int]
    multiples: list[Pair]
    details: list[Pair]


def _column(records: Any, name: str, count: int) -> Any:
    if isinstance(records, np.ndarray):
        return records[name][:count]
    return np.array([getattr(record, name) for record in records[:count]], object)


class LogReader:
    def __init__(self, formulation: Formulation) -> None:
        search = formulation.search
        counts = formulation.counts
        self._poll = formulation.budget.poll
        self._kinds, self._sides, self._numbers = (
            _column(search.log, name, counts.logged) for name in ("weight", "side", "number")
        )
        starts = np.flatnonzero(self._kinds == log.STEP)
        self._starts: list[int] = starts.tolist()
        self._stops = dict(zip(self._starts, [*self._starts[1:], counts.logged], strict=False))
        self._row_of = _column(search.variables, "row", counts.variables).tolist()
        self._rows = [_column(search.rows, name, counts.rows).tolist() for name in ("start", "stop", "limit")]
        self._terms = [_column(search.terms, name, counts.terms).tolist() for name in ("side", "weight")]
        self._step_kinds: list[int] = self._sides[starts].tolist()

    def is_sum(self, variable: int) -> bool:
        return bool(self._row_of[variable] != NONE)

    def definition(self, variable: int) -> tuple[list[Pair], int]:
        """A sum's sides with their weights, and its constant."""
        start, stop, limit = (column[self._row_of[variable]] for column in self._rows)
        sides, weights = (column[start + 1 : stop] for column in self._terms)
        return list(zip(sides, weights, strict=True)), -limit

    def step(self, start: int) -> Step:
        entries = slice(start, self._stops[start])
        kinds, sides, numbers = (column[entries].tolist() for column in (self._kinds, self._sides, self._numbers))
        step = Step(sides[0], numbers[0], [], [], [], [])
        for kind, side, number in zip(kinds, sides, numbers, strict=True):
            if kind == log.HINT:
                step.hints.append(number)
            elif kind == log.LITERAL:
                step.literals.append((side, number))
            elif kind == log.MULTIPLE:
                step.multiples.append((side, number))
            elif kind == log.DETAIL:
                step.details.append((side, number))
        if step.kind == log.CLIQUE:
            earlier = step.details[0][1]
            while earlier < start:
                step.hints.append(earlier)
                earlier = self._stops[earlier]
        return step

    def _bounded_variable(self, start: int, kind: int) -> int:
        """The one that a step bounds or defines for all later steps, which rest on that without citing it."""
        if kind == log.FACT and self._kinds[start + 1] == log.LITERAL:
            return variable_of(int(self._sides[start + 1]))
        if kind in (log.CUT, log.LINEARISED, log.CLIQUE, log.SPLIT):
            return int(self._numbers[start])
        return NONE

    def needed_steps(self, variables: Iterable[int] | None) -> dict[int, Step]:
        """In order and by position: those behind the bounds of these variables, or for None behind the refutation."""
        steps = list(zip(self._starts, self._step_kinds, strict=True))
        needed: dict[int, Step] = {}
        read: set[int] = set()
        if variables is None:
            while not (steps[-1][1] == log.FACT and self._kinds[steps[-1][0] + 1] == log.HINT):
                steps.pop()
            self._need(steps[-1][0], needed, read)
        else:
            self._read(variables, read)
        for start, kind in reversed(steps):
            if start not in needed and self._bounded_variable(start, kind) in read:
                self._need(start, needed, read)
            if start in needed:
                for hint in needed[start].hints:
                    if hint < 0:
                        self._read([by_row(hint)], read)
                    elif hint not in needed:
                        self._need(hint, needed, read)
        return dict(sorted(needed.items()))

    def _need(self, start: int, needed: dict[int, Step], read: set[int]) -> None:
        """Its variables count as read from the last step that cites it, which may rest on later facts about them."""
        if len(needed) % _STEPS_BETWEEN_POLLS == 0:
            self._poll()
        step = needed[start] = self.step(start)
        self._read([side >> 1 for side, _ in step.literals], read)
        self._read([variable for variable, _ in step.multiples], read)

    def _read(self, variables: Iterable[int], read: set[int]) -> None:
        """The bounds of a sum rest on those of its terms."""
        waiting = [variable for variable in variables if variable not in read]
        while waiting:
            variable = waiting.pop()
            if variable not in read:
                read.add(variable)
                if self.is_sum(variable):
                    waiting += [side >> 1 for side, _ in self.definition(variable)[0]]
