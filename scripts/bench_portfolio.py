#!/usr/bin/env python3
"""Time `auto` on the hard corpus against whichever of its engines, or of the named methods, is fastest alone.

Each gets as long as the fastest so far, and at first as long as `auto` took. A task that `auto` leaves open is
charged the limit. Quick runs are repeated, and the best time counts.
"""

import argparse
import contextlib
import functools
import math
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient.core.contenders import CONTENDERS, Terms
from fairorient.core.methods import NAMED
from fairorient.core.turns import Seat
from fairorient.engines.reduction.driver import reduce

from fairorient import Instance, MethodError, solve
from fairorient.core.subproblem import Assembly, Subproblem
from fairorient.model.question import Question
from fairorient.runtime.budget import Stopped
from fairorient.runtime.kernels import load_kernels
from scripts.race import hard_corpus
from scripts.race.corpus import Task
from tests.solvers.alone import new_attempt

#: Whether it solves the task within so many seconds.
Runner = Callable[[float], bool]

_QUICK_SECONDS = 0.1
_REPEATS = 3
_MOST = 4


def method_solves(instance: Instance, question: Question, method: str, seconds: float) -> bool:
    try:
        return solve(instance, question.fairness, question.goal, method, time_limit=seconds).status == "solved"
    except MethodError:
        return False


def contender_solves(instance: Instance, question: Question, terms: Terms, seconds: float) -> bool:
    """It has every turn, on what the reductions leave."""
    attempt = new_attempt(instance, question.fairness, question.goal)
    if not (attempt.packed_values_serve and terms.engine.supports(question, instance)):
        return False
    attempt.budget.set_time_left(seconds)
    with contextlib.suppress(Stopped), Assembly(attempt) as assembly:
        if (problem := reduce(assembly, attempt)) is not None:
            assembly.subproblems.append(Subproblem(attempt, problem))
            seat = Seat(assembly.subproblems[0], terms)
            while seat.is_taken:
                attempt.budget.poll()
                seat.take_turn({})
    return attempt.settled


def seconds_of(runner: Runner, limit: float) -> float:
    """Infinite if it does not solve the task."""
    best = math.inf
    for _ in range(_REPEATS):
        start = time.perf_counter()
        is_solved = runner(limit)
        spent = time.perf_counter() - start
        if is_solved:
            best = min(best, spent)
        if not is_solved or spent > _QUICK_SECONDS:
            break
    return best


def slowdown(task: Task, limit: float) -> float:
    """1 if no engine is faster alone."""
    name, fairness, goal, edges = task
    asked = (Instance.from_edges(edges), Question.of(fairness, goal))
    runners = {terms.engine.name: functools.partial(contender_solves, *asked, terms) for terms in CONTENDERS}
    runners |= {f"method {method}": functools.partial(method_solves, *asked, method) for method in NAMED}
    ours = min(limit, seconds_of(functools.partial(method_solves, *asked, "auto"), limit))
    fastest = "auto"
    least = ours
    for engine, runner in runners.items():
        if (seconds := seconds_of(runner, least)) < least:
            fastest = engine
            least = seconds
    print(f"{name} {fairness}: {ours:.4f} s, {ours / least:.1f} times as long as {fastest}", flush=True)
    return ours / least


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(hard_corpus.FAMILIES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    if set(options.families) - set(hard_corpus.FAMILIES):
        parser.error(f"the families are {', '.join(hard_corpus.FAMILIES)}")
    load_kernels()
    families = options.families or hard_corpus.FAMILIES
    tasks = [task for family in families for seed in options.seeds for task in hard_corpus.tasks(family, seed)]
    ratios = [slowdown(task, options.time_limit) for task in tasks]
    print(f"\n{len(ratios)} tasks: geometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.1f}")
    print(f"{sum(ratio > _MOST for ratio in ratios)} take more than {_MOST} times as long as their best engine")


if __name__ == "__main__":
    main()
