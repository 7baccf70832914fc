"""The peer for the goals `always` and `worst` under EF or EFX: Z3 proposes values that defeat all assignments so far,
and CP-SAT answers. A shape has the list of ends of each good.
"""

import itertools
import math
import time
from collections.abc import Iterator
from typing import Any

import z3
from ortools.sat.python import cp_model


def least_donating(goods: list[dict[Any, int]], agents: list[Any], fairness: str, owners: str) -> list[Any]:
    """A fair assignment with the least charity."""
    model = cp_model.CpModel()
    takes = [{i: model.new_bool_var("") for i in [*(good if owners == "ends" else agents), None]} for good in goods]
    for options in takes:
        model.add_exactly_one(options.values())
    for i, j in itertools.permutations(agents, 2):
        own = sum(good[i] * options[i] for options, good in zip(takes, goods, strict=True) if i in good)
        held = [(options[j], good.get(i, 0)) for options, good in zip(takes, goods, strict=True) if j in options]
        if not any(value for _, value in held):
            continue
        envy = model.new_int_var(0, sum(value for _, value in held) * (fairness == "efx"), "")
        model.add(envy >= sum(value * taken for taken, value in held) - own)
        for taken, value in held:
            model.add(envy <= value).only_enforce_if(taken)
    model.minimize(sum(options[None] for options in takes))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.solve(model)
    return [next(owner for owner, taken in options.items() if solver.value(taken)) for options in takes]


def envies(agents: list[Any], assignment: list[Any], value: dict[Any, Any], fairness: str) -> Iterator[Any]:
    bundles = {i: [good for good, owner in enumerate(assignment) if owner == i] for i in agents}
    for i, j in itertools.permutations(agents, 2):
        own = z3.Sum([z3.RealVal(0), *(value.get((good, i), 0) for good in bundles[i])])
        seen = [value.get((good, i), 0) for good in bundles[j]]
        yield from (own < sum(seen) - dropped for dropped in (seen if fairness == "efx" else [0]))


def worst(shape: list[list[Any]], fairness: str, owners: str, time_limit: float, *, enough: float) -> int | None:
    """The greatest minimum charity, or the first that is `enough`. None at the limit."""
    deadline = time.perf_counter() + time_limit
    agents = list(dict.fromkeys(itertools.chain(*shape)))
    value = {(good, i): z3.Real(f"{good}_{i}") for good, ends in enumerate(shape) for i in ends}
    search = z3.Solver()
    search.add([x >= 0 for x in value.values()])
    if all(len(ends) == len(agents) for ends in shape):  # The goods are interchangeable.
        search.add([value[good, agents[0]] >= value[good + 1, agents[0]] for good in range(len(shape) - 1)])
    charity = 0
    while charity < enough:
        left = deadline - time.perf_counter()
        search.set(timeout=max(1, int(1000 * left)))
        outcome = search.check()
        if outcome == z3.unsat:
            break
        if outcome != z3.sat or left < 0:
            return None
        model = search.model()
        chosen = {key: model.eval(x, model_completion=True).as_fraction() for key, x in value.items()}
        scale = {i: math.lcm(*(x.denominator for (_, j), x in chosen.items() if j == i)) for i in agents}
        goods = [{i: int(scale[i] * chosen[good, i]) for i in ends} for good, ends in enumerate(shape)]
        assignment = least_donating(goods, agents, fairness, owners)
        charity = max(charity, assignment.count(None))
        search.add(z3.Or(list(envies(agents, assignment, value, fairness))))
    return charity
