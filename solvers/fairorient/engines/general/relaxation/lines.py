"""Which sums have lines: writing them out, adding those that a solution exceeds, and dropping idle ones."""

from fairorient.engines.general.relaxation.factors import list_by_column
from fairorient.engines.general.relaxation.state import Lp, erase, slack_of, write
from fairorient.engines.general.search.decisions import chance
from fairorient.engines.general.search.state import NONE, Search, high, is_minus, is_sum, minus, plus, variable_of
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# A sum gets a line if it is above its bound by this part of its heaviest term.
_EXCEEDED = 1e-4
_MOST_IDLE = 8
_FEWEST_NEW_LINES = 200
_UNLIMITED = 1e100


@hot
def write_out(s: Ref[Search], lp: Ref[Lp], total: int) -> int:
    """Add a sum's weights to the exact ones, by column. Returns its constant."""
    constant = 0
    s.changes[0].side = plus(total)
    s.changes[0].number = 1
    waiting = 1
    while waiting:
        waiting -= 1
        times = s.changes[waiting].number
        row = s.rows[s.variables[variable_of(s.changes[waiting].side)].row]
        constant -= times * row.limit
        for at in range(row.start + 1, row.stop):
            side = s.terms[at].side
            weight = times * s.terms[at].weight
            if is_sum(s, variable_of(side)):
                s.changes[waiting].side = side
                s.changes[waiting].number = weight
                waiting += 1
            else:
                write(lp, variable_of(side), -weight if is_minus(side) else weight)
        s.counts.ticks += row.stop - row.start
    return constant


@inline
def magnitude(s: Ref[Search], variable: int) -> float:
    return float(max(abs(s.sides[plus(variable)].fact), abs(s.sides[minus(variable)].fact), 1))


@hot
def begin_lp(s: Ref[Search], lp: Ref[Lp], cost: int, unit: float) -> None:
    """`unit` is about the largest weight of a Boolean beside a free variable that is none.

    Prices are the costs, disturbed a little towards the draft so that ties do not stall the method.
    """
    gauges = lp.gauges
    gauges.columns = s.counts.free
    gauges.cost = cost
    gauges.cost_constant = write_out(s, lp, cost)
    gauges.cost_size = abs(float(gauges.cost_constant)) + magnitude(s, cost)
    gauges.lower = s.low[plus(cost)]
    gauges.branched_on = NONE
    largest = 0.0
    for number in range(gauges.columns):
        column = lp.columns[number]
        column.cost = lp.exact[number]
        column.scale = 1.0 if s.variables[number].is_boolean else unit
        largest = max(largest, abs(column.cost) * column.scale)
        gauges.cost_size += abs(column.cost) * magnitude(s, number)
    erase(lp)
    gauges.cost_scale = 1.0 / max(largest, 1.0)
    disturbance = 1.0
    if largest:
        disturbance = max(min(1e-5, 0.05 * gauges.cost_scale / gauges.columns), 1e-9)
    for number in range(gauges.columns):
        column = lp.columns[number]
        towards_draft = -1.0 if s.draft[number] > s.low[plus(number)] else 1.0
        lp.price[number] = column.cost * column.scale * gauges.cost_scale
        lp.price[number] += towards_draft * disturbance * (0.5 + 0.5 * chance(s))
        lp.place[number] = NONE
        lp.value[number] = 0.0
    list_by_column(lp)


@hot
def add_line(s: Ref[Search], lp: Ref[Lp], total: int) -> bool:
    """With its slack in the basis. False if room is short. `list_by_column` must follow the last one."""
    gauges = lp.gauges
    if gauges.lines + 1 >= gauges.most_lines or gauges.entries + gauges.columns >= gauges.most_entries:
        gauges.is_short_of_room = True
        return False
    line = lp.lines[gauges.lines]
    line.variable = total
    line.constant = write_out(s, lp, total)
    line.size = abs(float(line.constant)) + magnitude(s, total)
    line.start = gauges.entries
    line.idle = 0
    largest = 1.0
    for i in range(gauges.written):
        column = lp.written[i]
        if lp.exact[column]:
            lp.entry_column[gauges.entries] = column
            lp.entry_exact[gauges.entries] = lp.exact[column]
            gauges.entries += 1
            largest = max(largest, abs(lp.exact[column]) * lp.columns[column].scale)
            line.size += abs(lp.exact[column]) * magnitude(s, column)
    erase(lp)
    line.stop = gauges.entries
    line.scale = 1.0 / largest
    for at in range(line.start, line.stop):
        lp.entry_value[at] = lp.entry_exact[at] * lp.columns[lp.entry_column[at]].scale * line.scale
    slack = slack_of(lp, gauges.lines)
    lp.lowest[slack] = 0.0
    lp.highest[slack] = _UNLIMITED
    lp.place[slack] = gauges.lines
    lp.head[gauges.lines] = slack
    lp.edge[gauges.lines] = 1.0
    lp.has_line[total] = 1
    gauges.lines += 1
    gauges.is_factored = False
    return True


