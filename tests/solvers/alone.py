"""One engine on its own."""

import dataclasses
import math

from fairorient.core.attempt import Attempt
from fairorient.core.contender import Contender
from fairorient.core.presolve import Parts
from fairorient.engines import table
from fairorient.model.question import Question
from fairorient.runtime.budget import Budget
from fairorient.runtime.supervision import Supervisor

FITTING = ("binary", "small", "skewed", "wide")
#: Those that take turns under `auto` for the goals `charity` and `exists`.
CONTENDERS = {
    engine.name: engine
    for engine in reversed(table.ENGINES)
    if engine.share and not engine.is_direct and "charity" in engine.goals
}
_SEARCHING_WITHOUT_END = ("walk", "neighbourhoods", "independent-set")


def new_attempt(instance, fairness, goal):
    budget = Budget(math.inf, None, Supervisor())
    return Attempt(instance, Question.of(fairness, goal), budget, Supervisor(), table.ENGINES)


def keep_only(monkeypatch, goal, name):
    """No other engine takes part in `auto` for this goal."""
    engines = []
    for engine in table.ENGINES:
        goals = tuple(each for each in engine.goals if each != goal or engine.name == name)
        engines.append(dataclasses.replace(engine, goals=goals))
    monkeypatch.setattr(table, "ENGINES", tuple(engines))


def run_alone(name, instance, fairness, goal, *, reduced=True, work=None):
    """The attempt, once a contender has run on what the reductions leave. Its orientation passes the verifier."""
    attempt = new_attempt(instance, fairness, goal)
    attempt.stats["entered"] = False
    with Parts(attempt) as parts:
        subproblem = parts.add_whole(reduced=reduced)
        if subproblem and subproblem.problem.m:
            contender = Contender(subproblem, CONTENDERS[name])
            contender.take_turn(work or (2000 * subproblem.problem.m if name in _SEARCHING_WITHOUT_END else 1e10))
            attempt.stats["entered"] = name in attempt.used
    return attempt
