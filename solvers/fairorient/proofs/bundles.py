"""An orientation that changes a few goods at a time, and the envy that each change brings."""

import itertools
import math
from collections.abc import Iterable, Iterator

from fairorient.core.edge_ends import CHARITY
from fairorient.model.fairness import Notion
from fairorient.proofs.checker import Graph

_STRANGERS_TRIED = 3


class Bundles:
    def __init__(self, graph: Graph, notion: Notion, sides: Iterable[int]) -> None:
        self.graph = graph
        self.notion = notion
        self.sides = bytearray([CHARITY]) * (len(graph.agent) // 2)
        self._revenue = [0] * len(graph.ends)
        #: How many goods each agent has, if any.
        self._held: dict[int, int] = {}
        self._in_debt: dict[int, None] = {}
        for good, side in enumerate(sides):
            self.move(good, side)

    def move(self, good: int, side: int) -> None:
        if self.sides[good] != CHARITY:
            self._add(2 * good + self.sides[good], -1)
        self.sides[good] = side
        if side != CHARITY:
            self._add(2 * good + side, 1)

    def _add(self, end: int, sign: int) -> None:
        agent = self.graph.agent[end]
        self._revenue[agent] += sign * self.graph.value[end]
        self._held[agent] = self._held.get(agent, 0) + sign
        if not self._held[agent]:
            del self._held[agent]
        if self._revenue[agent] < 0:
            self._in_debt[agent] = None
        elif self._in_debt:
            self._in_debt.pop(agent, None)

    def holds(self, end: int) -> bool:
        return self.sides[end >> 1] == end & 1

    def excess(self, judge: int, other: int) -> int:
        """The judge's envy beyond what the notion forgives. It accepts the other's bundle if this is 0 or less."""
        value = self.graph.value
        seen = [value[end] for end in self.graph.pairs(judge).get(other, ()) if self.holds(end ^ 1)]
        envy = sum(seen) - self._revenue[judge]
        if envy <= 0:
            return envy
        if self._held.get(other, 0) > len(seen):
            seen.append(0)
        own = self.notion.own_reliefs(value[end] for end in self.graph.ends[judge] if self.holds(end))
        return math.ceil(envy - self.notion.relief(own, seen))

    def envied_by(self, judge: int) -> list[int]:
        """Every neighbour whose bundle the judge does not accept, and some such strangers if there are any."""
        others = [other for other in self.graph.pairs(judge) if other != judge]
        if judge in self._in_debt:
            others += dict.fromkeys(self._strangers(judge))
        return [other for other in others if self.excess(judge, other) > 0]

    def _strangers(self, judge: int) -> Iterator[int]:
        """Those who hold something look alike, and are envied whenever those who hold nothing are."""
        pairs = self.graph.pairs(judge)
        everybody = itertools.chain(self._held, range(len(self.graph.ends)))
        strangers = (other for other in everybody if other != judge and other not in pairs)
        return itertools.islice(strangers, _STRANGERS_TRIED)

    def envies_after(self, goods: Iterable[int]) -> dict[int, list[int]]:
        """`envied_by` for each judge that moving these goods has made unhappy."""
        agent = self.graph.agent
        touched = dict.fromkeys(agent[2 * good + side] for good in goods for side in (0, 1))
        judges = dict(touched)
        if self.notion.drops_others_zero:
            judges |= self._in_debt
        envies = {judge: envied for judge in judges if (envied := self.envied_by(judge))}
        if self.notion.drops_others_zero:
            for other in touched:
                for judge in self.graph.pairs(other):
                    if judge not in judges and self.excess(judge, other) > 0:
                        envies.setdefault(judge, []).append(other)
        return envies
