"""Goes through a range of valuations in lexicographic order. A valuation is a digit for each slot.

Only the least valuation of each orbit of the automorphisms is solved, and it counts for its whole orbit.
Where an automorphism maps the digits to smaller ones, the slots up to some point show it, and all valuations that
begin with those are passed over at once.
"""

from typing import NamedTuple

from fairorient.runtime.jit import CHECKED, Ints, Rows, inline
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref

#: What a scan returns unless it is stuck.
FINISHED = -1
PAUSED = 0


class Position(Record):
    slots: int
    base: int
    #: What is left, at some 30 ns a unit.
    work: int
    #: No slot before this one has changed since the last valuation that was counted. -1 past the range.
    changed: int
    worst: int


class Odometer(NamedTuple):
    at: Position
    group: Rows  # the automorphisms but the identity, as permutations of the slots
    reach: Ints  # by automorphism: its image is known to be greater while no slot up to this one changes
    digits: Ints  # of the next valuation
    last: Ints  # the digits of the last one
    histogram: Ints  # by charity
    worst: Ints  # the digits of the first valuation with the greatest charity in the histogram, unless that is 0


@inline
def _is_past_last(s: Ref[Odometer]) -> bool:
    for slot in range(s.at.slots):
        if s.digits[slot] != s.last[slot]:
            return s.digits[slot] > s.last[slot]
    return False


@inline
def _orbit(s: Ref[Odometer], changed: int) -> tuple[int, int]:
    """The size of the valuation's orbit and the last slot; or, if it is not the least, 0 and the slot that shows it.

    No slot before `changed` has changed since this last returned a size.
    """
    group = s.group
    stabiliser = 1
    for g in range(len(group)):
        if s.reach[g] < changed:
            continue
        slot = 0
        reach = 0
        while slot < s.at.slots and s.digits[group[g, slot]] == s.digits[slot]:
            reach = max(reach, group[g, slot])
            slot += 1
        if slot == s.at.slots:
            stabiliser += 1
            s.reach[g] = s.at.slots
            continue
        reach = max(reach, group[g, slot], slot)
        if s.digits[group[g, slot]] < s.digits[slot]:
            return 0, reach
        s.reach[g] = reach
    if CHECKED:
        assert (len(group) + 1) % stabiliser == 0, "the automorphisms form a group"
    return (len(group) + 1) // stabiliser, s.at.slots - 1


@inline
def _advance(s: Ref[Odometer], slot: int) -> None:
    """To the next valuation that differs at or before a slot."""
    at = s.at.slots - 1
    while at > slot or (at >= 0 and s.digits[at] == s.at.base - 1):
        s.digits[at] = 0
        at -= 1
    if at >= 0:
        s.digits[at] += 1
    s.at.changed = min(s.at.changed, at)
    if _is_past_last(s):
        s.at.changed = -1


@inline
def next_orbit(s: Ref[Odometer]) -> int:
    """Go on to a valuation that is the least of its orbit, and return the orbit's size; or FINISHED or PAUSED."""
    while s.at.changed >= 0:
        if s.at.work <= 0:
            return PAUSED
        s.at.work -= 1 + len(s.group) // 16
        size, slot = _orbit(s, s.at.changed)
        if size:
            return size
        _advance(s, slot)
    return FINISHED


@inline
def count(s: Ref[Odometer], charity: int, size: int) -> None:
    """The orbit at hand, and move past it."""
    s.histogram[charity] += size
    if charity > s.at.worst:
        s.at.worst = charity
        for slot in range(s.at.slots):
            s.worst[slot] = s.digits[slot]
    s.at.changed = s.at.slots
    _advance(s, s.at.slots - 1)
