"""Solves a subproblem with large pairs from two sides.

Each pair has a staircase that is proven and one that is attained. With stand-ins for the first, the rest of the graph
gives a lower bound. With stand-ins for the second, it gives an orientation that known splits can complete. The pairs'
searches bring the two together.
"""

from collections.abc import Generator

from fairorient.core.rules import EF
from fairorient.core.steps import Steps, for_a_while
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles.shortfalls import Shortfalls, Staircase
from fairorient.engines.graph.bundles.stand_ins import StandIns, is_faithful
from fairorient.runtime.jit import Ints

_FIRST_EFFORT = 20_000
_MOST_EFFORT = 1_000_000
_SETUP_WORK = 1500
_WORK_PER_GOOD = 10


def fold(subproblem: Subproblem, firsts: Ints) -> Steps:
    """`firsts` has the first good of each large pair."""
    pairs = []
    for first in firsts.tolist():
        pair = Shortfalls(subproblem, first)
        if subproblem.attempt.rule == EF or is_faithful(pair):
            pairs.append(pair)
        yield _SETUP_WORK + _WORK_PER_GOOD * pair.size
    if pairs:
        yield from _Folding(subproblem, pairs).rounds()


class _Folding:
    def __init__(self, subproblem: Subproblem, pairs: list[Shortfalls]) -> None:
        self._subproblem = subproblem
        self._pairs = pairs
        self._optimistic: StandIns | None = None
        self._pessimistic: StandIns | None = None

    def rounds(self) -> Steps:
        effort = _FIRST_EFFORT
        busy = True
        while busy and not self._subproblem.settled:
            busy = False
            for pair in self._pairs:
                busy |= yield from for_a_while(pair.steps, effort)
            busy |= yield from self._solve_the_rest(effort)
            effort = min(2 * effort, _MOST_EFFORT)

    def _solve_the_rest(self, effort: int) -> Generator[float, None, bool]:
        """Returns whether there was anything to do."""
        subproblem = self._subproblem
        proven = [pair.proven() for pair in self._pairs]
        subproblem.raise_bound(sum(staircase.offset for staircase in proven))
        if subproblem.attempt.complete and subproblem.lower:
            return False
        self._optimistic = self._renewed(self._optimistic, proven, surely=False)
        busy = yield from for_a_while(self._optimistic.residual.steps, effort)
        subproblem.raise_bound(self._optimistic.lower)
        self._propose(self._optimistic)
        if subproblem.settled:
            return False
        attained = [pair.attained() for pair in self._pairs]
        if attained == proven and not any(pair.is_rounded for pair in self._pairs):
            return busy
        if subproblem.attempt.complete and any(staircase.offset for staircase in attained):
            return busy
        self._pessimistic = self._renewed(self._pessimistic, attained, surely=True)
        busy |= yield from for_a_while(self._pessimistic.residual.steps, effort)
        self._propose(self._pessimistic)
        return busy

    def _renewed(self, stand_ins: StandIns | None, staircases: list[Staircase], *, surely: bool) -> StandIns:
        if stand_ins is not None and stand_ins.staircases == staircases:
            return stand_ins
        return StandIns(self._subproblem, self._pairs, staircases, surely=surely)

    def _propose(self, stand_ins: StandIns) -> None:
        sides = stand_ins.sides()
        if sides is None:
            return
        for pair in self._pairs:
            self._subproblem.attempt.budget.poll()
            if not pair.complete(sides):
                return
        self._subproblem.propose(sides)
