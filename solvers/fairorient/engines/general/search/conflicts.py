"""From a conflict to a clause.

The events that a conflict rests on are *marked*. A marked event is *resolved* by marking its own causes instead. That
goes on until one event of the highest level is left, or at the level of assumptions until only assumptions are.
"""

from fairorient.engines.general.search.heap import bump, decay
from fairorient.engines.general.search.log import LEMMA, log_items, log_reason, log_step, step_of
from fairorient.engines.general.search.program import add_literal, begin_items, refute_by, store_clause
from fairorient.engines.general.search.state import (
    ASSUMED,
    ASSUMPTION_LEVEL,
    CORE,
    DECIDED,
    FACT_LEVEL,
    GOES_ON,
    NONE,
    REFUTED,
    Search,
    by_row,
    opposite,
    variable_of,
)
from fairorient.engines.general.search.trail import add_fact, backtrack, tighten
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

#: A clause of this glue or less is kept for good.
LASTING_GLUE = 2
_LONGEST_ROW_TO_MINIMISE_BY = 40


@inline
def _low_before(s: Ref[Search], side: int, moment: int) -> int:
    """Before the event with this number."""
    low = s.low[side]
    at = s.sides[side].event + 0
    while at >= moment:
        low = s.events[at].before
        at = s.events[at].previous + 0
    return low


@inline
def _event_of(s: Ref[Search], side: int, bound: int) -> int:
    """The one that made a literal true, which is no fact."""
    at = s.sides[side].event + 0
    while s.events[at].before >= bound:
        at = s.events[at].previous + 0
    return at


@inline
def _add_cause(s: Ref[Search], side: int, bound: int, weight: int) -> None:
    if bound > s.sides[side].fact:
        cause = s.causes[s.counts.causes]
        cause.side = side
        cause.number = bound
        cause.weight = weight
        s.counts.causes += 1


@inline
def _is_covered(s: Ref[Search], side: int, bound: int) -> bool:
    """Whether the conflict rests on this literal already."""
    event = s.events[_event_of(s, side, bound)]
    return event.is_marked and event.needed >= bound


