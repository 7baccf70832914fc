"""Method `sat`: a direct encoding, with SAT for existence and core-guided MaxSAT (RC2) for the least charity.

Each rule is a linear inequality, written as a decision diagram whose nodes are shared between all bounds that
behave alike (Abío et al., "A New Look at BDDs for Pseudo-Boolean Constraints", 2012). Values may be of any size.
"""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from fairorient.engines.attempt import Attempt
from fairorient.engines.rules import EFX
from fairorient.runtime.budget import Budget

Terms = list[tuple[int, int]]  # a literal and its weight
Node = tuple[Any, Any, int]  # for all bounds in a range, the literal that promises to reach it

_TRUE = 1


def run(attempt: Attempt) -> None:
    edges = attempt.instance.packed.whole_edges()
    # MiniSat is as fast here as Glucose, which notices an interrupt only when it restarts.
    solver = _MaxSat(WCNF(), solver="m22", exhaust=True, trim=3)
    formula = _Formula(solver.oracle, attempt.budget)
    goods = formula.encode(edges, (attempt.rule == EFX), attempt.complete)
    solver.keep_all([kept for _, _, kept in goods if kept != _TRUE], formula.variables)
    try:
        model = attempt.budget.watch(solver.optimum, solver.stop)
    finally:
        attempt.raise_bound(solver.cost)
    if model is None:
        attempt.raise_bound(1)
    else:
        true = set(model)
        attempt.propose(np.array([0 if u in true else 1 if v in true else 2 for u, v, _ in goods], np.int8))


class _Interrupted(Exception):
    pass


class _MaxSat(RC2):
    """RC2 on clauses that are in its oracle already, which it would otherwise copy without a chance to stop."""

    _stopping = False

    def keep_all(self, literals: list[int], variables: int) -> None:
        self.pool.top = max(self.pool.top, variables)
        self.sels += literals
        self.sels_set.update(literals)
        self.wght.update(dict.fromkeys(literals, 1))

    def optimum(self) -> list[int] | None:
        return self.oracle.get_model() if self.compute_() else None

    def stop(self) -> None:
        self._stopping = True
        self.oracle.interrupt()

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = True) -> bool | None:
        """RC2 takes an interrupted call for a refutation in places, which would raise its bound without proof."""
        answer: bool | None = self.oracle.solve_limited(assumptions=list(assumptions), expect_interrupt=True)
        if self._stopping:
            raise _Interrupted
        return answer


class _Formula:
    def __init__(self, oracle: Any, budget: Budget) -> None:
        self._oracle, self._budget, self.variables = oracle, budget, _TRUE
        oracle.add_clause([_TRUE])

    def _new(self) -> int:
        self.variables += 1
        return self.variables

    def _add(self, *clause: int) -> None:
        self._budget.poll()
        if _TRUE not in clause:
            self._oracle.add_clause(clause)

    def encode(self, edges: Any, efx: bool, complete: bool) -> list[tuple[int, int, int]]:
        """For each good, the literals that give it to u, give it to v, and keep it from charity."""
        goods = []
        income: dict[int, Terms] = defaultdict(list)
        in_view: dict[int, dict[int, Terms]] = defaultdict(lambda: defaultdict(list))
        for e, (u, v, to_u, to_v) in enumerate(edges):
            takes_u, kept = self._new(), _TRUE if complete else self._new()
            takes_v = -_TRUE if u == v else -takes_u if complete else self._new()
            self._add(-takes_u, -takes_v)
            self._add(takes_u, takes_v, -kept)
            goods.append((takes_u, takes_v, kept))
            income[u].append((takes_u, to_u))
            in_view[u][v if u != v else -1 - e].append((takes_u, to_v))
            if u != v:
                income[v].append((takes_v, to_v))
                in_view[v][u].append((takes_v, to_u))
        soles = {agent: self._sole(list(views.values())) if efx else -_TRUE for agent, views in in_view.items()}
        for agent, terms in income.items():
            revenue = _Diagram(self, terms)
            for holder in in_view[agent]:
                if holder >= 0:
                    self._forbid_envy(revenue, in_view[holder][agent], soles[holder])
        return goods

    def _sole(self, bundles: list[Terms]) -> int:
        """A literal that promises that an agent takes goods from one of these bundles at most."""
        sole, earlier = self._new(), -_TRUE
        for bundle in bundles:
            so_far = self._new()
            self._add(-earlier, so_far)
            for takes, _ in bundle:
                self._add(-takes, so_far)
                self._add(-takes, -earlier, -sole)
            earlier = so_far
        return sole

    def _forbid_envy(self, revenue: "_Diagram", seen: Terms, sole: int) -> None:
        if len(seen) == 1:
            self._add(-seen[0][0], sole, revenue.at_least(seen[0][1]))
            return
        # revenue >= seen is the same as revenue + what is not seen >= all that could be seen.
        margin = _Diagram(self, revenue.terms + [(-takes, value) for takes, value in seen])
        total = sum(value for _, value in seen)
        self._add(sole, margin.at_least(total))
        for takes, value in seen if sole != -_TRUE else ():
            self._add(-takes, margin.at_least(total - value))

    def choice(self, literal: int, if_true: int, if_false: int) -> int:
        """A literal that implies `if_true`, and `if_false` as well unless the given literal holds."""
        node = self._new()
        self._add(-node, if_true)
        self._add(-node, literal, if_false)
        return node


class _Diagram:
    def __init__(self, formula: _Formula, terms: Terms) -> None:
        self._formula, self.terms = formula, sorted((term for term in terms if term[1]), key=lambda term: -term[1])
        rests = [*itertools.accumulate((weight for _, weight in reversed(self.terms)), initial=0)][::-1]
        self._levels: list[list[Node]] = [[(-math.inf, 0, _TRUE), (rest + 1, math.inf, -_TRUE)] for rest in rests]

    def _known(self, level: int, bound: int) -> Node | None:
        nodes = self._levels[level]
        node = nodes[bisect.bisect_right(nodes, bound, key=lambda node: node[0]) - 1]
        return node if bound <= node[1] else None

    def at_least(self, bound: int) -> int:
        """A literal that promises that the terms add up to the bound or more."""
        wanted = [(0, bound)]
        while (root := self._known(0, bound)) is None:
            level, rest = wanted[-1]
            literal, weight = self.terms[level]
            high, low = self._known(level + 1, rest - weight), self._known(level + 1, rest)
            if high is None or low is None:
                wanted.append((level + 1, rest if high else rest - weight))
                continue
            wanted.pop()
            node = low[2] if high[2] == low[2] else self._formula.choice(literal, high[2], low[2])
            start = low[0] if high[2] == _TRUE else max(high[0] + weight, low[0])
            bisect.insort(self._levels[level], (start, min(high[1] + weight, low[1]), node))
        return root[2]
