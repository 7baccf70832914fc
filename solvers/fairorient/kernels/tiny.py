"""Branch and bound for instances of a few goods, verification included, in one call.

Goods are decided from the most valuable down. An agent's `potential` only falls and its `demand` only rises,
so a branch ends as soon as they cross. The allowed charity grows by one until an orientation is found.
"""

import numpy as np

from fairorient.kernels.certify import certify
from fairorient.kernels.jit import Flags, Rows, hot, inline, kernel

GAVE_UP = -1
_NODES = 30_000

# Columns by agent. SOURCE is the view that all its goods belong to, or one of the two marks.
POTENTIAL, DEMAND, SOURCE = 0, 1, 2
_NOTHING, _SEVERAL = -1, -2
# Columns by view: what one agent sees of a pair's goods in the other's hands. View 2k + side belongs to the
# first good k of the pair, and to the holder at that side.
LOAD, LEAST, VIEWER = 3, 4, 5
# Columns by depth: the good, its ends and values, their views and closed flags, and the search's own state.
GOOD, AGENT, VALUE, VIEW, CLOSED, FORCED, FIRST, TRIED, SAVED = 6, 7, 9, 11, 13, 15, 16, 17, 18
_COLUMNS = SAVED + 4


@hot
def _close_hopeless_ends(t: Rows, m: int) -> None:
    """EF only: an end cannot take a good that the other agent could never make up for."""
    changed = True
    while changed:
        changed = False
        for k in range(m):
            for side in range(2):
                other, value = t[k, AGENT + 1 - side], t[k, VALUE + 1 - side]
                rest = t[other, POTENTIAL] - (0 if t[k, CLOSED + 1 - side] else value)
                if value > rest and not t[k, CLOSED + side]:
                    t[k, CLOSED + side], changed = 1, True
                    t[t[k, AGENT + side], POTENTIAL] -= t[k, VALUE + side]


@hot
def _lay_out(t: Rows, goods: Rows, n: int, efx: bool) -> None:
    m = len(goods)
    for e in range(m):
        k = e
        while k and t[k - 1, SAVED] < goods[e, 2] + goods[e, 3]:
            t[k, GOOD], t[k, SAVED] = t[k - 1, GOOD], t[k - 1, SAVED]
            k -= 1
        t[k, GOOD], t[k, SAVED] = e, goods[e, 2] + goods[e, 3]
    for v in range(n):
        t[v, SOURCE] = _NOTHING
    for k in range(m):
        u, v, to_u, to_v = goods[t[k, GOOD], 0], goods[t[k, GOOD], 1], goods[t[k, GOOD], 2], goods[t[k, GOOD], 3]
        t[k, AGENT], t[k, AGENT + 1], t[k, VALUE], t[k, VALUE + 1] = u, v, to_u, to_v * (u != v)
        t[u, POTENTIAL] += to_u
        t[v, POTENTIAL] += t[k, VALUE + 1]
        t[k, VIEW], t[k, CLOSED + 1], t[2 * k, VIEWER], t[2 * k + 1, VIEWER] = 2 * k, u == v, v, u
        for j in range(k):
            if min(u, v) == min(t[j, AGENT], t[j, AGENT + 1]) and u + v == t[j, AGENT] + t[j, AGENT + 1]:
                t[k, VIEW] = t[j, VIEW] ^ (u != t[j, AGENT])
        t[k, VIEW + 1] = t[k, VIEW] ^ 1
    if not efx:
        _close_hopeless_ends(t, m)
    for k in range(m - 1, -1, -1):
        t[k, FORCED] = t[k + 1, FORCED] + (t[k, CLOSED] & t[k, CLOSED + 1])


@inline
def _forgo(t: Rows, k: int, choice: int, sign: int) -> None:
    for side in range(2):
        if side != choice and not t[k, CLOSED + side]:
            t[t[k, AGENT + side], POTENTIAL] -= sign * t[k, VALUE + side]


