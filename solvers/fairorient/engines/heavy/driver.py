"""Method `heavy`: whether a simple graph has an EF orientation, in 2^k steps for k goods worth more than 1.

After Kanellopoulos et al. (arXiv 2512.25033): once the heavy goods are placed, each agent needs some number of the
light ones, which is a degree-constrained orientation. Here that is solved at every node, as if each agent got all its
undecided heavy goods. Quotas then only rise along a branch, and an orientation that met them stays good on the way
back, so one orientation serves the whole search. Values are Python's integers, of any size.
"""

import math
from collections.abc import Sequence

import numpy as np

from fairorient.engines.attempt import Attempt
from fairorient.engines.heavy.quotas import fill_quota, start_quotas
from fairorient.engines.problem import Problem
from fairorient.engines.rules import EF
from fairorient.engines.subproblem import Subproblem
from fairorient.errors import MethodError

_MOST_HEAVY_GOODS = 40
_WORK_PER_NODE = 4000


def enter(subproblem: Subproblem) -> "Branching | None":
    attempt = subproblem.attempt
    p = subproblem.problem
    if attempt.rule != EF or not attempt.complete or attempt.instance.packed.has_chores or not is_simple(p):
        return None
    if np.count_nonzero(np.maximum(p.value[::2], p.value[1::2]) > 1) > _MOST_HEAVY_GOODS:
        return None
    return Branching(subproblem, p.value.tolist(), p.base.tolist())


def run(attempt: Attempt) -> None:
    with Subproblem.whole(attempt) as subproblem:
        p, exact = subproblem.problem, attempt.instance.packed.exact
        if not is_simple(p):
            raise MethodError("method heavy needs a simple graph, and two agents here share several goods")
        if exact is None:
            branching = Branching(subproblem, p.value.tolist(), p.base.tolist())
        else:
            values = [exact[end >> 1][2 + (end & 1 ^ side)] for end in p.origin.tolist() for side in range(2)]
            branching = Branching(subproblem, [v * o for v, o in zip(values, p.open.tolist(), strict=True)], [0] * p.n)
        attempt.stats["heavy_edges"] = len(branching.heavy)
        branching.run(math.inf)


def is_simple(p: Problem) -> bool:
    return bool((p.pair_size == 1).all())


class Branching:
    """`potential` is an agent's revenue from all heavy goods that it has not lost, and `demand` the dearest lost."""

    def __init__(self, subproblem: Subproblem, value: Sequence[int], base: list[int]) -> None:
        p = subproblem.problem
        self._subproblem, self._agent, self._value = subproblem, p.agent.tolist(), value
        self._potential, self._demand, self._lights = base, p.floor.tolist(), [0] * p.n
        self._ends: list[list[int]] = [[] for _ in range(p.n)]
        self.heavy: list[int] = []
        sides, light = np.zeros((2, p.m), np.int8)
        for e in range(p.m):
            subproblem.attempt.budget.poll()
            sides[e], light[e] = self._classify(e)
        self._quotas = start_quotas(p, light, sides)
        self._decided: set[int] = set()
        self._trail: list[tuple[int, int]] = []  # an end that lost its good, and its agent's demand before
        self._branches: list[tuple[int, int, int]] = []  # the trail's length, a place in `heavy`, the other end
        self._next, self._last_failed = 0, -1
        self._alive = self._propagate(list(range(p.n)))

    def _classify(self, e: int) -> tuple[int, bool]:
        ends = 2 * e, 2 * e + 1
        values = [self._value[end] for end in ends]
        if values == [1, 1]:
            for end in ends:
                self._lights[self._agent[end]] += 1
                self._demand[self._agent[end]] = max(1, self._demand[self._agent[end]])
            return 0, True
        for end in ends:
            self._potential[self._agent[end]] += self._value[end]
            if min(values):
                self._ends[self._agent[end]].append(end)
        if min(values):
            self.heavy.append(e)
        return int(values[0] == 0 < values[1]), False

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        done = 0
        while done < work and not subproblem.settled:
            done += _WORK_PER_NODE
            subproblem.attempt.budget.poll()
            if self._alive:
                self._descend()
            elif self._branches:
                length, self._next, end = self._branches.pop()
                self._undo(length)
                self._alive = self._propagate(self._lose(end))
                if not self._alive and self._last_failed < 0:
                    self._last_failed = end >> 1
            else:
                subproblem.raise_bound(1)
        return done

    def _descend(self) -> None:
        """Branch first on a good that failed both ways, which skips the decisions that had nothing to do with it."""
        while self._next < len(self.heavy) and self.heavy[self._next] in self._decided:
            self._next += 1
        if self._next == len(self.heavy):
            self._subproblem.propose(self._quotas.sides)
            return
        if self._last_failed in self._decided:
            self._last_failed = -1
        e = self._last_failed if self._last_failed >= 0 else self.heavy[self._next]
        end = max(2 * e, 2 * e + 1, key=self._spare_without)
        self._branches.append((len(self._trail), self._next, end ^ 1))
        self._alive = self._propagate(self._lose(end))

    def _spare_without(self, end: int) -> int:
        v, value = self._agent[end], self._value[end]
        return self._potential[v] + self._lights[v] - value - max(value, self._demand[v])

    def _lose(self, end: int) -> list[int]:
        v = self._agent[end]
        self._trail.append((end, self._demand[v]))
        self._decided.add(end >> 1)
        self._quotas.sides[end >> 1] = end & 1 ^ 1
        self._potential[v] -= self._value[end]
        self._demand[v] = max(self._demand[v], self._value[end])
        return [v]

    def _undo(self, length: int) -> None:
        while len(self._trail) > length:
            end, demand = self._trail.pop()
            v = self._agent[end]
            self._decided.remove(end >> 1)
            self._potential[v] += self._value[end]
            self._demand[v] = demand
            self._set_quota(v)

    def _set_quota(self, v: int) -> int:
        quota = self._quotas.quota[v] = max(0, min(self._demand[v] - self._potential[v], self._lights[v] + 1))
        return quota

    def _propagate(self, agents: list[int]) -> bool:
        """Fill these agents' quotas, and give them the heavy goods that they cannot do without."""
        while agents:
            v = agents.pop()
            self._subproblem.attempt.budget.poll()
            while self._set_quota(v) > self._quotas.held[v]:
                if not fill_quota(self._quotas, v):
                    return False
                self._subproblem.attempt.budget.poll()
            for end in self._ends[v]:
                if end >> 1 not in self._decided and self._spare_without(end) < 0:
                    agents += self._lose(end ^ 1)
        return True
