"""Runs one engine on one question within a budget, and turns what is known at the end into a result."""

import functools
import math
from collections.abc import Callable
from types import ModuleType

from fairorient.core.attempt import Attempt
from fairorient.core.engine import Engine
from fairorient.core.methods import CHARITY_AUTO, engine_for
from fairorient.model.decomposition import Decomposition
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.kernels import loading
from fairorient.runtime.supervision import Supervisor


@functools.cache
def _loaded(engine: Engine) -> ModuleType:
    with loading():
        return engine.driver


@functools.cache
def _opener() -> Callable[[Instance, Question, int], Result | None]:
    with loading():
        from fairorient.engines.graph.opening.driver import open_instance

    return open_instance


def answer(
    instance: Instance,
    question: Question,
    *,
    seconds: float | None,
    megabytes: float | None,
    threads: int,
    seed: int,
    decomposition: Decomposition | None,
    supervisor: Supervisor,
) -> Result:
    order = None if decomposition is None else decomposition.elimination_order(instance)
    opened = None
    has_opening = question.method == "auto" and question.goal in CHARITY_AUTO.goals
    if has_opening and seconds != 0 and not supervisor.cancelled():
        opened = _opener()(instance, question, seed)
    if opened is not None and opened.status == "solved":
        return opened
    engine = engine_for(question, instance)
    driver = _loaded(engine)
    if threads > 1:
        from fairorient.core.threads import Threads

        supervisor = Threads(supervisor, threads)
    start = clock.now() - (0 if opened is None else opened.seconds)
    attempt = Attempt(
        instance=instance,
        question=question,
        budget=Budget(math.inf if seconds is None else start + seconds, megabytes, supervisor),
        supervisor=supervisor,
        method=engine.name,
        seed=seed,
        threads=threads,
        order=order,
    )
    supervisor.began(attempt.budget)
    if earlier := supervisor.earlier_findings():
        attempt.findings = earlier
    if opened is not None:
        attempt.stats |= opened.stats
        attempt.raise_bound(opened.lower_bound)
    stop = None
    try:
        if not attempt.settled:  # A worker may have been stopped while it certified the answer.
            driver.run(attempt)
    except Stopped as stopped:
        stop = stopped
    except MemoryError:
        stop = Stopped("memout", "the machine refused more memory")
    return _result(attempt, stop, clock.now() - start)


def _result(attempt: Attempt, stop: Stopped | None, seconds: float) -> Result:
    instance = attempt.instance
    goal = attempt.question.goal_row
    findings = attempt.findings
    if not goal.is_settled(findings):
        findings = goal.merge(findings, goal.fallback(instance.m))
    if findings.charity is not None and findings.lower_bound > findings.charity:
        raise AssertionError(f"method {attempt.method} proves a bound that its own orientation refutes")
    if goal.is_settled(findings):
        stop = None
    elif stop is None:
        raise AssertionError(f"method {attempt.method} ended without a proof")
    return Result(
        instance=instance,
        fairness=attempt.question.fairness,
        goal=goal.name,
        status="solved" if stop is None else stop.status,
        lower_bound=findings.lower_bound,
        sides=findings.sides,
        method=attempt.method,
        seconds=seconds,
        stats={"n": instance.n, "m": instance.m, **attempt.stats},
        error=None if stop is None else stop.cause,
        details=dict(findings.details) or None,
    )
