"""Solves a `covering` by meeting in the middle: each half of the items lists its sums by key, and the lists are
swept against each other. Only pairs whose keys fall in the covering's window are checked in full."""

import math

import numpy as np

from fairorient.engines.meet_in_middle.covering import COST, KEY, MARGINS, Covering
from fairorient.runtime.jit import Ints, hot, inner, kernel
from fairorient.runtime.memory import roomy

FOUND, NONE, GAVE_UP = range(3)


@kernel
def parity_forbids(c: Covering) -> bool:
    """Whether divisibility rules out a solution without charity."""
    total, step = c.options[-1, KEY], 0
    for item in range(len(c.begin) - 1):
        first = c.options[c.begin[item], KEY]
        total += first
        for option in range(c.begin[item], c.begin[item + 1]):
            step = step if c.options[option, COST] else math.gcd(step, c.options[option, KEY] - first)
    return c.window < 0 or (step > 0 and total % step > c.window)


@inner
def _counts(c: Covering, first: int, last: int, charity: int) -> float:
    """How many sums a range of items has."""
    ways, total = np.zeros(charity + 1, np.float64), 0.0
    ways[0] = 1
    for item in range(first, last):
        costly = c.options[c.begin[item + 1] - 1, COST]
        for cost in range(charity, -1, -1):
            ways[cost] = ways[cost] * (c.begin[item + 1] - c.begin[item] - costly) + (
                ways[cost - 1] * costly if cost else 0
            )
    for cost in range(charity + 1):
        total += ways[cost]
    return total


@kernel
def halve(c: Covering, fixed: int, charity: int) -> tuple[int, float]:
    """Where to cut the items after the `fixed` ones, and the number of sums in the larger half."""
    items = len(c.begin) - 1
    low, high = fixed, items
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (
            (middle, high) if _counts(c, fixed, middle, charity) < _counts(c, middle, items, charity) else (low, middle)
        )
    left, right = _counts(c, fixed, high, charity), _counts(c, low, items, charity)
    return (high, left) if left < right else (low, right)


@hot
def _merge(source: Ints, x: int, x_end: int, key: int, code: int, out: Ints, start: int, end: int) -> None:
    """Merge the shifted pairs (key, code) of `source` with those of `out` from start to end, from the back."""
    at = end + x_end - x
    while x_end > x:
        shifted = source[x_end - 2] + key
        old = end > start and out[end - 2] > shifted
        out[at - 2], out[at - 1] = (out[end - 2], out[end - 1]) if old else (shifted, source[x_end - 1] + code)
        at, end, x_end = at - 2, end - 2 * old, x_end - 2 + 2 * old


@inner
def _sums(c: Covering, first: int, last: int, charity: int) -> tuple[Ints, Ints]:
    """Pairs of a key and the options behind it, in mixed radix; sorted for each charity, and where those begin."""
    size = 2 * int(_counts(c, first, last, charity))
    old, new = roomy(np.empty(size, np.int64)), roomy(np.empty(size, np.int64))
    was, now = np.zeros(charity + 2, np.int64), np.zeros(charity + 2, np.int64)
    old[0] = old[1] = 0
    for cost in range(charity + 1):
        was[cost + 1] = 2
    place = 1
    for item in range(first, last):
        for cost in range(charity + 1):
            now[cost + 1] = now[cost]
            for option in range(c.begin[item], c.begin[item + 1]):
                before = cost - c.options[option, COST]
                if before >= 0:
                    key, code = c.options[option, KEY], place * (option - c.begin[item])
                    _merge(old, was[before], was[before + 1], key, code, new, now[cost], now[cost + 1])
                    now[cost + 1] += was[before + 1] - was[before]
        old, new, was, now, place = new, old, now, was, place * (c.begin[item + 1] - c.begin[item])
    return old, was


@inner
def _balance(c: Covering, fixed: int, chosen: Ints) -> int:
    """Choose for the first items what keeps the lowest margin high, if the others go evenly. Returns their key."""
    width, key = c.options.shape[1], c.options[-1, KEY]
    means, outlook = np.zeros((len(chosen), width), np.float64), np.empty(width, np.float64)
    for j in range(MARGINS, width):
        outlook[j] = c.options[-1, j]
        for item in range(len(chosen)):
            free = c.begin[item + 1] - c.begin[item] - c.options[c.begin[item + 1] - 1, COST]
            for option in range(c.begin[item], c.begin[item] + free):
                means[item, j] += c.options[option, j] / free
            outlook[j] += means[item, j]
    for item in range(fixed):
        best = -np.inf
        for option in range(c.begin[item], c.begin[item + 1]):
            lowest = np.inf
            for j in range(MARGINS, width):
                lowest = min(lowest, outlook[j] - means[item, j] + c.options[option, j])
            if lowest > best and not c.options[option, COST]:
                best, chosen[item] = lowest, option
        for j in range(MARGINS, width):
            outlook[j] += c.options[chosen[item], j] - means[item, j]
        key += c.options[chosen[item], KEY]
    return key


@hot
def _covers(c: Covering, chosen: Ints, fixed: int, cut: int, left: int, right: int) -> bool:
    for item in range(fixed, len(chosen)):
        left = right if item == cut else left
        options = c.begin[item + 1] - c.begin[item]
        chosen[item], left = c.begin[item] + left % options, left // options
    for j in range(MARGINS, c.options.shape[1]):
        margin = c.options[-1, j]
        for option in chosen:
            margin += c.options[option, j]
        if margin < 0:
            return False
    return True


@kernel
def meet(c: Covering, fixed: int, cut: int, charity: int, checks: int) -> tuple[int, Ints]:
    """Look for options with exactly this charity. With no items `fixed`, NONE is a proof."""
    chosen = np.empty(len(c.begin) - 1, np.int64)
    key = _balance(c, fixed, chosen)
    (left, left_at), (right, right_at) = _sums(c, fixed, cut, charity), _sums(c, cut, len(chosen), charity)
    for cost in range(charity + 1):
        x, y, low, high = (
            left_at[cost],
            right_at[charity - cost + 1],
            right_at[charity - cost],
            right_at[charity - cost + 1],
        )
        # As the left key grows, y falls to the first right key that brings the sum to 0 or more.
        while x < left_at[cost + 1]:
            while y > low and key + left[x] + right[y - 2] >= 0:
                y -= 2
            for z in range(y, high, 2):
                if key + left[x] + right[z] > c.window:
                    break
                if _covers(c, chosen, fixed, cut, left[x + 1], right[z + 1]):
                    return FOUND, chosen
                checks -= 1
                if checks < 0:
                    return GAVE_UP, chosen
            x += 2
    return NONE, chosen
