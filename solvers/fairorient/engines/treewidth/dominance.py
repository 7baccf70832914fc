"""Dropping dominated rows.

Rows are sorted first, so that a row can be dominated only by an earlier one, and so that a table is the same
however its join was cut. The rows kept so far are searched through a tree of hulls: blocks of 8, 64, 512 rows and
so on, each with the least of every field. A block whose hull does not dominate a row is skipped whole.
"""

from fairorient.engines.treewidth.rows import BITS, GUARD, MADE, ROW_GUARD, STRIDE, Bench, monus
from fairorient.runtime.jit import hot, inline, kernel
from fairorient.runtime.refs import Ref, ref


@inline
def _before(b: Ref[Bench], x: int, y: int) -> bool:
    for i in range(b.step[STRIDE]):
        if b.out[x + i] != b.out[y + i]:
            return b.out[x + i] < b.out[y + i]
    return False


@inline
def _run_end(b: Ref[Bench], at: int, end: int) -> int:
    stride = b.step[STRIDE]
    at += stride
    while at < end and _before(b, at - stride, at):
        at += stride
    return min(at, end)


@hot
def merge_runs(b: Ref[Bench], start: int, enough: int) -> int:
    """Merge ascending runs of `out` in pairs, from one word on until `enough` are passed. Returns where it stopped,
    or -1 if all of `out` is in order."""
    stride, out, spare = b.step[STRIDE], b.out, b.spare
    end = b.step[MADE] * stride
    while start < min(end, enough):
        middle = _run_end(b, start, end)
        stop = _run_end(b, middle, end)
        x, y, size = start, middle, 0
        while x < middle and stop > middle:
            second = y < stop and _before(b, y, x)
            source = y if second else x
            for i in range(stride):
                spare[size + i] = out[source + i]
            x, y, size = x + stride * (not second), y + stride * second, size + stride
        for i in range(size):
            out[start + i] = spare[i]
        if start == 0 and stop == end:
            return -1
        start = stop
    return start if end else -1


@inline
def _hull_at(end: int, size: int, stride: int) -> int:
    """A block's hull is filed under the block's middle, which no other block has."""
    return (end - (size >> 1) >> 2) * stride


@inline
def _largest_block(end: int) -> int:
    size = 1
    while end & (8 * size - 1) == 0 and end:
        size *= 8
    return size


@inline
def _dominated(b: Ref[Bench], row: int, kept: int) -> bool:
    stride, guard, out = b.step[STRIDE], b.step[ROW_GUARD], b.out
    size = _largest_block(kept)
    while kept:
        rows, at = (out, (kept - 1) * stride) if size == 1 else (b.hulls, _hull_at(kept, size, stride))
        # Sorting has seen to the charity.
        covered = guard
        for i in range(1, stride - 1):
            covered &= (out[row + i] | guard) - rows[at + i]
        if covered != guard:
            kept -= size
            size = _largest_block(kept)
        elif size == 1:
            return True
        else:
            size >>= 3
    return False


@inline
def _enclose(b: Ref[Bench], kept: int) -> None:
    """Make the hulls of the blocks that end with this many rows."""
    stride, guard, size = b.step[STRIDE], b.step[ROW_GUARD], 8
    bits = b.step[BITS] if guard == b.step[GUARD] else 63
    while kept & (size - 1) == 0:
        hull, part = _hull_at(kept, size, stride), size >> 3
        for end in range(kept, kept - size, -part):
            rows, at = (b.out, (end - 1) * stride) if part == 1 else (b.hulls, _hull_at(end, part, stride))
            for i in range(1, stride - 1):
                least = rows[at + i] if end == kept else b.hulls[hull + i]
                b.hulls[hull + i] = least - monus(least, rows[at + i], guard, bits)
        size *= 8


@hot
def sift(b: Ref[Bench], kept: int, start: int, stop: int, test: bool) -> int:
    """Move the rows from `start` to `stop` that are not dominated up behind the `kept` ones. Returns the new count."""
    stride, out = b.step[STRIDE], b.out
    for row in range(start * stride, stop * stride, stride):
        if not (test and _dominated(b, row, kept)):
            for i in range(stride):
                out[kept * stride + i] = out[row + i]
            kept += 1
            _enclose(b, kept)
    return kept


@kernel
def merge_more(bench: Bench, start: int, enough: int) -> int:
    return merge_runs(ref(bench), start, enough)


@kernel
def sift_more(bench: Bench, kept: int, start: int, stop: int, test: bool) -> int:
    return sift(ref(bench), kept, start, stop, test)
