"""Adding variables and clauses, at level 0. A sum or a clause is first put together in `items`."""

from fairorient.engines.general.search.log import FACT, GIVEN, HINT, log_entry, log_items, log_step
from fairorient.engines.general.search.state import (
    FACT_LEVEL,
    NONE,
    Search,
    by_row,
    drafted,
    high,
    is_false,
    is_minus,
    is_sum,
    is_true,
    minus,
    opposite,
    plus,
    variable_of,
)
from fairorient.engines.general.search.trail import add_fact, enqueue, suspect
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

FIRST_RESTART = 50
FIRST_REDUCTION = 1000


@hot
def begin(s: Ref[Search], seed: int) -> None:
    counts = s.counts
    counts.deleted_clause = NONE
    counts.queue_first = NONE
    counts.epoch = 1
    counts.bump = 1.0
    counts.random = seed
    counts.next_restart = FIRST_RESTART
    counts.next_reduction = FIRST_REDUCTION


@inline
def _new_side(s: Ref[Search], side: int, low: int) -> None:
    s.low[side] = low
    about = s.sides[side]
    about.fact = low
    about.event = NONE
    about.watches = NONE
    about.uses = NONE
    about.mentions = NONE
    about.is_wished = False
    about.is_suspect = False


@hot
def new_variable(s: Ref[Search], least: int, most: int, draft: int) -> int:
    number = s.counts.variables
    s.counts.variables += 1
    variable = s.variables[number]
    variable.row = NONE
    variable.slot = 0
    variable.epoch = 0
    variable.raised_in = NONE
    variable.activity = 0.0
    variable.is_boolean = False
    variable.is_read = False
    s.draft[number] = draft
    _new_side(s, plus(number), least)
    _new_side(s, minus(number), -most)
    return number


@inline
def new_boolean(s: Ref[Search], draft: int) -> int:
    number = new_variable(s, 0, 1, draft)
    s.variables[number].is_boolean = True
    return number


@inline
def begin_items(s: Ref[Search]) -> None:
    s.counts.items = 0
    s.counts.constant = 0


@inline
def add_literal(s: Ref[Search], side: int, bound: int) -> None:
    s.items[s.counts.items].side = side
    s.items[s.counts.items].number = bound
    s.counts.items += 1


@inline
def add_term(s: Ref[Search], side: int, weight: int) -> None:
    """The variables of a sum's terms must differ."""
    if weight == 0:
        return
    if weight < 0:
        side = opposite(side)
    item = s.items[s.counts.items]
    item.side = side
    item.weight = abs(weight)
    item.number = item.weight * (high(s, side) - s.low[side])
    s.counts.items += 1


@hot
def sort_items(s: Ref[Search]) -> None:
    """By their numbers, descending. A Shell sort."""
    items = s.items
    gap = 1
    while 3 * gap + 1 < s.counts.items:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, s.counts.items):
            number = items[i].number
            side = items[i].side
            weight = items[i].weight
            at = i
            while at >= gap and items[at - gap].number < number:
                items[at].number = items[at - gap].number
                items[at].side = items[at - gap].side
                items[at].weight = items[at - gap].weight
                at -= gap
            items[at].number = number
            items[at].side = side
            items[at].weight = weight
        gap //= 3


@inline
def open_row(s: Ref[Search], variable: int, limit: int, step: int) -> int:
    number = s.counts.rows
    s.counts.rows += 1
    row = s.rows[number]
    row.limit = limit
    row.slack = limit
    row.step = step
    row.start = s.counts.terms
    row.stop = s.counts.terms
    row.variable = variable
    row.is_queued = False
    return number


@inline
def extend_row(s: Ref[Search], side: int, weight: int, span: int) -> None:
    """The last row."""
    row = s.rows[s.counts.rows - 1]
    term = s.terms[row.stop]
    term.side = side
    term.weight = weight
    term.span = span
    term.row = s.counts.rows - 1
    row.slack -= weight * s.low[side]
    row.stop += 1
    s.counts.terms += 1