@hot
def _weaken_causes(s: Ref[Search], spare: int) -> None:
    """Drop causes, the light ones first, and then lower others, while the row is still violated."""
    counts = s.counts
    for allowed in (spare // counts.causes, spare):
        for i in range(counts.causes - 1, -1, -1):
            cause = s.causes[i]
            loss = cause.weight * (cause.number - s.sides[cause.side].fact)
            if 0 < loss <= min(spare, allowed) and not _is_covered(s, cause.side, cause.number):
                spare -= loss
                cause.number = s.sides[cause.side].fact
    kept = 0
    for i in range(counts.causes):
        cause = s.causes[i]
        above_fact = cause.number - s.sides[cause.side].fact
        lowered = 0
        if above_fact > 1 and spare >= cause.weight:
            lowered = min(spare // cause.weight, above_fact)
            spare -= lowered * cause.weight
        if lowered < above_fact:
            s.causes[kept].side = cause.side
            s.causes[kept].number = cause.number - lowered
            kept += 1
    counts.causes = kept


@hot
def list_causes(s: Ref[Search], reason: int, moment: int, side: int, needed: int) -> None:
    """Fill `causes` with literals from before a moment, from which the reason gives that much on a side.

    With NONE for the side, they violate the reason.
    """
    counts = s.counts
    counts.causes = 0
    if reason >= 0:
        clause = s.clauses[reason]
        clause.lives = 2
        for at in range(clause.start, clause.start + clause.size):
            if s.literals[at].side != side:
                _add_cause(s, opposite(s.literals[at].side), 1 - s.literals[at].bound, 1)
        counts.ticks += clause.size
        return
    row = s.rows[by_row(reason)]
    spare = -row.limit - 1
    for at in range(row.start, row.stop):
        term = s.terms[at]
        if opposite(term.side) == side:
            spare += term.weight * (1 - needed)
        else:
            low = _low_before(s, term.side, moment)
            spare += term.weight * low
            _add_cause(s, term.side, low, term.weight)
    counts.ticks += row.stop - row.start + counts.causes
    if CHECKED:
        assert spare >= 0
    if spare > 0 and counts.causes:
        _weaken_causes(s, spare)


@hot
def _mark(s: Ref[Search], side: int, bound: int, level: int) -> int:
    """Returns 1 if that marks another event of this level."""
    at = _event_of(s, side, bound)
    event = s.events[at]
    if event.is_marked:
        event.needed = max(event.needed, bound)
        return 0
    event.is_marked = True
    event.needed = bound
    s.marked[s.counts.marked] = at
    s.counts.marked += 1
    s.counts.ticks += 3
    bump(s, variable_of(side))
    return int(event.level == level)


@inline
def _mark_causes(s: Ref[Search], level: int) -> int:
    marked = 0
    for i in range(s.counts.causes):
        marked += _mark(s, s.causes[i].side, s.causes[i].number, level)
    return marked


@inline
def _is_implied(s: Ref[Search], at: int) -> bool:
    event = s.events[at]
    return event.reason != DECIDED and event.reason != ASSUMED


@inline
def _has_later_mark(s: Ref[Search], at: int) -> bool:
    """On the same side."""
    later = s.sides[s.events[at].side].event + 0
    while later > at:
        if s.events[later].is_marked:
            return True
        later = s.events[later].previous + 0
    return False


@inline
def _follows_from_marks(s: Ref[Search], at: int) -> bool:
    event = s.events[at]
    if not _is_implied(s, at):
        return False
    if event.reason < 0:
        row = s.rows[by_row(event.reason)]
        if row.stop - row.start > _LONGEST_ROW_TO_MINIMISE_BY:
            return False
    list_causes(s, event.reason, at, event.side, event.needed)
    covered = 0
    while covered < s.counts.causes and _is_covered(s, s.causes[covered].side, s.causes[covered].number):
        covered += 1
    return covered == s.counts.causes


@inline
def _negate_into_items(s: Ref[Search], at: int) -> None:
    add_literal(s, opposite(s.events[at].side), 1 - s.events[at].needed)
    s.items[s.counts.items - 1].weight = at


@hot
def _log_lemma(s: Ref[Search], last_reason: int) -> int:
    """The items follow from the reasons of the marked events, in their order."""
    step = log_step(s, LEMMA, 0)
    if s.counts.logs:
        log_items(s)
        earliest = s.counts.events
        for i in range(s.counts.marked):
            earliest = min(earliest, s.marked[i] + 0)
        for i in range(s.counts.items):
            if s.items[i].weight != NONE:
                s.events[s.items[i].weight].is_marked = False
        for at in range(earliest, s.counts.events):
            if s.events[at].is_marked and _is_implied(s, at):
                log_reason(s, s.events[at].reason)
        if last_reason != DECIDED:
            log_reason(s, last_reason)
    return step


@inline
def _clear_marks(s: Ref[Search]) -> None:
    for i in range(s.counts.marked):
        s.events[s.marked[i]].is_marked = False
    s.counts.marked = 0


@hot
def _resolve_to_decisions(s: Ref[Search]) -> None:
    """Add the negations of the decisions and assumptions behind the marked events to the items."""
    at = s.counts.events
    resolved = 0
    while resolved < s.counts.marked:
        at -= 1
        event = s.events[at]
        if not event.is_marked:
            continue
        resolved += 1
        if _is_implied(s, at):
            list_causes(s, event.reason, at, event.side, event.needed)
            _mark_causes(s, FACT_LEVEL)
        else:
            _negate_into_items(s, at)
    s.counts.ticks += (s.counts.events - at) >> 3


@hot
def explain_conflict(s: Ref[Search]) -> int:
    """Make the items a clause that rules out the decisions and assumptions behind the conflict. Returns its step."""
    begin_items(s)
    list_causes(s, s.counts.conflict, s.counts.events, NONE, 0)
    _mark_causes(s, FACT_LEVEL)
    _resolve_to_decisions(s)
    step = _log_lemma(s, s.counts.conflict)
    _clear_marks(s)
    return step


@hot
def explain_falsity(s: Ref[Search], side: int, bound: int) -> int:
    """Likewise for a literal that is false: the clause has its negation, too."""
    begin_items(s)
    add_literal(s, opposite(side), 1 - bound)
    s.items[0].weight = NONE
    if 1 - bound > s.sides[opposite(side)].fact:
        _mark(s, opposite(side), 1 - bound, FACT_LEVEL)
    _resolve_to_decisions(s)
    step = _log_lemma(s, DECIDED)
    _clear_marks(s)
    return step


@inline
def _first_unique_point(s: Ref[Search], level: int) -> int:
    """Resolve the conflict in `causes` until one marked event of its level is left."""
    unresolved = _mark_causes(s, level)
    at = s.counts.events
    while True:
        at -= 1
        event = s.events[at]
        if event.is_marked:
            if unresolved == 1:
                return at
            list_causes(s, event.reason, at, event.side, event.needed)
            unresolved += _mark_causes(s, level) - 1


@hot
def _learn(s: Ref[Search], level: int) -> None:
    counts = s.counts
    point = _first_unique_point(s, level)
    begin_items(s)
    _negate_into_items(s, point)
    for i in range(counts.marked):
        at = s.marked[i] + 0
        if s.events[at].level < level and not _follows_from_marks(s, at):
            _negate_into_items(s, at)
    step = _log_lemma(s, counts.conflict)
    _clear_marks(s)
    _keep_strongest_of_each_side(s)
    glue = 1
    back_to = FACT_LEVEL
    for i in range(1, counts.items):
        its_level = s.events[s.items[i].weight].level + 0
        if s.levels[its_level].stamp != counts.conflicts:
            s.levels[its_level].stamp = counts.conflicts
            glue += 1
        if its_level > back_to:
            back_to = its_level
            _swap_items(s, 1, i)
    backtrack(s, back_to)
    if counts.items == 1:
        add_fact(s, s.items[0].side, s.items[0].number, step)
    else:
        tighten(s, s.items[0].side, s.items[0].number, store_clause(s, glue, step))


@inline
def _swap_items(s: Ref[Search], i: int, j: int) -> None:
    first = s.items[i]
    second = s.items[j]
    first.side, second.side = second.side, first.side
    first.number, second.number = second.number, first.number
    first.weight, second.weight = second.weight, first.weight


@inline
def _keep_strongest_of_each_side(s: Ref[Search]) -> None:
    """Of two events of one side, the later implies the earlier."""
    counts = s.counts
    for i in range(counts.items):
        s.events[s.items[i].weight].is_marked = True
    kept = 0
    for i in range(counts.items):
        if not _has_later_mark(s, s.items[i].weight):
            _swap_items(s, kept, i)
            kept += 1
    for i in range(counts.items):
        s.events[s.items[i].weight].is_marked = False
    counts.items = kept


@hot
def resolve_conflict(s: Ref[Search]) -> int:
    """Learn a clause and jump back. For a CORE, nothing is undone and `explain_conflict` says which it is."""
    counts = s.counts
    counts.conflicts += 1
    list_causes(s, counts.conflict, counts.events, NONE, 0)
    level = FACT_LEVEL
    for i in range(counts.causes):
        level = max(level, s.events[_event_of(s, s.causes[i].side, s.causes[i].number)].level + 0)
    if level == FACT_LEVEL:
        refute_by(s, step_of(s, counts.conflict))
        return REFUTED
    if level == ASSUMPTION_LEVEL:
        return CORE
    _learn(s, level)
    decay(s)
    return GOES_ON
