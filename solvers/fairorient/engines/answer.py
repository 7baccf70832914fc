"""One question within a budget, from the instance to the result."""

import math

from fairorient.core.attempt import Attempt
from fairorient.core.scheduler import settle
from fairorient.core.threads import Threads
from fairorient.engines import table
from fairorient.engines.chunks import compute_chunk
from fairorient.model.decomposition import Decomposition
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor


def answer(
    instance: Instance,
    question: Question,
    supervisor: Supervisor,
    *,
    seconds: float | None = None,
    megabytes: float | None = None,
    threads: int = 1,
    seed: int = 0,
    decomposition: Decomposition | None = None,
) -> Result:
    order = None if decomposition is None else decomposition.elimination_order(instance)
    question.check_instance(instance)
    table.require_support(question, instance)
    if threads > 1:
        supervisor = Threads(supervisor, threads, compute_chunk)
    start = clock.now()
    budget = Budget(math.inf if seconds is None else start + seconds, megabytes, supervisor)
    stats = {"n": instance.n, "m": instance.m}
    attempt = Attempt(instance, question, budget, supervisor, table.ENGINES, seed, threads, order, stats)
    supervisor.began(budget)
    if earlier := supervisor.earlier_findings():
        attempt.findings = earlier
        attempt.settled = question.goal_row.is_settled(earlier)  # Its worker may have been stopped while it certified.
    stop = None
    try:
        settle(attempt)
    except Stopped as stopped:
        stop = stopped
    except MemoryError:
        stop = Stopped("memout", "the machine refused more memory")
    return _result(attempt, stop, clock.now() - start)


def _result(attempt: Attempt, stop: Stopped | None, seconds: float) -> Result:
    question = attempt.question
    goal = question.goal_row
    findings = attempt.findings
    method = next(reversed(attempt.used), question.method)
    if not attempt.settled:
        findings = goal.merge(findings, question.fallback(attempt.instance.m))
    if attempt.settled or goal.is_settled(findings):
        stop = None
    elif stop is None:
        raise AssertionError(f"method {method} ended without a proof")
    if not attempt.is_named and not goal.takes_values:
        attempt.stats["used"] = list(attempt.used)
    return Result(
        instance=attempt.instance,
        fairness=question.fairness,
        goal=goal.name,
        status="solved" if stop is None else stop.status,
        lower_bound=findings.lower_bound,
        sides=findings.sides,
        method=method,
        seconds=seconds,
        stats=attempt.stats,
        error=None if stop is None else stop.cause,
        details=dict(findings.details) or None,
        asked=question,
    )