@hot
def new_dormant_sum(s: Ref[Search]) -> int:
    """Of the items and the constant. Neither propagation nor the draft follows it."""
    counts = s.counts
    if CHECKED:
        assert counts.level == FACT_LEVEL
    sort_items(s)
    least = counts.constant
    most = counts.constant
    draft = counts.constant
    for i in range(counts.items):
        item = s.items[i]
        if CHECKED:
            assert not (is_sum(s, variable_of(item.side)) and is_minus(item.side))
        least += item.weight * s.low[item.side]
        most += item.weight * high(s, item.side)
        draft += item.weight * drafted(s, item.side)
    total = new_variable(s, least, most, draft)
    s.variables[total].row = open_row(s, total, -counts.constant, by_row(total))
    extend_row(s, minus(total), 1, s.items[0].number if counts.items else 0)
    for i in range(counts.items):
        extend_row(s, s.items[i].side, s.items[i].weight, s.items[i].number)
    counts.ticks += 10 + 2 * counts.items
    return total


@hot
def read(s: Ref[Search], variable: int) -> None:
    """From now on, propagation keeps a sum's lower bound up to date."""
    about = s.variables[variable]
    if about.row != NONE and not about.is_read:
        about.is_read = True
        own = s.terms[s.rows[about.row].start]
        own.span = max(own.span, 1 - s.sides[own.side].fact - s.sides[opposite(own.side)].fact)
        enqueue(s, about.row)


@hot
def new_sum(s: Ref[Search]) -> int:
    """Of the items and the constant."""
    total = new_dormant_sum(s)
    row = s.rows[s.variables[total].row]
    for at in range(row.start, row.stop):
        side = s.terms[at].side
        s.terms[at].following = s.sides[side].uses
        s.sides[side].uses = at
        if at > row.start:
            read(s, variable_of(side))
    return total


@inline
def watch(s: Ref[Search], at: int) -> None:
    watched = s.sides[opposite(s.literals[at].side)]
    s.literals[at].following = watched.watches
    watched.watches = at


@hot
def store_clause(s: Ref[Search], glue: int, step: int) -> int:
    """Of the items, of which the first two are watched."""
    counts = s.counts
    number = counts.deleted_clause
    if number == NONE:
        number = counts.clauses
        counts.clauses += 1
    else:
        counts.deleted_clause = s.clauses[number].start
    clause = s.clauses[number]
    clause.step = step
    clause.start = counts.literals
    clause.size = counts.items
    clause.glue = glue
    clause.lives = 1
    for i in range(counts.items):
        literal = s.literals[counts.literals]
        literal.side = s.items[i].side
        literal.bound = s.items[i].number
        literal.clause = number
        if is_minus(literal.side):
            read(s, variable_of(literal.side))
        counts.literals += 1
    watch(s, clause.start)
    watch(s, clause.start + 1)
    counts.ticks += 4 + counts.items
    return number


@hot
def refute_by(s: Ref[Search], step: int) -> None:
    """A step of the log contradicts the facts."""
    s.counts.is_refuted = True
    log_step(s, FACT, 0)
    log_entry(s, HINT, 0, step)


@hot
def require(s: Ref[Search], cause: int) -> None:
    """Add the clause of the items. Its `cause` goes to the log."""
    counts = s.counts
    step = log_step(s, GIVEN, cause)
    log_items(s)
    undecided = 0
    for i in range(counts.items):
        side = s.items[i].side
        bound = s.items[i].number
        if is_true(s, side, bound):
            return
        if not is_false(s, side, bound):
            s.items[undecided].side = side
            s.items[undecided].number = bound
            undecided += 1
    counts.items = undecided
    if undecided == 0:
        refute_by(s, step)
    elif undecided == 1:
        add_fact(s, s.items[0].side, s.items[0].number, step)
    else:
        _mention(s, store_clause(s, 0, step))


@inline
def _mention(s: Ref[Search], clause: int) -> None:
    """Have the draft heed the clause of the items."""
    counts = s.counts
    holds = False
    for i in range(counts.items):
        side = s.items[i].side
        s.mentions[counts.mentions].clause = clause
        s.mentions[counts.mentions].following = s.sides[side].mentions
        s.sides[side].mentions = counts.mentions
        counts.mentions += 1
        holds |= drafted(s, side) >= s.items[i].number
    if not holds:
        suspect(s, s.items[0].side)


@inline
def require_at_most(s: Ref[Search], variable: int, most: int, cause: int) -> None:
    begin_items(s)
    add_literal(s, minus(variable), -most)
    require(s, cause)