@inline
def _decide(t: Rows, k: int, side: int, efx: bool) -> bool:
    """Apply a choice, and say whether every demand can still be met."""
    _forgo(t, k, side, 1)
    if side < 2:
        holder, other, view = t[k, AGENT + side], t[k, AGENT + 1 - side], t[k, VIEW + side]
        source, value = t[holder, SOURCE], t[k, VALUE + 1 - side]
        t[k, SAVED], t[k, SAVED + 1], t[k, SAVED + 2] = t[other, DEMAND], source, t[view, LEAST]
        t[view, LOAD] += value
        dropped = 0
        if efx and source in (_NOTHING, view):
            dropped = t[view, LEAST] = value if source == _NOTHING else min(value, t[view, LEAST])
            t[holder, SOURCE] = view
        elif efx:
            t[holder, SOURCE] = _SEVERAL
        t[other, DEMAND] = max(t[other, DEMAND], t[view, LOAD] - dropped)
        if source >= 0 and source != view:
            viewer = t[source, VIEWER]
            t[k, SAVED + 3] = t[viewer, DEMAND]
            t[viewer, DEMAND] = max(t[viewer, DEMAND], t[source, LOAD])
            if t[viewer, DEMAND] > t[viewer, POTENTIAL]:
                return False
    u, v = t[k, AGENT], t[k, AGENT + 1]
    return t[u, DEMAND] <= t[u, POTENTIAL] and t[v, DEMAND] <= t[v, POTENTIAL]


@inline
def _undo(t: Rows, k: int, side: int) -> None:
    _forgo(t, k, side, -1)
    if side < 2:
        view, source = t[k, VIEW + side], t[k, SAVED + 1]
        if source >= 0 and source != view:
            t[t[source, VIEWER], DEMAND] = t[k, SAVED + 3]
        t[t[k, AGENT + 1 - side], DEMAND], t[t[k, AGENT + side], SOURCE] = t[k, SAVED], source
        t[view, LEAST] = t[k, SAVED + 2]
        t[view, LOAD] -= t[k, VALUE + 1 - side]


@hot
def _search(t: Rows, sides: Flags, efx: bool, complete: bool) -> int:
    m, allowed = len(sides), t[0, FORCED]
    k = donated = 0
    for _ in range(_NODES):
        if k == m or (complete and allowed):
            return min(allowed, 1) if complete else allowed
        tried = t[k, TRIED]
        if tried == 0:
            u, v = t[k, AGENT], t[k, AGENT + 1]
            t[k, FIRST] = t[v, POTENTIAL] - t[v, DEMAND] < t[u, POTENTIAL] - t[u, DEMAND]
        if tried == 3:
            t[k, TRIED] = 0
            if k == 0:
                allowed += 1
            else:
                k -= 1
                donated -= sides[t[k, GOOD]] == 2
                _undo(t, k, sides[t[k, GOOD]])
            continue
        t[k, TRIED] += 1
        side = 2 if tried == 2 else tried ^ t[k, FIRST]
        if donated + 1 + t[k + 1, FORCED] > allowed if side == 2 else t[k, CLOSED + side] != 0:
            continue
        if _decide(t, k, side, efx):
            sides[t[k, GOOD]] = side
            donated += side == 2
            k += 1
        else:
            _undo(t, k, side)
    return GAVE_UP


@kernel
def solve_tiny(goods: Rows, n: int, efx: bool, complete: bool) -> tuple[int, Flags]:
    """The minimum charity and a verified orientation; if `complete`, 1 and no orientation unless it is 0."""
    t, sides = np.zeros((2 * len(goods) + 1, _COLUMNS), np.int64), np.empty(len(goods), np.int8)
    _lay_out(t, goods, n, efx)
    charity = _search(t, sides, efx, complete)
    if charity == GAVE_UP or (complete and charity):
        return charity, sides
    if certify(goods, n, sides, efx) != charity:
        raise AssertionError("the search for tiny instances gave an orientation that the verifier refuses")
    return charity, sides
