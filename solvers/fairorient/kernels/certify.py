"""The verifier's compiled twin, for values that fit 64 bits. It shares no logic with the solvers either."""

import numpy as np

from fairorient.kernels.jit import Flags, Rows, kernel

UNFAIR = -1


@kernel
def certify(goods: Rows, n: int, sides: Flags, efx: bool) -> int:
    """The charity of a fair orientation, or UNFAIR. Side 0 gives a good to u, 1 to v and 2 to charity."""
    m = len(goods)
    if len(sides) != m:
        return UNFAIR
    own, held, last, seen, count, least = 0, 1, 2, 3, 4, 5
    agents, earlier = np.zeros((n, 6), np.int64), np.empty(m, np.int32)
    charity = 0
    for e in range(m):
        side = sides[e]
        if side == 2:
            charity += 1
        elif side == 0 or side == 1:
            owner = goods[e, side]
            agents[owner, own] += goods[e, 2 if owner == goods[e, 0] else 3]
            agents[owner, held] += 1
            earlier[e], agents[owner, last] = agents[owner, last], e + 1
        else:
            return UNFAIR
    for owner in range(n):
        # Once through the bundle to add up what each other agent sees in it, and once more to compare.
        e = agents[owner, last] - 1
        while e >= 0:
            other, value = goods[e, 1 - sides[e]], goods[e, 3 - sides[e]]
            agents[other, least] = min(agents[other, least], value) if agents[other, count] else value
            agents[other, seen] += value
            agents[other, count] += 1
            e = earlier[e] - 1
        e = agents[owner, last] - 1
        while e >= 0:
            other = goods[e, 1 - sides[e]]
            dropped = agents[other, least] if efx and agents[other, count] == agents[owner, held] else 0
            if other != owner and agents[other, own] < agents[other, seen] - dropped:
                return UNFAIR
            agents[other, seen] = agents[other, count] = 0
            e = earlier[e] - 1
    return charity
