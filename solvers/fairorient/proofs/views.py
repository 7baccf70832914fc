"""Which views the prover asks the checker's formula for, and in which form.

A *view* is one agent's judgement of another's bundle. A certificate adds one with the step that is named "rule".
"""

import math
from collections import Counter
from typing import Any

from fairorient.core.edge_ends import other_end
from fairorient.proofs.bundles import Bundles
from fairorient.proofs.checker import Formula

# The diagrams of an agent with so few goods are small. It gets all its views at once, which saves rounds of search.
_FEW_GOODS = 12
# No view of an agent with more is added ahead of need.
_MANY_GOODS = 100
_MOST_WIDTH = 15_000
_MOST_NODES = 150_000


class Views:
    def __init__(self, formula: Formula, bundles: Bundles, steps: list[list[Any]]) -> None:
        self._formula = formula
        self._graph = formula.graph
        self._bundles = bundles
        self._steps = steps
        self._added: set[tuple[int, int]] = set()
        self._complete: set[int] = set()

    def forbid(self, envies: dict[int, list[int]]) -> None:
        """Add views that the bundles, as they are now, break."""
        for judge, envied in envies.items():
            for other in envied:
                if (judge, other) in self._added:
                    raise AssertionError("the prover's formula allows an envy in a view that it has")
                self._add(judge, other, [] if self._is_small(judge, other) else self._cut(judge, other))
            if len(self._graph.ends[judge]) <= _FEW_GOODS:
                self.add_all(judge)

    def add_all(self, judge: int) -> None:
        """An agent's small views, for every neighbour who can take one of their goods."""
        if judge in self._complete or len(self._graph.ends[judge]) > _MANY_GOODS:
            return
        self._complete.add(judge)
        for other, ends in self._graph.pairs(judge).items():
            is_moot = all(self._graph.closed[other_end(end)] for end in ends)
            if not is_moot and other != judge and (judge, other) not in self._added and self._is_small(judge, other):
                self._add(judge, other, [])

    def _terms(self, judge: int, other: int) -> list[tuple[int, int]]:
        """The ends that bear on a view, each with what its taking adds to the judge's margin."""
        graph = self._graph
        own = [(end, graph.value[end]) for end in graph.ends[judge]]
        seen = [(other_end(end), -graph.value[end]) for end in graph.pairs(judge).get(other, ())]
        return [(end, weight) for end, weight in own + seen if weight and not graph.closed[end]]

    def _is_small(self, judge: int, other: int) -> bool:
        if len(self._graph.ends[judge]) <= _FEW_GOODS:
            return True
        return _has_small_diagram([weight for _, weight in self._terms(judge, other)])

    def _add(self, judge: int, other: int, unless: list[int]) -> None:
        self._formula.add_rule(judge, other, unless)
        self._steps.append(["rule", judge, other, unless])
        if not unless:
            self._added.add((judge, other))

    def _cut(self, judge: int, other: int) -> list[int]:
        """Literals that are false now, and of which one must be true to end the envy. The fewer, the better."""
        self._formula.margin(judge, other)  # The variables must be made in the order in which the checker makes them.
        lacking = [
            (abs(weight), self._formula.takes(end) * (1 if weight > 0 else -1))
            for end, weight in self._terms(judge, other)
            if self._bundles.holds(end) != (weight > 0)
        ]
        lacking.sort(reverse=True)
        slack = self._bundles.excess(judge, other)
        while len(lacking) > 1 and lacking[-1][0] < slack:
            slack -= lacking.pop()[0]
        return [literal for _, literal in lacking]


def _has_small_diagram(terms: list[int]) -> bool:
    """A level has no more nodes than the terms above it have sums, or those below, or than sums can matter."""
    if not terms:
        return True
    weights = sorted(map(abs, terms), reverse=True)
    need = -sum(term for term in terms if term < 0)
    in_range = min(need, abs(sum(weights) - need) + weights[0]) // math.gcd(*weights) + 1
    above = _sums_of_prefixes(weights)
    below = reversed(_sums_of_prefixes(weights[::-1]))
    widths = [min(in_range, *sums) for sums in zip(above, below, strict=True)]
    return max(widths) <= _MOST_WIDTH and sum(widths) <= _MOST_NODES


def _sums_of_prefixes(weights: list[int]) -> list[int]:
    """At most how many sums each prefix has, as far as that matters."""
    copies: Counter[int] = Counter()
    sums = [1]
    for weight in weights:
        copies[weight] += 1
        if sums[-1] > _MOST_WIDTH:
            sums.append(sums[-1])
        else:
            sums.append(sums[-1] // copies[weight] * (copies[weight] + 1))
    return sums
