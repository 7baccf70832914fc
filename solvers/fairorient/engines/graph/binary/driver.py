"""Method `binary`."""

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.engines.graph.binary.forest import is_binary, orient_binary
from fairorient.errors import MethodError

_PROPERTIES = ("circuit", "private_good", "even_pair", "single_agent")


def run(attempt: Attempt) -> None:
    instance = attempt.instance
    if instance.packed.exact is not None or not is_binary(instance.packed.goods, instance.packed.n):
        if attempt.is_named:
            raise MethodError("method binary needs 0/1 values, and an agent here has two values above 0; use auto")
        return
    attempt.note_use("binary")
    sides, kinds = orient_binary(instance.packed.goods, instance.packed.n)
    *settled, one_donated, all_donated = kinds.tolist()
    settled[-1] += instance.n - instance.packed.n
    attempt.stats["properties"] = dict(zip(_PROPERTIES, settled, strict=True))
    attempt.stats["components"] = sum(settled) + one_donated + all_donated
    attempt.propose(sides)
    attempt.raise_bound(int(np.count_nonzero(sides == CHARITY)))
