"""Making and sorting arrays, for kernels that may meet millions of goods."""

import numpy as np

from fairorient.runtime.jit import Ids, Ints, hot, inner
from fairorient.runtime.memory import roomy


@inner
def zero_ids(size: int) -> Ids:
    array = roomy(np.empty(size, np.int32))
    for i in range(size):
        array[i] = 0
    return array


@inner
def zero_ints(size: int) -> Ints:
    array = roomy(np.empty(size, np.int64))
    for i in range(size):
        array[i] = 0
    return array


@hot
def sort_descending(items: Ints, count: int, key: Ints) -> None:
    """The first items by `key[item]`. A Shell sort: most lists here are short, and numba's own sorts compile slowly."""
    gap = 1
    while 3 * gap + 1 < count:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            item = items[i]
            at = i
            while at >= gap and key[items[at - gap]] < key[item]:
                items[at] = items[at - gap]
                at -= gap
            items[at] = item
        gap //= 3
