"""Solves a `covering` by meeting in the middle, after Horowitz and Sahni.

The first items may be *fixed* by a greedy choice. The others fall into two halves, each of which lists its sums by
key, and the lists are swept against each other. Only two sums whose keys fall in the covering's window are checked in
full. A sum's *code* has a digit for each item of its half: which of its options is taken.
"""

import math
from typing import NamedTuple

import numpy as np

from fairorient.engines.graph.bundles.covering import COST, KEY, MARGINS, Covering
from fairorient.runtime.jit import CHECKED, Floats, Ints, hot, inline, inner, kernel
from fairorient.runtime.memory import roomy

FOUND, NONE, GAVE_UP = range(3)
#: A half's choices are numbered in one word, and an item has up to six options.
MOST_IN_A_HALF = 24
_FIRST_FREE = 14
_MORE_FREE = 6


class _Sums(NamedTuple):
    """For each charity a run, sorted by key."""

    keys: Ints
    codes: Ints
    begin: Ints  # by charity: where its run begins


@inline
def next_fixed(fixed: int) -> int:
    """How many items stay fixed in the next search. It is not worth one to free only a few."""
    return fixed - _MORE_FREE if fixed - _MORE_FREE >= _MORE_FREE // 2 else 0


@inline
def first_fixed(items: int) -> int:
    """Where solutions are many, a few of the smallest items find one."""
    return next_fixed(items - _FIRST_FREE + _MORE_FREE)


@inline
def _options(c: Covering, item: int) -> int:
    return c.begin[item + 1] - c.begin[item]


@inline
def _free_options(c: Covering, item: int) -> int:
    """How many of them cost nothing."""
    return _options(c, item) - c.options[c.begin[item + 1] - 1, COST]


@kernel
def parity_forbids(c: Covering) -> bool:
    """Whether the slack or divisibility rules out a solution without charity."""
    total = c.options[-1, KEY]
    step = 0
    for item in range(len(c.begin) - 1):
        first = c.begin[item]
        total += c.options[first, KEY]
        for option in range(first, first + _free_options(c, item)):
            step = math.gcd(step, c.options[option, KEY] - c.options[first, KEY])
    return c.window < 0 or (step > 0 and total % step > c.window)


@inner
def _count_sums(c: Covering, first: int, stop: int, charity: int) -> float:
    """How many sums a range of items has, with at most this charity."""
    ways = np.full(charity + 1, 0.0)
    ways[0] = 1
    for item in range(first, stop):
        free = _free_options(c, item)
        for cost in range(charity, 0, -1):
            ways[cost] = ways[cost] * free + ways[cost - 1] * (_options(c, item) - free)
        ways[0] *= free
    total = 0.0
    for cost in range(charity + 1):
        total += ways[cost]
    return total


@kernel
def halve(c: Covering, fixed: int, charity: int) -> tuple[int, float]:
    """Where to cut the items after the `fixed` ones, and the number of sums in the larger half."""
    items = len(c.begin) - 1
    low = fixed
    high = items
    while high - low > 1:
        middle = (low + high) // 2
        if _count_sums(c, fixed, middle, charity) < _count_sums(c, middle, items, charity):
            low = middle
        else:
            high = middle
    left = _count_sums(c, fixed, high, charity)
    right = _count_sums(c, low, items, charity)
    if left < right:
        return high, left
    return low, right


@hot
def _merge(old: _Sums, before: int, key: int, code: int, new: _Sums, cost: int) -> None:
    """Add a key and a code to the old run `before`, and merge that into the new run `cost`, the last so far."""
    old_keys = old.keys[old.begin[before] : old.begin[before + 1]]
    old_codes = old.codes[old.begin[before] :]
    keys = new.keys[new.begin[cost] :]
    codes = new.codes[new.begin[cost] :]
    coming = len(old_keys)
    present = new.begin[cost + 1] - new.begin[cost]
    new.begin[cost + 1] += coming
    while coming and present:
        moved = old_keys[coming - 1] + key
        stays = keys[present - 1] > moved
        keys[present + coming - 1] = max(keys[present - 1], moved)
        codes[present + coming - 1] = codes[present - 1] if stays else old_codes[coming - 1] + code
        present -= stays
        coming -= not stays
    for at in range(coming):
        keys[at] = old_keys[at] + key
        codes[at] = old_codes[at] + code


