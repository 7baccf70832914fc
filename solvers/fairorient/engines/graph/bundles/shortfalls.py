"""What one large pair can do for its two agents.

An agent's *shortfall* is how much more it sees across the pair than it holds there. It must make that up from outside.
A split and its mirror image swap the bundles. So either some split leaves neither agent short, or each leaves exactly
one short, and we may choose which. For each number of donated goods, all that the rest of the graph needs to know is
then each agent's least shortfall: a number partitioning problem in that agent's values.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, side_of
from fairorient.core.rules import EF
from fairorient.core.steps import Steps, for_a_while
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles.disagreement import Disagreement
from fairorient.engines.graph.bundles.large_pairs import prospects, standing
from fairorient.engines.graph.bundles.numbers import Numbers, as_numbers
from fairorient.engines.graph.bundles.partition import Partition
from fairorient.model.packed import dropped_bits
from fairorient.runtime.jit import Flags, Ints

SIDES = (0, 1)
_MOST_STAIRS = 8
_TURN = 20_000
# By sign, where -1 is the last place.
_SIDE_OF_SIGN = np.array([CHARITY, 0, 1], np.int8)


class Staircase(NamedTuple):
    """The pair donates `offset` goods in any case. Each of the `stairs` has an outside revenue for either agent, and
    costs one more good unless one of the agents has that much."""

    offset: int
    stairs: tuple[tuple[int, int], ...]


class Split(NamedTuple):
    signs: Ints  # by good: 1 for side 0, -1 for side 1, and 0 for charity
    donated: int
    leads: tuple[int, int]  # in each agent's `values`: how much more side 0 holds than side 1


class View:
    """One agent's view of the pair.

    `values` are the true ones, divided by their greatest common divisor. Revenues and demands from outside are in the
    problem's units, which may be rounded.
    """

    def __init__(self, subproblem: Subproblem, pair: int, side: int) -> None:
        p = subproblem.problem
        packed = subproblem.attempt.instance.packed
        goods = slice(pair, pair + int(p.pair_size[pair]))
        self.agent = int(p.agent[end_of(pair, side)])
        self.base = int(p.base[self.agent])
        self.potential, self.demand, self.widest = prospects(p, pair, side, subproblem.attempt.rule == EF)
        self._shift = 0
        self.allowance = 0
        self._outside = self.potential
        values = p.value[side::2][goods]
        self.worth = int(values.sum())
        if packed.rounded_totals and packed.exact and packed.allowance is not None:
            ends = (p.origin[goods] ^ side).tolist()
            agent = packed.exact[good_of(ends[0])][side_of(ends[0])]
            if total := packed.rounded_totals.get(agent):
                values = np.array([packed.exact[good_of(end)][2 + side_of(end)] for end in ends], object)
                self._shift = dropped_bits(total)
                self.allowance = int(packed.allowance[agent])
                self._outside = min(self.potential << self._shift, total - values.sum())
        self._unit = math.gcd(*values.tolist())
        self.values: Numbers = as_numbers((values // self._unit).tolist()) if self._shift else values // self._unit
        #: The largest shortfall that the agent might make up for, and the largest that it surely does.
        self.reach = self._outside // self._unit
        self.enough = self.covered(self.base)

    def _true(self, revenue: int) -> int:
        return min((revenue - self.allowance) << self._shift, self._outside)

    def covered(self, revenue: int) -> int:
        """The largest shortfall that this outside revenue makes up for."""
        return self._true(revenue) // self._unit

    def meets(self, held: int, revenue: int, demand: int) -> bool:
        return revenue - self.allowance >= demand or held * self._unit + self._true(revenue) >= demand << self._shift

    def needed(self, shortfall: int, *, surely: bool) -> int:
        """The outside revenue that makes up for a shortfall `surely`, or else without which nothing does."""
        if shortfall > self.reach:
            return self.potential + 1
        revenue = -(-shortfall * self._unit >> self._shift)
        return min(revenue + self.allowance * surely, self.potential + 1)


class Shortfalls:
    """`steps` narrows the gap between the staircase that is `proven` necessary and the one that is `attained`."""

    def __init__(self, subproblem: Subproblem, pair: int) -> None:
        self._subproblem = subproblem
        self._envy_free = subproblem.attempt.rule == EF
        self.first = pair
        self.size = int(subproblem.problem.pair_size[pair])
        self.views = (View(subproblem, pair, 0), View(subproblem, pair, 1))
        self.is_rounded = any(view.allowance for view in self.views)
        self._top = 0 if subproblem.attempt.complete else self.size - 1
        self._splits = [Split(signs=np.zeros(self.size, np.int64), donated=self.size, leads=(0, 0))]
        self._disagreement = None
        one, other = self.views
        if one.values.tolist() == other.values.tolist():
            shared = self._partition(one.values, max(one.enough, other.enough), max(one.reach, other.reach))
            self._partitions = [shared, shared]
            self.steps = shared.steps
        else:
            self._disagreement = Disagreement(subproblem.attempt, one.values, other.values, self._add)
            self._partitions = [
                self._partition(view.values, view.enough, max(view.reach, margin))
                for view, margin in zip(self.views, self._disagreement.margins, strict=True)
            ]
            self.steps = self._take_turns(self._disagreement)

    def _partition(self, values: Numbers, enough: int, reach: int) -> Partition:
        budget = self._subproblem.attempt.budget
        return Partition(values, enough=enough, reach=reach, top=self._top, budget=budget, report=self._add)

    def _take_turns(self, disagreement: Disagreement) -> Steps:
        busy = True
        while busy:
            busy = False
            for steps in (
                disagreement.search,
                *(partition.steps for partition in self._partitions),
                disagreement.proof,
            ):
                while disagreement.refuted <= self._top and self._is_beyond_margin(disagreement):
                    disagreement.refuted += 1
                if disagreement.refuted > self._top and steps in (disagreement.search, disagreement.proof):
                    continue
                if self._top >= 0:
                    busy |= yield from for_a_while(steps, _TURN)

    def _is_beyond_margin(self, disagreement: Disagreement) -> bool:
        return any(self._partitions[side].least(disagreement.refuted) > disagreement.margins[side] for side in SIDES)

    def _split(self, signs: Ints) -> Split:
        one, other = self.views
        leads = (int(one.values @ signs), int(other.values @ signs))
        return Split(signs=signs, donated=self.size - int(np.count_nonzero(signs)), leads=leads)

    def _add(self, signs: Ints) -> None:
        split = self._split(signs)
        self._splits.append(split)
        if any(_shortfall(split, side) <= self.views[side].enough for side in SIDES):
            self._top = min(self._top, split.donated - 1)
            for partition in self._partitions:
                partition.top = min(partition.top, self._top)

    def proven(self) -> Staircase:
        """No fair orientation does better."""
        return self._staircase(self._proven_at(level) for level in range(self.size))

    def _proven_at(self, level: int) -> tuple[int, int]:
        if self._disagreement and level >= self._disagreement.refuted:
            return 0, 0
        one, other = (self.views[side].needed(self._partitions[side].least(level), surely=False) for side in SIDES)
        return one, other

    def attained(self) -> Staircase:
        """What the splits found so far can do."""
        return self._staircase(self._attained_by_level())

    def _attained_by_level(self) -> Iterator[tuple[int, int]]:
        best = [view.potential + 1 for view in self.views]
        waiting = sorted(self._splits, key=lambda split: -split.donated)
        for level in range(self.size):
            while waiting[-1].donated == level:
                split = waiting.pop()
                for side in SIDES:
                    best[side] = min(best[side], self.views[side].needed(_shortfall(split, side), surely=True))
            yield best[0], best[1]

    def _staircase(self, revenues: Iterator[tuple[int, int]]) -> Staircase:
        """Under EFX there is no offset: an agent that holds nothing else may leave the other a little short."""
        one, other = self.views
        offset = 0
        stairs: list[tuple[int, int]] = []
        for stair in revenues:
            if stair[0] <= one.base or stair[1] <= other.base or len(stairs) == _MOST_STAIRS:
                break
            if self._envy_free and stair[0] > one.potential and stair[1] > other.potential:
                offset += 1
            else:
                stairs.append(stair)
            if self._subproblem.attempt.complete:
                break
        return Staircase(offset=offset, stairs=tuple(stairs))

    def complete(self, sides: Flags) -> bool:
        """Write the best known split that leaves both agents content with what `sides` does outside the pair."""
        outside = [standing(self._subproblem.problem, self.first, side, sides) for side in SIDES]
        splits = sorted(self._splits, key=lambda split: split.donated)
        if not self._envy_free and not (outside[0][2] and outside[1][2]):
            splits = [*self._cuts, *splits]
        for split in splits:
            for mirror in (1, -1):
                if all(self._is_content(split, mirror, side, outside) for side in SIDES):
                    sides[self.first : self.first + self.size] = _SIDE_OF_SIGN[mirror * split.signs]
                    return True
        return False

    def _is_content(self, split: Split, mirror: int, side: int, outside: list[tuple[int, int, int]]) -> bool:
        view = self.views[side]
        revenue, demand, _ = outside[side]
        own_sign = -mirror if side else mirror
        envy = -own_sign * split.leads[side] - view.covered(revenue)
        if envy > 0:
            other_is_sole = outside[1 - side][2] == 0
            if self._envy_free or not other_is_sole or envy > view.values[split.signs == -own_sign].min():
                return False
        return demand == 0 or view.meets(int(view.values[split.signs == own_sign].sum()), revenue, demand)

    @cached_property
    def _cuts(self) -> list[Split]:
        """For each agent, a split in which it envies neither bundle beyond any one good."""
        cuts = []
        for view in self.views:
            values = view.values.tolist()
            signs = [0] * self.size
            lead = 0
            for good in view.values.argsort()[::-1].tolist():
                signs[good] = -1 if lead > 0 else 1
                lead += signs[good] * values[good]
            cuts.append(self._split(np.array(signs, np.int64)))
        return cuts


def _shortfall(split: Split, side: int) -> int:
    """An agent's, if the other takes the bundle that it prefers."""
    agree = min(split.leads) > 0 or max(split.leads) < 0
    return abs(split.leads[side]) if agree else 0
