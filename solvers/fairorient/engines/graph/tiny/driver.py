"""The entry for small instances, alone or by the million. The search ends soon or gives up, so it needs no budget."""

import functools
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.presolve import CHARITY_GOALS
from fairorient.core.rules import RULES
from fairorient.engines.graph.tiny.search import PURPOSES
from fairorient.engines.graph.tiny.whole import GAVE_UP, NONE_IS_FAIR, solve_one, solve_stored
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings, letters, side_bytes
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime.jit import unchecked

NAME = "tiny"
MOST_GOODS = 24


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(solve_one)


def run(attempt: Attempt) -> None:
    """For the goals whose findings say more than a charity."""
    instance = attempt.instance
    packed = instance.packed
    if instance.m > MOST_GOODS or attempt.cost.values.dtype == object:
        return
    goods = np.concatenate([packed.goods[:, :2], attempt.cost.values], axis=1)
    purpose = PURPOSES[attempt.question.goal]
    outcome, sides = _kernel()(goods, packed.n, instance.n - packed.n, attempt.rule, purpose)
    if outcome == GAVE_UP:
        return
    attempt.note_use(NAME)
    if outcome == NONE_IS_FAIR:
        attempt.raise_bound(IMPOSSIBLE)
        return
    attempt.record(attempt.cost.findings_of_bounds(Bounds(outcome, outcome)))
    attempt.propose(np.frombuffer(bytearray(side_bytes(sides)), np.int8))


@functools.lru_cache(maxsize=256)
def _prepared(question: Question) -> tuple[Callable[..., Any], int, int] | None:
    """The kernel, the rule and the purpose. None unless the kernel's outcome is all of the answer."""
    if question.method != "auto" or question.fairness not in RULES or question.goal not in CHARITY_GOALS:
        return None
    if question.anyone or question.fixed:
        return None
    return _kernel(), RULES[question.fairness], PURPOSES[question.goal]


def stats_of(n: int, m: int) -> dict[str, Any]:
    return {"n": n, "m": m, "used": [NAME]}


def answer_at_once(instance: Instance, question: Question) -> Result | None:
    """The one shortcut past an `Attempt`, which would take longer to set up than this takes."""
    if not instance.is_graph:
        return None
    packed = instance.packed
    m = len(packed.goods)
    if m > MOST_GOODS or packed.exact is not None or (prepared := _prepared(question)) is None:
        return None
    kernel, rule, purpose = prepared
    start = perf_counter()
    n = instance.n
    lower_bound, sides = kernel(packed.goods, packed.n, n - packed.n, rule, purpose)
    if lower_bound == GAVE_UP:
        return None
    if lower_bound == NONE_IS_FAIR:
        lower_bound = 1
        sides = None
    seconds = perf_counter() - start
    stats = stats_of(n, m)
    # Keywords would add a twentieth to the time of a solve.
    return Result(instance, question.fairness, question.goal, "solved", lower_bound, sides, NAME, seconds, stats)


def answer_many(contents: list[str], sizes: list[int], question: Question) -> Iterator[tuple[Findings | None, float]]:
    """`answer_at_once` for each `Instance.content` of so many goods, and its time in whole microseconds.

    It gives nothing at all for a question that `answer_at_once` does not take.
    """
    if (prepared := _prepared(question)) is None:
        return
    _, rule, purpose = prepared
    # Content with other letters has names, and is declined anyway.
    text = "".join(contents).encode("ascii", "replace")
    found = solve_stored(text, np.fromiter(map(len, contents), np.int64), np.array(sizes), rule, purpose)
    sides = letters(found.sides)
    seconds = np.round(found.nanoseconds / 1000) / 1e6
    stop = 0
    for outcome, m, spent in zip(found.outcomes.tolist(), sizes, seconds.tolist(), strict=True):
        stop += m
        if outcome == GAVE_UP:
            yield None, spent
        elif outcome == NONE_IS_FAIR:
            yield Findings(lower_bound=1), spent
        else:
            yield Findings(outcome, sides[stop - m : stop]), spent
