"""The exhaustive search as an engine: a short try on a few goods, and then turns."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import cast

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.costs import LeastRevenue
from fairorient.core.market import Market
from fairorient.core.part import Part
from fairorient.core.presolve import CHARITY_GOALS, Whole
from fairorient.core.rules import RULES
from fairorient.engines.general.exhaustive import stored
from fairorient.engines.general.exhaustive.leaves import MOST_ITEMS_TO_HALVE
from fairorient.engines.general.exhaustive.walker import Exhaustion, assignments_of
from fairorient.engines.general.objections import improved_revenues, improvements_of
from fairorient.engines.general.shares import with_shares
from fairorient.model.bounds import Bounds
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.runtime.jit import Ids

NAME = "exhaustive"
MOST_STORED_GOODS = 24

_FIRST_WORK = 100_000
_GENEROUS_WORK = 10_000
# As logarithms to base 2 of the number of assignments.
_MOST_FOR_A_FIRST_TRY = 32
_MOST_FOR_TURNS = 100
_WORK_PER_VERDICT = 5000
# As the short form writes them, with charity last. A search that gave up may have left the number of an end.
_OWNERS = (*map(str, range(stored.MOST_AGENTS * MOST_STORED_GOODS)), "-")


def run(attempt: Attempt) -> None:
    """Graphs have a small search of their own."""
    if attempt.is_plain or assignments_of(attempt.cost.market) > _MOST_FOR_A_FIRST_TRY:
        return
    attempt.note_use(NAME)
    question = attempt.question
    with Whole(attempt) as whole:
        part = whole.subproblems[0]
        if question.goal == "exists" and "mms" in question.fairness.replace("pmms", ""):
            Exhaustive(part, with_shares(attempt, part.market, generous=True)).look(_GENEROUS_WORK)
        if not part.settled:
            Exhaustive(part, with_shares(attempt, part.market)).run(_FIRST_WORK)


def answer_many(contents: list[str], sizes: list[int], question: Question) -> Iterator[tuple[Findings | None, float]]:
    """For each `Instance.content` of a table with so many goods: its findings if they come at once, and the time.

    It gives nothing at all for a question other than `charity` or `exists` under one notion of envy.
    """
    if (
        question.method != "auto"
        or question.fairness not in RULES
        or question.goal not in CHARITY_GOALS
        or question.fixed
    ):
        return
    text = "".join(contents).encode("ascii", "replace")
    lengths = np.fromiter(map(len, contents), np.int64)
    donates = question.goal_row.donates
    found = stored.solve_stored(text, lengths, np.array(sizes), RULES[question.fairness], donates, question.anyone)
    owners = [_OWNERS[owner] for owner in found.owners.tolist()]
    seconds = np.round(found.nanoseconds / 1000) / 1e6
    stop = 0
    for outcome, m, spent in zip(found.outcomes.tolist(), sizes, seconds.tolist(), strict=True):
        stop += m
        if outcome == stored.GAVE_UP:
            yield None, spent
        elif outcome == stored.NONE_IS_FAIR:
            yield Findings(lower_bound=1), spent
        else:
            yield Findings(outcome, " ".join(owners[stop - m : stop])), spent


def enter(part: Part) -> "Exhaustive | None":
    attempt = part.attempt
    if attempt.is_plain or (attempt.question.goal != "count" and assignments_of(part.market) > _MOST_FOR_TURNS):
        return None
    return Exhaustive(part, with_shares(attempt, part.market))


class FairAssignments:
    """The search, with the verifier for what its kernel does not judge in full."""

    def __init__(self, attempt: Attempt, market: Market, goal: str) -> None:
        """`goal` is as `Exhaustion` takes it."""
        self._attempt = attempt
        self._market = market
        ratios = {notion.name: ratio for notion, ratio in attempt.question.notion.conditions}
        self._asks_efficiency = "po" in ratios
        self._has_large_pairs = "pmms" in ratios and market.m > MOST_ITEMS_TO_HALVE
        #: Whether every find comes back to Python.
        self.is_judged = self._asks_efficiency or self._has_large_pairs or goal == "nash"
        if self.is_judged and goal != "each":
            goal = "each" if goal == "count" else "judged"
        self._returns_each = goal in ("each", "judged")
        self.search = Exhaustion(market, goal, attempt.budget, Fraction(ratios.get("pmms", 0)))
        self._efficient: set[tuple[int, ...]] = set()
        self._verdicts = 0

    @property
    def work(self) -> float:
        return self.search.work + _WORK_PER_VERDICT * self._verdicts

    def next_find(self, until: float) -> Ids | None:
        while True:
            takers = self.search.next_find(until - _WORK_PER_VERDICT * self._verdicts, each=self._returns_each)
            if takers is None or not self.is_judged or self._is_fair(takers):
                return takers

    def _is_fair(self, takers: Ids) -> bool:
        attempt = self._attempt
        self._verdicts += 1
        if self._asks_efficiency and (revenues := tuple(self._market.revenues(takers).tolist())) not in self._efficient:
            for moves in improvements_of(attempt, self._market, takers):
                self.search.note_reachable(improved_revenues(attempt, self._market, takers, moves))
                return False
            self._efficient.add(revenues)
            self.search.note_reachable(list(revenues))
        return not self._has_large_pairs or attempt.is_fair(attempt.cost.short_form(takers))


class Exhaustive:
    def __init__(self, part: Part, market: Market) -> None:
        self._part = part
        self._goal = part.attempt.question.goal
        self._fair = FairAssignments(part.attempt, market, self._goal)
        self._search = self._fair.search
        self._judged = 0

    @property
    def expected_work(self) -> float | None:
        """Where it must go through its whole tree, and has begun to."""
        if self._goal == "exists" or not self._search.work:
            return None
        share = self._search.share_done
        return self._search.work / share if share else math.inf

    def run(self, work: float) -> float:
        if self._search.is_over:
            return 0
        done = self.look(work)
        part = self._part
        if self._search.is_over and self._goal == "count":
            count = self._judged if self._fair.is_judged else self._search.found
            part.narrow(Bounds(count, count))
        elif self._search.is_over:
            part.raise_bound(part.upper)
        return done + 1

    def look(self, work: float) -> float:
        """Without proving anything."""
        part = self._part
        start = self._fair.work
        while not part.settled:
            self._heed_best()
            takers = self._fair.next_find(start + work)
            if takers is None:
                break
            self._judged += 1
            if self._goal != "count":
                part.propose_takers(takers)
        return self._fair.work - start

    def _heed_best(self) -> None:
        part = self._part
        cursor = self._search.cursor
        if self._goal == "egalitarian" and part.takers is not None:
            least = cast(LeastRevenue, part.attempt.cost).top - part.upper + 1
            cursor.least = max(least, cursor.least) if cursor.has_least else least
            cursor.has_least = True
        elif self._goal not in ("count", "egalitarian", "nash"):
            cursor.ceiling = min(cursor.ceiling, part.upper - 1)
