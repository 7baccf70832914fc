"""The least subsidy for goods on a wide graph in which few agents need a payment.

Take a set of *tight* agents, and let each have all goods that it shares with the others. The least subsidy of that
smaller instance is a lower bound, and the DP finds it. A local search then looks for an orientation of the whole
graph for which those payments do. Whoever it leaves unhappy becomes tight too.
"""

import dataclasses
import math
from typing import cast

import numpy as np

from fairorient.core.costs import sides_of_takers, takers_of_sides
from fairorient.core.edge_ends import CHARITY
from fairorient.core.presolve import part_of, whole_problem
from fairorient.core.problem import lift, lifted, restricted
from fairorient.core.rules import EF
from fairorient.core.steps import Steps, take_steps
from fairorient.core.subproblem import Subproblem
from fairorient.core.subsidies import EnvyGraph, Subsidy
from fairorient.engines.graph.bundles.residual import arranged
from fairorient.engines.graph.local_search.construction import draft_from
from fairorient.engines.graph.local_search.walk import WALK_STEP, start_walk, walk
from fairorient.engines.graph.treewidth.subsidies import NARROW, refinement
from fairorient.model.instance import Instance
from fairorient.runtime.jit import Flags, Ints
from fairorient.runtime.records import fields
from fairorient.runtime.supervision import Supervisor

_MOST_TIGHT_SHARE = 0.85
_WORK_BETWEEN_POLLS = 200_000
_STEPS_PER_GOOD = 3
_SETUP = 20_000
_SETUP_PER_GOOD = 20
_NEVER = 1 << 30


def enter(subproblem: Subproblem) -> "TightAgents | None":
    if subproblem.true_values is None and subproblem.attempt.stats.get("width", math.inf) > NARROW:
        return TightAgents(subproblem)
    return None


class TightAgents:
    """It has nothing left to try once the tight agents are many, or their graph is wide."""

    def __init__(self, subproblem: Subproblem) -> None:
        packed = subproblem.attempt.instance.packed
        self._subproblem = subproblem
        self._attempt = subproblem.attempt
        self._subsidy = cast(Subsidy, subproblem.attempt.cost)
        self._goods = np.hstack([packed.goods[:, :2], self._subsidy.values])
        self._is_tight = np.zeros(packed.n, np.bool_)
        self._payments = np.zeros(packed.n, np.int64)
        self._sides = np.full(len(self._goods), CHARITY, np.int8)
        self._lower = 0
        self._steps = self._rounds()

    def run(self, work: float) -> float:
        return take_steps(self._steps, work, self._attempt.budget)

    def _rounds(self) -> Steps:
        subproblem = self._subproblem
        while not subproblem.settled:
            unhappy, work = self._extend()
            yield work
            if len(unhappy) == 0:
                subproblem.propose(restricted(subproblem.problem.origin, self._sides))
                return
            self._tighten(unhappy)
            if self._is_tight.mean() > _MOST_TIGHT_SHARE:
                return
            part = self._part()
            tables = refinement(part, NARROW)
            if tables is None:
                return
            while not part.settled:
                yield _SETUP + tables.run(_WORK_BETWEEN_POLLS)
                subproblem.raise_bound(part.lower)
            subproblem.raise_bound(part.lower)
            self._adopt(part)

    def _tighten(self, unhappy: Ints) -> None:
        """One that is tight already lacks a good that it had counted on."""
        ends = self._goods[:, :2]
        blames_neighbours = np.zeros_like(self._is_tight)
        blames_neighbours[unhappy] = self._is_tight[unhappy]
        self._is_tight[ends[blames_neighbours[ends].any(axis=1)]] = True
        self._is_tight[unhappy] = True

    def _part(self) -> Subproblem:
        """A good that a tight agent shares with another is a loop there. Its values stay in the same units."""
        goods = self._goods.copy()
        tight = self._is_tight[goods[:, :2]]
        for side in range(2):
            alone = tight[:, side] & ~tight[:, 1 - side]
            goods[alone] = goods[alone][:, [side, side, 2 + side, 2 + side]]
        instance = Instance.from_edges(goods[tight.any(axis=1)].tolist(), agents=range(-self._subproblem.outsiders, 0))
        attempt = dataclasses.replace(self._attempt, instance=instance, supervisor=Supervisor(), stats={}, order=None)
        part = part_of(attempt, whole_problem(attempt))
        part.propose(restricted(part.problem.origin, sides_of_takers(cast(Subsidy, attempt.cost).cheapest())))
        part.raise_bound(self._lower)
        return part

    def _adopt(self, part: Subproblem) -> None:
        assert part.sides is not None
        self._lower = part.upper
        sides = lifted(part.problem, part.sides)
        instance = part.attempt.instance
        payments = cast(Subsidy, part.attempt.cost).least_payments(part.attempt.cost.market, takers_of_sides(sides))
        assert payments is not None
        self._payments[np.array(instance.agents[: instance.packed.n])] = payments
        tight = self._is_tight[self._goods[:, :2]]
        inside = tight.all(axis=1)
        self._sides[inside] = sides[inside[tight.any(axis=1)]]

    def _extend(self) -> tuple[Ints, float]:
        """Walk with the goods among tight agents fixed. Returns the agents that stay unhappy, and the work done."""
        m = len(self._goods)
        goods, is_open = self._with_payments_in_view()
        floor = np.full_like(self._payments, self._payments.max())
        p = arranged(goods, is_open.ravel(), self._payments, floor)
        sides = np.append(self._sides, np.zeros(len(goods) - m, np.int8))
        draft = draft_from(p, EF, restricted(p.origin, sides), True)
        state = start_walk(draft, self._attempt.seed % 2**63)
        counts = fields(state.counts)
        most = WALK_STEP * _STEPS_PER_GOOD * m
        while counts.work < most and not walk(state, min(_WORK_BETWEEN_POLLS, most - counts.work), _NEVER):
            self._attempt.budget.poll()
        lift(p.origin, draft.sides, sides)
        self._sides = sides[:m]
        work = _SETUP + _SETUP_PER_GOOD * m + counts.work
        wanted = EnvyGraph(self._subsidy.market, takers_of_sides(self._sides)).wanted(self._payments)
        return np.flatnonzero(wanted > self._payments), work

    def _with_payments_in_view(self) -> tuple[Ints, Flags]:
        """Each neighbour of a paid agent sees the payment as one more good of their pair, which the payee holds."""
        ends = self._goods[:, :2]
        is_open = np.ones((len(ends), 2), np.int8)
        is_open[ends[:, 0] == ends[:, 1], 1] = 0
        inside = np.flatnonzero(self._is_tight[ends].all(axis=1))
        is_open[inside, 1 - self._sides[inside]] = 0
        pairs = np.vstack([ends, ends[:, ::-1]])
        pairs = np.unique(pairs[(self._payments[pairs[:, 0]] > 0) & (pairs[:, 0] != pairs[:, 1])], axis=0)
        seen = np.column_stack([pairs, np.zeros(len(pairs), np.int64), self._payments[pairs[:, 0]]])
        return np.vstack([self._goods, seen]), np.vstack([is_open, np.full((len(seen), 2), (1, 0), np.int8)])
