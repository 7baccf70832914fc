"""Minimising a sum by cores: the OLL rule of MaxSAT, with weights.

The cost is kept as `lower`, plus what each *summand* is above its base, times its weight. The search wishes for each
summand to stay at its base. A core is a set of summands that cannot all do so. Their least weight is then added to
`lower` and taken off each, and goes to a new summand: how many of them are above their bases, with a base of 1.

A *round* looks for cores until the draft holds. New summands wait for the next round, which keeps cores disjoint and so
small. Light summands wait until the heavier ones are settled.
"""

from typing import NamedTuple

from fairorient.engines.general.search.decisions import decide_most_active
from fairorient.engines.general.search.log import FACT, HINT, LITERAL, SPLIT, log_entry, log_reason, log_step
from fairorient.engines.general.search.loop import assume, come_to_rest, search
from fairorient.engines.general.search.program import (
    FIRST_RESTART,
    add_literal,
    add_term,
    begin_items,
    new_boolean,
    new_sum,
    refute_by,
    require,
    store_clause,
)
from fairorient.engines.general.search.state import (
    ASSUMED,
    ASSUMPTION_LEVEL,
    CORE,
    DECIDED,
    FACT_LEVEL,
    GOES_ON,
    NEEDS_ROOM,
    NONE,
    REFUTED,
    Item,
    Search,
    by_row,
    drafted,
    has_room,
    high,
    is_false,
    is_true,
    minus,
    opposite,
    plus,
)
from fairorient.engines.general.search.trail import add_fact, backtrack, open_level, suspect, tighten
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref

#: As the cause of a given clause: it holds by the definition of a Boolean, or in every solution below the ceiling.
BY_SPLIT = -1

_PROBE_CONFLICTS = 30
_PROBE_TICKS = 100_000
_LARGEST_CORE_TO_MINIMISE = 100
# The next round takes in the summands that weigh at least this part of the heaviest one that waits.
_STRATUM = 2
_FIRST_PATIENCE = 200
_PATIENCE_GROWTH = 4
_TICKS_BETWEEN_LOOKS = 30_000
_EVENTS_PER_WISH_GIVEN_UP = 200


class Summand(Record):
    weight: int
    base: int


class Tally(Record):
    lower: int
    ceiling: int  # only solutions that cost this much or less are of interest
    stratum: int  # lighter summands wait
    members: int  # of the core at hand
    cores: int
    patience: int  # how many conflicts one core may take
    impatient_at: int
    has_given_up: bool


class Cores(NamedTuple):
    tally: Tally
    summands: Records[Summand]  # by side
    members: Records[Item]  # the literals of the core's clause


@inline
def _wish(s: Ref[Search], c: Ref[Cores], side: int) -> None:
    s.sides[opposite(side)].is_wished = True
    s.sides[opposite(side)].wish = -c.summands[side].base
    if drafted(s, side) > c.summands[side].base:
        suspect(s, opposite(side))


@inline
def _catch_up(s: Ref[Search], c: Ref[Cores], side: int) -> None:
    """Count what the facts have added to a summand."""
    summand = c.summands[side]
    c.tally.lower += summand.weight * (s.sides[side].fact - summand.base)
    summand.base = s.sides[side].fact
    s.sides[opposite(side)].wish = -summand.base


@hot
def begin_cores(s: Ref[Search], c: Ref[Cores], cost: int, ceiling: int) -> None:
    row = s.rows[s.variables[cost].row]
    c.tally.lower = -row.limit
    c.tally.ceiling = ceiling
    c.tally.stratum = 1
    c.tally.patience = _FIRST_PATIENCE
    for at in range(row.start + 1, row.stop):
        c.summands[s.terms[at].side].weight = s.terms[at].weight
        c.tally.stratum = max(c.tally.stratum, s.terms[at].weight + 1)
    open_round(s, c)


