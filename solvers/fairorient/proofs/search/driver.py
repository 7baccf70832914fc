"""The search as the prover sees it: it follows a growing formula, and makes room for itself."""

import functools
import itertools
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, good_of, side_of
from fairorient.proofs.checker import Formula
from fairorient.proofs.search import facts, loop
from fairorient.proofs.search.refutation import Refutation, Trimmer
from fairorient.proofs.search.state import CLAUSE, COUNTS, OCCURRENCE, VARIABLE, Search
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.jit import Ids, unchecked
from fairorient.runtime.records import fields, single

_SLICE = 2_000_000
_FIRST_ROOM = 512
# A longer log would give a refutation that is too long for the checker to accept.
_LONGEST_LOG = 2**27

# The arrays that grow together, with the type of an entry, and how many entries each has for one more of the thing.
_BY_VARIABLE = {
    "variables": (VARIABLE, 1),
    "truth": (np.int8, 2),
    "first_occurrence": (np.int32, 2),
    "first_watch": (np.int32, 2),
    **dict.fromkeys(("trail", "level_start", "heap", "scope", "stack", "cursor", "marked"), (np.int32, 1)),
}
_BY_CLAUSE = {"clauses": (CLAUSE, 1), "next_watch": (np.int32, 2)}
_BY_OCCURRENCE = {"occurrences": (OCCURRENCE, 1)}
_BY_ENTRY = {"arena": (np.int32, 1)}

_entry: Callable[[Any], Any] = functools.cache(unchecked)


class Moves(NamedTuple):
    """How a model differs from the guide."""

    #: The new side of each good that moves.
    sides: dict[int, int]
    variables: Ids


def _ids(numbers: Iterable[int]) -> Ids:
    return np.fromiter(numbers, np.int32)


class Searcher:
    def __init__(self, formula: Formula, guide: bytearray, budget: Budget) -> None:
        """`guide` is the caller's list of sides, which `move_guide` must be told the changes of."""
        self._formula = formula
        self._guide = guide
        self._budget = budget
        #: By the variable that means that a good is not donated.
        self.good_kept_by: dict[int, int] = {}
        rooms = ((_BY_VARIABLE, 1), (_BY_CLAUSE, 2), (_BY_OCCURRENCE, 4), (_BY_ENTRY, 8))
        arrays: dict[str, Any] = {
            name: np.zeros(_FIRST_ROOM * room * each, dtype)
            for family, room in rooms
            for name, (dtype, each) in family.items()
        }
        self._s = Search(counts=single(COUNTS), **arrays)
        self.counts = fields(self._s.counts)
        self.counts.formula = self.counts.clauses = self.counts.arena = 1

    def _make_room(self, family: dict[str, Any], count: int) -> None:
        if count < len(getattr(self._s, next(iter(family)))):
            return
        longer: dict[str, Any] = {}
        for name, (dtype, each) in family.items():
            self._budget.reserve(2 * count * each * np.dtype(dtype).itemsize)
            array = getattr(self._s, name)
            longer[name] = np.zeros(2 * count * each, dtype)
            longer[name][: len(array)] = array
        self._s = self._s._replace(**longer)

    def catch_up(self) -> None:
        """Take in what the formula has gained. Each new good that the guide does not donate is held to that."""
        formula = self._formula
        clauses = formula.clauses[self.counts.clauses - 1 :]
        if not clauses and formula.variables == self.counts.variables:
            return
        ends: list[int] = []
        kept = []
        new_goods = len(formula.first_variable) - len(self.good_kept_by)
        for good, x in itertools.islice(reversed(formula.first_variable.items()), new_goods):
            side = self._guide[good]
            ends += (x, 2 * good, side == 0, x + 1, 2 * good + 1, side == 1)
            self.good_kept_by[x + 2] = good
            if side != CHARITY:
                kept.append(x + 2)
        literals = _ids(itertools.chain.from_iterable(clauses))
        self._make_room(_BY_VARIABLE, formula.variables + 2)
        self._make_room(_BY_CLAUSE, len(formula.clauses) + 1)
        self._make_room(_BY_OCCURRENCE, self.counts.arena + len(literals))
        self._make_room(_BY_ENTRY, self.counts.arena + len(literals))
        _entry(facts.extend)(self._s, formula.variables, _ids(ends), _ids(map(len, clauses)), literals)
        self.hold(kept)

    def hold(self, promises: list[int]) -> None:
        if promises:
            _entry(facts.hold)(self._s, _ids(promises))

    def release(self, promises: list[int]) -> None:
        if promises:
            _entry(facts.release)(self._s, _ids(promises))

    def move_guide(self, moves: Moves) -> None:
        _entry(facts.move_guide)(self._s, moves.variables)

    def try_keeping(self, promises: list[int], work: float) -> Refutation | Moves | None:
        """Whether these can be kept along with those that are held; None if that takes more work."""
        _entry(loop.begin)(self._s, _ids(promises))
        status = self._advance(self.counts.work + work)
        refutation = None
        if status == loop.REFUTED:
            refutation = Trimmer(self._s, self._formula.clauses).refutation()
        flipped = _entry(loop.finish)(self._s)
        if status != loop.SATISFIED:
            return refutation
        sides: dict[int, int] = {}
        variables: Any = self._s.variables
        for end in (variables["end"][flipped] - 1).tolist():
            if self._guide[good_of(end)] == side_of(end):
                sides.setdefault(good_of(end), CHARITY)
            else:
                sides[good_of(end)] = side_of(end)
        return Moves(sides=sides, variables=flipped)

    def _advance(self, until: float) -> int:
        counts = self.counts
        while counts.work < until:
            self._budget.poll()
            status: int = _entry(loop.advance)(self._s, int(min(_SLICE, until - counts.work)))
            if status == loop.NEEDS_ROOM:
                if counts.arena > _LONGEST_LOG:
                    raise Stopped("memout", "the proof would be too large to check")
                self._make_room(_BY_CLAUSE, counts.clauses)
                self._make_room(_BY_ENTRY, counts.arena + 2 * counts.variables)
            elif status != loop.PAUSED:
                return status
        return loop.PAUSED
