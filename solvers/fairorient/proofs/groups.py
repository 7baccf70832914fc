"""Raising the bound, one group at a time. `checker` says what promises, groups and limits are.

The work follows a fair orientation, the *guide*. All promises that it keeps are held, and each good that it
donates is tried in turn: either that good can be kept too, and the guide improves, or a group shows that it cannot.
The guide breaks exactly one promise of that group, and so keeps its limits. In the end the bound meets the guide.
Views and limits enter the formula only once a model breaks them.
"""

import itertools
import math
from typing import Any

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of
from fairorient.model.fairness import Notion
from fairorient.proofs.bundles import Bundles
from fairorient.proofs.checker import HINT_LITERALS_A_UNIT, TRUE, Formula, Graph, Sum
from fairorient.proofs.graphs import nearest_first
from fairorient.proofs.search.driver import Moves, Searcher
from fairorient.proofs.search.refutation import Refutation
from fairorient.proofs.views import Views
from fairorient.runtime.budget import Budget, Stopped

_FIRST_WORK = 20_000
_GROWTH = 4
# After so many models for one good, views and limits are added ahead of need, for ever more agents.
_PATIENT_ROUNDS = 6
_MOST_HINTS = 25_000_000


def _cost_of_long_hints(formula: Formula, refutation: Refutation) -> int:
    """At most what the checker will charge for reading a refutation."""
    cost = 0
    lemmas: list[list[int]] = []
    for lemma, hints in refutation.steps:
        for hint in hints:
            clause = formula.clauses[hint] if hint >= 0 else lemmas[~hint]
            cost += len(clause) // HINT_LITERALS_A_UNIT
        if lemma:
            lemmas.append(lemma)
    return cost


