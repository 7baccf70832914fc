"""The least subsidy as a CP-SAT model: a literal for each good, and a variable for each payment."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairorient.engines.cpsat.driver import WORK_PER_SECOND
from fairorient.engines.subsidies import Subsidies

_Terms = list[tuple[Any, int]]


def _total(terms: _Terms) -> Any:
    return cp_model.LinearExpr.weighted_sum([x for x, _ in terms], [weight for _, weight in terms])


class SubsidySearches:
    """A contender. Each turn starts afresh, and looks only for less than the best total so far.

    Values beyond what CP-SAT can hold are rounded. It then finds good orientations, but proves nothing.
    """

    def __init__(self, subsidies: Subsidies) -> None:
        self._subsidies = subsidies
        self._attempt = subsidies.attempt
        self._shift = subsidies.excess_bits
        self._cp = cp_model.CpModel()
        self._takes_first: list[Any] = []
        self._turns = 0
        most = subsidies.most_paid >> self._shift
        self._payments = [self._cp.new_int_var(0, most, "") for _ in range(self._attempt.instance.packed.n)]
        self._greatest = self._cp.new_int_var(0, most, "")
        #: Nodes of a tree over ranges of agents, each with at least their greatest payment. Made as needed.
        self._greatest_of: dict[tuple[int, int], Any] = {}
        self._most = most
        self._cp.minimize(cp_model.LinearExpr.sum(self._payments) + subsidies.isolated * self._greatest)
        for agent, views in self._add_goods().items():
            self._satisfy(agent, views)

    def _add_goods(self) -> dict[int, dict[int, _Terms]]:
        """By agent and holder, itself included: what the agent sees."""
        seen: dict[int, dict[int, _Terms]] = defaultdict(lambda: defaultdict(list))
        ends = self._attempt.instance.packed.goods[:, :2].tolist()
        for (u, v), (to_u, to_v) in zip(ends, (self._subsidies.scale.values >> self._shift).tolist(), strict=True):
            self._attempt.budget.poll()
            takes = self._cp.new_bool_var("")
            self._takes_first.append(takes)
            seen[u][u].append((takes, to_u))
            if u == v:
                self._cp.add_bool_and(takes)
                continue
            seen[v][u].append((takes, to_v))
            seen[u][v].append((~takes, to_u))
            seen[v][v].append((~takes, to_v))
        return seen

    def _satisfy(self, agent: int, views: dict[int, _Terms]) -> None:
        self._attempt.budget.poll()
        cp = self._cp
        own = _total([*views[agent], (self._payments[agent], 1)])
        cp.add(self._greatest >= self._payments[agent])
        for holder, terms in views.items():
            if holder != agent:
                cp.add(own >= _total([*terms, (self._payments[holder], 1)]))
        if self._subsidies.isolated or all(value >= 0 for _, value in views[agent]):
            cp.add(own >= self._greatest)
            return
        for payment in self._of_strangers(sorted(views), 0, len(self._payments)):
            cp.add(own >= payment)

    def _of_strangers(self, known: list[int], start: int, stop: int) -> Iterator[Any]:
        """Variables that together cover the payments of a range of agents, but for the known ones in it."""
        if not known:
            yield self._greatest_in(start, stop)
        elif len(known) < stop - start:
            middle = (start + stop) // 2
            yield from self._of_strangers([agent for agent in known if agent < middle], start, middle)
            yield from self._of_strangers([agent for agent in known if agent >= middle], middle, stop)

    def _greatest_in(self, start: int, stop: int) -> Any:
        if stop - start == 1:
            return self._payments[start]
        if (start, stop) not in self._greatest_of:
            self._attempt.budget.poll()
            greatest = self._greatest_of[start, stop] = self._cp.new_int_var(0, self._most, "")
            middle = (start + stop) // 2
            self._cp.add(greatest >= self._greatest_in(start, middle))
            self._cp.add(greatest >= self._greatest_in(middle, stop))
        return self._greatest_of[start, stop]

    def run(self, work: float) -> float:
        subsidies = self._subsidies
        if self.is_exact:
            # As a constraint, this would be a dense row of the LP.
            self._cp.proto.objective.domain.clear()
            self._cp.proto.objective.domain.extend([subsidies.lower, subsidies.upper - 1])
        solver = self._solver(work)
        statuses = []
        try:
            self._attempt.budget.watch(lambda: statuses.append(solver.solve(self._cp)), solver.stop_search)
        finally:
            if statuses:
                self._report(solver, statuses[0])
        return float(solver.deterministic_time * WORK_PER_SECOND)

    @property
    def is_exact(self) -> bool:
        return self._shift == 0

    def _solver(self, work: float) -> Any:
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers = self._attempt.threads
        settings.random_seed = (self._attempt.seed + self._turns) % 2**31
        settings.max_deterministic_time = work / WORK_PER_SECOND
        settings.catch_sigint_signal = False
        settings.cp_model_presolve = False  # On this model it costs more than it saves.
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        self._turns += 1
        return solver

    def _report(self, solver: Any, status: Any) -> None:
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refuses the model: {self._cp.validate()}")
        subsidies = self._subsidies
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            subsidies.propose(np.array([not solver.boolean_value(takes) for takes in self._takes_first], np.int8))
        if self.is_exact and status == cp_model.INFEASIBLE:
            subsidies.raise_bound(subsidies.upper)
        elif self.is_exact:
            subsidies.raise_bound(math.ceil(solver.best_objective_bound - 0.25))
