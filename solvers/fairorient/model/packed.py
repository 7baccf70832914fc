"""An instance as arrays: agents are numbered as they first appear, and each agent's values are whole numbers."""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from fairorient.model.values import Value

Edge = tuple[Hashable, Hashable, Value, Value]
WholeEdge = tuple[int, int, int, int]

# Kernels add up an agent's values, and two such sums, in 64 bits.
AGENT_BITS = 60
_MOST_PARTS = 1 << 20
_MOST_COMPARED = 10


@dataclass(slots=True, eq=False)
class Packed:
    """`goods` has a row (u, v, value to u, value to v) for each edge, and `n` counts the agents that have edges.

    Where an agent's values do not fit, `exact` holds the true ones, and `goods` smaller ones that are equivalent
    or else rounded: down, but never to 0. The agent's `allowance` is extra revenue that covers any rounding, so that
    whatever is fair for the true values is fair for the rounded ones: a lower bound for these is a lower bound for
    those. That holds for EF and EFX of goods. For other questions, rounded values are of no use.
    """

    goods: NDArray[np.int64]
    n: int
    has_chores: bool = False
    allowance: NDArray[np.int64] | None = None
    exact: list[WholeEdge] | None = None
    #: Whether `goods` is known to hold the values just as they were given.
    is_unscaled: bool = False
    #: For each agent whose values are rounded, their true total.
    rounded_totals: dict[int, int] | None = None

    @property
    def is_rounded(self) -> bool:
        return self.allowance is not None and bool(self.allowance.any())

    def whole_edges(self) -> Sequence[Sequence[int]]:
        """The true values as Python integers."""
        return self.goods.tolist() if self.exact is None else self.exact


def pack(edges: Sequence[Edge]) -> Packed:
    """Scale each agent's values to whole numbers with no common factor."""
    index: dict[Hashable, int] = {}
    ends = [index.setdefault(agent, len(index)) for edge in edges for agent in edge[:2]]
    ratios = [value.as_integer_ratio() for edge in edges for value in edge[2:]]
    n = len(index)
    up = [1] * n
    down = [0] * n
    totals = [0] * n
    for agent, (numerator, denominator) in zip(ends, ratios, strict=True):
        up[agent] = math.lcm(up[agent], denominator)
        down[agent] = math.gcd(down[agent], numerator)
    values = [p and p // down[agent] * (up[agent] // q) for agent, (p, q) in zip(ends, ratios, strict=True)]
    for agent, value in zip(ends, values, strict=True):
        totals[agent] += abs(value)
    has_chores = min(values, default=0) < 0
    if max(totals, default=0).bit_length() <= AGENT_BITS:
        return Packed(goods=_rows(ends, values), n=n, has_chores=has_chores)
    exact = list(zip(ends[::2], ends[1::2], values[::2], values[1::2], strict=True))
    oversized: dict[int, list[int]] = defaultdict(list)
    for end, agent in enumerate(ends):
        if totals[agent] >> AGENT_BITS:
            oversized[agent].append(end)
    allowance = np.zeros(n, np.int64)
    rounded_totals = {}
    for agent, own in oversized.items():
        smaller = _equivalent([values[end] for end in own])
        if sum(map(abs, smaller)) >> AGENT_BITS:
            shift = dropped_bits(totals[agent])
            smaller = [values[end] >> shift or int(values[end] > 0) for end in own]
            if not _compare_alike([values[end] for end in own], smaller):
                allowance[agent] = len(own)
                rounded_totals[agent] = totals[agent]
        for end, value in zip(own, smaller, strict=True):
            values[end] = value
    return Packed(
        goods=_rows(ends, values),
        n=n,
        has_chores=has_chores,
        allowance=allowance,
        exact=exact,
        rounded_totals=rounded_totals,
    )


def dropped_bits(total: int) -> int:
    """How many low bits must go from numbers with this total, for kernels to add them up."""
    return max(0, total.bit_length() - AGENT_BITS)


def _equivalent(values: list[int], depth: int = 4) -> list[int]:
    """Numbers, smaller if possible, whose subsets compare as those of `values` do.

    Floats such as 3 * 0.1 or 2 / 7 are near multiples of one unit, and their sums differ by less than rounding keeps.
    If the errors together are below the unit, sums compare by multiples first and by errors second, and any unit
    above the errors will do (the idea of Frank and Tardos).
    """
    top = max(map(abs, values))
    parts = 1
    if depth == 0 or top < _MOST_PARTS:
        return values
    for value in values:
        parts *= Fraction(value * parts, top).limit_denominator(_MOST_PARTS).denominator
        if parts > _MOST_PARTS:
            return values
    multiples = [(2 * parts * value + top) // (2 * top) for value in values]
    errors = [parts * value - multiple * top for value, multiple in zip(values, multiples, strict=True)]
    if sum(map(abs, errors)) >= top:
        return values
    errors = _equivalent(errors, depth - 1)
    unit = sum(map(abs, errors)) + 1
    smaller = [multiple * unit + error for multiple, error in zip(multiples, errors, strict=True)]
    return min(smaller, values, key=lambda numbers: sum(map(abs, numbers)))


def _compare_alike(values: list[int], rounded: list[int]) -> bool:
    """Whether rounding is seen to change no comparison of two subsets, as it rarely does among a few random floats."""
    if len(values) > _MOST_COMPARED:
        return False
    sums = [(0, 0)]
    for value, part in zip(values, rounded, strict=True):
        sums += [(true + value, near + part) for true, near in sums]
    return all(low == high or (low[0] < high[0] and low[1] < high[1]) for low, high in itertools.pairwise(sorted(sums)))


def _rows(ends: list[int], values: list[int]) -> NDArray[np.int64]:
    return np.hstack([np.array(column, np.int64).reshape(-1, 2) for column in (ends, values)])
