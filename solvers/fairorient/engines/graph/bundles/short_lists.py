"""A first look at a covering, in compiled code: is there an orientation without charity, as far as short lists tell?"""

import numpy as np

from fairorient.core.problem import Problem
from fairorient.engines.graph.bundles import two_lists
from fairorient.engines.graph.bundles.covering import as_covering, sides_of
from fairorient.runtime.jit import Flags, inner

_MOST_GOODS = 500
_MOST_SUMS = 1 << 13


@inner
def try_short_lists(p: Problem, complete: bool) -> tuple[int, Flags]:
    """A status of `two_lists`, and if that is FOUND the orientation. It gives up on any other shape."""
    nothing = np.empty(0, np.int8)
    if p.m > _MOST_GOODS:
        return two_lists.GAVE_UP, nothing
    covering = as_covering(p, complete)
    items = len(covering.begin) - 1
    if items == 0:
        return two_lists.GAVE_UP, nothing
    if two_lists.parity_forbids(covering):
        return two_lists.NONE, nothing
    fixed = two_lists.first_fixed(items)
    while True:
        cut, sums = two_lists.halve(covering, fixed, 0)
        if sums > _MOST_SUMS or max(cut - fixed, items - cut) > two_lists.MOST_IN_A_HALF:
            return two_lists.GAVE_UP, nothing
        status, chosen, _ = two_lists.find_options(covering, fixed, cut, 0, _MOST_SUMS // 4)
        if status == two_lists.FOUND:
            return status, sides_of(p, covering, chosen)
        if status == two_lists.GAVE_UP or fixed == 0:
            return status, nothing
        fixed = two_lists.next_fixed(fixed)
