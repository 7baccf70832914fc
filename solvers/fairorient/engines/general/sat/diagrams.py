"""Linear inequalities as clauses, through decision diagrams whose nodes are shared between all bounds that behave
alike (Abío et al., "A New Look at BDDs for Pseudo-Boolean Constraints", 2012). Weights may be of any size."""

import bisect
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from fairorient.engines.general.encoding import FALSE, TRUE, Terms
from fairorient.runtime.budget import Budget

_MOST_CHOICES = 2**100


def likely_clauses(weights: Sequence[int]) -> float:
    """For one inequality. A level has at most a node for each sum, and for each choice among half the terms."""
    choices = 1
    for count in Counter(filter(None, weights)).values():
        choices = min(choices * (count + 1), _MOST_CHOICES)
    return min(6 * math.sqrt(choices), len(weights) * sum(map(abs, weights)) // 2)


class TooManyClauses(Exception):
    pass


class Clauses:
    """A `Target` that writes into a PySAT solver."""

    def __init__(self, oracle: Any, budget: Budget, most: float) -> None:
        self._oracle = oracle
        self._budget = budget
        self._most = most
        self.count = 0
        self.variables = TRUE
        oracle.add_clause([TRUE])

    def new_literal(self) -> int:
        self.variables += 1
        return self.variables

    def add_clause(self, *literals: int) -> None:
        self._budget.poll()
        self.count += 1
        if self.count > self._most:
            raise TooManyClauses
        if TRUE not in literals:
            self._oracle.add_clause(literals)

    def new_sum(self, terms: Terms) -> "_Diagram":
        return _Diagram(self, terms)


class _Node(NamedTuple):
    """For all bounds in a range, the literal that promises to reach it."""

    low: Any
    high: Any
    literal: int


class _Diagram:
    def __init__(self, clauses: Clauses, terms: Terms) -> None:
        self._clauses = clauses
        self._given = terms
        # One term for each variable, with a weight above 0. `_least` is the sum if none of them holds.
        weights: dict[int, int] = defaultdict(int)
        self._least = 0
        for literal, weight in terms:
            weights[abs(literal)] += weight if literal > 0 else -weight
            self._least += weight if literal < 0 else 0
        self._least += sum(min(weight, 0) for weight in weights.values())
        self._terms = [(x if weight > 0 else -x, abs(weight)) for x, weight in weights.items() if weight]
        self._terms.sort(key=lambda term: -term[1])
        rests = [*itertools.accumulate((weight for _, weight in reversed(self._terms)), initial=0)][::-1]
        self._levels = [[_Node(-math.inf, 0, TRUE), _Node(rest + 1, math.inf, FALSE)] for rest in rests]

    def at_least(self, bound: int, more: Terms, unless: list[int]) -> None:
        diagram = _Diagram(self._clauses, self._given + more) if more else self
        self._clauses.add_clause(*unless, diagram._promise(bound - diagram._least))

    def _known(self, level: int, bound: int) -> _Node | None:
        nodes = self._levels[level]
        node = nodes[bisect.bisect_right(nodes, bound, key=lambda node: node.low) - 1]
        return node if bound <= node.high else None

    def _promise(self, bound: int) -> int:
        wanted = [(0, bound)]
        while (root := self._known(0, bound)) is None:
            level, rest = wanted[-1]
            literal, weight = self._terms[level]
            if_true = self._known(level + 1, rest - weight)
            if_false = self._known(level + 1, rest)
            if if_true is None:
                wanted.append((level + 1, rest - weight))
            elif if_false is None:
                wanted.append((level + 1, rest))
            else:
                wanted.pop()
                bisect.insort(self._levels[level], self._branch(literal, weight, if_true, if_false))
        return root.literal

    def _branch(self, literal: int, weight: int, if_true: _Node, if_false: _Node) -> _Node:
        node = if_false.literal
        if if_true.literal != if_false.literal:
            node = self._clauses.new_literal()
            self._clauses.add_clause(-node, if_true.literal)
            self._clauses.add_clause(-node, literal, if_false.literal)
        low = if_false.low if if_true.literal == TRUE else max(if_true.low + weight, if_false.low)
        return _Node(low=low, high=min(if_true.high + weight, if_false.high), literal=node)
