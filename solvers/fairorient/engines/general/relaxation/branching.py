"""Branch and cut: the relaxation bounds each node and chooses each branch, and conflicts are learnt as ever.

The cost has the ceiling as its upper bound. Now and then the relaxation's solution becomes the draft, and the search
mends that for a few conflicts without it.
"""

from fairorient.engines.general.relaxation.combination import combine, discard_last_row, least_cost
from fairorient.engines.general.relaxation.lines import add_exceeded_lines, take_point
from fairorient.engines.general.relaxation.probing import cut_by_clauses, cut_by_cliques
from fairorient.engines.general.relaxation.rounding import round_lines, round_tableau
from fairorient.engines.general.relaxation.simplex import INFEASIBLE, OPTIMAL, TOO_DEAR, UNFINISHED, solve
from fairorient.engines.general.relaxation.state import WHOLE, Lp
from fairorient.engines.general.search.conflicts import resolve_conflict
from fairorient.engines.general.search.loop import come_to_rest, follow_draft, restart_if_due
from fairorient.engines.general.search.propagation import propagate_row
from fairorient.engines.general.search.state import (
    ASSUMPTION_LEVEL,
    FACT_LEVEL,
    GOES_ON,
    NEEDS_ROOM,
    NONE,
    Search,
    has_room,
    high,
    is_fixed,
    is_minus,
    minus,
    plus,
    variable_of,
)
from fairorient.engines.general.search.trail import backtrack, decide, open_level, redraft
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: What a look at the relaxation comes to.
_CHANGED, _SOLVED, _PAUSED = range(3)

FIRST_ROUNDS = 40
_LATER_ROUNDS = 2
_MOST_STALLS = 3
_LINE_ROUNDS_AT_A_NODE = 3
_REPAIR_CONFLICTS = 30
# Mending drafts gets about one in so many ticks.
_REPAIR_SHARE = 5


@inline
def _draw_from_multipliers(s: Ref[Search], lp: Ref[Lp], with_cost: bool) -> bool:
    """Whether the search has learnt anything from them."""
    counts = s.counts
    of_cost = combine(s, lp, with_cost)
    if of_cost == NONE:
        return False
    if counts.level == FACT_LEVEL and of_cost:
        lp.gauges.lower = max(lp.gauges.lower, least_cost(s, lp, of_cost))
    events = counts.events
    if not propagate_row(s, counts.rows - 1):
        is_root = counts.level == FACT_LEVEL
        resolve_conflict(s)
        if is_root:
            discard_last_row(s)
        return True
    if counts.level == FACT_LEVEL or counts.events == events:
        discard_last_row(s)
    return counts.events > events


@inline
def _note_gain(lp: Ref[Lp], objective: float) -> None:
    """Of the branch that was just taken."""
    gauges = lp.gauges
    if gauges.branched_on == NONE:
        return
    gain = max(objective - gauges.objective_at_branch, 0.0) / gauges.branched_by
    column = lp.columns[variable_of(gauges.branched_on)]
    if is_minus(gauges.branched_on):
        column.down_gain += gain
        column.downs += 1
    else:
        column.up_gain += gain
        column.ups += 1
    gauges.total_gain += gain
    gauges.gains += 1
    gauges.branched_on = NONE


@hot
def _relax(s: Ref[Search], lp: Ref[Lp], until: int) -> int:
    """Solve the relaxation at this node, with the lines that it turns out to need."""
    gauges = lp.gauges
    ceiling = high(s, plus(gauges.cost)) + 0.01
    rounds = 0
    while True:
        status = solve(s, lp, ceiling, until)
        if status == UNFINISHED:
            return _PAUSED
        if status != OPTIMAL or gauges.objective > ceiling:
            _note_gain(lp, min(ceiling, 2.0 * gauges.objective - gauges.objective_at_branch))
            if _draw_from_multipliers(s, lp, status != INFEASIBLE):
                return _CHANGED
            if status == TOO_DEAR:
                ceiling = 1e300
                continue
            if status == INFEASIBLE:
                gauges.is_factored = False
                take_point(s, lp)
                return _SOLVED
        take_point(s, lp)
        rounds += 1
        if (rounds > _LINE_ROUNDS_AT_A_NODE and s.counts.level > FACT_LEVEL) or not add_exceeded_lines(s, lp):
            _note_gain(lp, gauges.objective)
            return _CHANGED if _draw_from_multipliers(s, lp, True) else _SOLVED
        if gauges.is_short_of_room or (s.counts.ticks > until and s.counts.level == FACT_LEVEL):
            return _PAUSED


