"""The call cannot be interrupted, and takes some hundredths of a second at most."""

import functools
from collections.abc import Callable
from typing import Any

from fairorient.core.attempt import Attempt
from fairorient.core.rules import EF
from fairorient.engines.graph.opening import steps
from fairorient.model.findings import Findings, letters
from fairorient.runtime.jit import unchecked

_MOST_GOODS = 30_000
_NAMES = {
    steps.BY_REDUCTION: "reduction",
    steps.BY_WALK: "walk",
    steps.BY_LEARNING: "learning",
    steps.BY_BUNDLES: "bundles",
}


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(steps.open_whole)


def run(attempt: Attempt) -> None:
    packed = attempt.instance.packed
    if len(packed.goods) > _MOST_GOODS or packed.is_rounded:
        return
    rule = attempt.rule
    step, lower, is_proven, sides = _kernel()(packed.goods, packed.n, rule, attempt.complete, attempt.seed % 2**63)
    if step == steps.LEFT_TO_BINARY:
        return
    attempt.note_use("reduction" if rule == EF else "walk")
    attempt.note_use(_NAMES[step])
    if not is_proven or (attempt.complete and lower):
        attempt.record(Findings(lower))
    elif packed.exact is None:  # The kernel has verified it, on the true values.
        attempt.record(Findings(lower, letters(sides)))
    else:
        attempt.record(Findings(lower))
        attempt.propose(sides)
