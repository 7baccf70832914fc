"""The differencing of Karmarkar and Karp, stopped while there are still numbers left for an exact search.

To *difference* two numbers is to put them on opposite sides, and go on with what is left of the larger. A *block* is
a set of numbers whose sides are thus fixed against each other. Its value is their signed sum.
"""

from typing import NamedTuple

import numpy as np

from fairorient.runtime.jit import CHECKED, Ints, hot, kernel


class Blocks(NamedTuple):
    values: Ints  # by block. Block 0 is all that has cancelled out
    sizes: Ints  # by block: how many numbers it has
    block: Ints  # by number
    sign: Ints  # by number: 1 or -1, within its block


@hot
def _sift_down(heap: Ints, size: int, at: int, left: Ints) -> None:
    number = heap[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and left[heap[child + 1]] > left[heap[child]]:
            child += 1
        if left[heap[child]] <= left[number]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = number


@hot
def _merge_down(left: Ints, heap: Ints, size: int, count: int, parent: Ints) -> None:
    """Difference the two largest of the heap's numbers until `count` are left. Each loser notes its `parent`."""
    for at in range(size // 2, -1, -1):
        _sift_down(heap, size, at, left)
    while size > count:
        larger = heap[0]
        size -= 1
        heap[0] = heap[size]
        _sift_down(heap, size, 0, left)
        smaller = heap[0]
        parent[smaller] = larger
        left[larger] -= left[smaller]
        heap[0] = larger
        if left[larger] == 0:
            size -= 1
            heap[0] = heap[size]
        _sift_down(heap, size, 0, left)


@hot
def _inherit(blocks: Blocks, parent: Ints, path: Ints, number: int) -> None:
    """Give a number its parent's block and the opposite sign, and before that its ancestors theirs."""
    depth = 0
    while blocks.sign[number] == 0:
        path[depth] = number
        depth += 1
        number = parent[number]
    for at in range(depth - 1, -1, -1):
        child = path[at]
        blocks.block[child] = blocks.block[parent[child]]
        blocks.sign[child] = -blocks.sign[parent[child]]


@kernel
def difference(ascending: Ints, count: int, nested: bool) -> Blocks:
    """At most `count` blocks besides block 0.

    If `nested`, the largest number is first set against the smallest, and so on inwards. Where the numbers are
    nearly equal and one is left over, only such wide differences can make up for it.
    """
    m = len(ascending)
    left = np.empty(m, np.int64)
    parent = np.full(m, -1, np.int64)
    heap = np.full(m, 0, np.int64)
    size = 0
    for number in range(m):
        left[number] = ascending[number]
        opposite = m - 1 - number
        if nested and number < opposite:
            parent[number] = opposite
            continue
        if nested and number > opposite:
            left[number] -= ascending[opposite]
        if left[number]:
            heap[size] = number
            size += 1
    _merge_down(left, heap, size, count, parent)
    blocks = Blocks(
        values=np.full(count + 1, 0, np.int64),
        sizes=np.full(count + 1, 0, np.int64),
        block=np.full(m, 0, np.int64),
        sign=np.full(m, 0, np.int64),
    )
    made = 1
    for number in range(m):
        if parent[number] < 0:
            blocks.sign[number] = 1
            if left[number]:
                blocks.block[number] = made
                made += 1
    for number in range(m):
        _inherit(blocks, parent, heap, number)
        blocks.values[blocks.block[number]] += blocks.sign[number] * ascending[number]
        blocks.sizes[blocks.block[number]] += 1
    if CHECKED:
        assert blocks.values[0] == 0
    return Blocks(values=blocks.values[:made], sizes=blocks.sizes[:made], block=blocks.block, sign=blocks.sign)
