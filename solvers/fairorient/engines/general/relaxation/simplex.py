"""The dual simplex method with steepest edges and bound flips, from whatever basis the last call left.

All columns have two bounds, so any basis is dual feasible once each nonbasic column is at the right one.
"""

from fairorient.engines.general.relaxation.etas import NEGLIGIBLE, add, clear, extend_eta, open_eta
from fairorient.engines.general.relaxation.factors import add_column, factorise, solve_backwards, solve_forwards
from fairorient.engines.general.relaxation.state import MOST_UPDATES, PRIMAL_TOLERANCE, Lp, slack_of
from fairorient.engines.general.search.state import NONE, Search, high, plus
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: How a solve ends. After the first three, `multiplier` has one for each line.
OPTIMAL, TOO_DEAR, INFEASIBLE, UNFINISHED = range(4)

_DUAL_TOLERANCE = 1e-10
_SMALLEST_PIVOT = 1e-7
_STEPS_PER_TICK = 4


@inline
def _excess(lp: Ref[Lp], variable: int) -> float:
    """Above its upper bound, or negative below its lower one."""
    value = lp.value[variable]
    return max(value - lp.highest[variable], 0.0) + min(value - lp.lowest[variable], 0.0)


@inline
def _note_urgency(lp: Ref[Lp], line: int) -> None:
    excess = _excess(lp, lp.head[line])
    lp.urgency[line] = excess * excess / lp.edge[line] if abs(excess) > PRIMAL_TOLERANCE else 0.0


@hot
def _price_out(lp: Ref[Lp]) -> int:
    """The reduced costs, from scratch. A slack variable on the wrong side gets a price that excuses it."""
    gauges = lp.gauges
    for line in range(gauges.lines):
        lp.price[slack_of(lp, line)] = 0.0
    row = lp.factors.row
    clear(row)
    for line in range(gauges.lines):
        if lp.head[line] < gauges.columns:
            add(row, line, lp.price[lp.head[line]])
    work = solve_backwards(lp, row)
    for column in range(gauges.columns):
        lp.reduced[column] = lp.price[column]
    for line in range(gauges.lines):
        dual = row.at[line]
        lp.reduced[slack_of(lp, line)] = max(0.0, -dual)
        lp.price[slack_of(lp, line)] = max(0.0, dual)
        if dual != 0.0:
            for at in range(lp.lines[line].start, lp.lines[line].stop):
                lp.reduced[lp.entry_column[at]] -= dual * lp.entry_value[at]
    for line in range(gauges.lines):
        lp.reduced[lp.head[line]] = 0.0
    return work + gauges.columns + gauges.entries


