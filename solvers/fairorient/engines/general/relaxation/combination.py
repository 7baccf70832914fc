"""The relaxation's bound as a row of the search: lines added up exactly, with whole multipliers.

A line says that a sum is its terms. So any multiples of lines give an equation that holds everywhere, and the search
draws from it what the present bounds allow: a conflict, or that some variables cannot move.
"""

from fairorient.engines.general.relaxation.state import Lp, erase, write
from fairorient.engines.general.search.log import COMBINATION, MULTIPLE, log_entry, log_step
from fairorient.engines.general.search.program import extend_row, open_row
from fairorient.engines.general.search.state import NONE, Search, high, minus, opposite, plus
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# The terms of a combination add up to no more than this, so that differences of such sums fit 64 bits too.
LARGEST_SIZE = 2.0**60
_ANY_SPAN = 1 << 62


@inline
def use_line(lp: Ref[Lp], line: int, times: int) -> None:
    if times:
        lp.used[lp.gauges.used] = line
        lp.multiple[lp.gauges.used] = times
        lp.gauges.used += 1


@hot
def write_multiples(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Add the multiples of the lines that are used to the exact weights. Returns the constant."""
    constant = 0
    for i in range(lp.gauges.used):
        times = lp.multiple[i]
        line = lp.lines[lp.used[i]]
        constant += times * line.constant
        for at in range(line.start, line.stop):
            write(lp, lp.entry_column[at], times * lp.entry_exact[at])
        s.counts.ticks += 1 + (line.stop - line.start) // 3
    return constant


@inline
def _round_multipliers(lp: Ref[Lp], with_cost: bool) -> int:
    """Into `multiple`, as large as fits. Returns the cost's multiple, or NONE if none fits."""
    gauges = lp.gauges
    size = gauges.cost_size * gauges.cost_scale * with_cost
    for number in range(gauges.lines):
        size += lp.multiplier[number] * lp.lines[number].scale * lp.lines[number].size
    factor = LARGEST_SIZE / 2 / max(size, 1.0)
    if not factor * gauges.cost_scale >= 1.0:
        return NONE
    of_cost = int(factor * gauges.cost_scale)
    factor = of_cost / gauges.cost_scale
    gauges.used = 0
    for number in range(gauges.lines):
        if lp.multiplier[number] > 1e-11:
            use_line(lp, number, int(lp.multiplier[number] * lp.lines[number].scale * factor))
    return of_cost * with_cost


@inline
def _extend_unless_fact(s: Ref[Search], side: int, weight: int, span: int) -> None:
    """A side that the facts fix goes into the limit."""
    if s.sides[side].fact == -s.sides[opposite(side)].fact:
        row = s.rows[s.counts.rows - 1]
        row.limit -= weight * s.sides[side].fact
        row.slack -= weight * s.sides[side].fact
    else:
        extend_row(s, side, weight, span)


@hot
def combine(s: Ref[Search], lp: Ref[Lp], with_cost: bool) -> int:
    """Make the row for the last multipliers, which lasts as long as this level. Returns the cost's multiple or NONE."""
    gauges = lp.gauges
    of_cost = _round_multipliers(lp, with_cost)
    if of_cost == NONE:
        return NONE
    constant = write_multiples(s, lp) + of_cost * gauges.cost_constant
    if of_cost:
        for column in range(gauges.columns):
            if lp.columns[column].cost:
                write(lp, column, of_cost * lp.columns[column].cost)
    open_row(s, NONE, -constant, log_step(s, COMBINATION, 0))
    for i in range(gauges.written):
        column = lp.written[i] + 0
        if lp.exact[column] > 0:
            _extend_unless_fact(s, plus(column), lp.exact[column], _ANY_SPAN)
        elif lp.exact[column] < 0:
            _extend_unless_fact(s, minus(column), -lp.exact[column], _ANY_SPAN)
    s.counts.ticks += gauges.written
    erase(lp)
    for i in range(gauges.used):
        extend_row(s, minus(lp.lines[lp.used[i]].variable), lp.multiple[i], 0)
        log_entry(s, MULTIPLE, lp.lines[lp.used[i]].variable, lp.multiple[i])
    if of_cost:
        extend_row(s, minus(gauges.cost), of_cost, 0)
        log_entry(s, MULTIPLE, gauges.cost, of_cost)
    return of_cost


@inline
def least_cost(s: Ref[Search], lp: Ref[Lp], of_cost: int) -> int:
    """What the last row proves, at this level."""
    return high(s, plus(lp.gauges.cost)) - s.rows[s.counts.rows - 1].slack // of_cost


@inline
def discard_last_row(s: Ref[Search]) -> None:
    s.counts.rows -= 1
    s.counts.terms = s.rows[s.counts.rows].start
