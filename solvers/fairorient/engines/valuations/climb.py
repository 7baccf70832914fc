"""Local search over valuations, for one under which no assignment with so many donations is fair.

It changes a value or two at a time, and keeps a change that leaves no more fair assignments than before, or now and
then one that leaves a few more. When it has long made no gain it begins anew, with another range of values.
"""

from typing import NamedTuple

from fairorient.engines.valuations.assignments import GAVE_UP, Market, count_fair, draw, set_values
from fairorient.runtime.jit import Ints, hot, inline, kernel
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref, ref

_MOST_COUNTED = 64
_STEPS_A_SLOT = 6


class Walk(Record):
    #: The fair assignments under `valuation`. Before a start, 0.
    count: int
    least_count: int
    steps_left: int
    starts: int
    #: Values are drawn from `choices` of the values that begin at `lowest`.
    lowest: int
    choices: int
    #: Whether the ends of a good change together.
    is_tied: bool


class Climb(NamedTuple):
    walk: Walk
    values: Ints  # ascending
    # By slot.
    digit: Ints
    earlier_digit: Ints
    valuation: Ints


@inline
def _set_good(s: Ref[Market], climb: Ref[Climb], good: int, digit: int) -> None:
    for end in range(s.first_end[good], s.first_end[good + 1]):
        climb.digit[s.slot[end]] = digit


@inline
def _share_favourites(s: Ref[Market], climb: Ref[Climb]) -> None:
    """Give the greatest value to some goods that have no end in common, so that all their ends want them most."""
    served = 0
    for _ in range(4 * s.at.m):
        good = draw(s, s.at.m)
        if not s.ends[good] & served:
            served |= s.ends[good]
            _set_good(s, climb, good, climb.walk.lowest + climb.walk.choices - 1)


@inline
def _start(s: Ref[Market], climb: Ref[Climb], values: int) -> None:
    """Failing valuations tend to have ends that agree, few different values, and many of the lowest."""
    walk = climb.walk
    walk.starts += 1
    walk.choices = min(values, 3 + draw(s, 2 << draw(s, min(walk.starts, 6))))
    walk.lowest = 0
    if draw(s, 4) == 0:
        walk.lowest = draw(s, values - walk.choices + 1)
    walk.is_tied = draw(s, 2) == 0
    eighths_lowest = draw(s, 8)
    for good in range(s.at.m):
        digit = walk.lowest
        if draw(s, 8) >= eighths_lowest:
            digit += draw(s, walk.choices)
        _set_good(s, climb, good, digit)
    if draw(s, 3) == 0:
        _share_favourites(s, climb)
    walk.count = _MOST_COUNTED
    walk.least_count = _MOST_COUNTED + 1


@inline
def _change(s: Ref[Market], climb: Ref[Climb]) -> None:
    walk = climb.walk
    good = draw(s, s.at.m)
    slot = s.slot[s.first_end[good] + draw(s, s.first_end[good + 1] - s.first_end[good])]
    digit = walk.lowest + draw(s, walk.choices)
    if draw(s, 2):
        digit = min(max(climb.digit[slot] + 2 * draw(s, 2) - 1, walk.lowest), walk.lowest + walk.choices - 1)
    if walk.is_tied or draw(s, 4) == 0:
        _set_good(s, climb, good, digit)
    else:
        climb.digit[slot] = digit


@hot
def _walk(s: Ref[Market], climb: Ref[Climb], state: Climb, donations: int) -> bool:
    walk = climb.walk
    slots = len(state.digit)
    while s.at.nodes_left > 0:
        for slot in range(slots):
            climb.earlier_digit[slot] = climb.digit[slot]
        if walk.steps_left <= 0:
            _start(s, climb, len(state.values))
        else:
            _change(s, climb)
            if draw(s, 3) == 0:
                _change(s, climb)
        for slot in range(slots):
            climb.valuation[slot] = climb.values[climb.digit[slot]]
        set_values(s, state.valuation)
        tolerated = min(walk.count + (draw(s, 8) == 0) * (1 + walk.count // 4), _MOST_COUNTED)
        count = count_fair(s, donations, min(tolerated + 1, _MOST_COUNTED))
        walk.steps_left -= 1
        if count == 0:
            walk.count = _MOST_COUNTED
            walk.least_count = _MOST_COUNTED + 1
            walk.steps_left = _STEPS_A_SLOT * slots
            return True
        if count == GAVE_UP or count > tolerated:
            for slot in range(slots):
                climb.digit[slot] = climb.earlier_digit[slot]
            continue
        walk.count = count
        if count < walk.least_count:
            walk.least_count = count
            walk.steps_left = slots * min(walk.starts, _STEPS_A_SLOT * (_MOST_COUNTED - count) // count) + s.at.m
    return False


@kernel
def climb_values(market: Market, climb: Climb, donations: int, nodes: int) -> bool:
    """Whether it has found such a `valuation` within the nodes. The next call goes on from there."""
    s = ref(market)
    s.at.nodes_left = nodes
    return _walk(s, ref(climb), climb, donations)
