"""Sweeps a range of valuations of any shape, with a search for each."""

from fairorient.engines.valuations.assignments import GAVE_UP, Market, least_charity, set_values
from fairorient.engines.valuations.sweep.odometer import FINISHED, PAUSED, Odometer, count, next_orbit
from fairorient.runtime.jit import Ints, hot, kernel
from fairorient.runtime.refs import Ref, ref


@hot
def _run(s: Ref[Market], odometer: Ref[Odometer], values: Ints, valuation: Ints, most: int, nodes: int) -> int:
    while True:
        size = next_orbit(odometer)
        if size in (FINISHED, PAUSED):
            return size
        for slot in range(odometer.at.changed, odometer.at.slots):
            valuation[slot] = values[odometer.digits[slot]]
        s.at.nodes_left = nodes
        set_values(s, valuation)
        charity = least_charity(s, 0, most)
        odometer.at.work -= nodes - s.at.nodes_left
        if charity == GAVE_UP:
            return size
        count(odometer, charity, size)


@kernel
def scan_market(market: Market, values: Ints, most: int, nodes: int, odometer: Odometer) -> int:
    """As `scan_graph`, for these values by digit. No charity counts as more than `most`."""
    return _run(ref(market), ref(odometer), values, odometer.digits.copy(), most, nodes)


@kernel
def stop_at_orbit(odometer: Odometer) -> int:
    """A scan that is stuck at every valuation, for a shape or values that no kernel takes."""
    return next_orbit(ref(odometer))
