"""Raising bounds and undoing that, and moving the draft along."""

from fairorient.engines.general.search.heap import raise_in_heap
from fairorient.engines.general.search.log import FACT, HINT, LITERAL, log_entry, log_reason, log_step
from fairorient.engines.general.search.state import (
    ASSUMED,
    DECIDED,
    FACT_LEVEL,
    NONE,
    Search,
    drafted,
    high,
    is_minus,
    is_sum,
    minus,
    opposite,
    plus,
    variable_of,
)
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref


@inline
def suspect(s: Ref[Search], side: int) -> None:
    if not s.sides[side].is_suspect:
        s.sides[side].is_suspect = True
        s.suspects[s.counts.suspects] = side
        s.counts.suspects += 1


@inline
def _note_fall(s: Ref[Search], side: int) -> None:
    """The draft now has less on this side."""
    about = s.sides[side]
    if about.mentions != NONE or about.is_wished or drafted(s, side) < about.fact:
        suspect(s, side)


@inline
def _pass_on(s: Ref[Search], side: int, change: int, waiting: int) -> int:
    """To the sums that have this side as a term. Returns how many changes wait now."""
    at = s.sides[side].uses + 0
    while at != NONE:
        term = s.terms[at]
        total = s.rows[term.row].variable
        s.draft[total] += term.weight * change
        if change > 0:
            _note_fall(s, minus(total))
        if s.sides[plus(total)].uses != NONE:
            s.changes[waiting].side = plus(total)
            s.changes[waiting].number = term.weight * change
            waiting += 1
        s.counts.ticks += 1
        at = term.following + 0
    return waiting


@hot
def redraft(s: Ref[Search], side: int, value: int) -> None:
    """Give a side of a free variable this value in the draft."""
    change = value - drafted(s, side)
    if change == 0:
        return
    s.draft[variable_of(side)] = -value if is_minus(side) else value
    _note_fall(s, side if change < 0 else opposite(side))
    waiting = _pass_on(s, opposite(side), -change, _pass_on(s, side, change, 0))
    while waiting:
        waiting -= 1
        waiting = _pass_on(s, s.changes[waiting].side, s.changes[waiting].number, waiting)


@inline
def enqueue(s: Ref[Search], number: int) -> None:
    row = s.rows[number]
    if row.is_queued:
        return
    row.is_queued = True
    row.following = NONE
    if s.counts.queue_first == NONE:
        s.counts.queue_first = number
    else:
        s.rows[s.counts.queue_last].following = number
    s.counts.queue_last = number


@inline
def dequeue(s: Ref[Search]) -> int:
    number = s.counts.queue_first
    s.rows[number].is_queued = False
    s.counts.queue_first = s.rows[number].following
    return number


@hot
def tighten(s: Ref[Search], side: int, bound: int, reason: int) -> None:
    """Make a literal true that is neither true nor false. At level 0 it becomes a fact."""
    if CHECKED:
        assert s.low[side] < bound <= high(s, side)
    counts = s.counts
    about = s.sides[side]
    event = s.events[counts.events]
    event.side = side
    event.before = s.low[side]
    event.previous = about.event
    event.level = counts.level
    event.reason = reason
    event.is_marked = False
    about.event = counts.events
    counts.events += 1
    counts.ticks += 2
    rise = bound - s.low[side]
    s.low[side] = bound
    at = about.uses + 0
    while at != NONE:
        term = s.terms[at]
        row = s.rows[term.row]
        row.slack -= term.weight * rise
        if row.slack < s.terms[row.start].span:
            enqueue(s, term.row)
        counts.ticks += 1
        at = term.following + 0
    if not is_sum(s, variable_of(side)) and drafted(s, side) < bound:
        redraft(s, side, bound)
    if counts.level == FACT_LEVEL:
        _keep_fact(s, side, bound, reason)


@hot
def _keep_fact(s: Ref[Search], side: int, bound: int, reason: int) -> None:
    s.sides[side].fact = bound
    if is_minus(side) and drafted(s, side) < bound:
        suspect(s, side)
    if reason != DECIDED and reason != ASSUMED:
        log_step(s, FACT, 0)
        log_entry(s, LITERAL, side, bound)
        log_reason(s, reason)


@hot
def add_fact(s: Ref[Search], side: int, bound: int, step: int) -> None:
    """At level 0: a literal that is not false, and that follows from a step of the log and the facts."""
    log_step(s, FACT, 0)
    log_entry(s, LITERAL, side, bound)
    log_entry(s, HINT, 0, step)
    if s.low[side] < bound:
        tighten(s, side, bound, DECIDED)


@inline
def open_level(s: Ref[Search]) -> None:
    counts = s.counts
    counts.level += 1
    counts.wave += 1
    level = s.levels[counts.level]
    level.events = counts.events
    level.rows = counts.rows
    level.terms = counts.terms


@inline
def decide(s: Ref[Search], side: int, bound: int) -> None:
    open_level(s)
    tighten(s, side, bound, DECIDED)


@inline
def _undo_last(s: Ref[Search]) -> None:
    counts = s.counts
    counts.events -= 1
    event = s.events[counts.events]
    rise = s.low[event.side] - event.before
    s.low[event.side] = event.before
    s.sides[event.side].event = event.previous
    at = s.sides[event.side].uses + 0
    while at != NONE:
        s.rows[s.terms[at].row].slack += s.terms[at].weight * rise
        at = s.terms[at].following + 0
    variable = s.variables[variable_of(event.side)]
    if variable.epoch == counts.epoch and variable.slot == 0:
        raise_in_heap(s, variable_of(event.side))


@hot
def backtrack(s: Ref[Search], level: int) -> None:
    """Undo all higher levels, with the combinations of rows that were made there. The draft stays."""
    counts = s.counts
    if counts.level <= level:
        return
    first_undone = s.levels[level + 1]
    while counts.events > first_undone.events:
        _undo_last(s)
    while counts.queue_first != NONE:
        dequeue(s)
    counts.rows = first_undone.rows
    counts.terms = first_undone.terms
    counts.level = level
    counts.wave += 1
    counts.propagated = counts.events
    counts.next_undecided = 0
