"""The peer: the CP-SAT model that a competent researcher would write for this problem.

    baseline.py INSTANCES.jsonl --fairness ef|efx [--goal charity|exists] [--time-limit S] [--threads N]

Prints one result a line, in the product's shape. `seconds` covers building the model and solving it.
"""

import argparse
import json
import math
import time
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model


def build(edges: list[list[Any]], fairness: str, goal: str) -> tuple[Any, list[Any]]:
    model = cp_model.CpModel()
    takes, donated, income, shared = [], [], defaultdict(list), defaultdict(list)
    for u, v, to_u, to_v in edges:
        x = model.new_bool_var("")
        y = ~x if goal == "exists" else model.new_bool_var("")
        if goal == "charity":
            donated.append(model.new_bool_var(""))
            model.add_exactly_one(x, y, donated[-1])
        takes.append((x, y))
        income[u].append((x, to_u))
        if u == v:
            model.add(y == 0)
            continue
        income[v].append((y, to_v))
        shared[v, u].append((x, to_v))
        shared[u, v].append((y, to_u))

    def total(terms: list[Any]) -> Any:
        return cp_model.LinearExpr.weighted_sum([x for x, _ in terms], [w for _, w in terms])

    own, held = {}, {}
    for i, terms in income.items():
        own[i] = model.new_int_var(0, sum(w for _, w in terms), "")
        model.add(own[i] == total(terms))
        if fairness == "efx":
            held[i] = model.new_int_var(0, len(terms), "")
            model.add(held[i] == sum(x for x, _ in terms))
    for (i, j), terms in shared.items():
        if fairness == "ef":
            model.add(own[i] >= total(terms))
            continue
        envies = model.new_bool_var("")
        model.add(own[i] >= total(terms)).only_enforce_if(~envies)
        model.add(held[j] == sum(x for x, _ in terms)).only_enforce_if(envies)
        if len(terms) > 1:
            for x, w in terms:
                model.add(own[i] >= total(terms) - w).only_enforce_if(x)
    if goal == "charity":
        model.minimize(cp_model.LinearExpr.sum(donated))
    return model, takes


def solve(
    edges: list[list[Any]], fairness: str, goal: str, time_limit: float, threads: int = 1, lp: bool = False
) -> dict[str, Any]:
    start = time.perf_counter()
    model, takes = build(edges, fairness, goal)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.01, time_limit - (time.perf_counter() - start))
    solver.parameters.num_workers = threads
    # With its defaults CP-SAT proves almost no minimum here. Cores are the best of the settings tried, except where
    # the bound is a counting argument: that takes the LP.
    solver.parameters.optimize_with_core = not lp
    solver.parameters.linearization_level = 2 if lp else 0
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    status = solver.solve(model)
    owners, bound = None, int(status == cp_model.INFEASIBLE)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        owners = [
            e[0] if solver.boolean_value(x) else e[1] if solver.boolean_value(y) else None
            for e, (x, y) in zip(edges, takes, strict=True)
        ]
        bound = max(0, math.ceil(solver.best_objective_bound - 1e-6))
    elif goal == "charity":
        owners = [None] * len(edges)
    charity = None if owners is None else owners.count(None)
    return {
        "status": "solved" if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE) else "timeout",
        "exists": True if charity == 0 else False if bound else None,
        "charity": charity,
        "lower_bound": bound,
        "orientation": owners,
        "seconds": time.perf_counter() - start,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances")
    parser.add_argument("--fairness", choices=["ef", "efx"], required=True)
    parser.add_argument("--goal", choices=["charity", "exists"], default="charity")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    with open(args.instances, encoding="utf-8") as lines:
        for case in map(json.loads, lines):
            result = solve(case["edges"], args.fairness, args.goal, args.time_limit, args.threads)
            print(json.dumps({"name": case["name"], **result}), flush=True)


if __name__ == "__main__":
    main()
