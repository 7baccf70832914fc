"""The most even split of n numbers in 2^(n/2) steps and 2^(n/4) memory, after Schroeppel and Shamir.

A scan takes one list from each of the `quarters`. The first two add up to *left* sums, and the others to *right* sums.
Each list is its own mirror image, so the most even split is the closest left and right sums from 0 upwards.

These are made one *slab* of values at a time, beginning at 0, where they are densest. So a scan that is cut short has
looked in the best place. Within a slab, hashing discards the sums that have no partner within the `radius`.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.graph.bundles.quarters import FAR, Lists, quarter_sums, trace
from fairorient.runtime.jit import CHECKED, Ints, hot, inline, inner, kernel
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref, ref

#: The radius once a scan need not go on.
OVER = -1

_GOLDEN = -7046029254386353131  # 2^64 over the golden ratio, signed
_BITS_PER_SUM = 32
_SUMS_PER_ROW = 8
_LARGEST_SLAB = 1 << 20
_FEW = 16


class Cursor(Record):
    """All pairs of sums below `start` have been compared."""

    start: int
    width: int  # of the next slab, or 0 before the first
    radius: int  # the largest difference that is still of interest
    last_left: int  # the highest sums below `start`, or -FAR
    last_right: int
    best_left: int  # the closest sums so far, if `found`
    best_right: int
    found: bool
    finished: bool


class Scan(NamedTuple):
    lists: Lists
    costs: Ints  # by quarter: which of its lists takes part
    cursor: Cursor


class _Half(NamedTuple):
    """The sums of a row and a column. Those in the slab have columns from `starts` to `stops`, by row."""

    rows: Ints
    columns: Ints
    starts: Ints
    stops: Ints
    slab: Ints


@hot
def _count_below(half: _Half, limit: int, columns_below: Ints) -> int:
    """For each row, how many columns keep the sum below the limit. Returns their total."""
    rows = half.rows
    columns = half.columns
    column = len(columns)
    total = 0
    for row in range(len(rows)):
        bound = limit - rows[row]
        while column and columns[column - 1] >= bound:
            column -= 1
        columns_below[row] = column
        total += column
    return total


@hot
def _fill_slab(half: _Half) -> int:
    """Write the slab's sums, and move on to the next. Returns how many there are."""
    count = 0
    for row in range(len(half.rows)):
        value = half.rows[row]
        columns = half.columns[half.starts[row] : half.stops[row]]
        out = half.slab[count:]
        for column in range(len(columns)):
            out[column] = value + columns[column]
        count += len(columns)
        half.starts[row] = half.stops[row]
    return count


@inline
def _slot(cell: int, mask: int) -> int:
    return ((cell * _GOLDEN) >> 33) & mask


@inline
def _mark(marks: Ints, slot: int) -> None:
    marks[np.uint64(slot >> 6)] |= 1 << (slot & 63)


@hot
def _keep_near(sums: Ints, partners: Ints, radius: int, marks: Ints) -> int:
    """Move to the front all sums that have a partner within the radius, and a few others. Returns how many."""
    shift = 0
    while (1 << shift) <= 2 * radius:  # Then the sums near a partner lie in two cells at most.
        shift += 1
    words = 1
    while 2 * words <= len(marks) and 64 * words < _BITS_PER_SUM * len(partners):
        words *= 2
    for word in range(words):
        marks[word] = 0
    mask = 64 * words - 1
    for partner in partners:
        _mark(marks, _slot((partner - radius) >> shift, mask))
        if radius:
            _mark(marks, _slot((partner + radius) >> shift, mask))
    count = 0
    for value in sums:
        slot = _slot(value >> shift, mask)
        sums[np.uint64(count)] = value
        count += (marks[np.uint64(slot >> 6)] >> (slot & 63)) & 1
    return count


@inline
def _compare(s: Ref[Scan], left: int, right: int) -> None:
    if abs(left - right) <= s.cursor.radius:
        s.cursor.radius = abs(left - right) - 1
        s.cursor.best_left = left
        s.cursor.best_right = right
        s.cursor.found = True


@hot
def _extremes(sums: Ints) -> tuple[int, int]:
    lowest = FAR
    highest = -FAR
    for i in range(len(sums)):
        lowest = min(lowest, sums[i])
        highest = max(highest, sums[i])
    return lowest, highest


@hot
def _compare_with_earlier(s: Ref[Scan], left: Ints, right: Ints) -> None:
    lowest_left, highest_left = _extremes(left)
    lowest_right, highest_right = _extremes(right)
    _compare(s, lowest_left, s.cursor.last_right)
    _compare(s, s.cursor.last_left, lowest_right)
    s.cursor.last_left = max(s.cursor.last_left, highest_left)
    s.cursor.last_right = max(s.cursor.last_right, highest_right)


