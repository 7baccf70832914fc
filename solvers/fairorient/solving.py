"""The one entry point: an instance, a question and a budget in, a verified result out."""

import importlib
import math
import time

from fairorient.budget import Budget, Stopped
from fairorient.compiling import load_kernels
from fairorient.decomposition import Decomposition
from fairorient.errors import InputError
from fairorient.instance import Instance
from fairorient.options import FAIRNESS, GOALS, METHODS, choice, megabytes
from fairorient.result import Result
from fairorient.supervision import Supervisor

_UNSUPERVISED = Supervisor()


def solve(
    instance: Instance,
    fairness: str = "ef",
    goal: str = "charity",
    method: str = "auto",
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int = 1,
    seed: int = 0,
    decomposition: Decomposition | None = None,
    supervisor: Supervisor = _UNSUPERVISED,
) -> Result:
    import numpy as np

    from fairorient.question import Question, letters

    fairness, goal = choice("fairness", fairness, FAIRNESS), choice("goal", goal, GOALS)
    method = choice("method", method, METHODS)
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time limit {time_limit} is not a number of seconds")
    load_kernels()
    run = importlib.import_module(f"fairorient.methods.{method}").run
    start = time.perf_counter()
    memory = None if memory_limit is None else megabytes(memory_limit)
    budget = Budget(start + (math.inf if time_limit is None else time_limit), memory, supervisor)
    question = Question(instance, fairness == "efx", goal == "exists", budget, supervisor, method, seed, threads)
    status = "solved"
    try:
        run(question)
    except Stopped as stop:
        status = "solved" if question.settled else stop.status
    if question.sides is None and goal == "charity":
        question.offer(np.full(instance.m, 2, np.int8))
    sides = None if question.sides is None else letters(question.sides)
    stats = {"n": instance.n, "m": instance.m, **question.stats}
    seconds = time.perf_counter() - start
    return Result(instance, fairness, goal, status, question.lower_bound, sides, question.method, seconds, stats)