@hot
def drop_idle_lines(lp: Ref[Lp]) -> None:
    """Only lines whose slack is basic, so that the rest is a basis still."""
    gauges = lp.gauges
    for number in range(gauges.lines):
        lp.reduced[lp.head[number]] = lp.edge[number]
    kept = 0
    entries = 0
    for number in range(gauges.lines):
        line = lp.lines[number]
        if line.idle > _MOST_IDLE and lp.place[slack_of(lp, number)] != NONE:
            lp.has_line[line.variable] = 0
            continue
        start = entries
        for at in range(line.start, line.stop):
            lp.entry_column[entries] = lp.entry_column[at]
            lp.entry_exact[entries] = lp.entry_exact[at]
            lp.entry_value[entries] = lp.entry_value[at]
            entries += 1
        lp.lines[kept] = line  # type: ignore[index]
        lp.lines[kept].start = start
        lp.lines[kept].stop = entries
        lp.place[slack_of(lp, kept)] = lp.place[slack_of(lp, number)]
        lp.reduced[slack_of(lp, kept)] = lp.reduced[slack_of(lp, number)]
        kept += 1
    gauges.lines = kept
    gauges.entries = entries
    gauges.is_factored = False
    basic = 0
    for variable in range(gauges.columns + kept):
        if lp.place[variable] != NONE:
            lp.head[basic] = variable
            lp.edge[basic] = lp.reduced[variable]
            basic += 1


@inline
def point_of(lp: Ref[Lp], side: int) -> float:
    if is_minus(side):
        return -lp.point[variable_of(side)]
    return lp.point[variable_of(side)]


@hot
def take_point(s: Ref[Search], lp: Ref[Lp]) -> None:
    """The value of every variable in the relaxation's solution."""
    gauges = lp.gauges
    for column in range(gauges.columns):
        lp.point[column] = lp.value[column] * lp.columns[column].scale
    for total in range(gauges.columns, s.counts.variables):
        row = s.rows[s.variables[total].row]
        value = float(-row.limit)
        for at in range(row.start + 1, row.stop):
            value += s.terms[at].weight * point_of(lp, s.terms[at].side)
        lp.point[total] = value
    for line in range(gauges.lines):
        lp.lines[line].idle += 1
        if lp.value[slack_of(lp, line)] < _EXCEEDED:
            lp.lines[line].idle = 0
    s.counts.ticks += (s.counts.terms + s.counts.variables + gauges.lines) // 5


@inline
def _is_exceeded(s: Ref[Search], lp: Ref[Lp], total: int) -> bool:
    excess = lp.point[total] - high(s, plus(total))
    if excess < _EXCEEDED or lp.has_line[total] or total == lp.gauges.cost:
        return False
    row = s.rows[s.variables[total].row]
    return row.stop == row.start + 1 or excess > _EXCEEDED * s.terms[row.start + 1].weight


@hot
def add_exceeded_lines(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Returns how many sums the point exceeds. Of very many, a random part gets lines."""
    gauges = lp.gauges
    exceeded = 0
    for total in range(gauges.columns, s.counts.variables):
        exceeded += _is_exceeded(s, lp, total)
    if exceeded == 0:
        return 0
    drop_idle_lines(lp)
    share = max(_FEWEST_NEW_LINES, gauges.columns) / exceeded
    for total in range(gauges.columns, s.counts.variables):
        if _is_exceeded(s, lp, total) and (share >= 1.0 or chance(s) < share) and not add_line(s, lp, total):
            break
    list_by_column(lp)
    s.counts.ticks += gauges.entries // 2
    return exceeded
