"""A subproblem in which a few goods stand in for each large pair, and ask the same of the rest of the graph.

A stand-in has a good for each stair, worth that stair plus the goods of all lower stairs. The most even split sets the
top good against the others, and leaves a shortfall of the top stair. Donating that good uncovers the next stair. Two
more goods, one for each agent, meet as much of the demand from outside as the true pair might.

With the staircases that are proven, the least charity here is a lower bound. For take any fair orientation, which
donates k goods of a pair. By the proven staircase one of the pair's agents is short there by stair k or more, and makes
that up from outside. Donate as many of the stand-in, less the staircase's offset, and split the rest evenly against
that agent: it is short by stair k exactly, and the other not at all. Both have their good for the demand from outside,
and nobody else values the pair. So all the other goods can stay where they are, at the same charity.

Under EFX that takes one more step. A true orientation may let an agent hold nothing of the pair, so as to be sole for
another neighbour, which a stand-in cannot copy. `is_faithful` checks that donating what the agent holds outside would
cost no more.
"""

from collections.abc import Sequence

import numpy as np

from fairorient.core.edge_ends import CHARITY, good_of, side_of
from fairorient.core.rules import EF
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles.residual import Residual, rows_of
from fairorient.engines.graph.bundles.shortfalls import SIDES, Shortfalls, Staircase
from fairorient.model.packed import AGENT_BITS
from fairorient.runtime.jit import Flags

# By how much a stand-in may outweigh its pair. Kernels have some room above the totals of an instance.
_SPARE_ROOM = 1 << (AGENT_BITS - 4)


def is_faithful(pair: Shortfalls) -> bool:
    """For EFX. An agent that holds nothing of the pair lets the other hold only a few small goods of it."""
    widest = sum(view.widest for view in pair.views)
    for view in pair.views:
        most_held = 1 + np.count_nonzero(np.sort(view.values).cumsum() <= view.reach)
        if pair.size - most_held < widest or 2 * max(view.potential, view.demand) >= view.worth:
            return False
    return True


def _values(stairs: Sequence[int], least_half: int) -> list[int]:
    values: list[int] = []
    for stair in reversed(stairs):
        values.append(stair + sum(values))
    half = max(least_half, sum(values) + max(stairs, default=0))
    return [half, half, *values]


def _stand_in(pair: Shortfalls, stairs: Sequence[tuple[int, int]], envy_free: bool) -> list[list[int]]:
    """As rows of goods. Lower stairs are left out until the values fit, which only relaxes it."""
    while True:
        columns = []
        fits = True
        for side, view in enumerate(pair.views):
            least_half = view.demand if envy_free else max(view.demand, view.potential + 1)
            columns.append(_values([stair[side] for stair in stairs], least_half))
            fits = fits and sum(columns[-1]) <= view.worth + _SPARE_ROOM
        if fits or not stairs:
            return [[pair.views[0].agent, pair.views[1].agent, *values] for values in zip(*columns, strict=True)]
        stairs = stairs[:-1]


class StandIns:
    def __init__(
        self, subproblem: Subproblem, pairs: Sequence[Shortfalls], staircases: Sequence[Staircase], *, surely: bool
    ) -> None:
        """If `surely`, agents whose pair is all donated do not count on their allowance for rounding."""
        p = subproblem.problem
        self._problem = p
        self._envy_free = subproblem.attempt.rule == EF
        self.staircases = staircases
        self._offset = sum(staircase.offset for staircase in staircases)
        outside = np.ones(p.m, np.bool_)
        base = p.base.copy()
        rows: list[list[int]] = []
        #: For each pair that has a stand-in: which of the added goods are that.
        self._places: list[tuple[Shortfalls, slice]] = []
        for pair, staircase in zip(pairs, staircases, strict=True):
            outside[pair.first : pair.first + pair.size] = False
            if staircase.stairs or not self._envy_free:
                start = len(rows)
                rows += _stand_in(pair, staircase.stairs, self._envy_free)
                self._places.append((pair, slice(start, len(rows))))
            elif staircase.offset < pair.size:
                for view in pair.views:
                    base[view.agent] += view.demand
            elif surely:
                for view in pair.views:
                    base[view.agent] -= view.allowance
        self._kept = np.flatnonzero(outside)
        goods, is_open = rows_of(p, self._kept, rows)
        self.residual = Residual(subproblem.attempt, goods, is_open, base, p.floor)

    @property
    def lower(self) -> int:
        return self._offset + self.residual.lower

    def sides(self) -> Flags | None:
        """The best orientation found, for the subproblem's goods outside the pairs."""
        found = self.residual.sides()
        if found is None:
            return None
        sides = np.full(self._problem.m, CHARITY, np.int8)
        sides[self._kept] = found[: len(self._kept)]
        if not self._envy_free:
            for pair, place in self._places:
                for side in SIDES:
                    if side not in found[len(self._kept) :][place]:
                        self._donate_holdings(pair.views[side].agent, sides)
        return sides

    def _donate_holdings(self, agent: int, sides: Flags) -> None:
        """A neighbour may count on the agent being sole, and its half of the true pair would end that."""
        p = self._problem
        for end in p.ends[p.first[agent] : p.first[agent + 1]].tolist():
            if sides[good_of(end)] == side_of(end):
                sides[good_of(end)] = CHARITY
