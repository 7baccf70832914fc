"""The search for tiny instances on one small component of a larger one."""

import numpy as np

from fairorient.core.problem import rows_of
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.tiny.driver import MOST_GOODS
from fairorient.engines.graph.tiny.search import GAVE_UP, NODES, answer_tiny
from fairorient.model.findings import side_bytes


def enter(subproblem: Subproblem) -> "OneSearch | None":
    """Only where nothing outside has left a mark on it."""
    p = subproblem.problem
    if p.m > MOST_GOODS:
        return None
    loops = np.count_nonzero(p.agent[::2] == p.agent[1::2])
    untouched = not p.base.any() and not p.floor.any() and p.open.sum() == 2 * p.m - loops
    return OneSearch(subproblem) if untouched else None


class OneSearch:
    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem: Subproblem | None = subproblem

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        if subproblem is None:
            return 0
        self._subproblem = None
        p = subproblem.problem
        attempt = subproblem.attempt
        goods = rows_of(p)
        charity, sides = answer_tiny(goods, p.n, subproblem.outsiders, attempt.rule, attempt.complete)
        if charity != GAVE_UP:
            subproblem.raise_bound(charity)
            if charity == 0 or not attempt.complete:
                subproblem.propose(np.frombuffer(side_bytes(sides), np.int8))
        return NODES
