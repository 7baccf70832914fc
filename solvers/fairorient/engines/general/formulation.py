"""A part's question as a program, which grows by what the solutions of its relaxations turn out to break."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from fairorient.core.market import NOBODY, Market
from fairorient.core.part import Part
from fairorient.core.rules import OTHERS_ZERO
from fairorient.core.subsidies import Subsidy
from fairorient.engines.general import entries, incidence
from fairorient.engines.general.constraints import CEILING, OTHER, Encoding, Names, Outline
from fairorient.engines.general.frozen import SEARCH_COUNTS, SEARCH_SCRATCH, frozen, thawed
from fairorient.engines.general.search.state import NONE, Item, Search, minus, opposite
from fairorient.engines.general.search.storage import Room, new_search, with_room
from fairorient.runtime.jit import Ids

#: A side and its least value.
Literal = tuple[int, int]

_TICKS_BETWEEN_POLLS = 2_000_000
# All views are added at once if they have no more terms and literals than this.
_EAGER_SIZE = 60_000
_EAGER_SIZE_PER_END = 12


class Formulation:
    """`extras` has the upper bound of each further variable whose value is to be added to the cost."""

    def __init__(
        self, part: Part, market: Market, draft: Ids, extras: Sequence[int] = (), *, seed: int = 0, logs: bool = False
    ) -> None:
        self.part = part
        self.market = market
        self.budget = part.attempt.budget
        self.arithmetic = arithmetic = market.arithmetic
        self._arrays = arithmetic.adopt(market)
        self._incidence = incidence.incidence_of(self._arrays, arithmetic)
        views, size = arithmetic.call(incidence.size_of_views, self._arrays, self._incidence)
        ends = len(market.agent)
        is_eager = size <= _EAGER_SIZE + _EAGER_SIZE_PER_END * ends
        cost = part.attempt.cost
        self.pays = isinstance(cost, Subsidy)
        most_paid = max(0, cost.most_paid(part.upper)) if isinstance(cost, Subsidy) else NONE
        self._encoding = self._new_encoding()
        self.search = new_search(
            arithmetic, self._first_room(views * is_eager, int(size) * is_eager, logs), self.budget
        )
        self.counts = arithmetic.fields(self.search.counts)
        self.counts.logs = logs
        extra = np.array(extras, arithmetic.word)
        self.call_on_encoding(entries.begin, self._ids(draft), extra, most_paid, seed % 2**30)
        outline = arithmetic.fields(self._encoding.outline)
        #: The sum for the cost.
        self.cost: int = outline.cost
        self.first_extra: int = outline.first_extra
        has_chores = bool(self._incidence.chores.any())
        self._minds_debts = has_chores and any(rule & OTHERS_ZERO for rule in self._rules())
        #: Whether a solution of the program may still break a view.
        self._lacks_views = len(market.conditions) > 0 and (not is_eager or has_chores)
        if market.has_shares:
            self._lacks_views |= bool(np.diff(self._incidence.first_cared[: market.n + 1]).max(initial=0))
            self._add_views(np.repeat(np.arange(market.n, dtype=np.int32), 2))
        self.forbid_debts()
        if is_eager and len(market.conditions):
            listed = arithmetic.unset(2 * views, np.int32)
            count = arithmetic.call(incidence.all_views, self._arrays, self._incidence, self.pays, listed)
            self._add_views(listed[: 2 * count])

    def _rules(self) -> list[int]:
        return [int(self.market.conditions[number].rule) for number in range(len(self.market.conditions))]

    def _ids(self, array: Ids) -> Any:
        return array if self.arithmetic.is_compiled else array.astype(object)

    def _new_encoding(self) -> Encoding:
        arithmetic = self.arithmetic
        market = self.market
        return Encoding(
            outline=arithmetic.single(Outline),
            takes=arithmetic.unset(len(market.agent), np.int32),
            names=arithmetic.unset_records(Names, market.n),
            drops=arithmetic.unset_records(Item, 2 * market.m + 1),
            seen=arithmetic.unset(market.m + 1, np.int32),
        )

    def _first_room(self, views: int, size: int, logs: bool) -> Room:
        """Enough for all that `entries.begin` adds, and about enough for the views."""
        market = self.market
        ends = len(market.agent)
        variables = ends + 2 * market.m + 6 * market.n + views + 16
        events = 4 * variables + 16
        return Room(
            variables=variables,
            terms=4 * ends + 3 * market.m + 12 * market.n + size + 2 * views + 16,
            clauses=size // 2 + variables,
            literals=size + 4 * variables,
            events=events,
            log=logs * 20 * events,
        )

    def _call(self, entry: Callable[..., Any], *arguments: Any) -> Any:
        return self.arithmetic.call(entry, self.search, self._arrays, *arguments)

    def call_on_encoding(self, entry: Callable[..., Any], *arguments: Any) -> Any:
        return self._call(entry, self._incidence, self._encoding, *arguments)

    def grow(self) -> None:
        self.search = with_room(self.search, self.arithmetic, self.budget)

    def _insist(self, entry: Callable[..., int], *arguments: Any) -> int:
        while (outcome := self.arithmetic.call(entry, self.search, *arguments)) == entries.NO_ROOM:
            self.grow()
        return int(outcome)

    def _add_views(self, views: Ids) -> None:
        views = self._ids(views)
        while len(views):
            self.budget.poll()
            until = self.counts.ticks + _TICKS_BETWEEN_POLLS // self.arithmetic.slowdown
            added = self.call_on_encoding(entries.add_views, views, self.pays, until)
            views = views[2 * added :]
            if len(views) and self.counts.ticks <= until:
                self.grow()

    def forbid_debts(self) -> None:
        """As far as the best known cost allows."""
        if self._minds_debts:
            most_donated = 0 if self.part.attempt.complete else self.part.upper - 1
            self._insist(entries.forbid_debts, self._arrays, self._incidence, self._encoding, most_donated)

    def add_sum(self, terms: Sequence[tuple[int, int]], constant: int = 0) -> int:
        """Of sides with their weights."""
        sides, weights = self._columns(terms)
        return self._insist(entries.add_sum, sides, weights, constant)

    def add_clause(self, literals: Sequence[Literal], cause: int = OTHER) -> None:
        self._insist(entries.add_clause, *self._columns(list(dict(literals).items())), cause)

    def _columns(self, pairs: Sequence[tuple[int, int]]) -> tuple[Any, Any]:
        word = self.arithmetic.word
        return np.array([first for first, _ in pairs], word), np.array([second for _, second in pairs], word)

    def limit_cost(self, ceiling: int) -> None:
        self.add_clause([(minus(self.cost), -ceiling)], CEILING)

    def takes(self, end: int) -> Literal:
        side = int(self._encoding.takes[end])
        return side, 1 - (side & 1)

    def lacks(self, end: int) -> Literal:
        side = opposite(int(self._encoding.takes[end]))
        return side, 1 - (side & 1)

    def deficit(self, agent: int) -> int:
        """The sum that is minus an agent's revenue."""
        return int(self._encoding.names[agent].deficit)

    def earns(self, agent: int, least: int) -> Literal:
        return minus(self.deficit(agent)), least

    def takers(self) -> Ids:
        """Those of the draft."""
        takers = self.arithmetic.unset(self.market.m, np.int32)
        self._call(entries.read_takers, self._encoding, takers)
        return takers.astype(np.int32, copy=False)

    def draft(self, takers: Ids) -> None:
        self._call(entries.draft_takers, self._encoding, self._ids(takers))

    def adopt(self, values: list[int]) -> None:
        """Another solver's values of the free variables, for a program that the general search is not run on."""
        self.search.draft[: len(values)] = values

    def saved(self) -> Iterator[Any]:
        """At level 0, as arrays."""
        self.arithmetic.call(entries.undo_decisions, self.search)
        used = {name: times * getattr(self.counts, count) for name, (count, times) in SEARCH_COUNTS.items()}
        yield from frozen(self.search, used | dict.fromkeys(SEARCH_SCRATCH, 0))
        yield from frozen(self._encoding, {"drops": 0, "seen": 0})

    def load(self, saved: Iterator[Any]) -> None:
        """The inverse of `saved`, for the same part."""
        self.search = thawed(Search, saved)
        self._encoding = thawed(Encoding, saved)
        self.counts = self.arithmetic.fields(self.search.counts)

    def rule_out(self, takers: Ids, goods: Any = slice(None)) -> None:
        """Not all of these goods go to their takers."""
        self.add_clause([self.lacks(end) for end in takers[goods].tolist()])

    def add_broken_views(self, takers: Ids) -> bool:
        """Returns whether the assignment breaks any, with the draft's payments."""
        if not self._lacks_views:
            return False
        market = self.market
        paid = np.zeros(market.n, market.value.dtype)
        if self.pays:
            paid = self.search.draft[self._encoding.names[0].payment :][: market.n].copy()
        holds = np.zeros(market.n, np.int8)
        holds[market.agent[takers[takers != NOBODY]]] = 1
        order = np.argsort(-(2 * paid + holds), kind="stable").astype(np.int32)
        views = self.arithmetic.unset(2 * incidence.room_for_broken_views(market), np.int32)
        arguments = self._arrays, self._incidence, self._ids(takers), paid, self._ids(order), views
        count = self.arithmetic.call(incidence.broken_views, *arguments)
        self._add_views(views[: 2 * count])
        claimants = self._short_of_shares(takers) if market.has_shares else np.empty(0, np.int32)
        self._add_views(np.repeat(claimants, 2))
        return bool(count or len(claimants))

    def _short_of_shares(self, takers: Ids) -> Ids:
        market = self.market
        is_taken = np.zeros(len(market.agent), bool)
        is_taken[takers] = True
        reliefs = np.zeros(market.n, market.value.dtype)
        np.maximum.at(reliefs, market.agent, np.where(is_taken, -market.value, market.value))
        return np.flatnonzero(market.revenues(takers) + reliefs < market.share).astype(np.int32)
