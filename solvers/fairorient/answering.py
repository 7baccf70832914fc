"""Runs one method on one question within a budget, and turns what is known at the end into a result."""

import importlib
from time import perf_counter

import numpy as np

from fairorient.budget import Budget, Stopped
from fairorient.compiling import load_kernels
from fairorient.decomposition import Decomposition
from fairorient.instance import Instance
from fairorient.kernels.problem import CHARITY
from fairorient.question import Question
from fairorient.result import Result, letters
from fairorient.supervision import Supervisor


def answer(
    instance: Instance,
    fairness: str,
    goal: str,
    method: str,
    seconds: float,
    megabytes: float | None,
    threads: int,
    seed: int,
    decomposition: Decomposition | None,
    supervisor: Supervisor,
) -> Result:
    load_kernels()
    run = importlib.import_module(f"fairorient.methods.{method}").run
    start = perf_counter()
    budget = Budget(start + seconds, megabytes, supervisor)
    order = None if decomposition is None else decomposition.elimination_order(instance)
    question = Question(instance, fairness == "efx", goal == "exists", budget, supervisor, method, seed, threads, order)
    status, error = "solved", None
    try:
        run(question)
    except Stopped as stop:
        status, error = stop.status, stop.cause
    except MemoryError:
        status, error = "memout", "the machine refused more memory"
    if question.sides is None and goal == "charity":
        question.offer(np.full(instance.m, CHARITY, np.int8))
    if question.charity is not None and question.lower_bound > question.charity:
        raise AssertionError(f"method {question.method} proves a bound that its own orientation refutes")
    if question.settled:
        status, error = "solved", None
    elif status == "solved":
        raise AssertionError(f"method {question.method} ended without a proof")
    sides = None if question.sides is None else letters(question.sides)
    stats = {"n": instance.n, "m": instance.m, **question.stats}
    elapsed = perf_counter() - start
    return Result(instance, fairness, goal, status, question.lower_bound, sides, question.method, elapsed, stats, error)
