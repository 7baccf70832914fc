"""The same DP on Python's integers, for values beyond 64 bits whose rounding turned out to matter."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fairorient.engines.attempt import Attempt
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.problem import Problem
from fairorient.engines.rules import EFX
from fairorient.engines.treewidth.plan import Plan
from fairorient.engines.treewidth.rows import JOIN, PAIR

_NOTHING, _SOME, _SOLE = 0, 1, 3

State = tuple[int, int, int]  # revenue, demand, holds
Origin = tuple[Any, ...]  # several origins, or an edge and its side


class Table(NamedTuple):
    covered: dict[int, int]  # for each open agent, how many of its goods
    rows: dict[tuple[State, ...], tuple[int, Origin]]  # for the agents' states, the least charity


def solve_exactly(attempt: Attempt, p: Problem, plan: Plan) -> None:
    """Follows the plan's joins. The problem's values are not used."""
    program = _Program(attempt)
    stack: list[Table] = []
    for kind, good in zip(plan.kind.tolist(), plan.good.tolist(), strict=True):
        if kind == PAIR:
            stack.append(program.bundle((p.origin[p.pair[good] : good + 1] >> 1).tolist()))
        elif kind == JOIN:
            stack.append(program.join(stack.pop(), stack.pop()))
    if not stack[0].rows:
        attempt.raise_bound(1)
        return
    charity, origin = stack[0].rows[()]
    sides, origins = np.empty(p.m, np.int8), [origin]
    while origins:
        match origins.pop():
            case (int() as e, side):
                sides[e] = side
            case both:
                origins += both
    attempt.propose(sides)
    attempt.raise_bound(charity)


class _Program:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._edges = attempt, attempt.instance.packed.whole_edges()
        self._degree = np.bincount([agent for u, v, *_ in self._edges for agent in {u, v}]).tolist()

    def bundle(self, goods: list[int]) -> Table:
        agents = list(dict.fromkeys(self._edges[goods[0]][:2]))
        options = list(range(len(agents))) + [CHARITY] * (not self._attempt.complete)
        rows = (
            (states, sides.count(CHARITY), tuple(zip(goods, sides, strict=True)))
            for sides in itertools.product(options, repeat=len(goods))
            for states in self._states(agents, goods, sides)
        )
        return self._table(dict.fromkeys(agents, len(goods)), rows)

    def _states(self, agents: list[int], goods: list[int], sides: tuple[int, ...]) -> Iterator[tuple[State, ...]]:
        own = dict.fromkeys(agents, 0)
        seen: dict[int, list[int]] = {agent: [] for agent in agents}
        for e, side in zip(goods, sides, strict=True):
            if side != CHARITY:
                edge = self._edges[e]
                own[edge[side]] += edge[2 + side]
                seen[edge[1 - side]].append(edge[3 - side] if len(agents) > 1 else 0)
        views = [seen[agent] for agent in agents]
        kinds = [(_SOME, _SOLE) if view and self._attempt.rule == EFX else (_NOTHING,) for view in reversed(views)]
        for holds in itertools.product(*kinds):
            demands = [
                sum(view) - (min(view) if kind == _SOLE else 0) for view, kind in zip(views, holds[::-1], strict=True)
            ]
            yield tuple(zip(own.values(), demands, holds, strict=True))

    def join(self, a: Table, b: Table) -> Table:
        covered = {agent: a.covered.get(agent, 0) + b.covered.get(agent, 0) for agent in a.covered | b.covered}

        def rows() -> Iterator[tuple[tuple[State, ...], int, Origin]]:
            for (mine, (charity, origin)), (theirs, (more, other)) in itertools.product(a.rows.items(), b.rows.items()):
                self._attempt.budget.poll()
                states = dict(zip(a.covered, mine, strict=True))
                for agent, (revenue, demand, holds) in zip(b.covered, theirs, strict=True):
                    earned, asked, held = states.get(agent, (0, 0, _NOTHING))
                    if held and holds and _SOLE in (held, holds):
                        break
                    states[agent] = (earned + revenue, max(asked, demand), held | holds)
                else:
                    yield tuple(states.values()), charity + more, (origin, other)

        return self._table(covered, rows())

    def _table(self, covered: dict[int, int], rows: Iterable[tuple[tuple[State, ...], int, Origin]]) -> Table:
        """Forget the agents whose goods are all covered, and keep the undominated rows."""
        remains = [count < self._degree[agent] for agent, count in covered.items()]
        cheapest: dict[tuple[State, ...], tuple[int, Origin]] = {}
        for states, charity, origin in rows:
            self._attempt.budget.poll()
            if all(stays or revenue >= demand for stays, (revenue, demand, _) in zip(remains, states, strict=True)):
                key = tuple((r, d if d > r else 0, h) for r, d, h in itertools.compress(states, remains))
                if key not in cheapest or charity < cheapest[key][0]:
                    cheapest[key] = charity, origin
        kept: dict[tuple[State, ...], tuple[int, Origin]] = {}
        for key in sorted(cheapest, key=lambda key: (cheapest[key][0], [(-r, d, h) for r, d, h in key])):
            self._attempt.budget.poll()
            if not any(_dominates(other, key) for other in kept):
                kept[key] = cheapest[key]
        return Table(dict(itertools.compress(covered.items(), remains)), kept)


def _dominates(a: tuple[State, ...], b: tuple[State, ...]) -> bool:
    return all(x[0] >= y[0] and x[1] <= y[1] and x[2] <= y[2] for x, y in zip(a, b, strict=True))
