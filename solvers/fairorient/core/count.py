"""Goal `count` under `auto`: the DP, or a search where the graph is too wide and the fair orientations are few."""

import math

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.example import fair_example, note_use
from fairorient.engines.graph import backtracking, treewidth
from fairorient.engines.graph.backtracking.driver import Backtracking
from fairorient.engines.graph.backtracking.search import COUNT
from fairorient.engines.graph.treewidth.cases import Cases, Count
from fairorient.engines.graph.treewidth.driver import open_problem
from fairorient.engines.graph.treewidth.plan import Objective
from fairorient.model.goals.count import counted
from fairorient.runtime.budget import Stopped

_FIRST_WORK = 30_000
_FIRST_WORK_PER_GOOD = 1000
_GROWTH = 3
# The search's guess at its own work means little until it has done this much, and it gets turns only while the
# guess is within so many of them. Without the DP it goes on unless it expects to take days.
_WORK_TO_JUDGE = 1e6
_TURNS_OF_HOPE = 100
_WORK_TO_GIVE_UP = 1e8
_HOPELESS_WORK = 1e13


def run(attempt: Attempt) -> None:
    if attempt.instance.m == 0:
        attempt.propose(np.empty(0, np.int8), value=1)
        return
    if attempt.findings.sides is None and not attempt.settled:
        example = fair_example(attempt)
        if example is None:
            attempt.record(counted(0))
        else:
            attempt.propose(example)
    if not attempt.settled:
        attempt.record(counted(_Race(attempt).count()))


class _Race:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._search: Backtracking | None = None
        self._searched = 0.0

    def count(self) -> int:
        try:
            return self._count_both_ways()
        except Stopped as stop:
            if stop.status != "memout":
                raise
            cause = stop.cause or "the tables outgrow the memory"
        except MemoryError:
            cause = "the machine refused more memory"
        while self._searched < _WORK_TO_GIVE_UP or self._expected_search() < _HOPELESS_WORK:
            if (found := self._search_on(_WORK_TO_GIVE_UP / 10)) is not None:
                return found
        raise Stopped("memout", f"{cause}, and there are too many orientations to count one by one")

    def _count_both_ways(self) -> int:
        """Once the search is out of the race, the DP has all the time, and so may share a join of any size."""
        attempt = self._attempt
        objective = Objective(counting=True, unrounded=attempt.instance.packed.is_rounded)
        tables = Count(Cases(attempt, open_problem(attempt), objective))
        work: float = _FIRST_WORK + _FIRST_WORK_PER_GOOD * attempt.instance.m
        while True:
            note_use(attempt, treewidth.ENGINE.name)
            tables.run(work)
            if tables.is_over:
                return tables.total
            if (found := self._search_on(work if self._searched else min(work, _WORK_TO_JUDGE))) is not None:
                return found
            work *= _GROWTH
            if self._searched >= _WORK_TO_JUDGE and self._expected_search() > _TURNS_OF_HOPE * work:
                work = math.inf

    def _search_on(self, work: float) -> int | None:
        note_use(self._attempt, backtracking.ENGINE.name)
        self._search = self._search or Backtracking(self._attempt, COUNT)
        self._searched += self._search.run(work)
        return self._search.found if self._search.is_over else None

    def _expected_search(self) -> float:
        return math.inf if self._search is None else self._search.expected_work
