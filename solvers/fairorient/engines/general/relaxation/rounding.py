"""Cuts by mixed-integer rounding, of single lines and of the tableau's rows. They are made at level 0.

Lines are added up to an equation in whole numbers that are all 0 or more: each column's distance from one of its
bounds, and each line's slack. A superadditive function that never falls then keeps it true as an inequality.
"""

import math

from fairorient.engines.general.relaxation.combination import use_line, write_multiples
from fairorient.engines.general.relaxation.simplex import inverse_row
from fairorient.engines.general.relaxation.state import WHOLE, Lp, erase, slack_of, write
from fairorient.engines.general.search.log import CUT, DETAIL, LITERAL, MULTIPLE, log_entry, log_step
from fairorient.engines.general.search.program import add_term, begin_items, new_dormant_sum
from fairorient.engines.general.search.state import NONE, Search, has_room, high, is_fixed, minus, opposite, plus
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: By how much the point must be beyond a cut, at right angles.
LEAST_EFFICACY = 0.005
_MOST_STEPS = 1 << 12
_LARGEST_SIZE = 2.0**44
_LARGEST_DENOMINATOR = 1 << 20
_MOST_DIVISORS = 6
_MOST_LINES_IN_A_CUT = 40
_MOST_TERMS = 80
_MOST_TABLEAU_ROWS = 100


