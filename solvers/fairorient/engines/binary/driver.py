"""Method `binary`: EF with 0/1 values on multigraphs, in linear time."""

import numpy as np

from fairorient.engines.attempt import Attempt
from fairorient.engines.binary.forest import is_binary, orient_binary
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.rules import EF, EFX
from fairorient.errors import MethodError

_PROPERTIES = ("circuit", "private_good", "even_pair", "single_agent")


def applies(attempt: Attempt) -> bool:
    packed = attempt.instance.packed
    return attempt.rule == EF and packed.exact is None and is_binary(packed.goods, packed.n)


def run(attempt: Attempt) -> None:
    if attempt.rule == EFX:
        raise MethodError("method binary decides EF only, and EFX is NP-hard for 0/1 values; use method auto")
    if not applies(attempt):
        raise MethodError("method binary needs 0/1 values, and an agent here has two values above 0; use method auto")
    orient(attempt)


def orient(attempt: Attempt) -> None:
    instance = attempt.instance
    sides, kinds = orient_binary(instance.packed.goods, instance.packed.n)
    *settled, one_donated, all_donated = kinds.tolist()
    settled[-1] += instance.n - instance.packed.n
    attempt.stats["properties"] = dict(zip(_PROPERTIES, settled, strict=True))
    attempt.stats["components"] = sum(settled) + one_donated + all_donated
    attempt.propose(sides)
    attempt.raise_bound(int(np.count_nonzero(sides == CHARITY)))
