"""Dropping dominated rows.

Rows are sorted first, so that a row can be dominated only by an earlier one, and so that a table is the same
however its join was cut. The rows kept so far are searched through a tree of hulls: blocks of 8, 64, 512 rows and
so on, each with the least of every field. A block whose hull does not dominate a row is skipped whole.
"""

from fairorient.engines.graph.treewidth.layout import LACK, Bench, at_least, field_min
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

_FAN_OUT = 8
_NANOSECONDS_PER_SORTED_WORD = 5
_NANOSECONDS_PER_COMPARISON = 15


@inline
def _precedes(b: Ref[Bench], row: int, other: int) -> bool:
    for column in range(b.step.stride):
        if b.out[row + column] != b.out[other + column]:
            return b.out[row + column] < b.out[other + column]
    return False


@inline
def _run_end(b: Ref[Bench], at: int, end: int) -> int:
    stride = b.step.stride
    at += stride
    while at < end and _precedes(b, at - stride, at):
        at += stride
    return min(at, end)


@inline
def _merge(b: Ref[Bench], start: int, middle: int, stop: int) -> None:
    """Merge two ascending runs. What remains of the second when the first is used up is in place already."""
    stride = b.step.stride
    first = start
    second = middle
    size = 0
    while first < middle:
        source = first
        if second < stop and _precedes(b, second, first):
            source = second
            second += stride
        else:
            first += stride
        for column in range(stride):
            b.spare[size + column] = b.out[source + column]
        size += stride
    for word in range(size):
        b.out[start + word] = b.spare[word]


@hot
def sort_more(b: Ref[Bench], deadline: int) -> bool:
    """Merge the ascending runs of `out` in twos, from the word at `cursor` on and round again. True when sorted."""
    step = b.step
    end = step.made * step.stride
    while step.nanoseconds < deadline:
        start = step.cursor
        middle = _run_end(b, start, end)
        stop = _run_end(b, middle, end)
        if middle < stop:
            _merge(b, start, middle, stop)
        step.nanoseconds += _NANOSECONDS_PER_SORTED_WORD * (stop - start)
        step.cursor = stop if stop < end else 0
        if start == 0 and stop == end:
            return True
    return False


@inline
def _hull_at(end: int, size: int, stride: int) -> int:
    """A block's hull is filed under a quarter of the block's middle, which no other block has."""
    middle = end - (size >> 1)
    return (middle >> 2) * stride


@inline
def _largest_block(end: int) -> int:
    """Of the blocks that end after this many rows."""
    size = 1
    while end and end & (_FAN_OUT * size - 1) == 0:
        size *= _FAN_OUT
    return size


@inline
def _is_dominated(b: Ref[Bench], row: int, end: int) -> bool:
    """By one of the first rows. Sorting has seen to the cost."""
    step = b.step
    stride = step.stride
    guard = step.guard
    size = _largest_block(end)
    comparisons = 1
    while end:
        comparisons += 1
        rows = b.out if size == 1 else b.hulls
        at = (end - 1) * stride if size == 1 else _hull_at(end, size, stride)
        covered = guard
        for column in range(LACK, stride - 1):
            covered &= at_least(b.out[row + column], rows[at + column], guard)
        if covered != guard:
            end -= size
            size = _largest_block(end)
        elif size == 1:
            break
        else:
            size >>= 3
    step.nanoseconds += _NANOSECONDS_PER_COMPARISON * comparisons
    return end > 0


@inline
def _enclose(b: Ref[Bench], kept: int) -> None:
    """Make the hulls of the blocks that end after this many rows."""
    step = b.step
    size = _FAN_OUT
    while kept & (size - 1) == 0:
        hull = _hull_at(kept, size, step.stride)
        part = size // _FAN_OUT
        rows = b.out if part == 1 else b.hulls
        for end in range(kept, kept - size, -part):
            at = (end - 1) * step.stride if part == 1 else _hull_at(end, part, step.stride)
            for column in range(LACK, step.width):
                least = rows[at + column]
                if end < kept:
                    least = field_min(least, b.hulls[hull + column], step.guard, step.bits)
                b.hulls[hull + column] = least
        size *= _FAN_OUT


@hot
def sift_more(b: Ref[Bench], deadline: int) -> bool:
    """Move the undominated rows from `cursor` on up behind the `kept` ones. True when all are done.

    The `trusted` first rows are kept without a test.
    """
    step = b.step
    stride = step.stride
    while step.cursor < step.made and step.nanoseconds < deadline:
        row = step.cursor * stride
        if CHECKED:
            assert step.kept == 0 or not _precedes(b, row, (step.kept - 1) * stride), "rows must be sorted"
        if step.cursor < step.trusted or not _is_dominated(b, row, step.kept):
            for column in range(stride):
                b.out[step.kept * stride + column] = b.out[row + column]
            step.kept += 1
            _enclose(b, step.kept)
        step.cursor += 1
    return step.cursor == step.made
