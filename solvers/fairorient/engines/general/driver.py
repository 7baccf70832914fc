"""The general search on a part, in turns, in one process or cut into cubes for many."""

from fairorient.core.part import Part
from fairorient.engines.general.aims import aim_for
from fairorient.engines.general.searches import ByBranching, ByCores, Descent

_LINEAR_GOALS = ("exists", "charity", "welfare", "third-party")


class Cubes:
    def __init__(self, part: Part, kind: type[Descent]) -> None:
        self._part = part
        self._search = kind(aim_for(part, seed=part.attempt.seed))

    def run(self, work: float) -> float:
        part = self._part
        if self._search.is_over:
            return 0
        try:
            return self._search.run(work)
        finally:
            part.raise_bound(min(self._search.lower, part.upper))


def by_cores(part: Part) -> Cubes:
    return Cubes(part, ByCores if part.attempt.question.goal in _LINEAR_GOALS else Descent)


def by_branching(part: Part) -> Cubes | None:
    return Cubes(part, ByBranching) if part.market.arithmetic.is_compiled else None
