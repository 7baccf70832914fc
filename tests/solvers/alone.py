"""One contender of `auto` on its own."""

import math

from fairorient.core.attempt import Attempt
from fairorient.core.subproblem import Assembly, Subproblem, whole_problem
from fairorient.engines.reduction.driver import reduce
from fairorient.model.question import Question
from fairorient.runtime.budget import Budget
from fairorient.runtime.supervision import Supervisor

FITTING = ("binary", "small", "skewed", "wide")
_SEARCHING_WITHOUT_END = ("walk", "annealing", "neighbourhoods", "independent-set")


def new_attempt(instance, fairness, goal):
    return Attempt(instance, Question.of(fairness, goal), Budget(math.inf, None, Supervisor()), Supervisor(), "test")


def run_alone(engine, instance, fairness, goal, *, reduced=True, work=None):
    """The attempt, once the engine has run on what the reductions leave. Its orientation passes the verifier."""
    attempt = new_attempt(instance, fairness, goal)
    attempt.stats["entered"] = False
    with Assembly(attempt) as assembly:
        problem = reduce(assembly, attempt) if reduced else whole_problem(attempt)
        if problem is not None and problem.m:
            subproblem = Subproblem(attempt, problem)
            assembly.subproblems.append(subproblem)
            if contender := engine.driver.enter(subproblem):
                attempt.stats["entered"] = True
                contender.run(work or (2000 * problem.m if engine.name in _SEARCHING_WITHOUT_END else 1e10))
    return attempt
