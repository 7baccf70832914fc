"""The general search on a part, in turns, in one process or cut into cubes for many."""

from typing import Any, NamedTuple

from fairorient.core.part import Part
from fairorient.core.presolve import CHARITY_GOALS
from fairorient.engines.general.aims import aim_for
from fairorient.engines.general.formulation import Literal
from fairorient.engines.general.search.state import opposite
from fairorient.engines.general.searches import ByBranching, ByCores, Descent
from fairorient.runtime.array_bytes import freeze, thaw

_LINEAR_GOALS = ("exists", "charity", "welfare", "third-party")
_BESIDE_SPECIALISTS = 0.35


class _Cube(NamedTuple):
    """A search in which some variables are confined. What it may yet find costs `lower` or more."""

    lower: int
    state: list[Any]


class Cubes:
    """One search is at work, and others may wait. Between them they cover what is left to search."""

    def __init__(self, part: Part, kind: type[Descent], *, divides: bool) -> None:
        self._part = part
        self._divides = divides
        self._search = kind(aim_for(part, seed=part.attempt.seed))
        self._waiting: list[_Cube] = []
        self._is_whole = True
        self.part_of_share = _BESIDE_SPECIALISTS if has_specialists(part) else 1.0

    @property
    def is_portable(self) -> bool:
        return self._search.formulation.arithmetic.is_compiled

    def run(self, work: float) -> float:
        done = 0.0
        try:
            while done < work and not self._part.settled and self._has_work():
                done += self._search.run(work - done)
        finally:
            self._raise_bound()
        return done

    def _has_work(self) -> bool:
        """It turns to a cube that waits if the present one is over, or has the higher bound."""
        search = self._search
        if (literal := search.dividing_literal()) is not None:
            self._go_on_from([*self._halves(self._present_cube()[0], literal), *self._waiting])
        elif self._waiting and self._waiting[-1].lower < search.lower:
            self._go_on_from([*self._present_cube(), *self._waiting])
        while search.is_over and self._waiting:
            cube = self._waiting.pop()
            if cube.lower < self._part.upper:
                search.load(cube.state)
        return not search.is_over

    def _raise_bound(self) -> None:
        if self._is_whole:
            self._part.raise_bound(min([self._search.lower, self._part.upper, *(cube.lower for cube in self._waiting)]))

    def _present_cube(self) -> list[_Cube]:
        if self._search.is_over:
            return []
        return [_Cube(int(self._search.lower), self._search.saved())]

    def _halves(self, cube: _Cube, literal: Literal | None = None) -> list[_Cube]:
        search = self._search
        search.load(cube.state)
        literal = literal or search.most_active_literal()
        if literal is None:
            return [cube]
        side, bound = literal
        search.confine(literal)
        first = self._present_cube()
        search.load(cube.state)
        search.confine((opposite(side), 1 - bound))
        return first + self._present_cube()

    def pieces(self, most: int) -> list[bytes]:
        cubes = [*self._present_cube(), *self._waiting]
        before = len(cubes)
        for _ in range(before, most if self._divides and cubes else 0):
            cubes = cubes[1:] + self._halves(cubes[0])
        if before < most:
            self._go_on_from(cubes)
        shares = [cubes[number::most] for number in range(max(1, min(most, len(cubes))))]
        return [freeze(item for cube in share for item in (b"%x" % cube.lower, freeze(cube.state))) for share in shares]

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        self._is_whole = whole
        items = [item.tobytes() for piece in pieces for item in thaw(piece)]
        self._go_on_from(
            [_Cube(int(lower, 16), thaw(state)) for lower, state in zip(items[::2], items[1::2], strict=True)]
        )
        self._raise_bound()

    def _go_on_from(self, cubes: list[_Cube]) -> None:
        """The cube of the lowest bound is taken first."""
        self._waiting = sorted(cubes, key=lambda cube: -cube.lower)
        self._search.is_over = True


def has_specialists(part: Part) -> bool:
    """The engines for graphs are at their best on the charity of goods under EF and EFX."""
    attempt = part.attempt
    is_theirs = attempt.question.goal in CHARITY_GOALS and attempt.question.fairness in ("ef", "efx")
    return (
        is_theirs
        and attempt.is_plain
        and not attempt.instance.has_chores
        and any(engine.name == "learning" for engine in attempt.engines)
    )


def by_cores(part: Part) -> Cubes | None:
    """Both halves of a search for cores would have to find most of them, so it divides only where there are none."""
    goal = part.attempt.question.goal
    if has_specialists(part) or (goal == "subsidy" and part.market.arithmetic.is_compiled):
        return None
    return Cubes(part, ByCores if goal in _LINEAR_GOALS else Descent, divides=goal not in _LINEAR_GOALS[1:])


def by_branching(part: Part) -> Cubes | None:
    return Cubes(part, ByBranching, divides=True) if part.market.arithmetic.is_compiled else None
