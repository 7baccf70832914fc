"""CP-SAT on the general search's program, as a second opinion on any question whose numbers it can hold."""

import math
from typing import Any

import numpy as np

from fairorient.core.part import Part
from fairorient.engines.general.aims import aim_for
from fairorient.engines.general.cpsat.driver import WORK_PER_SECOND
from fairorient.engines.general.encoding import CPSAT_BITS
from fairorient.engines.general.formulation import Formulation
from fairorient.engines.general.search.state import NONE, is_minus, variable_of
from fairorient.engines.restarts import Restarts
from fairorient.errors import MethodError

_SETUP = 1e5
_SETUP_PER_TERM = 300


def enter(part: Part) -> "CpSatOnProgram | None":
    """The plain questions about a graph have an encoding that takes values of any size."""
    attempt = part.attempt
    if attempt.is_plain and attempt.question.goal != "subsidy":
        return None
    search = CpSatOnProgram(part)
    if search.largest_number < 1 << CPSAT_BITS:
        return search
    if attempt.is_named:
        raise MethodError(f"method cpsat needs sums below 2^{CPSAT_BITS} for this question; use method auto")
    return None


class CpSatOnProgram(Restarts):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._part = part
        self._aim = aim_for(part)

    @property
    def largest_number(self) -> int:
        formulation = self._aim.formulation
        return int(np.abs(formulation.search.low[: 2 * formulation.counts.variables]).max(initial=0))

    def run(self, work: float) -> float:
        done = 0.0
        while done < work and not self._part.settled:
            self._aim.ask_for_better()
            done += self._solve(work)
        return done

    def _solve(self, work: float) -> float:
        part = self._part
        formulation = self._aim.formulation
        if formulation.counts.is_refuted:
            part.raise_bound(part.upper)
            return 1
        if self.largest_number >> CPSAT_BITS:
            raise MemoryError
        module = part.attempt.budget.load("fairorient.engines.general.cpsat.model")
        model = module.cp_model.CpModel()
        variables = _translate(formulation, model, module.total)
        model.minimize(variables[formulation.cost])
        setup = _SETUP + _SETUP_PER_TERM * (formulation.counts.terms + formulation.counts.literals)
        seed = self._next_seed()
        settings = module.Settings(
            seed=seed,
            threads=part.attempt.threads if work == math.inf else 1,
            effort=max(work, setup) / WORK_PER_SECOND,
            lp=(seed - part.attempt.seed) % 2 == 1,
            presolve=self.largest_number < module.PRESOLVE_SUM,
        )
        outcome = module.search(model, settings, part.attempt.budget)
        asked_below = part.upper
        if outcome.values is not None:
            formulation.adopt(outcome.values[: formulation.counts.free].tolist())
            self._aim.take_in(formulation.takers())
        if outcome.infeasible:
            part.raise_bound(asked_below)
        elif outcome.bound is not None and math.isfinite(outcome.bound):
            part.raise_bound(min(asked_below, self._aim.true_bound(math.ceil(outcome.bound - 0.25))))
        part.attempt.budget.poll()
        return float(setup + outcome.effort * WORK_PER_SECOND)


def _translate(formulation: Formulation, model: Any, total: Any) -> list[Any]:
    """Returns CP-SAT's variable for each of the program's. They are its first ones."""
    s: Any = formulation.search
    counts = formulation.counts
    low = s.low[: 2 * counts.variables].tolist()
    variables = [model.new_int_var(low[2 * number], -low[2 * number + 1], "") for number in range(counts.variables)]

    def weighted(side: int, weight: int) -> tuple[Any, int]:
        return variables[variable_of(side)], -weight if is_minus(side) else weight

    for row in s.rows[: counts.rows]:
        formulation.budget.poll()
        terms = [weighted(int(term.side), int(term.weight)) for term in s.terms[row.start : row.stop]]
        model.add(total(terms) == int(row.limit))
    literals: dict[tuple[int, int], Any] = {}

    def literal(side: int, bound: int) -> Any:
        variable = variables[variable_of(side)]
        if s.variables[variable_of(side)].row == NONE and low[side] == -low[side ^ 1] - 1 == -(side & 1):
            return ~variable if is_minus(side) else variable
        if (side, bound) not in literals:
            literals[side, bound] = model.new_bool_var("")
            model.add(total([weighted(side, 1)]) >= bound).only_enforce_if(literals[side, bound])
        return literals[side, bound]

    for clause in s.clauses[: counts.clauses]:
        formulation.budget.poll()
        its_own = s.literals[clause.start : clause.start + clause["size"]]
        model.add_bool_or(
            [literal(int(each.side), int(each.bound)) for each in its_own if each.bound <= -low[each.side ^ 1]]
        )
    return variables
