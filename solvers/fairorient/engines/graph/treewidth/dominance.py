"""Dropping dominated rows.

Rows are sorted first, so that a row can be dominated only by an earlier one, and so that a table is the same
however its join was cut. The rows kept so far are searched through a tree of minima: blocks of 8, 64, 512 rows and
so on, each with the least of every field. A block whose minima do not dominate a row is skipped whole.
"""

from fairorient.engines.graph.treewidth.layout import LACK, Workspace, at_least, field_min
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

_FAN_OUT = 8
_NANOSECONDS_PER_SORTED_WORD = 5
_NANOSECONDS_PER_COMPARISON = 15


@inline
def _precedes(w: Ref[Workspace], row: int, other: int) -> bool:
    for column in range(w.step.stride):
        if w.out[row + column] != w.out[other + column]:
            return w.out[row + column] < w.out[other + column]
    return False


@inline
def _run_end(w: Ref[Workspace], at: int, end: int) -> int:
    stride = w.step.stride
    at += stride
    while at < end and _precedes(w, at - stride, at):
        at += stride
    return min(at, end)


@inline
def _merge(w: Ref[Workspace], start: int, middle: int, stop: int) -> None:
    """Merge two ascending runs. What remains of the second when the first is used up is in place already."""
    stride = w.step.stride
    first = start
    second = middle
    size = 0
    while first < middle:
        source = first
        if second < stop and _precedes(w, second, first):
            source = second
            second += stride
        else:
            first += stride
        for column in range(stride):
            w.spare[size + column] = w.out[source + column]
        size += stride
    for word in range(size):
        w.out[start + word] = w.spare[word]


@hot
def sort_more(w: Ref[Workspace], deadline: int) -> bool:
    """Merge the ascending runs of `out` in twos, from the word at `cursor` on and round again. True when sorted."""
    step = w.step
    end = step.made * step.stride
    while step.nanoseconds < deadline:
        start = step.cursor
        middle = _run_end(w, start, end)
        stop = _run_end(w, middle, end)
        if middle < stop:
            _merge(w, start, middle, stop)
        step.nanoseconds += _NANOSECONDS_PER_SORTED_WORD * (stop - start)
        step.cursor = stop if stop < end else 0
        if start == 0 and stop == end:
            return True
    return False


@inline
def _minima_at(end: int, size: int, stride: int) -> int:
    """A block's minima are filed under a quarter of the block's middle, which no other block has."""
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
def _is_dominated(w: Ref[Workspace], row: int, end: int) -> bool:
    """By one of the first rows. Sorting has seen to the cost."""
    step = w.step
    stride = step.stride
    guard = step.guard
    size = _largest_block(end)
    comparisons = 1
    while end:
        comparisons += 1
        rows = w.out if size == 1 else w.minima
        at = (end - 1) * stride if size == 1 else _minima_at(end, size, stride)
        covered = guard
        for column in range(LACK, stride - 1):
            covered &= at_least(w.out[row + column], rows[at + column], guard)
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
def _enclose(w: Ref[Workspace], kept: int) -> None:
    """Make the minima of the blocks that end after this many rows."""
    step = w.step
    size = _FAN_OUT
    while kept & (size - 1) == 0:
        minima = _minima_at(kept, size, step.stride)
        part = size // _FAN_OUT
        rows = w.out if part == 1 else w.minima
        for end in range(kept, kept - size, -part):
            at = (end - 1) * step.stride if part == 1 else _minima_at(end, part, step.stride)
            for column in range(LACK, step.width):
                least = rows[at + column]
                if end < kept:
                    least = field_min(least, w.minima[minima + column], step.guard, step.bits)
                w.minima[minima + column] = least
        size *= _FAN_OUT


@hot
def sift_more(w: Ref[Workspace], deadline: int) -> bool:
    """Move the undominated rows from `cursor` on up behind the `kept` ones. True when all are done.

    The `trusted` first rows are kept without a test.
    """
    step = w.step
    stride = step.stride
    while step.cursor < step.made and step.nanoseconds < deadline:
        row = step.cursor * stride
        if CHECKED:
            assert step.kept == 0 or not _precedes(w, row, (step.kept - 1) * stride), "rows must be sorted"
        if step.cursor < step.trusted or not _is_dominated(w, row, step.kept):
            for column in range(stride):
                w.out[step.kept * stride + column] = w.out[row + column]
            step.kept += 1
            _enclose(w, step.kept)
        step.cursor += 1
    return step.cursor == step.made
