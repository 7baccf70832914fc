"""The peer for goal `always` under EFX: Z3 proposes values that defeat all orientations so far, and CP-SAT answers."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import z3

from scripts.race import baseline


def strong_envies(pairs: list[Any], owners: list[Any], value: dict[Any, Any]) -> Iterator[Any]:
    held = defaultdict(list)
    for e, owner in enumerate(owners):
        held[owner].append(e)
    for j, bundle in list(held.items()):
        for i in {v for e in bundle for v in pairs[e]} - {j}:
            own = sum(value[e, i] for e in held[i])
            seen = [value.get((e, i), 0) for e in bundle]
            yield from (own < sum(seen) - dropped for dropped in seen if len(bundle) > 1)


def solve(pairs: list[Any], time_limit: float) -> bool | None:
    """None at the limit."""
    start = time.perf_counter()
    search = z3.Solver()
    value = {(e, v): z3.Real(f"{e}_{v}") for e, pair in enumerate(pairs) for v in pair}
    search.add([x >= 0 for x in value.values()])
    while time.perf_counter() - start < time_limit:
        search.set(timeout=int(1000 * time_limit))
        outcome = search.check()
        if outcome != z3.sat:
            return True if outcome == z3.unsat else None
        chosen = {key: search.model().eval(x, model_completion=True).as_fraction() for key, x in value.items()}
        scale = math.lcm(*(x.denominator for x in chosen.values()))
        edges = [[u, v, int(scale * chosen[e, u]), int(scale * chosen[e, v])] for e, (u, v) in enumerate(pairs)]
        answer = baseline.solve(edges, "efx", "exists", time_limit)
        if answer["exists"] is False:
            return False
        if answer["exists"]:
            search.add(z3.Or([z3.BoolVal(False), *strong_envies(pairs, answer["orientation"], value)]))
    return None