@hot
def _load(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Take the search's present bounds, and find the basic variables' values."""
    gauges = lp.gauges
    right = lp.factors.column
    clear(right)
    for line in range(gauges.lines):
        about = lp.lines[line]
        add(right, line, (high(s, plus(about.variable)) - about.constant) * about.scale)
        lp.value[slack_of(lp, line)] = 0.0
    for column in range(gauges.columns):
        lowest = s.low[plus(column)] / lp.columns[column].scale
        highest = high(s, plus(column)) / lp.columns[column].scale
        lp.lowest[column] = lowest
        lp.highest[column] = highest
        if lp.place[column] != NONE:
            continue
        is_tied = abs(lp.reduced[column]) <= _DUAL_TOLERANCE
        at_highest = lp.value[column] > lowest if is_tied else lp.reduced[column] < 0.0
        lp.value[column] = highest if at_highest else lowest
        if lp.value[column] != 0.0:
            add_column(lp, column, -lp.value[column], right)
    work = solve_forwards(lp, right)
    for line in range(gauges.lines):
        lp.value[lp.head[line]] = right.at[line]
        _note_urgency(lp, line)
    _note_objective(lp)
    return work + 4 * gauges.columns + 3 * gauges.lines + gauges.entries // 2


@hot
def _refresh(s: Ref[Search], lp: Ref[Lp]) -> bool:
    """Factor the basis again. Its variables change places, and take the norms of their rows along."""
    for line in range(lp.gauges.lines):
        lp.reduced[lp.head[line]] = lp.edge[line]
    work = factorise(lp)
    if work == NONE:
        return False
    for line in range(lp.gauges.lines):
        lp.edge[line] = max(lp.reduced[lp.head[line]], 0.1)
    work += _price_out(lp) + _load(s, lp)
    s.counts.ticks += work // _STEPS_PER_TICK
    return True


@inline
def _leaving_line(lp: Ref[Lp]) -> int:
    best = NONE
    highest = 0.0
    for line in range(lp.gauges.lines):
        if lp.urgency[line] > highest:
            best = line
            highest = lp.urgency[line]
    return best


@hot
def inverse_row(lp: Ref[Lp], line: int) -> int:
    """Into the factors' `row`. Returns the work."""
    clear(lp.factors.row)
    add(lp.factors.row, line, 1.0)
    return solve_backwards(lp, lp.factors.row)


@inline
def _tableau_row(lp: Ref[Lp], sign: float) -> int:
    """From that row into `alpha`, whose places other than 0 are listed in `touched`."""
    row = lp.factors.row
    touched = 0
    work = 0
    for i in range(row.size.count):
        line = row.listed[i]
        times = sign * row.at[line]
        if abs(times) <= NEGLIGIBLE:
            continue
        lp.alpha[slack_of(lp, line)] = times
        lp.touched[touched] = slack_of(lp, line)
        touched += 1
        work += lp.lines[line].stop - lp.lines[line].start
        for at in range(lp.lines[line].start, lp.lines[line].stop):
            column = lp.entry_column[at]
            before = lp.alpha[column]
            if before == 0.0:
                lp.touched[touched] = column
                touched += 1
            after = before + times * lp.entry_value[at]
            lp.alpha[column] = after if after != 0.0 else 1e-300
    lp.gauges.touched = touched
    return work + 3 * touched


@inline
def _list_candidates(lp: Ref[Lp]) -> int:
    """The nonbasic variables that can move so as to lessen the excess."""
    count = 0
    for i in range(lp.gauges.touched):
        variable = lp.touched[i]
        alpha = lp.alpha[variable]
        if abs(alpha) < _SMALLEST_PIVOT or lp.place[variable] != NONE:
            continue
        if lp.value[variable] < lp.highest[variable] if alpha > 0.0 else lp.value[variable] > lp.lowest[variable]:
            lp.candidates[count] = variable
            count += 1
    return count


@hot
def _ratio_test(lp: Ref[Lp], excess: float) -> tuple[int, int, int]:
    """The entering variable or NONE, and the range of `candidates` that go to their other bounds first."""
    listed = _list_candidates(lp)
    count = listed
    while count:
        reach = 1e300
        for i in range(count):
            variable = lp.candidates[i]
            ratio = max(lp.reduced[variable] / lp.alpha[variable], 0.0)
            reach = min(reach, ratio + _DUAL_TOLERANCE / abs(lp.alpha[variable]))
        before = count
        best = NONE
        for i in range(before - 1, -1, -1):
            variable = lp.candidates[i] + 0
            if lp.reduced[variable] / lp.alpha[variable] <= reach:
                excess -= abs(lp.alpha[variable]) * (lp.highest[variable] - lp.lowest[variable])
                if best == NONE or abs(lp.alpha[variable]) > abs(lp.alpha[best]):
                    best = variable
                count -= 1
                lp.candidates[i] = lp.candidates[count]
                lp.candidates[count] = variable
        if excess <= PRIMAL_TOLERANCE or best == NONE:
            return best, before, listed
    return NONE, 0, 0


@inline
def _move(lp: Ref[Lp], variable: int, change: float) -> None:
    """A nonbasic variable. That keeps the objective about right."""
    lp.value[variable] += change
    lp.gauges.objective += lp.reduced[variable] * change / lp.gauges.cost_scale


@inline
def _flip(lp: Ref[Lp], start: int, stop: int) -> int:
    if start == stop:
        return 0
    column = lp.factors.column
    clear(column)
    for i in range(start, stop):
        variable = lp.candidates[i]
        to = lp.highest[variable] if lp.alpha[variable] > 0.0 else lp.lowest[variable]
        add_column(lp, variable, to - lp.value[variable], column)
        _move(lp, variable, to - lp.value[variable])
        lp.value[variable] = to
    work = solve_forwards(lp, column)
    for i in range(column.size.count):
        lp.value[lp.head[column.listed[i]]] -= column.at[column.listed[i]]
        _note_urgency(lp, column.listed[i])
    return work + 2 * column.size.count


@inline
def _clear_alpha(lp: Ref[Lp], step: float) -> None:
    """Having taken this step in the dual."""
    for i in range(lp.gauges.touched):
        variable = lp.touched[i]
        lp.reduced[variable] -= step * lp.alpha[variable]
        lp.alpha[variable] = 0.0


@hot
def _pivot(lp: Ref[Lp], line: int, entering: int, bound: float, sign: float) -> int:
    """The variable at a line leaves the basis at a bound. `row` holds that line of the inverse."""
    gauges = lp.gauges
    row = lp.factors.row
    column = lp.factors.column
    updates = lp.factors.updates
    leaving = lp.head[line]
    expected = sign * lp.alpha[entering]
    clear(column)
    add_column(lp, entering, 1.0, column)
    work = solve_forwards(lp, column)
    pivot = column.at[line]
    if abs(pivot - expected) > 1e-5 * abs(expected) and (updates.size.count or abs(pivot) < _SMALLEST_PIVOT):
        gauges.is_factored = False
        _clear_alpha(lp, 0.0)
        return work
    step = (lp.value[leaving] - bound) / pivot
    _move(lp, entering, step)
    _clear_alpha(lp, max(lp.reduced[entering] / lp.alpha[entering], 0.0))
    lp.reduced[entering] = 0.0
    norm = 0.0
    for i in range(row.size.count):
        norm += row.at[row.listed[i]] ** 2
    work += solve_forwards(lp, row)
    open_eta(updates, line, pivot)
    for i in range(column.size.count):
        other = column.listed[i]
        entry = column.at[other]
        if other != line and abs(entry) > NEGLIGIBLE:
            extend_eta(updates, other, entry)
            lp.value[lp.head[other]] -= step * entry
            ratio = entry / pivot
            lp.edge[other] = max(lp.edge[other] + ratio * (ratio * norm - 2.0 * row.at[other]), 1e-4)
            _note_urgency(lp, other)
    lp.edge[line] = max(norm / (pivot * pivot), 1e-4)
    lp.value[leaving] = bound
    lp.head[line] = entering
    lp.place[entering] = line
    lp.place[leaving] = NONE
    _note_urgency(lp, line)
    gauges.pivots += 1
    return work + 4 * column.size.count + row.size.count


@hot
def _note_objective(lp: Ref[Lp]) -> None:
    total = 0.0
    for column in range(lp.gauges.columns):
        total += lp.columns[column].cost * lp.columns[column].scale * lp.value[column]
    lp.gauges.objective = total + lp.gauges.cost_constant


@inline
def _keep_duals(lp: Ref[Lp]) -> None:
    for line in range(lp.gauges.lines):
        slack = slack_of(lp, line)
        lp.multiplier[line] = 0.0
        if lp.place[slack] == NONE:
            lp.multiplier[line] = max(lp.reduced[slack] - lp.price[slack], 0.0)


@inline
def _is_stale(lp: Ref[Lp]) -> bool:
    gauges = lp.gauges
    updates = lp.factors.updates.size
    is_long = updates.entries > 4 * lp.factors.forward.size.entries + 8 * gauges.lines
    is_full = updates.entries + gauges.lines >= gauges.most_eta_entries or updates.count >= MOST_UPDATES
    return not gauges.is_factored or is_long or is_full


@hot
def solve(s: Ref[Search], lp: Ref[Lp], ceiling: float, until: int) -> int:
    """It ends early once the objective is above the ceiling, at a count of ticks, or if room is short."""
    gauges = lp.gauges
    if not _is_stale(lp):
        s.counts.ticks += _load(s, lp) // _STEPS_PER_TICK
    steps = 0
    while True:
        if _is_stale(lp) and not _refresh(s, lp):
            return UNFINISHED
        line = _leaving_line(lp)
        if line == NONE or gauges.objective > ceiling:
            _note_objective(lp)
            if line == NONE or gauges.objective > ceiling:
                _keep_duals(lp)
                return OPTIMAL if line == NONE else TOO_DEAR
        if s.counts.ticks > until and steps > MOST_UPDATES:
            _keep_duals(lp)
            return UNFINISHED
        steps += 1
        leaving = lp.head[line]
        excess = _excess(lp, leaving)
        sign = 1.0 if excess > 0.0 else -1.0
        work = inverse_row(lp, line) + _tableau_row(lp, sign) + gauges.lines // 4
        entering, start, stop = _ratio_test(lp, abs(excess))
        if entering == NONE:
            _clear_alpha(lp, 0.0)
            for other in range(gauges.lines):
                lp.multiplier[other] = max(-sign * lp.factors.row.at[other], 0.0)
            return INFEASIBLE
        work += _flip(lp, start, stop)
        work += _pivot(lp, line, entering, lp.highest[leaving] if excess > 0.0 else lp.lowest[leaving], sign)
        s.counts.ticks += 10 + work // _STEPS_PER_TICK
