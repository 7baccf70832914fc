"""Timing the product, and holding its answer against a peer's."""

import time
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


def fault_of(task: Task, ours: Answer, peer: Answer) -> str | None:
    _, fairness, goal, edges = task
    for a, b in ((ours, peer), (peer, ours)):
        if b["charity"] is not None and a["lower_bound"] > b["charity"]:
            return f"one side proves at least {a['lower_bound']}, the other finds {b['charity']}"
    fault: str | None = referee.fault({"edges": edges}, ours, fairness, goal)
    return fault
