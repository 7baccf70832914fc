"""The fairness constraints as a CP-SAT model."""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from fairorient.core.edge_ends import CHARITY
from fairorient.engines.general.encoding import CPSAT_BITS, TRUE, Setting, Terms, encode
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.jit import Flags, Ints

# Sums beyond this are written digit by digit, with carries.
_PLAIN_SUM = 1 << CPSAT_BITS
_DIGIT_BITS = 16
# The presolve calls satisfiable models infeasible with smaller numbers still (see tests/cases/exact.jsonl).
PRESOLVE_SUM = 1 << 24

Weighted = list[tuple[Any, int]]  # a variable or a literal of CP-SAT, and its weight


class Settings(NamedTuple):
    """`effort` is in CP-SAT's deterministic seconds. Cores suit local conflicts, and the `lp` suits counting."""

    seed: int
    threads: int
    effort: float
    lp: bool
    presolve: bool


class Outcome(NamedTuple):
    """What a search has found. `bound` is on the objective, as CP-SAT gives it."""

    infeasible: bool = False
    values: Ints | None = None
    bound: float | None = None
    effort: float = 0.0


def search(model: cp_model.CpModel, settings: Settings, budget: Budget) -> Outcome:
    """If the budget stops it, this returns what it has found. So poll afterwards."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = settings.threads
    parameters.random_seed = settings.seed % 2**31
    parameters.max_deterministic_time = settings.effort
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = settings.presolve
    parameters.optimize_with_core = not settings.lp
    parameters.linearization_level = 2 if settings.lp else 0
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    statuses = []
    try:
        budget.watch(lambda: statuses.append(solver.solve(model)), solver.stop_search)
    except Stopped as stop:
        if not statuses or stop.status == "memout":
            raise
    if statuses[0] == cp_model.MODEL_INVALID:
        raise AssertionError(f"CP-SAT refuses the model: {model.validate()}")
    if statuses[0] == cp_model.INFEASIBLE:
        return Outcome(infeasible=True, effort=solver.deterministic_time)
    values = None
    if statuses[0] in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = np.array(list(solver.response_proto.solution), np.int64)
    return Outcome(values=values, bound=solver.best_objective_bound, effort=solver.deterministic_time)


class Model:
    """Its solutions are the fair orientations. Give `cp` an objective, and `search` it."""

    def __init__(self, setting: Setting, budget: Budget) -> None:
        self.cp = cp_model.CpModel()
        self.budget = budget
        self.presolve = True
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
        self.presolve &= size < PRESOLVE_SUM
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

    def sides_in(self, values: Ints) -> Flags:
        truths = np.array([0, *values], bool)
        indices = np.array([0, *(variable.index + 1 for variable in self._variables[1:])])
        literals = np.array(self._choices, np.int64).reshape(-1, 3)
        truth = truths[indices[np.abs(literals)]] == (literals > 0)
        return np.where(truth[:, 2], truth[:, 1], CHARITY).astype(np.int8)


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