class Groups:
    def __init__(self, graph: Graph, notion: Notion, sides: bytes, budget: Budget) -> None:
        self._graph = graph
        self._budget = budget
        self._formula = Formula(graph, notion.name)
        self.guide = Bundles(graph, notion, sides)
        self._searcher = Searcher(self._formula, self.guide.sides, budget)
        self._steps: list[list[Any]] = []
        self._views = Views(self._formula, self.guide, self._steps)
        #: Donated goods that are in no group yet, and that somebody could take.
        self._pending = {good: None for good, side in enumerate(sides) if side == CHARITY and self._open_sides(good)}
        #: By the variable of a limit that is held: its number, and its group.
        self._limits: dict[int, tuple[int, int]] = {}
        self._limit_count = 0
        #: By group: how many of its promises are kept, and how many its last limit asks for.
        self._kept: list[tuple[Sum, int]] = []
        #: By good: its group, while that has no limit in the formula.
        self._unlimited: dict[int, int] = {}
        self._goods: list[list[int]] = []
        self._wanted = 0
        self._hints = 0
        self._proved_steps = 0

    @property
    def count(self) -> int:
        return len(self._kept)

    @property
    def steps(self) -> list[list[Any]]:
        """Up to the last group."""
        return self._steps[: self._proved_steps]

    def find(self, wanted: int) -> None:
        """So many groups, or else a guide that donates too little for that. Easy goods come first."""
        self._wanted = wanted
        if len(self._pending) > 1:
            self._try_each(_FIRST_WORK, disjoint=True)
        work = _FIRST_WORK
        while self.count < wanted <= self.count + len(self._pending):
            if self.count + 1 == wanted:
                # The last group needs no limits, so the guide may break any number of its promises.
                self._try(list(self._pending), math.inf, disjoint=False)
            else:
                self._try_each(work, disjoint=False)
                work *= _GROWTH

    def _try_each(self, work: float, *, disjoint: bool) -> None:
        for good in list(self._pending):
            if good in self._pending and self.count < self._wanted:
                self._try([good], work, disjoint=disjoint)

    def _open_sides(self, good: int) -> list[int]:
        return [side for side in (0, 1) if not self._graph.closed[end_of(good, side)]]

    def _try(self, goods: list[int], work: float, *, disjoint: bool) -> None:
        """Settle pending goods, unless that takes more work, or limits although groups are to be disjoint."""
        rounds = 0
        reach = 0
        while True:
            outcome = self._search(goods, work)
            if isinstance(outcome, Refutation):
                self._add_group(outcome)
            if not isinstance(outcome, Moves):
                return
            before = {moved: self.guide.sides[moved] for moved in outcome.sides}
            donated = [moved for moved, side in outcome.sides.items() if side == CHARITY]
            crowded = {self._unlimited[moved]: None for moved in donated if moved in self._unlimited}
            unhappy = self._forbid_envies(outcome.sides, before)
            if not unhappy and not crowded:
                self._adopt(outcome)
                return
            if not unhappy and disjoint:
                return
            rounds += 1
            reach += len(unhappy)
            if rounds > _PATIENT_ROUNDS:
                reach = min(len(self._graph.ends), reach + reach // 2 + int(self._searcher.counts.conflicts))
                crowded |= self._look_ahead(outcome, reach)
            if not disjoint:
                self._add_limits(list(crowded))

    def _look_ahead(self, moves: Moves, reach: int) -> dict[int, None]:
        """Add the views of so many agents around the moves. Returns the groups there that have no limit yet."""
        graph = self._graph
        starts = (graph.agent[end_of(good, 0)] for good in moves.sides)
        groups: dict[int, None] = {}
        for judge in itertools.islice(nearest_first(graph, starts), reach):
            self._views.add_all(judge)
            goods = map(good_of, graph.ends[judge])
            groups.update((self._unlimited[good], None) for good in goods if good in self._unlimited)
        return groups

    def _search(self, goods: list[int], work: float) -> Refutation | Moves | None:
        """A good that the formula does not know yet can go anywhere."""
        self._searcher.catch_up()
        unknown = {good: self._open_sides(good)[0] for good in goods if good not in self._formula.first_variable}
        if unknown:
            self._budget.poll()
            return Moves(sides=unknown, variables=np.empty(0, np.int32))
        return self._searcher.try_keeping(list(map(self._formula.kept, goods)), work)

    def _forbid_envies(self, sides: dict[int, int], before: dict[int, int]) -> list[int]:
        """Add the views of those who would not accept these moves, and say who they are."""
        try:
            self._move(sides)
            envies = self.guide.envies_after(sides)
            self._views.forbid(envies)
        finally:
            self._move(before)
        return list(envies)

    def _move(self, sides: dict[int, int]) -> None:
        for good, side in sides.items():
            self.guide.move(good, side)

    def _adopt(self, moves: Moves) -> None:
        self._move(moves.sides)
        self._searcher.move_guide(moves)
        placed = [good for good, side in moves.sides.items() if side != CHARITY and good in self._pending]
        for good in placed:
            del self._pending[good]
        self._searcher.hold([self._formula.kept(good) for good in placed if good in self._formula.first_variable])

    def _add_group(self, refutation: Refutation) -> None:
        self._hints += sum(len(lemma) + len(hints) for lemma, hints in refutation.steps)
        if self._hints > _MOST_HINTS:
            raise Stopped("memout", "the proof would be too large to check")
        self._graph.spend(_cost_of_long_hints(self._formula, refutation))
        goods = sorted(self._searcher.good_kept_by[x] for x in refutation.promises if x not in self._limits)
        limits = [x for x in refutation.promises if x in self._limits]
        used = [self._limits.pop(x) for x in limits]
        promises = [*map(self._formula.kept, goods), *limits]
        kept = self._formula.total([(promise, 1) for promise in promises])
        self._steps.append(["group", goods, [number for number, _ in used], refutation.steps])
        self._proved_steps = len(self._steps)
        group = self.count
        self._kept.append((kept, len(promises)))
        self._goods.append(goods)
        self._searcher.release([*(self._formula.kept(good) for good in goods if good not in self._pending), *limits])
        for good in goods:
            self._pending.pop(good, None)
        self._unlimited.update(dict.fromkeys(goods, group))
        if used and self.count < self._wanted:
            self._add_limits([group, *(earlier for _, earlier in used)])

    def _add_limits(self, groups: list[int]) -> None:
        """The next limit of each."""
        promises = []
        for group in groups:
            for good in self._goods[group]:
                self._unlimited.pop(good, None)
            kept, least = self._kept[group]
            self._kept[group] = kept, least - 1
            promise = self._formula.at_least(kept, least - 1)
            self._steps.append(["limit", group])
            if promise != TRUE:
                self._limits[promise] = self._limit_count, group
                promises.append(promise)
            self._limit_count += 1
        self._searcher.catch_up()
        self._searcher.hold(promises)
