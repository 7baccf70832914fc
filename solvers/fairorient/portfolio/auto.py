"""Method `auto` for `charity` and `exists`: try what nearly always suffices, and give the rest to a contest."""

import functools
from collections.abc import Callable
from types import ModuleType

from fairorient.engines import binary, cdcl, cut_and_choose
from fairorient.engines.attempt import Attempt
from fairorient.engines.binary.driver import has_binary_values
from fairorient.engines.rules import EF
from fairorient.portfolio import opening
from fairorient.runtime import clock, compiling
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import unchecked

_STEPS = {opening.BY_REDUCTION: "reduction", opening.BY_WALK: "walk", opening.BY_LEARNING: cdcl.ENGINE.name}
_SECONDS_TO_SPARE = 5
_OPENED_NOTIONS = ("ef", "efx")


def run(attempt: Attempt) -> None:
    used: dict[str, None] = {}  # The engine that ran last is last.
    try:
        _solve(attempt, used)
    finally:
        attempt.method = next(reversed(used), "reduction")
        attempt.stats["used"] = list(used)


@functools.cache
def _contest() -> ModuleType:
    """Most processes never need one."""
    with compiling.loading():
        from fairorient.portfolio import contest

    return contest


@functools.cache
def _load_contenders() -> None:
    from fairorient.portfolio.contenders import CONTENDERS

    compiling.load_cached_kernels(*(terms.engine.module for terms in CONTENDERS))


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
    elif question.fairness in _OPENED_NOTIONS and not instance.packed.has_chores:
        _open(attempt, used)
    if not attempt.settled:
        _prepare_contest(attempt.budget)
        _contest().hold_contest(attempt, used)


@functools.cache
def _open_whole() -> Callable[..., opening.Opening]:
    return unchecked(opening.open_whole)


def _open(attempt: Attempt, used: dict[str, None]) -> None:
    packed = attempt.instance.packed
    if len(packed.goods) > opening.MOST_GOODS or packed.is_rounded:
        return
    found = _open_whole()(packed.goods, packed.n, attempt.rule, attempt.complete, attempt.seed % 2**63)
    if found.step != opening.BY_REDUCTION:
        used["reduction" if attempt.rule == EF else "walk"] = None
    used[_STEPS[found.step]] = None
    attempt.stats["components"] = found.components
    if found.is_proven and not (attempt.complete and found.lower):
        attempt.propose(found.sides)
    attempt.raise_bound(found.lower)
