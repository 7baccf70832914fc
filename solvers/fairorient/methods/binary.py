"""Method `binary`: EF with 0/1 values on multigraphs, in linear time."""

import numpy as np

from fairorient.errors import MethodError
from fairorient.kernels.binary import is_binary, orient_binary
from fairorient.kernels.problem import CHARITY
from fairorient.question import Question

_PROPERTIES = ("circuit", "private_good", "even_pair", "single_agent")


def applies(question: Question) -> bool:
    packed = question.instance.packed
    return not question.efx and packed.exact is None and is_binary(packed.goods, packed.n)


def run(question: Question) -> None:
    if question.efx:
        raise MethodError("method binary decides EF only, and EFX is NP-hard for 0/1 values; use method auto")
    if not applies(question):
        raise MethodError("method binary needs 0/1 values, and an agent here has two values above 0; use method auto")
    orient(question)


def orient(question: Question) -> None:
    instance = question.instance
    sides, kinds = orient_binary(instance.packed.goods, instance.packed.n)
    *settled, one_donated, all_donated = kinds.tolist()
    settled[-1] += instance.n - instance.packed.n
    question.stats["properties"] = dict(zip(_PROPERTIES, settled, strict=True))
    question.stats["components"] = sum(settled) + one_donated + all_donated
    question.offer(sides)
    question.prove(int(np.count_nonzero(sides == CHARITY)))
