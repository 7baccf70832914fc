"""The two ways in which the general search minimises, each on one program."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast

import numpy as np

from fairorient.engines.general import entries
from fairorient.engines.general.aims import Aim
from fairorient.engines.general.formulation import Literal
from fairorient.engines.general.frozen import LP_SCRATCH, frozen, thawed
from fairorient.engines.general.relaxation import entries as relaxation
from fairorient.engines.general.relaxation.branching import FIRST_ROUNDS
from fairorient.engines.general.relaxation.state import Lp, lp_with_room, new_factors, new_lp
from fairorient.engines.general.search.cores import Cores, Summand, Tally
from fairorient.engines.general.search.state import FOUND, NEEDS_ROOM, REFUTED, Item, minus, plus
from fairorient.engines.general.search.storage import refilled
from fairorient.runtime.records import fields

TICKS_PER_WORK = 4
_TICKS_BETWEEN_POLLS = 1_500_000
# Of a return to Python with a solution.
_TICKS_PER_FIND = 6000
_TICKS_PER_FIND_AND_END = 3


class Descent:
    """It looks for anything below the part's best cost, again and again. The others add a lower bound to that."""

    def __init__(self, aim: Aim) -> None:
        self.aim = aim
        self.formulation = aim.formulation
        #: Whether nothing is left below the part's best cost.
        self.is_over = False
        self._reported = 0

    @property
    def lower(self) -> float:
        """A bound on whatever is below the part's best cost, within this program."""
        if self.is_over:
            return math.inf
        return self.aim.true_bound(self._least_cost())

    def _least_cost(self) -> int:
        return 0

    def run(self, work: float) -> float:
        formulation = self.formulation
        counts = formulation.counts
        part = self.aim.part
        slowdown = formulation.arithmetic.slowdown
        end = counts.ticks + work * TICKS_PER_WORK / slowdown
        try:
            while not self.is_over and not part.settled and counts.ticks < end:
                formulation.budget.poll()
                self._heed_best()
                status = self._advance(math.ceil(min(end, counts.ticks + _TICKS_BETWEEN_POLLS / slowdown)))
                self.is_over = status == REFUTED
                if status == NEEDS_ROOM:
                    formulation.grow()
                elif status == FOUND:
                    counts.ticks += (
                        _TICKS_PER_FIND + _TICKS_PER_FIND_AND_END * len(formulation.market.agent)
                    ) // slowdown
                    self._take_in()
                elif self.dividing_literal():
                    break
        finally:
            done = (counts.ticks - self._reported) * slowdown / TICKS_PER_WORK
            self._reported = counts.ticks
        return done + 1

    def saved(self) -> list[Any]:
        """Its state, as arrays of their own."""
        return [np.array(array) for array in (*self.formulation.saved(), *self._own_arrays())]

    def load(self, state: list[Any]) -> None:
        arrays = iter(state)
        self.formulation.load(arrays)
        self._load_own(arrays)
        self.aim.forget_what_was_asked()
        self.is_over = False
        self._reported = self.formulation.counts.ticks

    def _own_arrays(self) -> Iterable[Any]:
        return ()

    def _load_own(self, arrays: Iterator[Any]) -> None:
        pass

    def dividing_literal(self) -> Literal | None:
        """One by which the search asks to be divided before it goes on."""
        return None

    def most_active_literal(self) -> Literal | None:
        """At level 0: of the most active Boolean that is open, if any has been in a conflict."""
        search: Any = self.formulation.search
        free = self.formulation.counts.free
        is_open = search.variables["is_boolean"][:free] & (search.low[: 2 * free].reshape(-1, 2).sum(axis=1) != 0)
        activity = np.where(is_open, search.variables["activity"][:free], 0)
        if not activity.any():
            return None
        return plus(int(activity.argmax())), 1

    def confine(self, literal: Literal) -> None:
        self.formulation.add_clause([literal])

    def _heed_best(self) -> None:
        self.aim.ask_for_better()

    def _advance(self, until: int) -> int:
        return int(self.formulation.arithmetic.call(entries.search_on, self.formulation.search, until))

    def _take_in(self) -> None:
        self.aim.take_in(self.formulation.takers())