@hot
def _heapsort(sums: Ints) -> None:
    """Numba's own sort takes seconds to compile."""
    size = len(sums)
    unheaped = size // 2
    while size > 1:
        if unheaped:
            unheaped -= 1
            value = sums[unheaped]
        else:
            size -= 1
            value = sums[size]
            sums[size] = sums[0]
        at = unheaped
        while 2 * at + 1 < size:
            child = 2 * at + 1
            child += child + 1 < size and sums[child + 1] > sums[child]
            if sums[child] <= value:
                break
            sums[at] = sums[child]
            at = child
        sums[at] = value


@hot
def _compare_within(s: Ref[Scan], left: Ints, right: Ints, marks: Ints) -> int:
    """Returns how many sums had to be sorted."""
    before = FAR
    while _FEW < len(left) + len(right) < before and s.cursor.radius != OVER:
        before = (len(left) + len(right)) * 7 // 8
        if len(left) > len(right):
            left = left[: _keep_near(left, right, s.cursor.radius, marks)]
        else:
            right = right[: _keep_near(right, left, s.cursor.radius, marks)]
    _heapsort(left)
    _heapsort(right)
    x = y = 0
    while x < len(left) and y < len(right):
        _compare(s, left[x], right[y])
        if left[x] < right[y]:
            x += 1
        else:
            y += 1
    return len(left) + len(right)


@inner
def _half(scan: Scan, quarter: int) -> _Half:
    one = quarter_sums(scan.lists, quarter, scan.costs[quarter])
    other = quarter_sums(scan.lists, quarter + 1, scan.costs[quarter + 1])
    rows = min(len(one), len(other))
    capacity = max(rows, min(_SUMS_PER_ROW * (len(one) + len(other)), _LARGEST_SLAB))
    return _Half(
        rows=one if len(one) == rows else other,
        columns=other if len(one) == rows else one,
        starts=np.empty(rows, np.int64),
        stops=np.empty(rows, np.int64),
        slab=np.empty(capacity, np.int64),
    )


@inline
def _highest(half: _Half) -> int:
    return half.rows[-1] + half.columns[-1]


@hot
def _first_width(half: _Half, radius: int) -> int:
    """Narrow while the radius is so wide that hashing would discard little."""
    spacing = _highest(half) / (len(half.rows) * len(half.columns))
    sums = _FEW if _FEW * float(radius) > spacing else len(half.slab) // 4
    return int(min(float(FAR // 2), 1 + sums * spacing))


@kernel
def advance(scan: Scan, enough: int, steps: int) -> int:
    """Scan on for about this many sums, or until a difference is at most `enough`. Returns the steps taken.

    None of the four lists may be empty.
    """
    s = ref(scan)
    left = _half(scan, 0)
    right = _half(scan, 2)
    marks = np.empty(max(len(left.slab), len(right.slab)), np.int64)
    left_below = _count_below(left, s.cursor.start, left.starts)
    right_below = _count_below(right, s.cursor.start, right.starts)
    if s.cursor.width == 0:
        s.cursor.width = min(_first_width(left, s.cursor.radius), _first_width(right, s.cursor.radius))
        s.cursor.last_left = -FAR
        s.cursor.last_right = -FAR
    taken = 0
    while taken < steps and not s.cursor.finished:
        stop = s.cursor.start + s.cursor.width
        lefts = _count_below(left, stop, left.stops) - left_below
        rights = _count_below(right, stop, right.stops) - right_below
        taken += len(left.columns) + len(right.columns) + _FEW
        fullness = max(lefts / len(left.slab), rights / len(right.slab), 0.1)
        if CHECKED:
            assert fullness <= 1 or s.cursor.width > 1
        s.cursor.width = int(max(1.0, min(float(FAR // 2), 0.8 * s.cursor.width / fullness)))
        if fullness > 1:
            continue
        left_below += _fill_slab(left)
        right_below += _fill_slab(right)
        _compare_with_earlier(s, left.slab[:lefts], right.slab[:rights])
        taken += lefts + rights + _FEW * _compare_within(s, left.slab[:lefts], right.slab[:rights], marks)
        s.cursor.start = stop
        beyond = stop > min(_highest(left), _highest(right)) + s.cursor.radius
        s.cursor.finished = beyond or s.cursor.radius == OVER or (s.cursor.found and s.cursor.radius < enough)
    return taken


@inner
def _trace_half(scan: Scan, quarter: int, total: int, signs: Ints) -> None:
    lists = scan.lists
    one = quarter_sums(lists, quarter, scan.costs[quarter])
    other = quarter_sums(lists, quarter + 1, scan.costs[quarter + 1])
    x = 0
    y = len(other) - 1
    while one[x] + other[y] != total:
        if one[x] + other[y] < total:
            x += 1
        else:
            y -= 1
    trace(lists, quarter, scan.costs[quarter], one[x], signs)
    trace(lists, quarter + 1, scan.costs[quarter + 1], other[y], signs)


@kernel
def best_signs(scan: Scan) -> Ints:
    """By number: 1 or -1 for its side, or 0 if it is donated. The scan must have `found` a split."""
    s = ref(scan)
    signs = np.empty(len(scan.lists.values), np.int64)
    _trace_half(scan, 0, s.cursor.best_left, signs)
    _trace_half(scan, 2, -s.cursor.best_right, signs)
    return signs
