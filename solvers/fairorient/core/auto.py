"""Method `auto` for `charity` and `exists`, after the opening: a polynomial method if one applies, else a contest."""

import functools
from types import ModuleType

from fairorient.core.attempt import Attempt
from fairorient.engines.graph import binary, cut_and_choose
from fairorient.engines.graph.binary.driver import has_binary_values
from fairorient.runtime import clock, kernels
from fairorient.runtime.budget import Budget

_SECONDS_TO_SPARE = 5


def run(attempt: Attempt) -> None:
    used = dict.fromkeys(attempt.stats.get("used", ()))  # The engine that ran last is last.
    try:
        _solve(attempt, used)
    finally:
        attempt.method = next(reversed(used), "reduction")
        attempt.stats["used"] = list(used)


@functools.cache
def _contest() -> ModuleType:
    """Most processes never need one."""
    with kernels.loading():
        from fairorient.core import contest

    return contest


@functools.cache
def _load_contenders() -> None:
    from fairorient.core.contenders import CONTENDERS

    kernels.load_cached_kernels(*(terms.engine.module for terms in CONTENDERS))


def _prepare_contest(budget: Budget) -> None:
    """The first contest with time to spare loads every contender, so that no later one is held up."""
    if budget.deadline - clock.now() > _SECONDS_TO_SPARE:
        _load_contenders()


def _solve(attempt: Attempt, used: dict[str, None]) -> None:
    question = attempt.question
    instance = attempt.instance
    attempt.budget.poll()
    if binary.ENGINE.supports(question, instance) and has_binary_values(instance):
        used[binary.ENGINE.name] = None
        binary.ENGINE.driver.run(attempt)
    elif cut_and_choose.ENGINE.supports(question, instance):
        used[cut_and_choose.ENGINE.name] = None
        cut_and_choose.ENGINE.driver.run(attempt)
    if not attempt.settled:
        _prepare_contest(attempt.budget)
        _contest().hold_contest(attempt, used)