class ByCores(Descent):
    """For a cost of donations or prices. Its program has no ceiling, so that a round can end with any solution."""

    def __init__(self, aim: Aim) -> None:
        super().__init__(aim)
        formulation = self.formulation
        self.cores = self._new_cores()
        self._tally = formulation.arithmetic.fields(self.cores.tally)
        formulation.arithmetic.call(
            entries.begin_cores, formulation.search, self.cores, formulation.cost, aim.part.upper - 1
        )

    def _new_cores(self) -> Cores:
        arithmetic = self.formulation.arithmetic
        sides = len(self.formulation.search.sides)
        return Cores(
            arithmetic.single(Tally), arithmetic.records(Summand, sides), arithmetic.unset_records(Item, sides)
        )

    def _least_cost(self) -> int:
        return int(self._tally.lower)

    def _own_arrays(self) -> Iterable[Any]:
        return frozen(self.cores, {"members": self._tally.members})

    def _load_own(self, arrays: Iterator[Any]) -> None:
        self.cores = thawed(Cores, arrays)
        self._tally = fields(self.cores.tally)

    def _heed_best(self) -> None:
        ceiling = self.aim.part.upper - 1
        if ceiling < self._tally.ceiling:
            self._tally.ceiling = ceiling
            self.formulation.forbid_debts()

    def _call(self, entry: Callable[..., Any], argument: int) -> Any:
        formulation = self.formulation
        if len(self.cores.summands) < len(formulation.search.sides):
            self.cores = refilled(self._new_cores(), self.cores)
        return formulation.arithmetic.call(entry, formulation.search, self.cores, argument)

    def _advance(self, until: int) -> int:
        return int(self._call(entries.minimise, until))

    def _take_in(self) -> None:
        if self.aim.take_in(self.formulation.takers()):
            self._heed_best()
            self._call(entries.open_round, self.aim.part.upper - 1)


class ByBranching(Descent):
    """Branch and cut, for values that words hold."""

    def __init__(self, aim: Aim) -> None:
        super().__init__(aim)
        formulation = self.formulation
        columns = formulation.counts.free
        lines = formulation.market.m + 2 * formulation.market.n + 16
        entries = 4 * columns + 4 * lines
        self.lp = new_lp(columns, len(formulation.search.variables), lines, entries, 16 * lines, formulation.budget)
        unit = float(np.abs(formulation.market.value).max(initial=1))
        formulation.arithmetic.call(relaxation.begin_lp, formulation.search, self.lp, formulation.cost, unit)
        self._gauges = fields(self.lp.gauges)
        self._gauges.pauses_at_root = formulation.pays

    def _least_cost(self) -> int:
        return self._gauges.lower

    def _own_arrays(self) -> Iterable[Any]:
        self._gauges.is_factored = False
        return frozen(
            self.lp._replace(factors=cast(Any, np.empty(0))),
            dict.fromkeys(LP_SCRATCH, 0) | {"implications": self._gauges.implications},
        )

    def _load_own(self, arrays: Iterator[Any]) -> None:
        lp = thawed(Lp, arrays)
        self._gauges = fields(lp.gauges)
        self.lp = lp._replace(factors=new_factors(len(lp.lines), self._gauges.most_eta_entries))

    def dividing_literal(self) -> Literal | None:
        """All payments hang on the highest one, and cuts are strong only where the relaxation has that at a bound."""
        formulation = self.formulation
        if not formulation.pays or self._gauges.pauses_at_root or self._gauges.nodes or self.is_over:
            return None
        highest = formulation.first_extra - 1
        low = formulation.search.low
        point = float(self.lp.point[highest])
        if not low[plus(highest)] + 0.01 < point < -low[minus(highest)] - 0.01:
            return None
        return plus(highest), math.floor(point) + 1

    def confine(self, literal: Literal) -> None:
        super().confine(literal)
        if self.formulation.pays and not self._gauges.nodes:
            self._gauges.pauses_at_root = True
            self._gauges.rounds_left = FIRST_ROUNDS
            self._gauges.stalls = 0

    def _advance(self, until: int) -> int:
        formulation = self.formulation
        self.lp = lp_with_room(self.lp, len(formulation.search.variables), formulation.budget)
        return int(formulation.arithmetic.call(relaxation.branch_and_cut, formulation.search, self.lp, until))