@hot
def open_round(s: Ref[Search], c: Ref[Cores]) -> bool:
    """Wish for the summands that are due. False if none was waiting."""
    backtrack(s, FACT_LEVEL)
    if c.tally.has_given_up:
        c.tally.patience = min(_PATIENCE_GROWTH * c.tally.patience, 1 << 40)
    c.tally.has_given_up = False
    c.tally.impatient_at = s.counts.conflicts + c.tally.patience
    heaviest = 0
    for side in range(2 * s.counts.variables):
        if c.summands[side].weight:
            _catch_up(s, c, side)
            if drafted(s, side) > c.summands[side].base and not s.sides[opposite(side)].is_wished:
                heaviest = max(heaviest, c.summands[side].weight)
    if heaviest < c.tally.stratum:
        c.tally.stratum = max(1, heaviest // _STRATUM)
    for side in range(2 * s.counts.variables):
        if c.summands[side].weight >= c.tally.stratum:
            _wish(s, c, side)
    s.counts.ticks += s.counts.variables
    return heaviest > 0


@hot
def harden(s: Ref[Search], c: Ref[Cores]) -> None:
    """No summand can rise by more than the ceiling leaves. A log would not show why."""
    left = c.tally.ceiling - c.tally.lower
    for side in range(2 * s.counts.variables):
        summand = c.summands[side]
        if summand.weight > left >= 0 and has_room(s, 0, 0, 1, 1):
            begin_items(s)
            add_literal(s, opposite(side), -summand.base)
            require(s, BY_SPLIT)


@inline
def _keep_core(s: Ref[Search], c: Ref[Cores]) -> None:
    c.tally.members = s.counts.items
    for i in range(s.counts.items):
        c.members[i].side = s.items[i].side
        c.members[i].number = s.items[i].number


@hot
def _probe(s: Ref[Search], c: Ref[Cores], skipped: int) -> int:
    """Assume all members but one away, and search briefly among the variables of the recent conflicts."""
    counts = s.counts
    most_conflicts = counts.conflicts + _PROBE_CONFLICTS
    backtrack(s, FACT_LEVEL)
    status = come_to_rest(s)
    while status == GOES_ON and counts.conflicts < most_conflicts:
        if counts.level == FACT_LEVEL:
            open_level(s)
            for i in range(c.tally.members):
                if i != skipped and status == GOES_ON:
                    status = assume(s, opposite(c.members[i].side), 1 - c.members[i].number)
        elif not decide_most_active(s):
            break
        if status == GOES_ON:
            status = come_to_rest(s)
    return status


@hot
def _minimise_core(s: Ref[Search], c: Ref[Cores]) -> int:
    """By deletion. Returns the step of the core."""
    step = s.counts.core_step
    until = s.counts.ticks + _PROBE_TICKS
    untried = c.tally.members
    while 1 < c.tally.members <= _LARGEST_CORE_TO_MINIMISE and untried and s.counts.ticks < until:
        untried -= 1
        if _probe(s, c, untried) == CORE:
            step = s.counts.core_step
            untried = _keep_shared(s, c, untried)
    backtrack(s, FACT_LEVEL)
    return step


@inline
def _keep_shared(s: Ref[Search], c: Ref[Cores], untried: int) -> int:
    """Keep the members that are among the items, in their order. Returns how many of those are untried."""
    kept = 0
    still_untried = 0
    for i in range(c.tally.members):
        for j in range(s.counts.items):
            if s.items[j].side == c.members[i].side:
                c.members[kept].side = s.items[j].side
                c.members[kept].number = s.items[j].number
                kept += 1
                still_untried += i < untried
                break
    c.tally.members = kept
    return still_untried


@hot
def _take_first_unit(s: Ref[Search], c: Ref[Cores], i: int, weight: int) -> None:
    """Take some weight off a member. It becomes a side whose rise by 1 says that the summand is above its base.

    If the summand can rise further, that is a new Boolean, and the rest becomes a summand of its own.
    The member's `weight` is then the step that defines the Boolean.
    """
    side = c.members[i].side
    c.members[i].weight = NONE
    base = c.summands[side].base
    c.summands[side].weight -= weight
    s.sides[opposite(side)].is_wished = c.summands[side].weight >= c.tally.stratum
    if high(s, side) <= base + 1:
        return
    above = new_boolean(s, int(drafted(s, side) > base))
    split = log_step(s, SPLIT, above)
    log_entry(s, LITERAL, side, base + 1)
    begin_items(s)
    add_literal(s, opposite(side), -base)
    add_literal(s, plus(above), 1)
    require(s, BY_SPLIT)
    begin_items(s)
    add_term(s, side, 1)
    add_term(s, minus(above), 1)
    rest = new_sum(s)
    log_step(s, FACT, 0)
    log_entry(s, LITERAL, plus(rest), base)
    log_entry(s, HINT, 0, by_row(rest))
    log_entry(s, HINT, 0, split)
    tighten(s, plus(rest), base, DECIDED)
    c.summands[plus(rest)].weight = weight
    c.summands[plus(rest)].base = base
    c.members[i].side = plus(above)
    c.members[i].weight = split


@hot
def _relax(s: Ref[Search], c: Ref[Cores], step: int) -> None:
    """Use the core up. Propagation is at rest at level 0."""
    begin_items(s)
    weight = 0
    is_stale = False
    for i in range(c.tally.members):
        member = c.members[i]
        is_stale |= s.sides[member.side].fact > c.summands[member.side].base
        _catch_up(s, c, member.side)
        if not is_false(s, member.side, member.number):
            add_literal(s, member.side, member.number)
            weight = min(weight, c.summands[member.side].weight) if weight else c.summands[member.side].weight
    if is_stale:
        return
    _keep_core(s, c)
    if s.counts.items == 0:
        refute_by(s, step)
        return
    if s.counts.items == 1:
        add_fact(s, c.members[0].side, c.members[0].number, step)
        _catch_up(s, c, c.members[0].side)
        return
    clause = store_clause(s, 1, step)
    for i in range(c.tally.members):
        _take_first_unit(s, c, i, weight)
    begin_items(s)
    for i in range(c.tally.members):
        add_term(s, c.members[i].side, 1)
        s.counts.constant -= s.low[c.members[i].side]
    count = new_sum(s)
    log_step(s, FACT, 0)
    log_entry(s, LITERAL, plus(count), 1)
    log_entry(s, HINT, 0, by_row(count))
    for i in range(c.tally.members):
        if c.members[i].weight != NONE:
            log_entry(s, HINT, 0, c.members[i].weight)
    log_reason(s, clause)
    if not is_true(s, plus(count), 1):
        tighten(s, plus(count), 1, DECIDED)
    c.summands[plus(count)].weight = weight
    c.summands[plus(count)].base = 1
    c.tally.lower += weight
    c.tally.cores += 1


@hot
def _give_up_wishes(s: Ref[Search], c: Ref[Cores]) -> None:
    """Leave some assumed wishes to the next round, so that this one finds easier cores and ends with a solution."""
    counts = s.counts
    backtrack(s, ASSUMPTION_LEVEL)
    c.tally.impatient_at = counts.conflicts + c.tally.patience // 4
    if counts.level == FACT_LEVEL:
        return
    left = 1 + (counts.events - s.levels[ASSUMPTION_LEVEL].events) // _EVENTS_PER_WISH_GIVEN_UP
    for at in range(counts.events - 1, s.levels[ASSUMPTION_LEVEL].events - 1, -1):
        if left and s.events[at].reason == ASSUMED:
            left -= 1
            s.sides[s.events[at].side].is_wished = False
            c.tally.has_given_up = True
    backtrack(s, FACT_LEVEL)


@hot
def minimise(s: Ref[Search], c: Ref[Cores], until: int) -> int:
    """Go on until a round ends with a draft that is FOUND, or nothing is left below the ceiling."""
    counts = s.counts
    while c.tally.lower <= c.tally.ceiling:
        if c.tally.members:
            status = come_to_rest(s)
            if status != GOES_ON:
                return status
            size = c.tally.members
            if not has_room(s, 2 * size + 1, 4 * size, size + 1, 3 * size):
                return NEEDS_ROOM
            _relax(s, c, counts.core_step)
            c.tally.members = 0
            counts.restarts = 0
            counts.next_restart = counts.conflicts + FIRST_RESTART
            continue
        status = search(s, min(until, counts.ticks + _TICKS_BETWEEN_LOOKS))
        if status == GOES_ON and counts.conflicts > c.tally.impatient_at:
            _give_up_wishes(s, c)
        if status == GOES_ON and counts.ticks < until:
            continue
        if status != CORE:
            return status
        c.tally.impatient_at = counts.conflicts + c.tally.patience
        _keep_core(s, c)
        counts.core_step = _minimise_core(s, c)
    return REFUTED
