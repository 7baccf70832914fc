"""Counts of any size, in the tails of rows.

A count is a sum of *limbs* times powers of 2**30, lowest first. The top limb has a sign and the others have none.
All counts of a table have as many limbs as its largest needs.
"""

from collections.abc import Sequence

import numpy as np

from fairorient.engines.graph.treewidth.layout import Workspace
from fairorient.runtime.jit import CHECKED, Rows, hot, inline
from fairorient.runtime.refs import Ref

LIMB_BITS = 30
_LIMB_MASK = (1 << LIMB_BITS) - 1


def number_of(limbs: Sequence[int]) -> int:
    if len(limbs) == 1:
        return limbs[0]
    half = len(limbs) // 2
    return number_of(limbs[:half]) + (number_of(limbs[half:]) << (LIMB_BITS * half))


def widened(rows: Rows, stride: int) -> Rows:
    """The same rows with more limbs."""
    while rows.shape[1] < stride:
        rows = np.column_stack([rows[:, :-1], rows[:, -1] & _LIMB_MASK, rows[:, -1] >> LIMB_BITS])
    return rows


@inline
def limbs_for_sum(limbs: int, terms: int) -> int:
    """Enough for a sum of that many terms of that many limbs."""
    return limbs + 1 + int(terms > _LIMB_MASK >> 1)


@inline
def add_multiple(w: Ref[Workspace], at: int, top: int, factor: int, source: int, limbs: int) -> None:
    """To the limbs of `out` from `at` to `top`, add one limb times a count in the pool."""
    out = w.out
    if CHECKED:
        assert at + limbs <= top and abs(factor) <= 1 << LIMB_BITS
    carry = 0
    for i in range(limbs):
        carry += out[at + i] + factor * w.pool[source + i]
        out[at + i] = carry & _LIMB_MASK
        carry >>= LIMB_BITS
    at += limbs
    while carry and at < top:
        carry += out[at]
        out[at] = carry & _LIMB_MASK
        carry >>= LIMB_BITS
        at += 1
    out[top] += carry


@inline
def add_product(w: Ref[Workspace], at: int, row: int, other: int) -> None:
    """To the count of a row of `out`, add the product of an outer and an inner row's."""
    step = w.step
    top = at + step.stride - 1
    outer_limbs = step.outer_stride - step.width
    inner_limbs = step.inner_stride - step.width
    short = other if inner_limbs <= outer_limbs else row
    long = row + other - short
    for i in range(step.width, step.width + min(outer_limbs, inner_limbs)):
        add_multiple(w, at + i, top, w.pool[short + i], long + step.width, max(outer_limbs, inner_limbs))


@inline
def _limbs_in_use(w: Ref[Workspace], row: int) -> int:
    """0 for a count of 0."""
    limbs = w.step.stride - w.step.width
    top = w.out[row + w.step.stride - 1]
    while limbs > 1 and -1 <= top <= 0:
        limbs -= 1
        top = (top << LIMB_BITS) + w.out[row + w.step.width + limbs - 1]
    return limbs if top else 0


@hot
def trim(w: Ref[Workspace]) -> None:
    """Drop from `out` the rows whose counts have cancelled, and the limbs that no count needs."""
    step = w.step
    limbs = 1
    for row in range(0, step.made * step.stride, step.stride):
        limbs = max(limbs, _limbs_in_use(w, row))
    stride = step.width + limbs
    kept = 0
    for row in range(0, step.made * step.stride, step.stride):
        if _limbs_in_use(w, row) == 0:
            continue
        top = 0
        for column in range(step.stride - 1, stride - 2, -1):
            top = (top << LIMB_BITS) + w.out[row + column]
        for column in range(stride - 1):
            w.out[kept * stride + column] = w.out[row + column]
        w.out[kept * stride + stride - 1] = top
        kept += 1
    step.nanoseconds += 2 * step.made * step.stride
    step.made = kept
    step.stride = stride
