"""Goes through a range of valuations in lexicographic order. A valuation is a digit for each slot.

Only the least valuation of each orbit of the automorphisms is solved, and it counts for its whole orbit.
Where an automorphism maps the digits to smaller ones, the slots up to some point show it, and all valuations that
begin with those are passed over at once.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of, side_of
from fairorient.core.problem import unarranged
from fairorient.engines.graph.tiny.search import EXISTS, LEAST_CHARITY, Search, new_search
from fairorient.engines.graph.tiny.whole import GAVE_UP, NONE_IS_FAIR, search_all
from fairorient.engines.valuations.sweep.pool import Pool, clear, empty_pool, has_fair_orientation, remember, revalue
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import CHECKED, Flags, Ints, Rows, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

#: What `scan` returns unless it is stuck.
FINISHED = -1
PAUSED = 0


class Layout(NamedTuple):
    """What is the same for all ranges of a sweep."""

    goods: Rows  # sorted, so that a pair's goods are consecutive
    n: int
    isolated: int
    rule: int
    complete: bool  # whether 1 stands for any charity above 0
    nodes: int  # that one search may take
    values: Ints  # by digit
    first_end: Ints  # by slot, and one more: slot s gives its value to the ends from first_end[s] to first_end[s + 1]
    group: Rows  # the automorphisms but the identity, as permutations of the slots


class Range(NamedTuple):
    digits: Ints  # of the next valuation
    last: Ints  # the digits of the last one
    histogram: Ints  # by charity
    worst: Ints  # the digits of the first valuation with the greatest charity in the histogram, unless that is 0


class _Scan(NamedTuple):
    layout: Layout
    span: Range
    slots: int
    digits: Ints  # those that `pool` and `valued` have
    reach: Ints  # by automorphism: its image is known to be greater while no slot up to this one changes
    pool: Pool
    valued: Rows
    ordered: Rows
    search: Search


@inline
def _set_digit(s: Ref[_Scan], slot: int, digit: int) -> None:
    value = s.layout.values[digit]
    for end in range(s.layout.first_end[slot], s.layout.first_end[slot + 1]):
        revalue(s.pool, end, value, digit - s.digits[slot])
        s.valued[good_of(end), 2 + side_of(end)] = value
    s.digits[slot] = digit


@inline
def _advance(s: Ref[_Scan], slot: int, base: int) -> int:
    """To the next valuation that differs at or before a slot. Returns the first slot that changed; -1 if none is."""
    at = s.slots - 1
    while at > slot or (at >= 0 and s.digits[at] == base - 1):
        if s.digits[at]:
            _set_digit(s, at, 0)
        at -= 1
    if at >= 0:
        _set_digit(s, at, s.digits[at] + 1)
    return at


@inline
def _is_past_last(s: Ref[_Scan]) -> bool:
    for slot in range(s.slots):
        if s.digits[slot] != s.span.last[slot]:
            return s.digits[slot] > s.span.last[slot]
    return False


@inline
def _orbit(s: Ref[_Scan], changed: int) -> tuple[int, int]:
    """The size of the valuation's orbit and the last slot; or, if it is not the least, 0 and the slot that shows it.

    No slot before `changed` has changed since this last returned a size.
    """
    group = s.layout.group
    stabiliser = 1
    for g in range(len(group)):
        if s.reach[g] < changed:
            continue
        slot = 0
        reach = 0
        while slot < s.slots and s.digits[group[g, slot]] == s.digits[slot]:
            reach = max(reach, group[g, slot])
            slot += 1
        if slot == s.slots:
            stabiliser += 1
            s.reach[g] = s.slots
            continue
        reach = max(reach, group[g, slot], slot)
        if s.digits[group[g, slot]] < s.digits[slot]:
            return 0, reach
        s.reach[g] = reach
    if CHECKED:
        assert (len(group) + 1) % stabiliser == 0, "the automorphisms form a group"
    return (len(group) + 1) // stabiliser, s.slots - 1


@hot
def _search(s: Ref[_Scan], sides: Flags) -> int:
    charity = search_all(s.search, s.valued, s.ordered, 0, s.layout.nodes, sides)
    if charity == NONE_IS_FAIR:
        return 1
    if charity == 0:
        remember(s.pool, sides)
        if CHECKED:
            assert has_fair_orientation(s.pool), "the pool accepts what the search finds fair"
    return charity


@hot
def _run(state: _Scan, sides: Flags, work: int) -> int:
    s = ref(state)
    clear(s.pool)
    for slot in range(s.slots):
        _set_digit(s, slot, s.span.digits[slot])
    changed = 0
    worst = 0
    while work > 0:
        work -= 1 + len(s.layout.group) // 16
        size, slot = _orbit(s, changed)
        if size:
            changed = s.slots
            charity = 0
            if not has_fair_orientation(s.pool):
                work -= len(sides) ** 2
                charity = _search(s, sides)
            if charity == GAVE_UP:
                return size
            s.span.histogram[charity] += size
            if charity > worst:
                worst = charity
                for at in range(s.slots):
                    s.span.worst[at] = s.digits[at]
        changed = min(changed, _advance(s, slot, len(state.layout.values)))
        if changed < 0 or _is_past_last(s):
            return FINISHED
    return PAUSED


@kernel
def scan(layout: Layout, span: Range, work: int) -> int:
    """Fill the range's histogram, and move its digits on, for about this much work at some 30 ns a unit.

    Returns FINISHED or PAUSED; or, if it is stuck at a valuation that is too hard for it, the size of that one's orbit.
    """
    m = len(layout.goods)
    problem = unarranged(layout.goods, layout.n, zero_ints(layout.n))
    state = _Scan(
        layout=layout,
        span=span,
        slots=len(span.digits),
        digits=zero_ints(len(span.digits)),
        reach=zero_ints(len(layout.group)),
        pool=empty_pool(problem, layout.isolated, layout.rule, len(layout.values)),
        valued=layout.goods.copy(),
        ordered=np.empty((m, 4), np.int64),
        search=new_search(layout.n, m, layout.isolated, layout.rule, EXISTS if layout.complete else LEAST_CHARITY, 0),
    )
    outcome = _run(state, np.empty(m, np.int8), work)
    for slot in range(state.slots):
        span.digits[slot] = state.digits[slot]
    return outcome