@hot
def _cut(s: Ref[Search], lp: Ref[Lp]) -> bool:
    """A round of cuts at level 0, while those raise the bound. Returns whether it made any."""
    gauges = lp.gauges
    gap = high(s, plus(gauges.cost)) + 1 - gauges.objective
    gain = gauges.objective - gauges.objective_at_last_round
    gauges.best_gain = max(gauges.best_gain * 0.8, gain) if gauges.rounds_left < FIRST_ROUNDS else 0.0
    gauges.stalls = gauges.stalls + 1 if gain <= min(0.005 * gap, 0.05 * gauges.best_gain) + 1e-6 else 0
    gauges.objective_at_last_round = gauges.objective
    if gauges.rounds_left == 0 or gauges.stalls > _MOST_STALLS:
        gauges.rounds_left = 0
        return False
    gauges.rounds_left -= 1
    made = round_lines(s, lp)
    if gauges.rounds_left < FIRST_ROUNDS - 1:
        made += round_tableau(s, lp)
    made += cut_by_cliques(s, lp)
    made += cut_by_clauses(s, lp)
    return made > 0


@hot
def _most_promising(s: Ref[Search], lp: Ref[Lp]) -> int:
    """The fractional Boolean whose two branches are expected to raise the bound most, or NONE."""
    gauges = lp.gauges
    usual = (gauges.total_gain + 1e-6) / (gauges.gains + 1)
    best = NONE
    best_score = -1.0
    for number in range(gauges.columns):
        part = lp.point[number]
        if not (WHOLE < part < 1.0 - WHOLE and s.variables[number].is_boolean) or is_fixed(s, number):
            continue
        column = lp.columns[number]
        down = part * (column.down_gain / usual + 1.0) / (column.downs + 1)
        up = (1.0 - part) * (column.up_gain / usual + 1.0) / (column.ups + 1)
        score = (down + 0.01) * (up + 0.01) * (1.0 + s.variables[number].activity / s.counts.bump)
        if score > best_score:
            best = number
            best_score = score
    s.counts.ticks += gauges.columns // 4
    return best


@hot
def _draft_the_point(s: Ref[Search], lp: Ref[Lp]) -> None:
    for column in range(lp.gauges.columns):
        nearest = min(max(lp.point[column], float(s.low[plus(column)])), float(high(s, plus(column))))
        redraft(s, plus(column), min(max(round(nearest), s.low[plus(column)]), high(s, plus(column))))
    s.counts.ticks += lp.gauges.columns


@inline
def _branch(s: Ref[Search], lp: Ref[Lp]) -> None:
    gauges = lp.gauges
    counts = s.counts
    if counts.level == FACT_LEVEL:
        open_level(s)
    column = _most_promising(s, lp)
    if column == NONE or counts.ticks > gauges.next_repair:
        _draft_the_point(s, lp)
        gauges.repair_level = counts.level
        gauges.repair_until = counts.conflicts + (1 if column == NONE else _REPAIR_CONFLICTS)
        gauges.repair_ticks = counts.ticks
        return
    gauges.nodes += 1
    gauges.objective_at_branch = gauges.objective
    if lp.point[column] >= 0.5:
        gauges.branched_on = plus(column)
        gauges.branched_by = 1.0 - lp.point[column]
        decide(s, plus(column), 1)
    else:
        gauges.branched_on = minus(column)
        gauges.branched_by = lp.point[column]
        decide(s, minus(column), 0)


@inline
def end_repair(s: Ref[Search], lp: Ref[Lp]) -> None:
    gauges = lp.gauges
    if gauges.repair_until:
        gauges.repair_until = 0
        gauges.next_repair = s.counts.ticks + _REPAIR_SHARE * (s.counts.ticks - gauges.repair_ticks)
        backtrack(s, gauges.repair_level)


@hot
def branch_and_cut(s: Ref[Search], lp: Ref[Lp], until: int) -> int:
    """Until a draft is FOUND below the ceiling, or there is none, or the count of ticks is reached."""
    gauges = lp.gauges
    counts = s.counts
    status = GOES_ON
    while status == GOES_ON and counts.ticks < until:
        conflicts = counts.conflicts
        status = come_to_rest(s)
        if status != GOES_ON:
            break
        if counts.conflicts > conflicts:
            gauges.branched_on = NONE
        if gauges.is_short_of_room or not has_room(s, 1, 2 * (gauges.columns + gauges.lines + 2), 0, 0):
            return NEEDS_ROOM
        if counts.conflicts < gauges.repair_until:
            status = follow_draft(s)
            continue
        end_repair(s, lp)
        if restart_if_due(s) or counts.level == ASSUMPTION_LEVEL:
            backtrack(s, FACT_LEVEL)
        if counts.restarts > gauges.root_visits:
            gauges.root_visits = counts.restarts
            gauges.rounds_left = _LATER_ROUNDS
            gauges.stalls = 0
        if _relax(s, lp, until) != _SOLVED:
            continue
        if counts.level == FACT_LEVEL and gauges.rounds_left:
            if not has_room(s, gauges.columns, 8 * gauges.columns + 2 * gauges.lines + 200, 0, 0):
                return NEEDS_ROOM
            if _cut(s, lp):
                continue
        if counts.level == FACT_LEVEL and gauges.pauses_at_root:
            gauges.pauses_at_root = False
            break
        _branch(s, lp)
    return status
