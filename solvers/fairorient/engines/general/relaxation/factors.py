"""The inverse of the basis, as a product of etas: those of a sparse LU factorisation, and one for each later pivot."""

from fairorient.engines.general.relaxation.state import NEGLIGIBLE, Lp, slack_of
from fairorient.engines.general.search.state import NONE
from fairorient.runtime.jit import FloatField, hot, inline
from fairorient.runtime.refs import Ref

# A pivot is at least this part of the largest candidate in its column.
_THRESHOLD = 0.1
_SINGULAR = 1e-8
# In `counts`: the line has its pivot.
_DONE = -1


@inline
def _apply(lp: Ref[Lp], number: int, vector: FloatField) -> int:
    eta = lp.etas[number]
    entry = vector[eta.pivot]
    if abs(entry) <= NEGLIGIBLE:
        vector[eta.pivot] = 0.0
        return 0
    entry /= eta.diagonal
    vector[eta.pivot] = entry
    for at in range(eta.start, eta.stop):
        vector[lp.eta_index[at]] -= entry * lp.eta_value[at]
    return eta.stop - eta.start


@hot
def solve_forwards(lp: Ref[Lp], vector: FloatField) -> int:
    """Multiply by the inverse. Returns the work."""
    work = lp.gauges.etas
    for i in range(lp.gauges.etas):
        work += _apply(lp, lp.eta_order[i], vector)
    return work


@hot
def solve_backwards(lp: Ref[Lp], vector: FloatField) -> int:
    """Multiply by the inverse's transpose. Returns the work."""
    for i in range(lp.gauges.etas - 1, -1, -1):
        eta = lp.etas[lp.eta_order[i]]
        entry = vector[eta.pivot]
        for at in range(eta.start, eta.stop):
            entry -= lp.eta_value[at] * vector[lp.eta_index[at]]
        vector[eta.pivot] = entry / eta.diagonal if abs(entry) > NEGLIGIBLE else 0.0
    return lp.gauges.etas + lp.gauges.eta_entries


@inline
def open_eta(lp: Ref[Lp], pivot: int, diagonal: float) -> None:
    gauges = lp.gauges
    eta = lp.etas[gauges.etas]
    eta.pivot = pivot
    eta.diagonal = diagonal
    eta.start = gauges.eta_entries
    eta.stop = gauges.eta_entries
    lp.eta_order[gauges.etas] = gauges.etas
    gauges.etas += 1


@inline
def extend_eta(lp: Ref[Lp], index: int, value: float) -> None:
    gauges = lp.gauges
    lp.eta_index[gauges.eta_entries] = index
    lp.eta_value[gauges.eta_entries] = value
    gauges.eta_entries += 1
    lp.etas[gauges.etas - 1].stop = gauges.eta_entries


@inline
def has_room_for_eta(lp: Ref[Lp]) -> bool:
    if lp.gauges.eta_entries + lp.gauges.lines >= lp.gauges.most_eta_entries:
        lp.gauges.is_short_of_room = True
    return not lp.gauges.is_short_of_room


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
def _scatter(lp: Ref[Lp], column: int, first_lower: int, lowers: int) -> int:
    """Put a column into `column`, apply the lower etas that `ordered` lists, and list its lines in `touched`.

    `spare` is 1 for the lines that are listed. Returns how many they are.
    """
    count = 0
    for at in range(lp.first_in_column[column], lp.first_in_column[column + 1]):
        line = lp.by_column_line[at]
        lp.column[line] = lp.by_column_value[at]
        lp.spare[line] = 1.0
        lp.touched[count] = line
        count += 1
    for i in range(first_lower, lowers):
        eta = lp.etas[lp.ordered[i]]
        if lp.column[eta.pivot] == 0.0:
            continue
        _apply(lp, lp.ordered[i], lp.column)
        for at in range(eta.start, eta.stop):
            line = lp.eta_index[at]
            if lp.spare[line] == 0.0:
                lp.spare[line] = 1.0
                lp.touched[count] = line
                count += 1
    return count


@inline
def _best_pivot(lp: Ref[Lp], count: int) -> int:
    largest = 0.0
    for i in range(count):
        if lp.counts[lp.touched[i]] != _DONE:
            largest = max(largest, abs(lp.column[lp.touched[i]]))
    best = NONE
    for i in range(count):
        line = lp.touched[i] + 0
        is_stable = abs(lp.column[line]) >= max(_THRESHOLD * largest, _SINGULAR)
        if is_stable and lp.counts[line] != _DONE and (best == NONE or lp.counts[line] < lp.counts[best]):
            best = line
    return best


