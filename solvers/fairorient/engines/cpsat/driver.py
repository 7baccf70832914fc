"""Method `cpsat`: linear constraints in OR-Tools, which need no encoding however large the values are."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairorient.engines.attempt import Attempt
from fairorient.engines.rules import EFX
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags as Sides

Terms = list[tuple[Any, int]]

# CP-SAT's relaxations use doubles. Sums beyond this are written digit by digit, with carries.
_DIGIT_BITS = 24
_PLAIN_SUM = 1 << 44
# With large coefficients the presolve of OR-Tools 9.15 calls satisfiable models infeasible (see cases/exact.jsonl).
_PRESOLVE_SUM = 1 << 24


def run(attempt: Attempt) -> None:
    packed = attempt.instance.packed
    model = Model(packed.whole_edges(), (attempt.rule == EFX), attempt.complete, attempt.budget)
    model.search(attempt.propose, attempt.raise_bound, attempt.seed, attempt.threads)


class Model:
    """`base` and `floor` give agents revenue and demand from outside these edges; `allowed` has a bit for each end."""

    def __init__(
        self,
        edges: Sequence[Sequence[int]],
        efx: bool,
        complete: bool,
        budget: Budget,
        base: Sequence[int] = (),
        floor: Sequence[int] = (),
        allowed: Sequence[int] = (),
    ) -> None:
        self._model, self._budget, self._complete = cp_model.CpModel(), budget, complete
        self._takes: list[tuple[Any, Any]] = []
        self._income: dict[int, Terms] = defaultdict(list)
        self._in_view: dict[tuple[int, int], Terms] = defaultdict(list)
        self._add_goods(edges, allowed)
        revenues = {agent: self._revenue(terms) for agent, terms in self._income.items()}
        self._presolve = all(most < _PRESOLVE_SUM for _, most in revenues.values())
        soles = self._add_soles() if efx else {}
        for agent, least in enumerate(floor):
            if least > base[agent]:
                self._at_least(revenues[agent], [], least - base[agent], [])
        for (agent, holder), seen in self._in_view.items():
            budget.poll()
            own = base[agent] if base else 0
            self._at_least(revenues[agent], seen, -own, [~soles[holder]] if efx else [])
            if efx and len(seen) > 1:
                for takes, value in seen:
                    self._at_least(revenues[agent], seen, -own - value, [takes])

    def _add_goods(self, edges: Sequence[Sequence[int]], allowed: Sequence[int]) -> None:
        model, donated = self._model, []
        for e, (u, v, to_u, to_v) in enumerate(edges):
            self._budget.poll()
            takes_u = model.new_bool_var("")
            takes_v = ~takes_u if self._complete else model.new_bool_var("")
            if not self._complete:
                donated.append(model.new_bool_var(""))
                model.add_exactly_one(takes_u, takes_v, donated[-1])
            for side, takes in enumerate((takes_u, takes_v)):
                if (allowed and not allowed[e] >> side & 1) or (side and u == v):
                    model.add_bool_and(~takes)
            self._takes.append((takes_u, takes_v))
            self._income[u].append((takes_u, to_u))
            if u != v:
                self._income[v].append((takes_v, to_v))
                self._in_view[v, u].append((takes_u, to_v))
                self._in_view[u, v].append((takes_v, to_u))
        if donated:
            model.minimize(cp_model.LinearExpr.sum(donated))

    def _revenue(self, terms: Terms) -> tuple[Terms, int]:
        """An agent's revenue as terms, in one variable if it fits, and the most that it can be."""
        self._budget.poll()
        most = sum(value for _, value in terms)
        if most >= _PLAIN_SUM:
            return terms, most
        revenue = self._model.new_int_var(0, most, "")
        self._model.add(revenue == _total(terms))
        return [(revenue, 1)], most

    def _add_soles(self) -> dict[int, Any]:
        """For each agent a literal that promises: all its goods are shared with one neighbour."""
        model = self._model
        sources: dict[int, list[Any]] = {agent: [] for agent in self._income}
        shared: set[int] = set()
        for (_, holder), seen in self._in_view.items():
            self._budget.poll()
            shared.update(takes.index for takes, _ in seen)
            sources[holder].append(seen[0][0] if len(seen) == 1 else model.new_bool_var(""))
            if len(seen) > 1:
                model.add_bool_and(~takes for takes, _ in seen).only_enforce_if(~sources[holder][-1])
        soles = {agent: model.new_bool_var("") for agent in sources}
        for agent, literals in sources.items():
            self._budget.poll()
            loops = [takes for takes, _ in self._income[agent] if takes.index not in shared]
            model.add(cp_model.LinearExpr.sum(literals + loops) <= 1).only_enforce_if(soles[agent])
        return soles

    def _at_least(self, revenue: tuple[Terms, int], seen: Terms, constant: int, condition: list[Any]) -> None:
        """If the condition holds, revenue >= seen + constant."""
        (terms, most), model = revenue, self._model
        terms = terms + [(takes, -value) for takes, value in seen]
        carry: Any = 0
        size = max(most, abs(constant))
        while size >= _PLAIN_SUM:
            # x >= 0 if and only if floor(x / digit) >= 0, so the lowest digit can be traded for a carry.
            digit, reach = 1 << _DIGIT_BITS, len(terms) + 2
            low = _total([(x, value % digit) for x, value in terms]) + -constant % digit + carry
            carry = model.new_int_var(0, reach, "")
            model.add(low >= carry * digit)
            terms = [(x, value // digit) for x, value in terms]
            constant, size = -(-constant // digit), size >> _DIGIT_BITS
        model.add(_total(terms) + carry >= constant).only_enforce_if(condition)

    def search(
        self,
        offer: Callable[[Sides], object],
        prove: Callable[[int], object],
        seed: int,
        threads: int,
        effort: float = math.inf,
    ) -> None:
        """Report bounds, also when the budget stops the search. `effort` is in CP-SAT's deterministic seconds."""
        solver, statuses = cp_model.CpSolver(), []
        settings = solver.parameters
        settings.num_workers, settings.random_seed, settings.max_deterministic_time = threads, seed % 2**31, effort
        settings.catch_sigint_signal, settings.cp_model_presolve = False, self._presolve
        # Conflicts are local, so cores prove minima that the default search does not.
        settings.optimize_with_core = True
        settings.linearization_level = settings.cp_model_probing_level = settings.symmetry_level = 0
        try:
            self._budget.watch(lambda: statuses.append(solver.solve(self._model)), solver.stop_search)
        finally:
            if statuses:
                self._report(solver, statuses[0], offer, prove)

    def _report(
        self, solver: Any, status: Any, offer: Callable[[Sides], object], prove: Callable[[int], object]
    ) -> None:
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refuses the model: {self._model.validate()}")
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            truth = solver.boolean_value
            offer(np.array([0 if truth(u) else 1 if truth(v) else 2 for u, v in self._takes], np.int8))
        if status == cp_model.INFEASIBLE:
            prove(1)
        elif not self._complete:
            prove(math.ceil(solver.best_objective_bound - 1e-6))


def _total(terms: Terms) -> Any:
    return cp_model.LinearExpr.weighted_sum([x for x, _ in terms], [value for _, value in terms])
