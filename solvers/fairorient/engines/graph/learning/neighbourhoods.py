"""Large neighbourhood search: keep the best orientation except around some donated goods, and solve there exactly."""

import numpy as np

from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.learning.balls import open_balls
from fairorient.engines.graph.learning.driver import applies, solve_restricted
from fairorient.engines.graph.local_search.driver import walk_then_donate
from fairorient.engines.restarts import Restarts

_FIRST_AGENTS = 12
_GOODS_PER_BALL = 2000
_WORK_PER_BALL = 20_000
_WORK_PER_GOOD = 20


def enter(subproblem: Subproblem) -> "Neighbourhoods | None":
    return Neighbourhoods(subproblem) if applies(subproblem) else None


class Neighbourhoods(Restarts):
    """Balls grow while they are solved in time, and shrink when they are not."""

    def __init__(self, subproblem: Subproblem) -> None:
        super().__init__(subproblem)
        self._subproblem = subproblem
        self._agents: float = _FIRST_AGENTS

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        p = subproblem.problem
        if subproblem.sides is None:
            walk_then_donate(subproblem)
        balls = 1 + p.m // _GOODS_PER_BALL
        allowed = _WORK_PER_BALL * balls + _WORK_PER_GOOD * p.m
        done = 1
        while done < work and subproblem.sides is not None and not subproblem.settled:
            is_open = open_balls(p, subproblem.sides, balls, int(self._agents), self._next_seed())
            spent = solve_restricted(subproblem, is_open, subproblem.sides, allowed)
            self._agents = float(np.clip(self._agents * (1.05 if spent < allowed else 0.8), 2, p.n + 2))
            done += spent
        return done
