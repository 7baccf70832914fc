"""The search over the heavy goods.

After Kanellopoulos et al. (arXiv 2512.25033): once the heavy goods are placed, each agent needs some number of the
light ones, which is a degree-constrained orientation. Here that is solved at every node, as if each agent got all its
undecided heavy goods. Quotas then only rise along a branch, and an orientation that met them stays good on the way
back, so one orientation serves the whole search. Values are Python's integers, of any size.

A good is *light* if it is worth 1 to both ends, and *heavy* if it is otherwise worth something to both. Any other
good goes to an end that wants it. An agent's `potential` is its revenue from all but the light goods and the heavy
ones that it has lost, and its `demand` is the dearest good that it has lost or may lose as a light one.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, other_end, side_of
from fairorient.core.steps import Steps, take_steps
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.heavy.quotas import fill_quota, start_quotas
from fairorient.runtime.jit import Flags

_STEP = 3000
_WORK_PER_END = 3
_WORK_PER_GOOD = 80
_WORK_PER_AGENT = 100
_WORK_PER_FILL = 150
_ENDS_PER_WORK = 8


class _Branch(NamedTuple):
    """The other way of a decision."""

    trail_length: int
    place: int  # in `_heavy`
    loser: int  # the end that goes without


class Branching:
    def __init__(self, subproblem: Subproblem) -> None:
        p = subproblem.true_problem()
        self._subproblem = subproblem
        self._agent: list[int] = p.agent.tolist()
        self._good: list[int] = np.arange(p.m).repeat(2).tolist()  # by end; a look-up is faster than a call here
        self._value: list[int] = p.value.tolist()
        self._potential: list[int] = p.base.tolist()
        self._demand: list[int] = []
        self._lights: list[int] = []
        self._heavy_ends: list[list[int]] = [[] for _ in range(p.n)]
        self._heavy: list[int] = []
        self._decided: set[int] = set()
        #: The ends that lost their goods, each with its agent's demand before.
        self._trail: list[tuple[int, int]] = []
        self._branches: list[_Branch] = []
        self._next = 0
        self._unreported = 0
        self._last_failed: int | None = None
        self._steps = self._search()

    def run(self, work: float) -> float:
        return take_steps(self._steps, work, self._subproblem.attempt.budget)

    def _search(self) -> Steps:
        """Yields the work of each step."""
        p = self._subproblem.problem
        sides = np.zeros(p.m, np.int8)
        is_unit = np.array([value == 1 for value in self._value], np.int8)
        light = is_unit[::2] & is_unit[1::2]
        lights = np.bincount(p.agent[np.repeat(light, 2) != 0], minlength=p.n)
        self._lights = lights.tolist()
        self._demand = np.maximum(p.floor, lights > 0).tolist()
        yield _WORK_PER_END * 2 * p.m
        for good in np.flatnonzero(light == 0).tolist():
            self._place(good, sides)
            yield _WORK_PER_GOOD
        self._subproblem.attempt.stats["heavy_edges"] = len(self._heavy)
        self._quotas = start_quotas(p, light, sides)
        alive = yield from self._propagate(list(range(p.n)))
        while alive or self._branches:
            if not alive:
                branch = self._branches.pop()
                self._undo(branch.trail_length)
                self._next = branch.place
                alive = yield from self._propagate([self._lose(branch.loser)])
                if not alive and self._last_failed is None:
                    self._last_failed = self._good[branch.loser]
            elif (heavy := self._undecided()) is not None:
                loser = max(end_of(heavy, 0), end_of(heavy, 1), key=self._spare_without)
                self._branches.append(_Branch(trail_length=len(self._trail), place=self._next, loser=other_end(loser)))
                alive = yield from self._propagate([self._lose(loser)])
            else:
                self._subproblem.propose(self._quotas.sides)
                break
        else:
            self._subproblem.raise_bound(1)
        yield self._report()

    def _report(self) -> int:
        work = self._unreported
        self._unreported = 0
        return work

    def _place(self, good: int, sides: Flags) -> None:
        """Count a good that is not light."""
        ends = (end_of(good, 0), end_of(good, 1))
        first, second = (self._value[end] for end in ends)
        for end in ends:
            self._potential[self._agent[end]] += self._value[end]
        if first and second:
            self._heavy.append(good)
            for end in ends:
                self._heavy_ends[self._agent[end]].append(end)
        elif second:
            sides[good] = 1

    def _undecided(self) -> int | None:
        """First a good that failed both ways, which skips the decisions that had nothing to do with it."""
        while self._next < len(self._heavy) and self._heavy[self._next] in self._decided:
            self._next += 1
        if self._next == len(self._heavy):
            return None
        if self._last_failed in self._decided:
            self._last_failed = None
        return self._heavy[self._next] if self._last_failed is None else self._last_failed

    def _spare_without(self, end: int) -> int:
        v = self._agent[end]
        value = self._value[end]
        return self._potential[v] + self._lights[v] - value - max(value, self._demand[v])

    def _lose(self, end: int) -> int:
        """Give a heavy good to the other end. Returns the agent that lost it."""
        v = self._agent[end]
        self._trail.append((end, self._demand[v]))
        self._decided.add(self._good[end])
        self._quotas.sides[self._good[end]] = 1 - side_of(end)
        self._potential[v] -= self._value[end]
        self._demand[v] = max(self._demand[v], self._value[end])
        return v

    def _undo(self, trail_length: int) -> None:
        while len(self._trail) > trail_length:
            end, demand = self._trail.pop()
            v = self._agent[end]
            self._decided.remove(self._good[end])
            self._potential[v] += self._value[end]
            self._demand[v] = demand
            self._set_quota(v)

    def _set_quota(self, v: int) -> int:
        """One more than its light goods stands for any quota that cannot be met, and fits 64 bits."""
        quota = max(0, min(self._demand[v] - self._potential[v], self._lights[v] + 1))
        self._quotas.quota[v] = quota
        return quota

    def _propagate(self, agents: list[int]) -> Generator[float, None, bool]:
        """Fill these agents' quotas, and give them the heavy goods that they cannot do without. False if that fails."""
        while agents:
            v = agents.pop()
            self._unreported += _WORK_PER_AGENT
            while self._set_quota(v) > self._quotas.held[v]:
                possible, ends = fill_quota(self._quotas, v)
                self._unreported += _WORK_PER_FILL + ends // _ENDS_PER_WORK
                if not possible:
                    return False
                if self._unreported > _STEP:
                    yield self._report()
            if self._unreported > _STEP:
                yield self._report()
            for end in self._heavy_ends[v]:
                if self._good[end] not in self._decided and self._spare_without(end) < 0:
                    agents.append(self._lose(other_end(end)))
        return True
