"""Two agents who agree on many goods that one of them must take, and cannot halve them: what that means under EF.

Let D be what the second gets of those goods, less what the first gets. Each agent's envy of the other is a multiple of
D or of -D, plus a *rest* from its other goods. If D is never nearer to 0 than a `gap`, then one of the two rests must
make up for the gap. Propagation and cuts do not find that, since it is a subset sum.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairorient.proofs.checker import MOST_SUBSET_ITEMS, MOST_SUBSET_TOTAL, Better, Linear, added

# The search is quick to try all ways of sharing fewer.
_FEWEST_GOODS = 8


class Envy(NamedTuple):
    """It is `factor` times D, plus `rest`."""

    judge: int
    holder: int
    factor: int
    rest: Linear


class Halves(NamedTuple):
    difference: Linear
    gap: int
    envies: tuple[Envy, Envy]


def least_gap(items: Sequence[int], poll: Callable[[], None]) -> int:
    """The least difference between two parts. Beyond what the checker can recompute, only what parity says of it."""
    sizes = sorted(map(abs, items))
    total = sum(sizes)
    if total <= MOST_SUBSET_TOTAL and total < 1 << len(sizes):
        reached = 1
        for size in sizes:
            poll()
            reached |= reached << size
        lesser = (reached & ((2 << total // 2) - 1)).bit_length() - 1
        return total - 2 * lesser
    if len(sizes) > MOST_SUBSET_ITEMS:
        return total % 2
    left, right = (_subset_sums(sizes[start::2], total, poll) for start in (0, 1))
    left = left[left <= total // 2]
    partners = right[np.searchsorted(right, total // 2 - left, side="right") - 1]
    return total - 2 * int((left + partners).max())


def _subset_sums(sizes: list[int], total: int, poll: Callable[[], None]) -> np.ndarray:
    sums = np.zeros(1, np.int64 if total < 1 << 62 else object)
    for size in sizes:
        poll()
        sums = np.sort(np.concatenate([sums, sums + size]), kind="stable")
    return sums


def uneven_halves(better: Better, poll: Callable[[], None]) -> Iterator[Halves]:
    market = better.market
    if ("ef", 1) not in better.conditions or better.most_donated or market.goal == "subsidy":
        return
    #: By two agents and the ratio of their values.
    agreed: dict[tuple[int, int, Fraction], list[int]] = defaultdict(list)
    for good, options in enumerate(market.options):
        if len(options) == 2:
            first, second = sorted(options)
            values = market.goods[good]
            if values.get(first, 0) * values.get(second, 0) > 0:
                agreed[first, second, Fraction(values[second], values[first])].append(good)
    for (first, second, ratio), goods in agreed.items():
        if len(goods) >= _FEWEST_GOODS and (halves := _halves(better, first, second, ratio, goods, poll)):
            yield halves


def _halves(
    better: Better, first: int, second: int, ratio: Fraction, goods: list[int], poll: Callable[[], None]
) -> Halves | None:
    values = [better.market.values[first][good] for good in goods]
    unit = math.gcd(*values)
    sizes = [value // unit for value in values]
    parts = []
    for good, size in zip(goods, sizes, strict=True):
        parts += [(better.takes[good][second], size), (better.takes[good][first], -size)]
    difference = added(parts)

    def envy(judge: int, holder: int, factor: int) -> Envy:
        seen = added(better.items(judge, holder))
        own = added(better.items(judge, judge))
        return Envy(judge, holder, factor, added([(seen, 1), (own, -1), (difference, -factor)]))

    envies = envy(first, second, unit), envy(second, first, -int(unit * ratio))
    # No rest makes up for so much, and the narrower a range is, the sooner is it checked.
    too_much = 1 + max(0, *(-better.least(each.rest) // abs(each.factor) for each in envies))
    gap = sum(sizes) % 2
    if gap < too_much:
        gap = min(least_gap(sizes, poll), too_much)
    return Halves(difference, gap, envies) if gap else None
