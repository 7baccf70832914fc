"""The signed sums of numbers, in four parts.

The numbers are dealt into four *quarters*, and each lists its signed sums, sorted and without repeats: one list for
each *cost* of what is donated. Each list is its own mirror image.
"""

from typing import NamedTuple

import numpy as np

from fairorient.runtime.jit import CHECKED, Ints, hot, inline, inner, kernel
from fairorient.runtime.memory import roomy

QUARTERS = 4
#: Further from 0 than any sum.
FAR = 1 << 61


class Lists(NamedTuple):
    """A quarter's *stages* are its lists before its first number, and after each."""

    values: Ints
    costs: Ints  # by number: of donating it
    order: Ints  # the numbers, quarter after quarter
    first: Ints  # by quarter: where its numbers begin in `order`
    levels: int  # how many lists a stage has, or 0 if there was no room for them
    begin: Ints  # by stage and cost: where the list begins in `sums`
    sums: Ints


@inner
def _list(lists: Lists, stage: int, cost: int) -> Ints:
    at = stage * lists.levels + cost
    return lists.sums[lists.begin[at] : lists.begin[at + 1]]


@inline
def _last_stage(lists: Lists, quarter: int) -> int:
    return lists.first[quarter + 1] + quarter


@inner
def quarter_sums(lists: Lists, quarter: int, cost: int) -> Ints:
    return _list(lists, _last_stage(lists, quarter), cost)


@inner
def _deal(values: Ints) -> tuple[Ints, Ints]:
    """`order` and `first`. A run of equal values stays together, since it has few sums."""
    m = len(values)
    quarter_of = np.empty(m, np.int64)
    sums = np.full(QUARTERS, 1.0)
    stop = m
    while stop:
        start = stop - 1
        while start and values[start - 1] == values[start]:
            start -= 1
        smallest = 0
        for quarter in range(QUARTERS):
            if sums[quarter] < sums[smallest]:
                smallest = quarter
        sums[smallest] *= stop - start + 1
        for number in range(start, stop):
            quarter_of[number] = smallest
        stop = start
    order = np.empty(m, np.int64)
    first = np.full(QUARTERS + 1, 0, np.int64)
    for place, quarter in enumerate((0, 3, 1, 2)):  # The odd numbers out go to different halves.
        first[place + 1] = first[place]
        for number in range(m):
            if quarter_of[number] == quarter:
                order[first[place + 1]] = number
                first[place + 1] += 1
    return order, first


@hot
def _extend(kept: Ints, donated: Ints, value: int, out: Ints) -> int:
    """Merge `kept` less the value, `kept` plus the value, and `donated`. Returns how many sums that makes."""
    minus = plus = same = count = 0
    while plus < len(kept) or same < len(donated):
        lower = kept[minus] - value if minus < len(kept) else FAR
        higher = kept[plus] + value if plus < len(kept) else FAR
        unmoved = donated[same] if same < len(donated) else FAR
        least = min(lower, higher, unmoved)
        out[count] = least
        count += 1
        minus += lower == least
        plus += higher == least
        same += unmoved == least
    return count


@inner
def _add_stage(lists: Lists, stage: int, number: int) -> bool:
    """False if there is no room."""
    for cost in range(lists.levels):
        at = stage * lists.levels + cost
        kept = _list(lists, stage - 1, cost)
        donated = kept[:0]
        if lists.costs[number] <= cost:
            donated = _list(lists, stage - 1, cost - lists.costs[number])
        out = lists.sums[lists.begin[at] :]
        if 2 * len(kept) + len(donated) + QUARTERS * lists.levels > len(out):
            return False
        lists.begin[at + 1] = lists.begin[at] + _extend(kept, donated, lists.values[number], out)
    return True


@kernel
def list_sums(values: Ints, costs: Ints, level: int, at_most: bool, room: int) -> Lists:
    """Lists for the costs up to `level`, in `room` words. If `at_most`, a list includes those of lower costs."""
    order, first = _deal(values)
    levels = level + 1
    begin = np.full((len(values) + QUARTERS) * levels + 1, 0, np.int64)
    sums = roomy(np.empty(room + QUARTERS * levels, np.int64))
    lists = Lists(values=values, costs=costs, order=order, first=first, levels=levels, begin=begin, sums=sums)
    for quarter in range(QUARTERS):
        for cost in range(levels):
            at = (first[quarter] + quarter) * levels + cost
            sums[begin[at]] = 0
            begin[at + 1] = begin[at] + (at_most or cost == 0)
        for place in range(first[quarter], first[quarter + 1]):
            if not _add_stage(lists, place + quarter + 1, order[place]):
                return Lists(values=values, costs=costs, order=order, first=first, levels=0, begin=begin, sums=sums)
    return lists


def lengths(lists: Lists) -> list[list[int]]:
    """By quarter and cost."""
    sizes = (lists.begin[1:] - lists.begin[:-1]).reshape(-1, lists.levels)
    return [sizes[_last_stage(lists, quarter)].tolist() for quarter in range(QUARTERS)]


@hot
def _contains(sums: Ints, value: int) -> bool:
    low = 0
    high = len(sums)
    while low < high:
        middle = (low + high) // 2
        if sums[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low < len(sums) and sums[low] == value


@inner
def trace(lists: Lists, quarter: int, cost: int, total: int, signs: Ints) -> None:
    """Find signs for a quarter's numbers that give this sum, by going back through its stages."""
    for place in range(lists.first[quarter + 1] - 1, lists.first[quarter] - 1, -1):
        number = lists.order[place]
        before = _list(lists, place + quarter, cost)
        if _contains(before, total - lists.values[number]):
            signs[number] = 1
        elif _contains(before, total + lists.values[number]):
            signs[number] = -1
        else:
            signs[number] = 0
            cost -= lists.costs[number]
        total -= signs[number] * lists.values[number]
    if CHECKED:
        assert total == 0
        assert cost >= 0
