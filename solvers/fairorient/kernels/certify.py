"""The verifier's compiled twin, for values that fit 64 bits. It shares no logic with the solvers either."""

import numpy as np

from fairorient.kernels.arrays import zero_ids, zero_ints
from fairorient.kernels.jit import Flags, Rows, kernel
from fairorient.kernels.memory import AHEAD, prefetch, roomy

UNFAIR = -1
_FEW = 8


@kernel
def certify(goods: Rows, n: int, sides: Flags, efx: bool) -> int:
    """The charity of a fair orientation, or UNFAIR. Side 0 gives a good to u, 1 to v and 2 to charity."""
    m, charity = len(goods), 0
    if len(sides) != m:
        return UNFAIR
    own, held, first = zero_ints(n), zero_ids(n if efx else 0), zero_ids(n + 2)
    for e in range(m):
        ahead, side = min(e + AHEAD, m - 1), sides[e]
        prefetch(own, goods[ahead, sides[ahead] & 1])
        prefetch(first, goods[ahead, ~sides[ahead] & 1] + 2)
        if side < 0 or side > 2:
            return UNFAIR
        owner, other, given = goods[e, side & 1], goods[e, ~side & 1], side != 2
        own[owner] += given * goods[e, 2 if owner == goods[e, 0] else 3]
        first[other + 2] += given and other != owner
        charity += not given
        if efx:
            held[owner] += given
    # List for each agent what it sees in others' hands: the holder, and the value to the agent.
    for agent in range(n):
        first[agent + 2] += first[agent + 1]
    seen = roomy(np.empty((first[n + 1], 2), np.int64))
    for e in range(m):
        ahead, side = min(e + AHEAD, m - 1), sides[e]
        prefetch(first, goods[min(e + 2 * AHEAD, m - 1), ~sides[min(e + 2 * AHEAD, m - 1)] & 1] + 1)
        prefetch(seen, 2 * first[goods[ahead, ~sides[ahead] & 1] + 1])
        if side != 2 and goods[e, 0] != goods[e, 1]:
            at = first[goods[e, 1 - side] + 1]
            seen[at, 0], seen[at, 1], first[goods[e, 1 - side] + 1] = goods[e, side], goods[e, 3 - side], at + 1
    latest, earlier = roomy(np.empty(n, np.int32)), roomy(np.empty(len(seen), np.int32))
    for agent in range(n):
        start, stop = first[agent], first[agent + 1]
        # Chain the goods of each holder: by comparing them all if they are few, and otherwise through a table.
        few = stop - start <= _FEW
        for i in range(start, start if few else stop):
            latest[seen[i, 0]] = -1
        for i in range(start, start if few else stop):
            earlier[i], latest[seen[i, 0]] = latest[seen[i, 0]], i
        for i in range(start, stop):
            holder, total, least, count = seen[i, 0], 0, seen[i, 1], 0
            j = start if few else i if latest[holder] == i else -1
            while start <= j < stop:
                if seen[j, 0] == holder:
                    total, least, count = total + seen[j, 1], min(least, seen[j, 1]), count + 1
                j = j + 1 if few else earlier[j]
            if total > own[agent] and not (efx and count == held[holder] and total - least <= own[agent]):
                return UNFAIR
    return charity
