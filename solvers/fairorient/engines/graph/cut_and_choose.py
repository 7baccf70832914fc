"""EF1 and EFX-plus for goods: each pair divides its own by cut and choose (Plaut and Roughgarden, 2018).

Under these notions an agent never drops a good of the other's that is worthless to it. So all that it sees in a
neighbour's hands is their pair, while its goods from elsewhere only help, and what is fair for each pair is fair.
A good that only one end wants goes to that end. That also makes it EFX-chores, unless some good is wanted by nobody.
Values are Python's integers, of any size.
"""

from collections.abc import Sequence

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.rules import OWN_ZERO


def run(attempt: Attempt) -> None:
    """Settles the attempt, except under EFX-chores with a good that nobody wants."""
    packed = attempt.instance.packed
    goods = packed.goods
    wanted = goods[:, 2:] > 0 if packed.exact is None else np.array([(a > 0, b > 0) for _, _, a, b in packed.exact])
    wanted[:, 1] &= goods[:, 0] != goods[:, 1]
    if attempt.rule & OWN_ZERO and not wanted.any(axis=1).all():
        return
    attempt.note_use("cut-and-choose")
    sides = (wanted[:, 1] & ~wanted[:, 0]).astype(np.int8)
    contested = np.flatnonzero(wanted[:, 0] & wanted[:, 1])
    u = goods[contested, 0]
    v = goods[contested, 1]
    keys = np.minimum(u, v) * packed.n + np.maximum(u, v)
    order = np.argsort(keys, kind="stable")
    bounds = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
    # A good that is alone in its pair may go to either end.
    several = np.flatnonzero(np.diff(bounds) > 1)
    if len(several):
        edges = packed.whole_edges()
        listed = contested[order].tolist()
        for start, stop in zip(bounds[several].tolist(), bounds[several + 1].tolist(), strict=True):
            attempt.budget.poll()
            for e, side in _divide(edges, listed[start:stop]):
                sides[e] = side
    attempt.propose(sides)


def _divide(edges: Sequence[Sequence[int]], pair: list[int]) -> list[tuple[int, int]]:
    """The cutter deals the goods, dearest first, always to the poorer pile. The other takes the pile it prefers."""
    cutter = edges[pair[0]][0]
    cutter_side = {e: int(edges[e][0] != cutter) for e in pair}
    lead = 0  # of pile 0, to the cutter
    preference = 0  # for pile 0, of the chooser
    piles = {}
    for e in sorted(pair, key=lambda e: -edges[e][2 + cutter_side[e]]):
        piles[e] = int(lead > 0)
        sign = 1 - 2 * piles[e]
        lead += sign * edges[e][2 + cutter_side[e]]
        preference += sign * edges[e][3 - cutter_side[e]]
    cutters_pile = int(preference > 0)
    return [(e, cutter_side[e] ^ (pile != cutters_pile)) for e, pile in piles.items()]