@inner
def _room_for_sums(size: int, charity: int) -> _Sums:
    """With the one sum of no items."""
    keys = roomy(np.empty(size, np.int64))
    codes = roomy(np.empty(size, np.int64))
    begin = np.full(charity + 2, 1, np.int64)
    keys[0] = codes[0] = begin[0] = 0
    return _Sums(keys=keys, codes=codes, begin=begin)


@inner
def _list_sums(c: Covering, first: int, stop: int, charity: int) -> _Sums:
    size = int(_count_sums(c, first, stop, charity))
    old = _room_for_sums(size, charity)
    new = _room_for_sums(size, charity)
    digit = 1
    for item in range(first, stop):
        for cost in range(charity + 1):
            new.begin[cost + 1] = new.begin[cost]
            for choice in range(_options(c, item)):
                option = c.begin[item] + choice
                if c.options[option, COST] <= cost:
                    _merge(old, cost - c.options[option, COST], c.options[option, KEY], digit * choice, new, cost)
        old, new = new, old
        digit *= _options(c, item)
    if CHECKED:
        assert old.begin[charity + 1] == size
    return old


@inline
def _mean_margin(c: Covering, item: int, column: int) -> float:
    total = 0.0
    for option in range(c.begin[item], c.begin[item] + _free_options(c, item)):
        total += c.options[option, column]
    return total / _free_options(c, item)


@hot
def _choose_greedily(c: Covering, item: int, outlook: Floats) -> int:
    """The option that keeps the lowest margin high. `outlook` has the margins if undecided items go evenly."""
    for column in range(MARGINS, len(outlook)):
        outlook[column] -= _mean_margin(c, item, column)
    best = c.begin[item]
    highest = -np.inf
    for option in range(c.begin[item], c.begin[item] + _free_options(c, item)):
        lowest = np.inf
        for column in range(MARGINS, len(outlook)):
            lowest = min(lowest, outlook[column] + c.options[option, column])
        if lowest > highest:
            highest = lowest
            best = option
    for column in range(MARGINS, len(outlook)):
        outlook[column] += c.options[best, column]
    return best


@inner
def _fix(c: Covering, fixed: int, chosen: Ints) -> Ints:
    """Choose for the first items. Returns the row that they and the start add up to."""
    outlook = np.empty(c.options.shape[1], np.float64)
    start = np.empty(c.options.shape[1], np.int64)
    for column in range(len(start)):
        start[column] = c.options[-1, column]
        outlook[column] = start[column]
        for item in range(len(chosen)):
            outlook[column] += _mean_margin(c, item, column)
    for item in range(fixed):
        chosen[item] = _choose_greedily(c, item, outlook)
        for column in range(len(start)):
            start[column] += c.options[chosen[item], column]
    return start


@inline
def _decode(c: Covering, first: int, stop: int, code: int, chosen: Ints) -> None:
    for item in range(first, stop):
        chosen[item] = c.begin[item] + code % _options(c, item)
        code //= _options(c, item)


@hot
def _covers(c: Covering, start: Ints, chosen: Ints) -> bool:
    for column in range(MARGINS, len(start)):
        margin = start[column]
        for option in chosen:
            margin += c.options[option, column]
        if margin < 0:
            return False
    return True


@kernel
def find_options(c: Covering, fixed: int, cut: int, charity: int, checks: int) -> tuple[int, Ints, int]:
    """Look for options with exactly this charity. With no items `fixed`, NONE is a proof.

    Returns the status, the option for each item, and how many of the full `checks` are left.
    """
    chosen = np.empty(len(c.begin) - 1, np.int64)
    start = _fix(c, fixed, chosen)
    left = _list_sums(c, fixed, cut, charity)
    right = _list_sums(c, cut, len(chosen), charity)
    for cost in range(charity + 1):
        low = right.begin[charity - cost]
        high = right.begin[charity - cost + 1]
        first = high  # The first right sum that brings the key to 0 or more. It falls as the left key grows.
        for x in range(left.begin[cost], left.begin[cost + 1]):
            key = start[KEY] + left.keys[x]
            while first > low and key + right.keys[first - 1] >= 0:
                first -= 1
            for y in range(first, high):
                if key + right.keys[y] > c.window:
                    break
                _decode(c, fixed, cut, left.codes[x], chosen)
                _decode(c, cut, len(chosen), right.codes[y], chosen)
                if _covers(c, start, chosen[fixed:]):
                    return FOUND, chosen, checks
                checks -= 1
                if checks < 0:
                    return GAVE_UP, chosen, checks
    return NONE, chosen, checks
