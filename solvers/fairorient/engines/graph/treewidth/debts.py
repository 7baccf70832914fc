"""Agents in debt, and the cases into which they split a question.

An agent whose own bundle is negative envies a stranger's, which is worth 0 to it. Mostly that is a floor on its
revenue. But where worthless items may be dropped, an own item excuses the debt only while all strangers hold
nothing. That couples the whole instance, and no bag shows it. So there is a case in which nobody relies on it, and one
for each set of debtors that do. These must all be neighbours, and only their common neighbours may hold anything.

For counting, an agent's condition is [no debt] + [strangers hold nothing] * ([debt is excused] - [no debt]).
Multiplied out, each set of debtors gives a case for each of its subsets, with a sign.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import other_ends
from fairorient.core.problem import Problem, gather
from fairorient.core.rules import EF, OTHERS_ZERO
from fairorient.engines.graph.treewidth.limits import ANY_DEBT, NO_DEBT, RELIEVED_DEBT
from fairorient.runtime.jit import Flags, Ints


class Case(NamedTuple):
    problem: Problem
    #: By agent, as `limits` defines it.
    debt: Flags
    #: How many goods are left out of the problem, since nobody may hold them.
    donated: int = 0
    sign: int = 1


def instance_agents(attempt: Attempt, p: Problem) -> Ints:
    """For each of a problem's agents, its number in the instance."""
    numbers = np.empty(p.n, np.int64)
    for side in range(2):
        numbers[p.agent[side::2]] = attempt.instance.packed.goods[p.origin >> 1, (p.origin & 1) ^ side]
    return numbers


def plain_case(attempt: Attempt, p: Problem) -> Case:
    """The one in which nobody relies on strangers' holding nothing."""
    instance = attempt.instance
    debt = np.full(p.n, NO_DEBT, np.int8)
    if not instance.packed.has_chores:
        return Case(problem=p, debt=debt)
    neighbours = np.bincount(_adjacent(p).ravel(), minlength=p.n)
    if attempt.rule & OTHERS_ZERO:
        debt[neighbours == instance.packed.n - 1] = RELIEVED_DEBT
    elif attempt.rule != EF:
        debt[:] = RELIEVED_DEBT
    debt[neighbours == instance.n - 1] = ANY_DEBT
    return Case(problem=p, debt=debt)


def _adjacent(p: Problem) -> Ints:
    """A row for each two neighbours."""
    ends = p.agent.reshape(-1, 2)
    adjacent: Ints = ends[(p.pair == np.arange(p.m)) & (ends[:, 0] != ends[:, 1])]
    return adjacent


class Debtors:
    """The other cases. A part of an instance has none: whoever cut it off vouches that others hold something."""

    def __init__(self, attempt: Attempt, plain: Case, most_donated: Callable[[], int]) -> None:
        """`most_donated` is asked again for each case. Those that would donate more are skipped."""
        self._attempt = attempt
        self._plain = plain
        self._most_donated = most_donated
        self._candidates: list[int] = []
        if attempt.rule & OTHERS_ZERO and attempt.instance.packed.has_chores and plain.problem.m == attempt.instance.m:
            self._candidates = self._promising()

    def __bool__(self) -> bool:
        return bool(self._candidates)

    def _promising(self) -> list[int]:
        """Agents that can run into debt and have enough goods near them, those with the most first."""
        p = self._plain.problem
        degree = np.diff(p.first[: p.n + 1])
        reach = degree.astype(np.int64)
        adjacent = _adjacent(p)
        np.add.at(reach, adjacent, degree[adjacent[:, ::-1]])
        has_chore = np.bincount(p.agent[(p.value < 0) & (p.open > 0)], minlength=p.n) > 0
        agents = np.flatnonzero(has_chore & (self._plain.debt == NO_DEBT) & (p.m - reach <= self._most_donated()))
        return [int(v) for v in agents[np.argsort(-reach[agents], kind="stable")]]

    def cases(self, counting: bool) -> Iterator[Case]:
        if not self:
            return
        everybody = np.ones(self._plain.problem.n, bool)
        for debtors, holders in self._sets([], self._candidates, everybody):
            fewest = 0 if counting else len(debtors)
            for size in range(fewest, len(debtors) + 1):
                for excused in itertools.combinations(debtors, size):
                    yield self._case(holders, list(excused), (-1) ** (len(debtors) - size))

    def _sets(self, debtors: list[int], candidates: list[int], holders: Flags) -> Iterator[tuple[list[int], Flags]]:
        """Each set that adds some candidates to the debtors, and who may then hold anything."""
        p = self._plain.problem
        place = {v: i for i, v in enumerate(candidates)}
        for v in candidates:
            self._attempt.budget.poll()
            neighbours = p.agent[other_ends(p.ends[p.first[v] : p.first[v + 1]])]
            near = np.zeros(p.n, bool)
            near[neighbours] = True
            near[v] = True
            near &= holders
            held = np.count_nonzero(_held(p.open & near[p.agent]))
            if held == 0 or p.m - held > self._most_donated():
                continue
            yield [*debtors, v], near
            later = sorted({u for u in neighbours.tolist() if place.get(u, -1) > place[v]}, key=place.__getitem__)
            yield from self._sets([*debtors, v], later, near)

    def _case(self, holders: Flags, excused: list[int], sign: int) -> Case:
        whole = self._plain.problem
        is_open = whole.open & holders[whole.agent]
        part = gather(whole._replace(open=is_open), _held(is_open))
        numbers = instance_agents(self._attempt, whole)
        debt = np.empty(self._attempt.instance.packed.n, np.int8)
        debt[numbers] = self._plain.debt
        debt[numbers[excused]] = RELIEVED_DEBT
        return Case(problem=part, debt=debt[instance_agents(self._attempt, part)], donated=whole.m - part.m, sign=sign)


def _held(is_open: Flags) -> Flags:
    """By good: whether it has an open end."""
    return is_open[::2] | is_open[1::2]
