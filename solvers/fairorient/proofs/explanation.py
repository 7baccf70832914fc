"""The stages of `explain`, within one budget."""

import contextlib
import math
from typing import NamedTuple

from fairorient.model.fairness import NOTIONS
from fairorient.model.instance import Instance
from fairorient.model.result import Result
from fairorient.proofs.checker import Graph
from fairorient.proofs.closed_ends import hopeless_ends, lost_goods
from fairorient.proofs.judges import Judging
from fairorient.proofs.obstruction_search import Locator
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor
from fairorient.solve import solve

# Up to so many goods, each is a suspect.
_FEW_GOODS = 100
_LEAST_SECONDS = 0.2


class Found(NamedTuple):
    judges: list[int]
    goods: list[int]
    bystanders: list[int]
    is_minimal: bool


def find_obstruction(result: Result, seconds: float | None, megabytes: float | None) -> Found:
    """Of a result that says that no complete fair orientation exists."""
    deadline = math.inf if seconds is None else clock.now() + seconds
    instance = result.instance
    notion = NOTIONS[result.fairness]
    judging = Judging(instance, notion, Budget(deadline, megabytes, Supervisor()), megabytes)
    suspects: list[int] = []
    locator = Locator(judging, suspects)
    with contextlib.suppress(Stopped):
        suspects += _suspects(instance, judging, 3 * result.seconds)
        locator.run()
    judges = sorted(locator.best)
    excerpt = judging.excerpt(judges)
    return Found(judges=judges, goods=excerpt.goods, bystanders=excerpt.bystanders, is_minimal=locator.is_minimal)


def _suspects(instance: Instance, judging: Judging, seconds: float) -> list[int]:
    """Goods near which a small obstruction may lie, the likeliest first."""
    graph = judging.graph
    lost = []
    if judging.notion.name == "ef":
        lost = lost_goods(hopeless_ends(graph, judging.budget))
    donated = list(range(instance.m))
    if instance.m > _FEW_GOODS:
        seconds = min(max(seconds, _LEAST_SECONDS), max(0.0, judging.budget.deadline - clock.now()))
        sides = solve(instance, judging.notion.name, time_limit=seconds, memory_limit=judging.megabytes).sides or ""
        donated = [good for good, side in enumerate(sides) if side == "-"]
    return sorted(dict.fromkeys(lost + donated), key=lambda good: _crowding(graph, good))


def _crowding(graph: Graph, good: int) -> int:
    """How many other agents the good's two agents deal with. With none, they are an obstruction by themselves."""
    return len(graph.pairs(graph.agent[2 * good])) + len(graph.pairs(graph.agent[2 * good + 1]))
