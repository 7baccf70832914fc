"""The peers for `welfare`, `count` and `subsidy`: plain CP-SAT models. Each says whether it finished, and its value."""

from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

from scripts.race import baseline
from scripts.race.corpus import Edges


def _solver(limit: float) -> Any:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    return solver


def _optimum(model: Any, solver: Any) -> tuple[bool, int | None]:
    status = solver.solve(model)
    if status == cp_model.OPTIMAL:
        return True, round(solver.objective_value)
    return status == cp_model.INFEASIBLE, None


def welfare(edges: Edges, fairness: str, limit: float) -> tuple[bool, int | None]:
    """The baseline's model and settings, with that objective."""
    model, takes = baseline.build(edges, fairness, "exists")
    literals = [literal for pair in takes for literal in pair]
    model.maximize(cp_model.LinearExpr.weighted_sum(literals, [value for edge in edges for value in edge[2:]]))
    solver = _solver(limit)
    solver.parameters.optimize_with_core = True
    solver.parameters.linearization_level = 0
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    return _optimum(model, solver)


class _Solutions(cp_model.CpSolverSolutionCallback):
    count = 0

    def on_solution_callback(self) -> None:
        self.count += 1


def efx_count(edges: Edges, limit: float) -> tuple[bool, int]:
    """For goods. Unlike the baseline's model, this one has just one solution for each orientation."""
    model = cp_model.CpModel()
    seen = _views(model, edges)
    for agent, views in seen.items():
        own = _total(views[agent])
        for holder in views.keys() - {agent}:
            for dropped, _ in seen[holder][holder]:
                rest = [(takes, value) for takes, value in views[holder] if takes.index != dropped.index]
                model.add(own >= _total(rest)).only_enforce_if(dropped)
    solver = _solver(limit)
    solver.parameters.enumerate_all_solutions = True
    solutions = _Solutions()
    return solver.solve(model, solutions) in (cp_model.OPTIMAL, cp_model.INFEASIBLE), solutions.count


def subsidy(edges: Edges, limit: float) -> tuple[bool, int | None]:
    """For goods: everybody, with their payment, has at least the greatest payment, and envies no neighbour."""
    model = cp_model.CpModel()
    seen = _views(model, edges)
    most = sum(max(edge[2:]) for edge in edges)
    payments = {agent: model.new_int_var(0, most, "") for agent in seen}
    greatest = model.new_int_var(0, most, "")
    for agent, views in seen.items():
        own = _total(views[agent]) + payments[agent]
        model.add(greatest >= payments[agent])
        model.add(own >= greatest)
        for holder, terms in views.items():
            if holder != agent:
                model.add(own >= _total(terms) + payments[holder])
    model.minimize(cp_model.LinearExpr.sum(list(payments.values())))
    return _optimum(model, _solver(limit))


def _views(model: Any, edges: Edges) -> dict[Any, dict[Any, list[tuple[Any, int]]]]:
    """By agent and holder, itself included: the holder's taking each good, and its value to the agent. No loops."""
    seen: dict[Any, dict[Any, list[tuple[Any, int]]]] = defaultdict(lambda: defaultdict(list))
    for u, v, to_u, to_v in edges:
        to_first = model.new_bool_var("")
        for holder, takes in ((u, to_first), (v, ~to_first)):
            seen[u][holder].append((takes, to_u))
            seen[v][holder].append((takes, to_v))
    return seen


def _total(terms: list[tuple[Any, int]]) -> Any:
    return cp_model.LinearExpr.weighted_sum([literal for literal, _ in terms], [value for _, value in terms])
