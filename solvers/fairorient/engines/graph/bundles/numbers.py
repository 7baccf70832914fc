"""Numbers of any size, for kernels that take 64 bits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.engines.graph.bundles.differencing import Blocks, difference
from fairorient.model.packed import dropped_bits
from fairorient.runtime.jit import Ints

#: Of 64-bit integers if their total fits, and else of Python's.
Numbers = NDArray[Any]

# Differencing down by this factor uses up fewer bits than a kernel has.
_STAGE = 4


def as_numbers(values: Sequence[int]) -> Numbers:
    return np.array(values, object if dropped_bits(sum(values)) else np.int64)


def fit(numbers: Numbers) -> tuple[Ints, int]:
    """The numbers for a kernel, and how many low bits were dropped for that. Each is off by less than 1."""
    if numbers.dtype != object:
        return numbers, 0
    shift = dropped_bits(numbers.sum())
    return np.maximum((numbers >> shift).astype(np.int64), numbers > 0), shift


def blocks_of(ascending: Numbers, count: int, nested: bool) -> Blocks:
    """Differencing, with the blocks' true values. Large numbers take stages, each on the top bits of what is left."""
    fitted, shift = fit(ascending)
    if shift == 0:
        return difference(fitted, count, nested)
    stage = max(count, len(ascending) // _STAGE)
    blocks = difference(fitted, stage, nested)
    values: Numbers = np.zeros(len(blocks.values), object)
    np.add.at(values, blocks.block, ascending * blocks.sign)
    sign = np.where((values < 0)[blocks.block], -blocks.sign, blocks.sign)
    values[values < 0] *= -1
    if stage == count:
        return Blocks(values=values, sizes=blocks.sizes, block=blocks.block, sign=sign)
    order = values.argsort()
    place = order.argsort()[blocks.block]
    outer = blocks_of(values[order], count, False)
    block = outer.block[place]
    sizes = np.bincount(block, minlength=len(outer.values))
    return Blocks(values=outer.values, sizes=sizes, block=block, sign=sign * outer.sign[place])
