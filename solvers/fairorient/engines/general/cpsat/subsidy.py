"""The least subsidy as a CP-SAT model: a literal for each good, and a variable for each payment."""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from ortools.sat.python import cp_model

from fairorient.core.attempt import Attempt
from fairorient.core.problem import restricted
from fairorient.core.steps import take_steps
from fairorient.core.subproblem import Subproblem
from fairorient.core.subsidies import Subsidy
from fairorient.engines.general.cpsat.driver import WORK_PER_SECOND
from fairorient.engines.general.cpsat.model import total
from fairorient.engines.general.encoding import excess_bits
from fairorient.engines.graph.bundles.residual import Residual

_Terms = list[tuple[Any, int]]
_MOST_GOODS_FOR_CUTS = 5
_WORK_PER_TRY = 100_000


def enter(subproblem: Subproblem) -> "CpSatSubsidy":
    return CpSatSubsidy(subproblem)


def least_greatest_payment(attempt: Attempt) -> int:
    """A lower bound for goods. If that payment goes to everybody, and nobody sees it, some orientation is EF."""
    packed = attempt.instance.packed
    if packed.has_chores:
        return 0
    goods = np.hstack([packed.goods[:, :2], attempt.cost.values])
    is_open = np.column_stack([np.ones(len(goods), np.int8), goods[:, 0] != goods[:, 1]]).ravel()
    existence = attempt.asking("exists")

    def may_do(payment: int) -> bool:
        residual = Residual(existence, goods, is_open, np.full(packed.n, payment), np.zeros(packed.n, np.int64))
        take_steps(residual.steps, _WORK_PER_TRY, attempt.budget)
        return residual.lower == 0

    return bisect.bisect_left(range(int(attempt.cost.values.max())), True, key=may_do)


class CpSatSubsidy:
    """Each turn starts afresh, and looks only for less than the best total so far.

    Values beyond what CP-SAT can hold are rounded. It then finds good orientations, but proves nothing.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem
        self._attempt = subproblem.attempt
        self._subsidy = cast(Subsidy, subproblem.attempt.cost)
        self._shift = excess_bits(self._subsidy)
        self._cp = cp_model.CpModel()
        self._takes_first: list[Any] = []
        self._turns = 0
        most = self._subsidy.most_paid(subproblem.upper) >> self._shift
        self._payments = [self._cp.new_int_var(0, most, "") for _ in range(self._attempt.instance.packed.n)]
        #: An improvement pays somebody at least this much.
        self._least = min(most, least_greatest_payment(self._attempt)) if self.is_exact else 0
        self._greatest = self._cp.new_int_var(self._least, most, "")
        #: Nodes of a tree over ranges of agents, each with at least their greatest payment. Made as needed.
        self._greatest_of: dict[tuple[int, int], Any] = {}
        self._most = most
        self._cp.minimize(cp_model.LinearExpr.sum(self._payments) + self._subsidy.isolated * self._greatest)
        for agent, views in self._add_goods().items():
            self._satisfy(agent, views)

    def _add_goods(self) -> dict[int, dict[int, _Terms]]:
        """By agent and holder, itself included: what the agent sees."""
        seen: dict[int, dict[int, _Terms]] = defaultdict(lambda: defaultdict(list))
        ends = self._attempt.instance.packed.goods[:, :2].tolist()
        for (u, v), (to_u, to_v) in zip(ends, (self._subsidy.values >> self._shift).tolist(), strict=True):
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
        own = total([*views[agent], (self._payments[agent], 1)])
        cp.add(self._greatest >= self._payments[agent])
        for holder, terms in views.items():
            if holder != agent:
                cp.add(own >= total([*terms, (self._payments[holder], 1)]))
        if self._subsidy.isolated or all(value >= 0 for _, value in views[agent]):
            cp.add(own >= self._greatest)
            self._add_cuts(agent, views[agent])
            return
        for payment in self._of_strangers(sorted(views), 0, len(self._payments)):
            cp.add(own >= payment)

    def _add_cuts(self, agent: int, goods: _Terms) -> None:
        """Inequalities that the LP would lack: with goods, a good counts for no more than what is still needed."""
        if self._attempt.instance.packed.has_chores or len(goods) > _MOST_GOODS_FOR_CUTS:
            return
        goods = sorted((term for term in goods if term[1]), key=lambda term: -term[1])
        self._cover(agent, goods, self._least, [])
        for place, (takes, value) in enumerate(goods):
            if value > self._least:
                self._cover(agent, goods[:place] + goods[place + 1 :], value, [takes])

    def _cover(self, agent: int, goods: _Terms, need: int, unless: list[Any]) -> None:
        """The agent's payment and goods reach a need. There is one cut for each set of goods that falls short."""
        for size in range(len(goods)):
            for held in itertools.combinations(range(len(goods)), size):
                short = need - sum(goods[place][1] for place in held)
                rest = [term for place, term in enumerate(goods) if place not in held]
                if short > 0 and (unless or rest[0][1] > short):
                    terms = [*((takes, min(value, short)) for takes, value in rest), *((x, short) for x in unless)]
                    self._cp.add(total([*terms, (self._payments[agent], 1)]) >= short)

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
        beyond = self._subproblem.upper  # the least total that the model leaves out
        if self.is_exact:
            # As a constraint, this would be a dense row of the LP.
            self._cp.proto.objective.domain.clear()
            self._cp.proto.objective.domain.extend([self._subproblem.lower, beyond - 1])
        solver = self._solver(work)
        statuses = []
        try:
            self._attempt.budget.watch(lambda: statuses.append(solver.solve(self._cp)), solver.stop_search)
        finally:
            if statuses:
                self._report(solver, statuses[0], beyond)
        return max(1.0, solver.deterministic_time * WORK_PER_SECOND)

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
        settings.add_lp_constraints_lazily = False
        self._turns += 1
        return solver

    def _report(self, solver: Any, status: Any, beyond: int) -> None:
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refuses the model: {self._cp.validate()}")
        subproblem = self._subproblem
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            sides = np.array([not solver.boolean_value(takes) for takes in self._takes_first], np.int8)
            subproblem.propose(restricted(subproblem.problem.origin, sides))
        if self.is_exact and status == cp_model.INFEASIBLE:
            subproblem.raise_bound(beyond)
        elif self.is_exact:
            subproblem.raise_bound(min(beyond, math.ceil(solver.best_objective_bound - 0.25)))
