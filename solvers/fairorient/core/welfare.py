"""Goal `welfare` under `auto`: the DP, a branch and bound and CP-SAT take ever longer turns."""

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.engine import Contender
from fairorient.core.example import fair_example, note_use
from fairorient.core.losses import Losses
from fairorient.core.rotation import Rotation
from fairorient.engines.general import cpsat
from fairorient.engines.graph import backtracking, treewidth
from fairorient.engines.graph.backtracking.driver import Backtracking
from fairorient.engines.graph.backtracking.search import WELFARE
from fairorient.engines.graph.treewidth.cases import TooWide
from fairorient.engines.graph.treewidth.driver import WIDEST_CONTENDER, WelfareTabulation

_FIRST_WORK = 100_000
_FIRST_WORK_PER_GOOD = 3000
_MOST_GOODS_FOR_SEARCH = 60
# CP-SAT starts afresh in each turn.
_CPSAT_SHARE = 10


def run(attempt: Attempt) -> None:
    losses = Losses(attempt)
    losses.raise_bound(0)
    lossless = losses.lossless_sides()
    if attempt.charity_of(lossless) == 0:
        note_use(attempt, "greedy")
        losses.propose(lossless)
    # With no loss to be had, as when all values are symmetric, any fair orientation is best.
    rotation = Rotation(attempt)
    work = _FIRST_WORK + _FIRST_WORK_PER_GOOD * attempt.instance.m
    if not attempt.settled and np.any(losses.costs):
        rotation.add(treewidth.ENGINE.name, lambda: _tabulation(attempt, losses))
        if attempt.instance.m <= _MOST_GOODS_FOR_SEARCH:
            rotation.add(backtracking.ENGINE.name, lambda: _Search(attempt, losses))
        rotation.go_round(work)
    if not attempt.settled and attempt.findings.sides is None:
        example = fair_example(attempt)
        if example is None:
            losses.raise_bound(losses.ceiling + 1)
        else:
            losses.propose(example)
    rotation.add(cpsat.ENGINE.name, lambda: _cpsat(attempt, losses), share=_CPSAT_SHARE, first=True)
    rotation.go_round_until_settled(work)


def _tabulation(attempt: Attempt, losses: Losses) -> Contender | None:
    try:
        return WelfareTabulation(attempt, losses, WIDEST_CONTENDER)
    except TooWide:
        return None


def _cpsat(attempt: Attempt, losses: Losses) -> Contender:
    searches: Contender = attempt.budget.load("fairorient.engines.general.cpsat.welfare").WelfareSearches(
        attempt, losses
    )
    return searches


class _Search:
    def __init__(self, attempt: Attempt, losses: Losses) -> None:
        self._losses = losses
        self._search = Backtracking(attempt, WELFARE, ceiling=losses.ceiling, costs=losses.costs)

    def run(self, work: float) -> float:
        self._search.lower_ceiling(self._losses.ceiling)
        try:
            return self._search.run(work)
        finally:
            for sides in self._search.finds():
                self._losses.propose(sides)
            if self._search.is_over:
                self._losses.raise_bound(self._search.ceiling + 1)
