"""Timing the product, and holding its answer against a peer's."""

import time
from fractions import Fraction
from typing import Any

from fairorient import Instance, solve
from scripts.race.corpus import Task
from tests import referee

Answer = dict[str, Any]


def our_answer(task: Task, method: str, limit: float) -> Answer:
    """The clock runs from a Python edge list to the result."""
    _, fairness, goal, edges = task
    start = time.perf_counter()
    result = solve(Instance.from_edges(edges), fairness, goal, method, time_limit=limit)
    seconds = time.perf_counter() - start
    return {**result.to_dict(), "seconds": seconds}


def _exact(value: Any) -> Any:
    """A float is what its `repr` says, and the referee would add it up with rounding."""
    return Fraction(repr(value)) if isinstance(value, float) else value


def fault_of(task: Task, ours: Answer, peer: Answer) -> str | None:
    _, fairness, goal, edges = task
    for a, b in ((ours, peer), (peer, ours)):
        if b["charity"] is not None and a["lower_bound"] > b["charity"]:
            return f"one side proves at least {a['lower_bound']}, the other finds {b['charity']}"
    exact = [[u, v, *map(_exact, values)] for u, v, *values in edges]
    fault: str | None = referee.fault({"edges": exact}, ours, fairness, goal)
    return fault
