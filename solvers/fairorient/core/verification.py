"""The verifier's compiled twin, for values that fit 64 bits. It shares no logic with the engines either."""

import numpy as np

from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.runtime.arrays import zero_ids, zero_ints
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, hot, inline, inner, kernel
from fairorient.runtime.memory import AHEAD, prefetch, roomy
from fairorient.runtime.records import Int32, Record, Records

UNFAIR = -1
_NO_DROP = -1
_FEW = 8


class _Sight(Record):
    """An item that touches an agent and is in another's hands. After `_merge`, all that the other holds of such."""

    worth: int
    drop: int
    holder: Int32
    items: Int32  # 0 once merged into another


_SIGHT = _Sight.dtype


@inline
def _granted(rule: int, first: int, second: int) -> int:
    """Of two drops, the one by which an envy is judged."""
    if min(first, second) == _NO_DROP or rule & UP_TO_ONE:
        return max(first, second)
    return min(first, second)


@inline
def _drop(rule: int, relief: int, zero_counts: int) -> int:
    if rule & (UP_TO_ONE | UP_TO_ANY) and (relief > 0 or (relief == 0 and rule & zero_counts)):
        return relief
    return _NO_DROP


@inline
def _own_value(goods: Rows, e: int, owner: int) -> int:
    return goods[e, 2 if owner == goods[e, 0] else 3]


@inner
def _own_drops(goods: Rows, n: int, sides: Flags, rule: int) -> Ints:
    drops = np.empty(n, np.int64)
    for agent in range(n):
        drops[agent] = _NO_DROP
    for e in range(len(goods)):
        if sides[e] != CHARITY:
            owner = goods[e, sides[e]]
            drops[owner] = _granted(rule, drops[owner], _drop(rule, -_own_value(goods, e, owner), OWN_ZERO))
    return drops


@inline
def _onlooker(goods: Rows, sides: Flags, e: int) -> int:
    """The agent at the end that does not hold a good. Past the last good, and for charity, just some agent."""
    e = min(e, len(goods) - 1)
    return goods[e, 1 - (sides[e] & 1)]


@inner
def _list_sights(goods: Rows, sides: Flags, rule: int, first: Ids) -> Records[_Sight]:
    """`first` comes with each agent's number of sights two places on, and leaves with where they begin."""
    for at in range(2, len(first)):
        first[at] += first[at - 1]
    sights = roomy(np.empty(first[-1], _SIGHT))
    for e in range(len(goods)):
        prefetch(first, _onlooker(goods, sides, e + 2 * AHEAD) + 1)
        prefetch(sights, first[_onlooker(goods, sides, e + AHEAD) + 1])
        side = sides[e]
        if side != CHARITY and goods[e, 0] != goods[e, 1]:
            agent = goods[e, 1 - side]
            sight = sights[first[agent + 1]]
            first[agent + 1] += 1
            sight.worth = goods[e, 3 - side]
            sight.drop = _drop(rule, sight.worth, OTHERS_ZERO)
            sight.holder = goods[e, side]
            sight.items = 1
    return sights


@hot
def _merge(sights: Records[_Sight], start: int, stop: int, rule: int, place: Ids) -> None:
    """Add one agent's sights up by holder: by comparing them all if they are few, and else through `place`."""
    few = stop - start <= _FEW
    if not few:
        for i in range(stop - 1, start - 1, -1):
            place[sights[i].holder] = i
    for i in range(start + 1, stop):
        sight = sights[i]
        earliest = start if few else place[sight.holder]
        while sights[earliest].holder != sight.holder:
            earliest += 1
        if earliest < i:
            total = sights[earliest]
            total.worth += sight.worth
            total.drop = _granted(rule, total.drop, sight.drop)
            total.items += 1
            sight.items = 0


@inline
def _forgiven(rule: int, envy: int, drop: int, holds_worthless: bool) -> bool:
    if holds_worthless:
        drop = _granted(rule, drop, _drop(rule, 0, OTHERS_ZERO))
    return envy <= max(drop, 0)


@kernel
def verified_charity(goods: Rows, n: int, isolated: int, sides: Flags, rule: int) -> int:
    """The charity of a fair orientation, or UNFAIR. `n` agents have goods, and `isolated` more have none."""
    m = len(goods)
    if len(sides) != m:
        return UNFAIR
    revenue = zero_ints(n)
    held = zero_ids(n)
    first = zero_ids(n + 2)
    charity = 0
    holders = 0
    own_drops_matter = rule & OWN_ZERO != 0
    for e in range(m):
        ahead = min(e + AHEAD, m - 1)
        prefetch(revenue, goods[ahead, sides[ahead] & 1])
        prefetch(held, goods[ahead, sides[ahead] & 1])
        prefetch(first, _onlooker(goods, sides, ahead) + 2)
        if sides[e] == CHARITY:
            charity += 1
            continue
        if sides[e] != 0 and sides[e] != 1:
            return UNFAIR
        owner = goods[e, sides[e]]
        other = goods[e, 1 - sides[e]]
        revenue[owner] += _own_value(goods, e, owner)
        own_drops_matter |= _own_value(goods, e, owner) < 0
        holders += held[owner] == 0
        held[owner] += 1
        first[other + 2] += other != owner
    own_drops = _own_drops(goods, n, sides, rule) if own_drops_matter else revenue[:0]
    sights = _list_sights(goods, sides, rule, first)
    place = roomy(np.empty(n, np.int32))
    for agent in range(n):
        _merge(sights, first[agent], first[agent + 1], rule, place)
        own_drop = own_drops[agent] if own_drops_matter else _NO_DROP
        in_view = 0
        for i in range(first[agent], first[agent + 1]):
            sight = sights[i]
            in_view += sight.items > 0
            envy = sight.worth - revenue[agent]
            if sight.items and envy > 0:
                drop = _granted(rule, own_drop, sight.drop)
                if not _forgiven(rule, envy, drop, held[sight.holder] > sight.items):
                    return UNFAIR
        # All other bundles are worth 0 to the agent. An agent in debt is one of the holders itself.
        in_debt = revenue[agent] < 0 and n + isolated - 1 > in_view
        if in_debt and not _forgiven(rule, -revenue[agent], own_drop, holders - 1 > in_view):
            return UNFAIR
    return charity
