"""The inverse of the basis, as a product of etas: those of a sparse LU factorisation, and one for each later pivot."""

from fairorient.engines.general.relaxation.etas import (
    NEGLIGIBLE,
    Vector,
    add,
    append_etas,
    append_transposed,
    apply_all,
    apply_eta,
    apply_transposed,
    clear,
    discard_all,
    extend_eta,
    link,
    open_eta,
)
from fairorient.engines.general.relaxation.state import Lp, slack_of
from fairorient.engines.general.search.state import NONE
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# A pivot is at least this part of the largest candidate in its column.
_THRESHOLD = 0.1
_SINGULAR = 1e-8
# In `counts`: the line has its pivot.
_DONE = -1


@hot
def solve_forwards(lp: Ref[Lp], vector: Ref[Vector]) -> int:
    """Multiply by the inverse. Returns the work."""
    work = apply_all(lp.factors.forward, vector)
    for number in range(lp.factors.updates.size.count):
        work += apply_eta(lp.factors.updates, number, vector)
    return work


@hot
def solve_backwards(lp: Ref[Lp], vector: Ref[Vector]) -> int:
    """Multiply by the inverse's transpose. Returns the work."""
    work = 0
    for number in range(lp.factors.updates.size.count - 1, -1, -1):
        work += apply_transposed(lp.factors.updates, number, vector)
    return work + apply_all(lp.factors.backward, vector)


@inline
def add_column(lp: Ref[Lp], variable: int, times: float, vector: Ref[Vector]) -> None:
    if variable >= lp.gauges.columns:
        add(vector, variable - lp.gauges.columns, times)
        return
    for at in range(lp.first_in_column[variable], lp.first_in_column[variable + 1]):
        add(vector, lp.by_column_line[at], times * lp.by_column_value[at])


@inline
def _has_room_for_column(lp: Ref[Lp]) -> bool:
    if lp.factors.lower.size.entries + lp.factors.upper.size.entries + lp.gauges.lines >= lp.gauges.most_eta_entries:
        lp.gauges.is_short_of_room = True
        lp.gauges.lacks_eta_entries = True
    return not lp.gauges.lacks_eta_entries


@hot
def list_by_column(lp: Ref[Lp]) -> None:
    gauges = lp.gauges
    for column in range(gauges.columns + 2):
        lp.first_in_column[column] = 0
    for at in range(gauges.entries):
        lp.first_in_column[lp.entry_column[at] + 2] += 1
    for column in range(gauges.columns):
        lp.first_in_column[column + 2] += lp.first_in_column[column + 1]
    for line in range(gauges.lines):
        for at in range(lp.lines[line].start, lp.lines[line].stop):
            to = lp.first_in_column[lp.entry_column[at] + 1]
            lp.by_column_line[to] = line
            lp.by_column_value[to] = lp.entry_value[at]
            lp.first_in_column[lp.entry_column[at] + 1] += 1


@inline
def _best_pivot(lp: Ref[Lp]) -> int:
    column = lp.factors.column
    largest = 0.0
    for i in range(column.size.count):
        if lp.counts[column.listed[i]] != _DONE:
            largest = max(largest, abs(column.at[column.listed[i]]))
    best = NONE
    for i in range(column.size.count):
        line = column.listed[i] + 0
        is_stable = abs(column.at[line]) >= max(_THRESHOLD * largest, _SINGULAR)
        if is_stable and lp.counts[line] != _DONE and (best == NONE or lp.counts[line] < lp.counts[best]):
            best = line
    return best


@inline
def _make_basic(lp: Ref[Lp], variable: int, line: int) -> None:
    lp.place[variable] = line
    lp.head[line] = variable
    lp.counts[line] = _DONE
    add(lp.factors.order, line, 0.0)


@hot
def _eliminate(lp: Ref[Lp], number: int, first_lower: int) -> int:
    """Make a basic column's etas. One that depends on the others leaves the basis. Returns the work."""
    f = lp.factors
    column = f.column
    clear(column)
    add_column(lp, number, 1.0, column)
    work = 10
    for eta in range(first_lower, f.lower.size.count):
        work += apply_eta(f.lower, eta, column)
    pivot = _best_pivot(lp)
    lp.place[number] = NONE
    if pivot != NONE:
        _make_basic(lp, number, pivot)
        diagonal = column.at[pivot]
        column.at[pivot] = 0.0
        open_eta(f.upper, pivot, diagonal)
        for i in range(column.size.count):
            line = column.listed[i]
            if abs(column.at[line]) <= NEGLIGIBLE:
                continue
            if lp.counts[line] == _DONE:
                extend_eta(f.upper, line, column.at[line])
                continue
            if f.lower.size.count == 0 or f.lower.etas[f.lower.size.count - 1].pivot != pivot:
                open_eta(f.lower, pivot, diagonal)
                f.upper.etas[f.upper.size.count - 1].diagonal = 1.0
            extend_eta(f.lower, line, column.at[line])
    for at in range(lp.first_in_column[number], lp.first_in_column[number + 1]):
        if lp.counts[lp.by_column_line[at]] != _DONE:
            lp.counts[lp.by_column_line[at]] -= 1
    return work + 4 * column.size.count


