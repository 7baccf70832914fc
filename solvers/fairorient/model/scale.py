"""All agents' values on one scale, for goals that add up or compare what different agents get."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.model.instance import Instance

# Kernels add up all values of an instance, and a few such sums, in 64 bits.
TOTAL_BITS = 59


class CommonScale(NamedTuple):
    #: A row for each good: its value to either end in units. The one value of a loop is there twice.
    #: The array holds Python's integers if their total does not fit.
    values: NDArray[Any]
    unit: Fraction | int


def common_scale(instance: Instance) -> CommonScale:
    packed = instance.packed
    if not packed.is_unscaled:
        return _from_true_values(instance)
    values = packed.goods[:, 2:].copy()
    loops = packed.goods[:, 0] == packed.goods[:, 1]
    np.copyto(values[:, 1], values[:, 0], where=loops)
    if np.abs(values).sum(dtype=float) >= 2**TOTAL_BITS:
        return _from_true_values(instance)
    return CommonScale(values=values, unit=1)


def _from_true_values(instance: Instance) -> CommonScale:
    ratios = [
        value.as_integer_ratio() for u, v, to_u, to_v in instance.edges for value in (to_u, to_u if u == v else to_v)
    ]
    up = math.lcm(*{denominator for _, denominator in ratios})
    down = math.gcd(*{numerator for numerator, _ in ratios}) or 1
    whole = [numerator // down * (up // denominator) for numerator, denominator in ratios]
    fits = sum(map(abs, whole)) < 2**TOTAL_BITS
    return CommonScale(values=np.array(whole, np.int64 if fits else object).reshape(-1, 2), unit=Fraction(down, up))