@inline
def rounded(weight: int, divisor: int, rest: int, steps: int) -> int:
    """For an equation whose right side leaves `rest`. With one step this is plain division, rounded down."""
    return steps * (weight // divisor) + steps * max(0, weight % divisor - rest) // (divisor - rest)


@inline
def _steps(divisor: int, rest: int) -> int:
    return min(divisor - rest, _MOST_STEPS)


@hot
def bound_cut(s: Ref[Search], lp: Ref[Lp], most: int) -> int:
    """Make the items a sum that is at most so much, which only the relaxation heeds. Returns it."""
    cut = new_dormant_sum(s)
    s.low[minus(cut)] = -most
    s.sides[minus(cut)].fact = -most
    return cut


@hot
def _list_distances(s: Ref[Search], lp: Ref[Lp]) -> tuple[int, int]:
    """The equation of `multiple`, with its columns in `causes`, each as the side whose lower bound is the nearer.

    Returns their number and the right side.
    """
    right = -write_multiples(s, lp)
    for i in range(lp.gauges.used):
        right += lp.multiple[i] * high(s, plus(lp.lines[lp.used[i]].variable))
    count = 0
    for i in range(lp.gauges.written):
        column = lp.written[i] + 0
        weight = lp.exact[column]
        side = plus(column)
        if 2.0 * lp.point[column] > s.low[side] + high(s, side) and s.variables[column].is_boolean:
            side = minus(column)
            weight = -weight
        right -= weight * s.low[side]
        if weight and not is_fixed(s, column):
            s.causes[count].side = side
            s.causes[count].weight = weight
            count += 1
    erase(lp)
    s.counts.ticks += 5 + count
    return count, right


@inline
def _distance(s: Ref[Search], lp: Ref[Lp], side: int) -> float:
    point = lp.point[side >> 1]
    return (-point if side & 1 else point) - s.low[side]


@inline
def _promise(s: Ref[Search], lp: Ref[Lp], count: int, right: int, divisor: int) -> float:
    """About the efficacy of the cut with this divisor, were all lines tight."""
    rest = right % divisor
    steps = _steps(divisor, rest)
    excess = -float(steps * (right // divisor))
    norm = 1.0
    for i in range(count):
        weight = float(rounded(s.causes[i].weight, divisor, rest, steps))
        excess += weight * _distance(s, lp, s.causes[i].side)
        norm += (weight * lp.columns[s.causes[i].side >> 1].scale) ** 2
    s.counts.ticks += 2 * count
    return excess / math.sqrt(norm)


@inline
def _turn_round(s: Ref[Search], i: int, right: int) -> int:
    """Measure a Boolean from its other bound. Returns the new right side."""
    cause = s.causes[i]
    cause.side = opposite(cause.side)
    cause.weight = -cause.weight
    return right + cause.weight


@hot
def _improve(s: Ref[Search], lp: Ref[Lp], count: int, right: int, divisor: int) -> int:
    """Turn fractional Booleans round where that helps. Returns the new right side."""
    best = _promise(s, lp, count, right, divisor)
    tries = 2 * _MOST_DIVISORS
    for i in range(count):
        if tries and s.variables[s.causes[i].side >> 1].is_boolean and _distance(s, lp, s.causes[i].side) > WHOLE:
            tries -= 1
            right = _turn_round(s, i, right)
            promise = _promise(s, lp, count, right, divisor)
            if promise > best:
                best = promise
            else:
                right = _turn_round(s, i, right)
    return right


@hot
def _write_cut(s: Ref[Search], lp: Ref[Lp], count: int, right: int, divisor: int) -> tuple[bool, int]:
    """The cut's weights become the exact ones, with the slacks written out. Returns whether they fit, and its bound."""
    rest = right % divisor
    steps = _steps(divisor, rest)
    size = 0.0
    for i in range(lp.gauges.used):
        size += (abs(lp.multiple[i]) / divisor + 1.0) * steps * lp.lines[lp.used[i]].size
    if size > _LARGEST_SIZE:
        return False, 0
    most = steps * (right // divisor)
    for i in range(count):
        side = s.causes[i].side
        weight = rounded(s.causes[i].weight, divisor, rest, steps)
        write(lp, side >> 1, -weight if side & 1 else weight)
        most += weight * s.low[side]
    for i in range(lp.gauges.used):
        weight = rounded(lp.multiple[i], divisor, rest, steps)
        if weight:
            line = lp.lines[lp.used[i]]
            most -= weight * (high(s, plus(line.variable)) - line.constant)
            for at in range(line.start, line.stop):
                write(lp, lp.entry_column[at], -weight * lp.entry_exact[at])
    s.counts.ticks += 2 * (lp.gauges.used + count)
    return True, most


@inline
def _log_distance(s: Ref[Search], side: int, weight: int) -> None:
    """Of a side from its lower bound, with its weight in the equation that is rounded."""
    log_entry(s, LITERAL, side, s.low[side])
    log_entry(s, MULTIPLE, side >> 1, weight)


@hot
def _keep_if_good(s: Ref[Search], lp: Ref[Lp], count: int, right: int, divisor: int) -> bool:
    fits, most = _write_cut(s, lp, count, right, divisor)
    begin_items(s)
    excess = -float(most)
    norm = 1e-9
    for i in range(lp.gauges.written):
        column = lp.written[i] + 0
        excess += lp.exact[column] * lp.point[column]
        if is_fixed(s, column):
            most -= lp.exact[column] * s.low[plus(column)]
        else:
            add_term(s, plus(column), lp.exact[column])
            norm += (lp.exact[column] * lp.columns[column].scale) ** 2
    erase(lp)
    if not fits or not 0 < s.counts.items <= _MOST_TERMS or excess < LEAST_EFFICACY * math.sqrt(norm):
        return False
    common = 0
    for i in range(s.counts.items):
        common = math.gcd(common, s.items[i].weight)
    for i in range(s.counts.items):
        s.items[i].weight //= common
        s.items[i].number //= common
    log_step(s, CUT, bound_cut(s, lp, most // common))
    if s.counts.logs:
        log_entry(s, DETAIL, _steps(divisor, right % divisor), divisor)
        log_entry(s, DETAIL, 0, most // common)
        for i in range(lp.gauges.used):
            _log_distance(s, minus(lp.lines[lp.used[i]].variable), lp.multiple[i])
        for i in range(count):
            _log_distance(s, s.causes[i].side, s.causes[i].weight)
    return True


@inline
def _has_room_for_cut(s: Ref[Search], lp: Ref[Lp]) -> bool:
    return has_room(s, 1, lp.gauges.columns + lp.gauges.lines + 2, 0, 0)


@inline
def _is_fractional(lp: Ref[Lp], column: int) -> bool:
    return abs(lp.point[column] - round(lp.point[column])) > 0.01


@hot
def _round_line(s: Ref[Search], lp: Ref[Lp]) -> bool:
    """With the weight of one of its fractional Booleans as the divisor."""
    count, right = _list_distances(s, lp)
    best = NONE
    best_promise = -0.3
    tries = _MOST_DIVISORS
    for i in range(count):
        divisor = abs(s.causes[i].weight)
        column = s.causes[i].side >> 1
        if tries and divisor > 1 and divisor != best and s.variables[column].is_boolean and _is_fractional(lp, column):
            tries -= 1
            promise = _promise(s, lp, count, right, divisor)
            if promise > best_promise:
                best = divisor
                best_promise = promise
    if best == NONE:
        return False
    right = _improve(s, lp, count, right, best)
    return _promise(s, lp, count, right, best) > LEAST_EFFICACY and _keep_if_good(s, lp, count, right, best)


@hot
def round_lines(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Those that are about tight. Returns how many cuts it made."""
    made = 0
    for line in range(lp.gauges.lines):
        if lp.value[slack_of(lp, line)] > 0.2 or lp.lines[line].scale == 1.0:
            continue
        is_fractional = False
        for at in range(lp.lines[line].start, lp.lines[line].stop):
            is_fractional |= _is_fractional(lp, lp.entry_column[at])
        if is_fractional and _has_room_for_cut(s, lp):
            lp.gauges.used = 0
            use_line(lp, line, 1)
            made += _round_line(s, lp)
    return made


@inline
def _denominator(number: float, most: int) -> int:
    """The least one that makes the number about whole, by continued fractions, or NONE."""
    before = 0
    present = 1
    rest = number - math.floor(number)
    while abs(present * number - round(present * number)) > 1e-6:
        rest = 1.0 / rest
        if rest > most:
            return NONE
        before, present = present, int(rest) * present + before
        rest -= math.floor(rest)
        if present > most:
            return NONE
    return present


@hot
def _round_tableau_row(s: Ref[Search], lp: Ref[Lp], place: int) -> bool:
    """Gomory's cut, for a basic Boolean."""
    s.counts.ticks += inverse_row(lp, place) // 4
    row = lp.factors.row
    divisor = 1
    used = 0
    size = 0.0
    for i in range(row.size.count):
        line = row.listed[i]
        if abs(row.at[line]) < 1e-9:
            row.at[line] = 0.0
            continue
        used += 1
        row.at[line] *= lp.lines[line].scale
        size += abs(row.at[line]) * lp.lines[line].size
        if divisor != _LARGEST_DENOMINATOR:
            further = _denominator(row.at[line] * divisor, _LARGEST_DENOMINATOR // divisor)
            divisor = _LARGEST_DENOMINATOR if further == NONE else divisor * further
    if used > _MOST_LINES_IN_A_CUT or divisor == 1 or not size * divisor < _LARGEST_SIZE:
        return False
    lp.gauges.used = 0
    for i in range(row.size.count):
        use_line(lp, row.listed[i], round(row.at[row.listed[i]] * divisor))
    count, right = _list_distances(s, lp)
    return _keep_if_good(s, lp, count, right, divisor)


@hot
def round_tableau(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Returns how many cuts it made. Each round begins at another place."""
    made = 0
    tries = _MOST_TABLEAU_ROWS
    for i in range(lp.gauges.lines):
        place = (i + lp.gauges.pivots * _MOST_TABLEAU_ROWS) % lp.gauges.lines
        column = lp.head[place]
        is_boolean = column < lp.gauges.columns and s.variables[column].is_boolean
        if tries and is_boolean and _is_fractional(lp, column) and _has_room_for_cut(s, lp):
            tries -= 1
            made += _round_tableau_row(s, lp, place)
    return made
