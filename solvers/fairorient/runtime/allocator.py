"""Keeping one solve's memory for the next.

The C library of Linux hands free memory back to the system once it has more than twice the largest block that was
ever freed (see M_MMAP_THRESHOLD in mallopt(3)). A solve frees many arrays of middling size, so the next would pay for
each of their pages again, which is a third of the time of a linear method. Freeing one larger block prevents that.
"""

import functools

import numpy as np

_FEWEST_GOODS = 2_000
_BYTES_PER_GOOD = 256
# Blocks of 32 MB and more do not count.
_LARGEST_BLOCK = 31 * 2**20


def keep_memory_for(goods: int) -> None:
    if goods >= _FEWEST_GOODS:
        _free_a_block(min(_BYTES_PER_GOOD << goods.bit_length(), _LARGEST_BLOCK))


@functools.cache
def _free_a_block(size: int) -> None:
    """Its pages are never touched, so it costs no memory."""
    np.empty(size, np.uint8)
