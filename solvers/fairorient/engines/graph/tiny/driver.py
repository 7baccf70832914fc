"""A sweep calls this a million times. It ends within a few milliseconds or declines, so it needs no budget."""

import functools
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

from fairorient.core.rules import RULES
from fairorient.engines.graph.tiny import ENGINE
from fairorient.engines.graph.tiny.search import GAVE_UP, answer_tiny
from fairorient.model.findings import Findings, letters
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.runtime.jit import unchecked

MOST_GOODS = 24


@functools.lru_cache(maxsize=256)
def _prepared(question: Question) -> tuple[Callable[..., Any], int, bool] | None:
    """The kernel, the rule, and whether nothing may be donated. None unless the engine supports the question."""
    if question.fairness not in ENGINE.notions or question.goal not in ENGINE.goals:
        return None
    return unchecked(answer_tiny), RULES[question.fairness], not question.goal_row.donates


def stats_of(n: int, m: int) -> dict[str, Any]:
    return {"n": n, "m": m, "used": [ENGINE.name]}


def answer_at_once(instance: Instance, question: Question) -> Result | None:
    packed = instance.packed
    m = len(packed.goods)
    if m > MOST_GOODS or packed.exact is not None or (prepared := _prepared(question)) is None:
        return None
    kernel, rule, complete = prepared
    start = perf_counter()
    n = instance.n
    charity, sides = kernel(packed.goods, packed.n, n - packed.n, rule, complete)
    if charity == GAVE_UP:
        return None
    short = None if complete and charity else sides
    stats = stats_of(n, m)
    # Keywords would add a twentieth to the time of a solve.
    return Result(
        instance, question.fairness, question.goal, "solved", charity, short, ENGINE.name, perf_counter() - start, stats
    )


def answer_many(contents: list[str], sizes: list[int], question: Question) -> Iterator[tuple[Findings | None, float]]:
    """`answer_at_once` for each `Instance.content` of so many goods, and its time in whole microseconds.

    It gives nothing unless `auto` would answer the question that way.
    """
    if question.method != "auto" or (prepared := _prepared(question)) is None:
        return
    from fairorient.engines.graph.tiny.many import solve_many_tiny

    _, rule, complete = prepared
    # Content with other letters has names, and is declined anyway.
    text = "".join(contents).encode("ascii", "replace")
    answers = solve_many_tiny(text, np.fromiter(map(len, contents), np.int64), np.array(sizes), rule, complete)
    sides = letters(answers.sides)
    seconds = np.round(answers.nanoseconds / 1000) / 1e6
    stop = 0
    for charity, m, spent in zip(answers.charities.tolist(), sizes, seconds.tolist(), strict=True):
        stop += m
        if charity == GAVE_UP:
            yield None, spent
        else:
            yield Findings(charity, None if complete and charity else sides[stop - m : stop]), spent
