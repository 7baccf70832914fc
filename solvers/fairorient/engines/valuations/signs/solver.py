"""The interface of the search over signs: make literals, add clauses, and search.

A `Form` is one integer that has the coefficient of column k as its k-th digit, in a base so large that no digit
carries. So forms are added, scaled and compared as integers are.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from fairorient.engines.valuations.signs import search
from fairorient.engines.valuations.signs.state import BY_MULTIPLIERS, FOR_GOOD, HEADER, NONE, Counters, State, negation
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import unchecked
from fairorient.runtime.records import fields, single

Form = int
Literal = int

#: Variable 0 is true.
ALWAYS = 0
NEVER = 1

_PER_VARIABLE = {
    np.int32: "block first_term level position reason heap_place earlier_bound first_watch watches watch_room "
    "heap trail level_start clause marked stack cube",
    np.int8: "phase mark value",
    np.int64: "level_stamp",
    np.float64: "activity",
}
_FIRST_VARIABLES = 256
_MOST_RELATED = 64
_POOL_WORDS_A_LITERAL = 8
_MOST_ARENA_WORDS = 2**31 // _POOL_WORDS_A_LITERAL
_NO_SPLIT = 2**62
# Plain Python does less work between two polls.
_PLAIN_SLOWDOWN = 200


class Step(NamedTuple):
    """A clause of a proof."""

    number: int
    literals: Sequence[Literal]
    #: Of a lemma: with these, the negations of its literals add up to a contradiction.
    multipliers: Sequence[int] = ()
    #: Of a derived clause: the numbers of those that unit propagation needs, in order.
    hints: Sequence[int] = ()
    #: Of a given clause: what `add` was told.
    origin: Any = None
    #: Whether its one hint has made its one literal true for good. No later step cites it, but any may rely on that.
    is_for_good: bool = False


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(search.search_signs)


class SignSolver:
    def __init__(
        self, sizes: Sequence[int], largest: int, *, generic: bool, nonnegative: Sequence[int], logs: bool = False
    ) -> None:
        """For blocks of these sizes and coefficients up to `largest`. Each block's first so many columns are
        `nonnegative`.
        """
        self._digit_bits = largest.bit_length() + 3
        self._generic = generic
        self._nonnegative = nonnegative
        self._literals: list[dict[Form, Literal]] = [{0: NEVER} for _ in sizes]
        #: By variable: an atom's block and form, or None.
        self.atoms: list[tuple[int, Form] | None] = []
        self._inbox: list[int] = []
        self._terms = 0
        #: With `logs`: the clauses in the inbox with their places there, and the steps so far.
        self._unnumbered: list[tuple[int, Step]] = []
        self._steps: list[Step] = []
        self._logs = logs
        self.logged_words = 0
        self._state = _first_state(sizes)
        self._at: Any = fields(self._state.at)
        self._at.blocks = len(sizes)
        self._at.is_generic = generic
        self._at.logs = logs
        self._at.increment = 1.0
        self._at.split_at = _NO_SPLIT
        widest = math.isqrt(2**60 // (largest * max(sizes, default=1) ** 2 + 1))
        self._at.widest = widest
        self._is_plain = False
        if widest < largest:
            self._widen()
        self.new_variable()
        self.add([ALWAYS], "true")
        #: By block: its nonnegative columns, each with the literal that says so.
        self._signs: list[list[tuple[Form, Literal]]] = [[] for _ in sizes]
        for block, count in enumerate(nonnegative):
            for column in range(count):
                self._add_sign(block, self.unit(column))

    def _add_sign(self, block: int, unit: Form) -> None:
        """Generic columns are above 0, and others are not below it."""
        if self._generic:
            sign = self._new_atom(block, unit)
            self._literals[block][unit] = ALWAYS
        else:
            sign = negation(self._new_atom(block, -unit))
        self._literals[block][-unit] = NEVER
        self.add([sign], "domain")
        self._signs[block].append((unit, sign))

    def unit(self, column: int) -> Form:
        return 1 << (self._digit_bits * column)

    def terms(self, form: Form) -> list[tuple[int, int]]:
        """Its columns, each with its coefficient."""
        bits = self._digit_bits
        half = 1 << (bits - 1)
        mask = 2 * half - 1
        terms = []
        while form:
            column = ((form & -form).bit_length() - 1) // bits
            coefficient = (((form >> (bits * column)) + half) & mask) - half
            terms.append((column, coefficient))
            form -= coefficient << (bits * column)
        return terms

    def new_variable(self) -> Literal:
        self._inbox += (search.VARIABLE, 1, NONE)
        self.atoms.append(None)
        return 2 * len(self.atoms) - 2

    def positive(self, block: int, form: Form) -> Literal:
        """That the form is above 0."""
        literal = self._literals[block].get(form)
        if literal is None:
            literal = self._literals[block][form] = self._by_signs(block, form)
        return literal

    def nonnegative(self, block: int, form: Form) -> Literal:
        return negation(self.positive(block, -form))

    def _by_signs(self, block: int, form: Form) -> Literal:
        """A constant if the signs of the columns decide it, and otherwise a new atom."""
        terms = self.terms(form)
        if terms[-1][0] < self._nonnegative[block]:
            coefficients = [coefficient for _, coefficient in terms]
            if max(coefficients) < 0:
                return NEVER
            if self._generic and min(coefficients) > 0:
                return ALWAYS
        literal = self._new_atom(block, form, terms)
        self._relate(block, form, literal)
        return literal

    def _new_atom(self, block: int, form: Form, terms: list[tuple[int, int]] | None = None) -> Literal:
        terms = terms or self.terms(form)
        self._inbox += (search.VARIABLE, 1 + 2 * len(terms), block)
        self._inbox += itertools.chain.from_iterable(terms)
        self._terms += len(terms)
        literal = 2 * len(self.atoms)
        self.atoms.append((block, form))
        self._literals[block][form] = literal
        if self._generic:
            self._literals[block][-form] = negation(literal)
        return literal

    def _relate(self, block: int, form: Form, literal: Literal) -> None:
        """A positive form stays positive if a nonnegative column is added. These lemmas spare the simplex much."""
        known = self._literals[block].get
        for unit, sign in self._signs[block][:_MOST_RELATED]:
            greater = known(form + unit, NEVER)
            if greater > NEVER:
                self._add(search.LEMMA, (negation(literal), greater, negation(sign)), None)
            lesser = known(form - unit, NEVER)
            if lesser > NEVER:
                self._add(search.LEMMA, (negation(lesser), literal, negation(sign)), None)

    def add(self, literals: Sequence[Literal], origin: Any) -> None:
        """A clause without repeated literals. A proof names its `origin`."""
        self._add(search.CLAUSE, literals, origin)

    def _add(self, kind: int, literals: Sequence[Literal], origin: Any) -> None:
        if self._logs:
            multipliers = [1] * len(literals) if kind == search.LEMMA else []
            self._unnumbered.append((len(self._inbox), Step(NONE, literals, multipliers, origin=origin)))
        self._inbox += (kind, len(literals))
        self._inbox += literals

    def assume(self, cube: Sequence[Literal], conflicts: int | None = None) -> None:
        """Search under these literals from now on, and ask for a split after so many conflicts."""
        self._inbox += (search.CUBE, len(cube), *cube)
        self._at.split_at = _NO_SPLIT if conflicts is None else self._at.conflicts + conflicts

    @property
    def work(self) -> int:
        """So far, at some 10 ns a unit."""
        return int(self._at.work)

    @property
    def conflicts(self) -> int:
        return int(self._at.conflicts)

    @property
    def split_atom(self) -> tuple[int, Form]:
        """After SPLIT."""
        atom = self.atoms[self._at.split_atom]
        assert atom is not None
        return atom

    def point(self) -> list[int]:
        """After SATISFIED: a value for each column, block after block, under which all clauses hold."""
        return self._state.point.tolist()

    def run(self, work: int) -> int:
        """Returns one of the outcomes that `search` names."""
        self._make_room()
        state = self._state
        if self._is_plain:
            inbox: Any = self._inbox
            outcome = search.run(state, inbox, self.work + work // _PLAIN_SLOWDOWN, len(state.arena), len(state.log))
        else:
            inbox = np.array(self._inbox, np.int64)
            outcome = _kernel()(state, inbox, self.work + work)
        self._inbox = []
        if self._logs:
            self._collect_steps(inbox)
        if outcome == search.PAUSED and self._at.is_too_wide:
            self._widen()
        return outcome

    def _widen(self) -> None:
        """Go on in plain Python, whose integers have no limit."""
        counters = SimpleNamespace(**{name: getattr(self._at, name) for name in Counters.dtype.names})
        counters.widest = math.inf
        counters.is_too_wide = False
        self._at = counters
        self._state = State(self._at, *(array.astype(object) for array in self._state[1:]))
        self._is_plain = True

    def _make_room(self) -> None:
        state = self._state
        variables = len(self.atoms)
        needs: dict[str, int] = {}
        if 2 * variables + 2 > len(state.value):
            needs |= dict.fromkeys(" ".join(_PER_VARIABLE.values()).split(), 4 * variables + 4)
        if self._terms > len(state.column):
            needs |= {"column": 2 * self._terms, "coefficient": 2 * self._terms}
        incoming = HEADER * len(self._inbox) // 2 + 2 * search.headroom(variables)
        words = self._at.arena_top + incoming
        if words > len(state.arena):
            if 2 * words > _MOST_ARENA_WORDS:
                raise Stopped("memout", "the search has more clauses than it can address")
            needs |= {"arena": 2 * words, "pool": 2 * words * _POOL_WORDS_A_LITERAL}
        if self._logs and incoming > len(state.log):
            needs["log"] = max(4 * incoming, 2**18)
        if needs:
            self._state = state._replace(**{name: self._grown(name, size) for name, size in needs.items()})

    def _grown(self, name: str, size: int) -> Any:
        array = getattr(self._state, name)
        used = self._at.pool_top if name == "pool" else len(array)
        longer = np.zeros(size, array.dtype)
        longer[:used] = array[:used]
        return longer

    def _collect_steps(self, inbox: Any) -> None:
        for place, step in self._unnumbered:
            if inbox[place] >= 0:  # It did not come after a refutation.
                self._steps.append(step._replace(number=int(inbox[place])))
        self._unnumbered = []
        self.logged_words += len(inbox) + self._at.log_top
        self._steps += _logged_steps(self._state.log[: self._at.log_top].tolist())
        self._at.log_top = 0

    def steps(self) -> list[Step]:
        """With `logs`: all clauses so far, in order. After a refutation without a cube, the last is empty."""
        return sorted(self._steps, key=lambda step: step.number)


def _logged_steps(log: list[int]) -> Iterator[Step]:
    place = 0
    while place < len(log):
        kind, number, size = log[place : place + 3]
        place += 3 + size
        literals = log[place - size : place]
        evidence = log[place + 1 : place + 1 + log[place]]
        place += 1 + len(evidence)
        if kind == BY_MULTIPLIERS:
            yield Step(number, literals, multipliers=evidence)
        else:
            yield Step(number, literals, hints=evidence[::-1], is_for_good=kind == FOR_GOOD)


def _first_state(sizes: Sequence[int]) -> State:
    """Each block has the columns themselves as its basis, and 0 as its point."""
    columns = sum(sizes)
    entries = [0, *itertools.accumulate(size * size for size in sizes)]
    inverse = np.zeros(entries[-1], np.int64)
    for start, size in zip(entries, sizes, strict=False):
        inverse[start : start + size * size : size + 1] = 1
    arrays: dict[str, Any] = {
        name: np.zeros(2 * _FIRST_VARIABLES, dtype) for dtype, names in _PER_VARIABLE.items() for name in names.split()
    }
    return State(
        at=single(Counters.dtype),
        column=np.zeros(0, np.int32),
        coefficient=np.zeros(0, np.int64),
        first_column=np.array([0, *itertools.accumulate(sizes)], np.int32),
        first_entry=np.array(entries, np.int64),
        determinant=np.ones(len(sizes), np.int64),
        latest_bound=np.full(len(sizes), NONE, np.int32),
        verified=np.zeros(len(sizes), np.int32),
        point=np.zeros(columns, np.int64),
        basis=np.full(columns, NONE, np.int32),
        slope=np.zeros(columns, np.int64),
        multiplier=np.zeros(columns + 1, np.int64),
        inverse=inverse,
        arena=np.zeros(0, np.int32),
        pool=np.zeros(0, np.int32),
        log=np.zeros(0, np.int64),
        **arrays,
    )
