"""The search for a small obstruction.

Each obstruction touches a good that a fair orientation donates. So balls of agents grow around those goods until some
are unsatisfiable, and these are shrunk. Effort is counted in work, so that the answer does not depend on the clock.
"""

import itertools
from collections.abc import Iterator

from fairorient.proofs.graphs import nearest_first
from fairorient.proofs.judges import Judging
from fairorient.proofs.minimal_sets import shrink

# For the balls of one size, in goods asked about.
_WORK = 100_000
_BALLS_SHRUNK = 8
# Among so many agents around the best obstruction, every smaller set is considered.
_POOL = 12


class Locator:
    def __init__(self, judging: Judging, suspects: list[int]) -> None:
        """`suspects` are goods, the likeliest first."""
        self._judging = judging
        self._graph = judging.graph
        self._suspects = suspects
        #: The smallest set known to be unsatisfiable.
        self.best = list(range(len(self._graph.ends)))
        self.is_minimal = False

    def run(self) -> None:
        size = 2
        while not self.is_minimal:
            self._try_balls(size)
            size *= 2
        if len(self.best) > 2 and size < 2 * len(self._graph.ends):
            self._try_balls(size)
        self._try_subsets()

    def _ball(self, good: int, size: int) -> list[int]:
        """With chores, agents matter to each other across components, so a ball goes on beyond its own."""
        starts = self._graph.agent[2 * good : 2 * good + 2]
        ball = dict.fromkeys(itertools.islice(nearest_first(self._graph, starts), size))
        if size >= len(self._graph.ends):
            ball |= dict.fromkeys(range(len(self._graph.ends)))
        return list(ball)

    def _unsatisfiable_balls(self, size: int) -> Iterator[list[int]]:
        until = self._judging.work + _WORK
        tried = set()
        for good in self._suspects:
            if self._judging.work > until:
                return
            ball = self._ball(good, size)
            self._judging.work += len(ball)
            if frozenset(ball) not in tried:
                tried.add(frozenset(ball))
                if len(ball) == len(self._graph.ends) or self._judging.satisfy(ball) is None:
                    yield ball

    def _try_balls(self, size: int) -> None:
        for ball in itertools.islice(self._unsatisfiable_balls(size), _BALLS_SHRUNK):
            if not self.is_minimal:
                self.best = ball
            shrink(self._judging, ball)
            self.is_minimal = True
            if len(ball) < len(self.best):
                self.best = ball

    def _try_subsets(self) -> None:
        """If all sets of some size are satisfiable, so are all smaller ones."""
        if len(self.best) > _POOL:
            return
        pool = list(range(len(self._graph.ends)))
        if len(pool) > _POOL:
            pool = list(itertools.islice(nearest_first(self._graph, self.best), _POOL))
        until = self._judging.work + _WORK
        while smaller := self._unsatisfiable_among(pool, len(self.best) - 1, until):
            shrink(self._judging, smaller)
            self.best = smaller

    def _unsatisfiable_among(self, pool: list[int], size: int, until: int) -> list[int]:
        for judges in itertools.combinations(pool, size):
            if self._judging.work > until:
                break
            if judges and self._judging.satisfy(judges) is None:
                return list(judges)
        return []
