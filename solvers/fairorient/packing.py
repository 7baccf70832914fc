"""An instance as arrays: agents are numbered as they first appear, and each agent's values are whole numbers."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.values import Value

Edge = tuple[Hashable, Hashable, Value, Value]
WholeEdge = tuple[int, int, int, int]

# Kernels add up an agent's values, and two such sums, in 64 bits.
AGENT_BITS = 60


class Packed(NamedTuple):
    """`goods` has a row (u, v, value to u, value to v) for each edge, and `n` counts the agents that have edges.

    Where an agent's values do not fit, `goods` holds them rounded down and `exact` holds the true ones.
    The agent's `allowance` is then extra revenue that covers all rounding, so that whatever is fair for
    the true values is fair for the rounded ones: a lower bound for these is a lower bound for those.
    """

    goods: NDArray[np.int64]
    n: int
    allowance: NDArray[np.int64] | None = None
    exact: list[WholeEdge] | None = None

    def whole_edges(self) -> Sequence[Sequence[int]]:
        """The true values as Python integers."""
        return self.goods.tolist() if self.exact is None else self.exact


def pack(edges: Sequence[Edge]) -> Packed:
    """Scale each agent's values to whole numbers with no common factor."""
    index: dict[Hashable, int] = {}
    ends = [index.setdefault(agent, len(index)) for edge in edges for agent in edge[:2]]
    ratios = [value.as_integer_ratio() for edge in edges for value in edge[2:]]
    n = len(index)
    up, down, totals = [1] * n, [0] * n, [0] * n
    for agent, (numerator, denominator) in zip(ends, ratios, strict=True):
        up[agent] = math.lcm(up[agent], denominator)
        down[agent] = math.gcd(down[agent], numerator)
    values = [p and p // down[agent] * (up[agent] // q) for agent, (p, q) in zip(ends, ratios, strict=True)]
    for agent, value in zip(ends, values, strict=True):
        totals[agent] += value
    if max(totals, default=0).bit_length() <= AGENT_BITS:
        return Packed(_rows(ends, values), n)
    shifts = [max(0, total.bit_length() - AGENT_BITS) for total in totals]
    goods = _rows(ends, [value >> shifts[agent] for agent, value in zip(ends, values, strict=True)])
    allowance = np.bincount(ends, minlength=n) * (np.array(shifts) > 0)
    return Packed(goods, n, allowance, list(zip(ends[::2], ends[1::2], values[::2], values[1::2], strict=True)))


def _rows(ends: list[int], values: list[int]) -> NDArray[np.int64]:
    return np.hstack([np.array(column, np.int64).reshape(-1, 2) for column in (ends, values)])