@inline
def _count_entries(lp: Ref[Lp]) -> int:
    """`counts` gets each open line's basic columns, and `alpha` each of those columns' open lines, and a half.

    The basic columns go to `candidates`. Returns how many they are.
    """
    gauges = lp.gauges
    for line in range(gauges.lines):
        lp.counts[line] = 0
        if lp.place[slack_of(lp, line)] != NONE:
            _make_basic(lp, slack_of(lp, line), line)
    basic = 0
    for column in range(gauges.columns):
        if lp.place[column] == NONE:
            continue
        lp.candidates[basic] = column
        basic += 1
        lp.alpha[column] = 0.5
        for at in range(lp.first_in_column[column], lp.first_in_column[column + 1]):
            if lp.counts[lp.by_column_line[at]] != _DONE:
                lp.counts[lp.by_column_line[at]] += 1
                lp.alpha[column] += 1.0
    return basic


@inline
def _has_own_line(lp: Ref[Lp], column: int) -> bool:
    """Whether it is the last basic column of some open line, and large enough there."""
    for at in range(lp.first_in_column[column], lp.first_in_column[column + 1]):
        if lp.counts[lp.by_column_line[at]] == 1 and abs(lp.by_column_value[at]) >= _THRESHOLD:
            return True
    return False


@hot
def factorise(lp: Ref[Lp]) -> int:
    """Columns that cause no fill go first, and then the short ones. Returns the work, or NONE if room is short."""
    gauges = lp.gauges
    f = lp.factors
    discard_all(f.lower)
    discard_all(f.upper)
    clear(f.order)
    gauges.is_factored = False
    waiting = _count_entries(lp)
    work = gauges.columns + gauges.entries
    # No waiting column has an entry in the line of a lower eta before this one.
    first_lower = 0
    longest = 1
    while waiting:
        kept = 0
        for i in range(waiting):
            column = lp.candidates[i] + 0
            if not (_has_room_for_column(lp) and (lp.alpha[column] < longest + 1 or _has_own_line(lp, column))):
                lp.candidates[kept] = column
                kept += 1
                continue
            lp.alpha[column] = 0.0
            before = f.lower.size.count
            work += _eliminate(lp, column, first_lower)
            if _close_line(lp, lp.place[column]) == 0 and first_lower == before:
                first_lower = f.lower.size.count
        if gauges.lacks_eta_entries:
            for i in range(kept):
                lp.alpha[lp.candidates[i]] = 0.0
            return NONE
        work += 2 * waiting
        if 20 * (waiting - kept) <= waiting:
            longest += 1 + longest // 4
        waiting = kept
    _finish(lp)
    return work + 4 * f.forward.size.entries + 10 * gauges.lines


@inline
def _close_line(lp: Ref[Lp], line: int) -> int:
    """A line has its pivot. Returns how many waiting columns have an entry in it."""
    count = 0
    if line != NONE:
        for at in range(lp.lines[line].start, lp.lines[line].stop):
            if lp.alpha[lp.entry_column[at]] != 0.0:
                lp.alpha[lp.entry_column[at]] -= 1.0
                count += 1
    return count


@inline
def _finish(lp: Ref[Lp]) -> None:
    """A line without a pivot gets its slack."""
    gauges = lp.gauges
    f = lp.factors
    gauges.is_factored = True
    for line in range(gauges.lines):
        if lp.counts[line] != _DONE:
            _make_basic(lp, slack_of(lp, line), line)
    discard_all(f.forward)
    append_etas(f.lower, f.forward, False)
    append_etas(f.upper, f.forward, True)
    link(f.forward, gauges.lines)
    discard_all(f.backward)
    append_transposed(f.upper, f.backward, f.order, gauges.lines, False)
    append_transposed(f.lower, f.backward, f.order, gauges.lines, True)
    link(f.backward, gauges.lines)
    discard_all(f.updates)
