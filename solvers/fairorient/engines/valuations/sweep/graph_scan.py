"""Sweeps a range of valuations of a graph under one notion of envy. Most need no search, thanks to the `pool`."""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of, side_of
from fairorient.core.problem import unarranged
from fairorient.engines.graph.tiny.search import EXISTS, LEAST_CHARITY, Search, new_search
from fairorient.engines.graph.tiny.whole import GAVE_UP, NONE_IS_FAIR, search_all
from fairorient.engines.valuations.sweep.odometer import FINISHED, PAUSED, Odometer, count, next_orbit
from fairorient.engines.valuations.sweep.pool import Pool, clear, empty_pool, has_fair_orientation, remember, revalue
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import CHECKED, Flags, Ints, Rows, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref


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


class _Scan(NamedTuple):
    layout: Layout
    odometer: Odometer
    digits: Ints  # those that `pool` and `valued` have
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
def _run(state: _Scan, sides: Flags) -> int:
    s = ref(state)
    odometer = s.odometer
    clear(s.pool)
    for slot in range(odometer.at.slots):
        _set_digit(s, slot, odometer.digits[slot])
    while True:
        size = next_orbit(odometer)
        if size in (FINISHED, PAUSED):
            return size
        for slot in range(odometer.at.changed, odometer.at.slots):
            if s.digits[slot] != odometer.digits[slot]:
                _set_digit(s, slot, odometer.digits[slot])
        charity = 0
        if not has_fair_orientation(s.pool):
            odometer.at.work -= len(sides) ** 2
            charity = _search(s, sides)
        if charity == GAVE_UP:
            return size
        count(odometer, charity, size)


@kernel
def scan_graph(layout: Layout, odometer: Odometer) -> int:
    """Returns FINISHED or PAUSED; or, if it is stuck at a valuation that is too hard for it, the size of its orbit."""
    m = len(layout.goods)
    problem = unarranged(layout.goods, layout.n, zero_ints(layout.n))
    state = _Scan(
        layout=layout,
        odometer=odometer,
        digits=zero_ints(len(odometer.digits)),
        pool=empty_pool(problem, layout.isolated, layout.rule, len(layout.values)),
        valued=layout.goods.copy(),
        ordered=np.empty((m, 4), np.int64),
        search=new_search(layout.n, m, layout.isolated, layout.rule, EXISTS if layout.complete else LEAST_CHARITY, 0),
    )
    return _run(state, np.empty(m, np.int8))
