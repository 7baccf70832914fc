"""Ends and sides. Good e has the ends 2e and 2e + 1, at its sides 0 and 1.

An orientation is an array of sides, one a good: the side that takes it, or CHARITY.
"""

from fairorient.runtime.jit import Ids, inline

CHARITY = 2


@inline
def end_of(good: int, side: int) -> int:
    return 2 * good + side


@inline
def good_of(end: int) -> int:
    return end >> 1


@inline
def side_of(end: int) -> int:
    return end & 1


@inline
def other_end(end: int) -> int:
    return end ^ 1


def other_ends(ends: Ids) -> Ids:
    return ends ^ 1