@hot
def _eliminate(lp: Ref[Lp], column: int, first_lower: int, lowers: int) -> int:
    """Make a basic column's lower and upper eta. One that depends on the others leaves the basis.

    Returns how many lower etas there are now.
    """
    count = _scatter(lp, column, first_lower, lowers)
    pivot = _best_pivot(lp, count)
    lp.place[column] = pivot
    if pivot != NONE:
        lp.head[pivot] = column
        lp.counts[pivot] = _DONE
        diagonal = lp.column[pivot]
        lp.column[pivot] = 0.0
        open_eta(lp, pivot, diagonal)
        for i in range(count):
            line = lp.touched[i]
            if lp.counts[line] != _DONE and abs(lp.column[line]) > NEGLIGIBLE:
                extend_eta(lp, line, lp.column[line])
        if lp.etas[lp.gauges.etas - 1].start < lp.gauges.eta_entries:
            lp.ordered[lowers] = lp.gauges.etas - 1
            lowers += 1
            open_eta(lp, pivot, 1.0)
        for i in range(count):
            line = lp.touched[i]
            if lp.counts[line] == _DONE and abs(lp.column[line]) > NEGLIGIBLE:
                extend_eta(lp, line, lp.column[line])
    for i in range(count):
        lp.column[lp.touched[i]] = 0.0
        lp.spare[lp.touched[i]] = 0.0
    for at in range(lp.first_in_column[column], lp.first_in_column[column + 1]):
        if lp.counts[lp.by_column_line[at]] != _DONE:
            lp.counts[lp.by_column_line[at]] -= 1
    return lowers


@inline
def _count_entries(lp: Ref[Lp]) -> int:
    """`counts` gets each open line's basic columns, and `alpha` each of those columns' open lines, and a half.

    The basic columns go to `candidates`. Returns how many they are.
    """
    gauges = lp.gauges
    for line in range(gauges.lines):
        lp.column[line] = 0.0
        lp.spare[line] = 0.0
        lp.counts[line] = 0
        if lp.place[slack_of(lp, line)] != NONE:
            lp.counts[line] = _DONE
            lp.place[slack_of(lp, line)] = line
            lp.head[line] = slack_of(lp, line)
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
    gauges.etas = 0
    gauges.eta_entries = 0
    gauges.updates = 0
    gauges.is_factored = False
    waiting = _count_entries(lp)
    work = gauges.columns + 4 * gauges.entries
    lowers = 0
    # No later column has an entry in the line of a lower eta before this one.
    first_lower = 0
    longest = 1
    while waiting:
        kept = 0
        for i in range(waiting):
            column = lp.candidates[i] + 0
            is_free = lp.alpha[column] < 2.0
            if not has_room_for_eta(lp) or not (is_free or lp.alpha[column] < longest + 1 or _has_own_line(lp, column)):
                lp.candidates[kept] = column
                kept += 1
                continue
            lp.alpha[column] = 0.0
            before = lowers
            lowers = _eliminate(lp, column, first_lower, lowers)
            work += 20 + lowers - first_lower
            if _close_line(lp, lp.place[column]) == 0 and first_lower == before:
                first_lower = lowers
        if gauges.is_short_of_room:
            for i in range(kept):
                lp.alpha[lp.candidates[i]] = 0.0
            return NONE
        work += 4 * waiting
        longest = max(2, longest + 1 + longest // 4) if 20 * (waiting - kept) <= waiting else longest
        waiting = kept
    _finish(lp, lowers)
    return work + 2 * gauges.eta_entries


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
def _finish(lp: Ref[Lp], lowers: int) -> None:
    """The lower etas apply in their order, and then the upper ones backwards. A line without a pivot gets its slack."""
    gauges = lp.gauges
    for i in range(lowers):
        lp.eta_order[i] = lp.ordered[i]
    at = lowers
    for number in range(gauges.etas - 1, -1, -1):
        if lowers and lp.ordered[lowers - 1] == number:
            lowers -= 1
        else:
            lp.eta_order[at] = number
            at += 1
    for line in range(gauges.lines):
        if lp.counts[line] != _DONE:
            lp.place[slack_of(lp, line)] = line
            lp.head[line] = slack_of(lp, line)
    gauges.factored_entries = gauges.eta_entries + gauges.etas
    gauges.is_factored = True
