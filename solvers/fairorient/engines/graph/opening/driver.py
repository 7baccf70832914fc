"""The call cannot be interrupted, and takes some hundredths of a second at most. So it needs no budget."""

import functools
from collections.abc import Callable
from time import perf_counter
from typing import Any

from fairorient.core.rules import EF, RULES
from fairorient.engines.graph import bundles, learning, local_search
from fairorient.engines.graph.opening import steps
from fairorient.model.findings import letters
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.model.verifier import verify
from fairorient.runtime.jit import unchecked

NOTIONS = ("ef", "efx")
_MOST_GOODS = 30_000
_NAMES = {
    steps.BY_REDUCTION: "reduction",
    steps.BY_WALK: local_search.WALK.name,
    steps.BY_LEARNING: learning.ENGINE.name,
    steps.BY_MEETING: bundles.ENGINE.name,
}


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(steps.open_whole)


def open_instance(instance: Instance, question: Question, seed: int) -> Result | None:
    """For `charity` or `exists`. Unless it is `solved`, the result has a lower bound for others to go on from."""
    packed = instance.packed
    m = len(packed.goods)
    if question.fairness not in NOTIONS or m > _MOST_GOODS or packed.has_chores or packed.is_rounded:
        return None
    kernel = _kernel()
    start = perf_counter()
    rule = RULES[question.fairness]
    complete = not question.goal_row.donates
    step, lower, is_proven, sides = kernel(packed.goods, packed.n, rule, complete, seed % 2**63)
    if step == steps.LEFT_TO_BINARY:
        return None
    short = letters(sides) if is_proven and not (complete and lower) else None
    if short and packed.exact is not None and not verify(instance, instance.owners(short), question.fairness):
        raise AssertionError("the opening gave an orientation that the verifier refuses")
    first = _NAMES[steps.BY_REDUCTION if rule == EF else steps.BY_WALK]
    last = _NAMES[step]
    stats = {"n": instance.n, "m": m, "used": [first] if first == last else [first, last]}
    status = "solved" if is_proven else "timeout"
    # Keywords would add a twentieth to the time of a small solve.
    return Result(instance, question.fairness, question.goal, status, lower, short, last, perf_counter() - start, stats)
