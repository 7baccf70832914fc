"""The fairness constraints as a CP-SAT model."""

import math
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from fairorient.core.edge_ends import CHARITY
from fairorient.engines.general.encoding import CPSAT_BITS, TRUE, Setting, Terms, encode
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags

# Sums beyond this are written digit by digit, with carries.
_PLAIN_SUM = 1 << CPSAT_BITS
_DIGIT_BITS = 16
# The presolve calls satisfiable models infeasible with smaller numbers still (see tests/cases/exact.jsonl).
_PRESOLVE_SUM = 1 << 24

Weighted = list[tuple[Any, int]]  # a variable or a literal of CP-SAT, and its weight


class Outcome(NamedTuple):
    """What a search has found. `bound` is on the objective, as CP-SAT gives it."""

    infeasible: bool = False
    sides: Flags | None = None
    bound: float | None = None
    effort: float = 0.0


class Model:
    """Its solutions are the fair orientations. Give `cp` an objective, then `search`."""

    def __init__(self, setting: Setting, budget: Budget) -> None:
        self.cp = cp_model.CpModel()
        self.budget = budget
        self.presolve = True
        #: What the last search has found, also if the budget stopped it.
        self.outcome = Outcome()
        self._variables: list[Any] = [None]
        self.cp.add_bool_and(self.literal(self.new_literal()))
        self._choices = encode(self, setting)

    def literal(self, number: int) -> Any:
        return self._variables[number] if number > 0 else ~self._variables[-number]

    def takes(self, e: int, side: int) -> Any:
        """The literal that gives a good to a side, or to charity."""
        choice = self._choices[e]
        return self.literal(-choice.kept if side == CHARITY else choice[side])

    def new_literal(self) -> int:
        self.budget.poll()
        self._variables.append(self.cp.new_bool_var(""))
        return len(self._variables) - 1

    def add_clause(self, *literals: int) -> None:
        self.budget.poll()
        if TRUE not in literals:
            self.cp.add_bool_or([self.literal(literal) for literal in literals])

    def new_sum(self, terms: Terms) -> "_Sum":
        return _Sum(self, terms)

    def require(self, terms: Weighted, bound: int, size: int, condition: list[Any]) -> None:
        """If the condition holds, the terms add up to the bound. No sum of them is larger than `size`."""
        carry: Any = 0
        size = max(size, abs(bound))
        self.presolve &= size < _PRESOLVE_SUM
        while size >= _PLAIN_SUM:
            # x >= 0 if and only if floor(x / digit) >= 0, so the lowest digit can be traded for a carry.
            self.budget.poll()
            digit = 1 << _DIGIT_BITS
            low = total([(x, weight & (digit - 1)) for x, weight in terms]) + -bound % digit + carry
            carry = self.cp.new_int_var(0, len(terms) + 2, "")
            self.cp.add(low >= carry * digit)
            terms = [(x, weight >> _DIGIT_BITS) for x, weight in terms]
            bound = -(-bound >> _DIGIT_BITS)
            size >>= _DIGIT_BITS
        self.budget.poll()
        self.cp.add(total(terms) + carry >= bound).only_enforce_if(condition)

    def search(self, *, seed: int, threads: int, effort: float = math.inf, lp: bool = False) -> Outcome:
        """`effort` is in CP-SAT's deterministic seconds. Cores suit local conflicts, and the `lp` suits counting."""
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers = threads
        settings.random_seed = seed % 2**31
        settings.max_deterministic_time = effort
        settings.catch_sigint_signal = False
        settings.cp_model_presolve = self.presolve
        settings.optimize_with_core = not lp
        settings.linearization_level = 2 if lp else 0
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        statuses = []
        self.outcome = Outcome()
        try:
            self.budget.watch(lambda: statuses.append(solver.solve(self.cp)), solver.stop_search)
        finally:
            if statuses:
                self.outcome = self._read(solver, statuses[0])
        return self.outcome

    def _read(self, solver: Any, status: Any) -> Outcome:
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refuses the model: {self.cp.validate()}")
        if status == cp_model.INFEASIBLE:
            return Outcome(infeasible=True, effort=solver.deterministic_time)
        sides = None
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            values = np.array([0, *solver.response_proto.solution], bool)
            indices = np.array([0, *(variable.index + 1 for variable in self._variables[1:])])
            literals = np.array(self._choices, np.int64).reshape(-1, 3)
            truth = values[indices[np.abs(literals)]] == (literals > 0)
            sides = np.where(truth[:, 2], truth[:, 1], CHARITY).astype(np.int8)
        return Outcome(sides=sides, bound=solver.best_objective_bound, effort=solver.deterministic_time)


class _Sum:
    """Terms, in one variable if they fit."""

    def __init__(self, model: Model, terms: Terms) -> None:
        self._model = model
        self._terms: Weighted = [(model.literal(literal), weight) for literal, weight in terms if weight]
        least = sum(min(weight, 0) for _, weight in terms)
        most = sum(max(weight, 0) for _, weight in terms)
        self._size = most - least
        self._variable = None
        if self._size < _PLAIN_SUM:
            self._variable = model.cp.new_int_var(least, most, "")
            model.cp.add(self._variable == total(self._terms))

    def at_least(self, bound: int, more: Terms, unless: list[int]) -> None:
        model = self._model
        size = self._size + sum(abs(weight) for _, weight in more)
        terms = self._terms
        if self._variable is not None and max(size, abs(bound)) < _PLAIN_SUM:
            terms = [(self._variable, 1)]
        terms = terms + [(model.literal(literal), weight) for literal, weight in more]
        model.require(terms, bound, size, [model.literal(-literal) for literal in unless])


def total(terms: Weighted) -> Any:
    return cp_model.LinearExpr.weighted_sum([x for x, _ in terms], [weight for _, weight in terms])
