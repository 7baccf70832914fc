"""A market as a program for the general search. This is the one statement of the notions for solvers.

Each open end has a literal, that it takes its good. Each agent has the sum `deficit`, which is minus its revenue.
A *view* is what a judge makes of one holder's bundle: a sum for its envy, and clauses that tie that to the items which
could be dropped. A program may have only some of the views. It is then a relaxation, and `broken_views` lists those
that an assignment does not meet.
"""

from typing import NamedTuple

from fairorient.core.market import NOBODY, Market
from fairorient.core.rules import EF, OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.general.incidence import Incidence, end_at
from fairorient.engines.general.search.program import (
    add_literal,
    add_term,
    begin_items,
    new_boolean,
    new_sum,
    new_variable,
    require,
    require_at_most,
)
from fairorient.engines.general.search.state import NONE, Item, Search, drafted, has_room, minus, opposite, plus
from fairorient.runtime.jit import Ids, hot, inline
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref

#: Why a clause is given. `cause_of` packs that with whom it concerns.
ONE_OWNER, VIEW, FLOOR, PROP1, NO_DEBT, HIGHEST_PAYMENT, CEILING, OTHER = range(8)
CAUSES = 8
MOST_CONDITIONS = 16

# Up to so many of a holder's items that are worthless to the judge get a clause each. More are counted by a sum.
_FEW_WORTHLESS = 8
# The clauses of "up to one item" grow with the square of the items. Beyond this many only the broken one is added.
MOST_ITEMS_FOR_ALL_CLAUSES = 150


class Names(Record):
    """An agent's variables."""

    deficit: int
    held: int  # how many goods it holds, or NONE while no view has needed that
    payment: int


class Outline(Record):
    cost: int
    highest_payment: int
    first_extra: int
    drops: int
    seen: int


class Encoding(NamedTuple):
    outline: Outline
    #: By end: the side that is at its upper bound if the end takes its good, or NONE if it is closed.
    takes: Ids
    names: Records[Names]
    #: The items that the view at hand lets the judge drop: the side that says so, and the relief as `weight`.
    drops: Records[Item]
    #: For each item that the judge values: the side that says that the holder has it.
    seen: Ids


@inline
def cause_of(market: Ref[Market], kind: int, condition: int, judge: int, holder: int) -> int:
    return kind + CAUSES * (condition + MOST_CONDITIONS * (holder + 1 + (market.n + 1) * judge))


@inline
def true_at(side: int) -> int:
    """The upper bound of a side of a Boolean."""
    return 1 - (side & 1)


@inline
def _add_truth(s: Ref[Search], side: int) -> None:
    add_literal(s, side, true_at(side))


@inline
def _add_indicator(s: Ref[Search], side: int, weight: int) -> None:
    """A term that is worth the weight if a Boolean's side is at its upper bound, and else 0."""
    add_term(s, side, weight)
    s.counts.constant += weight * (side & 1)


@inline
def _options(market: Ref[Market], good: int) -> int:
    options = 0
    for end in range(market.first[good], market.first[good + 1]):
        options += market.open[end]
    return options


@hot
def add_choices(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], takers: Ids) -> None:
    """The Booleans, drafted as the takers say. Two ends of which one must take their good share a Boolean."""
    for good in range(market.m):
        shares = _options(market, good) == 2 and not market.may_donate[good]
        earlier = NONE
        for end in range(market.first[good], market.first[good + 1]):
            if not market.open[end]:
                e.takes[end] = NONE
            elif shares and earlier != NONE:
                e.takes[end] = opposite(earlier)
            else:
                earlier = plus(new_boolean(s, int(takers[good] == end)))
                e.takes[end] = earlier


@hot
def add_payments(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], most: int) -> None:
    for agent in range(market.n):
        e.names[agent].payment = new_variable(s, 0, most, 0)
    e.outline.highest_payment = new_variable(s, 0, most, 0)


@inline
def _count_takers(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], good: int, sign: int) -> int:
    """A sum for how many ends take the good, or with a sign of -1 for 1 less that."""
    begin_items(s)
    s.counts.constant = int(sign < 0)
    for end in range(market.first[good], market.first[good + 1]):
        if market.open[end]:
            _add_indicator(s, e.takes[end], sign)
    return new_sum(s)


@inline
def _at_most_one_owner(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], good: int) -> int:
    """Returns the sum that says whether the good is donated, or NONE if it has no such."""
    options = _options(market, good)
    if options == 2 and not market.may_donate[good]:
        return NONE
    cause = cause_of(market, ONE_OWNER, 0, good, NOBODY)
    if options > 1:
        require_at_most(s, _count_takers(s, market, e, good, 1), 1, cause)
    donated = _count_takers(s, market, e, good, -1)
    begin_items(s)
    add_literal(s, plus(donated), 0)
    require(s, cause)
    if not market.may_donate[good]:
        require_at_most(s, donated, 0, cause)
    return donated


@hot
def add_goods(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], pays: bool) -> None:
    """Each good has one owner at most, and the cost is that of donations, prices and payments."""
    donations = 0
    for good in range(market.m):
        donated = _at_most_one_owner(s, market, e, good)
        if market.may_donate[good]:
            e.drops[donations].side = plus(donated)
            donations += 1
    begin_items(s)
    for i in range(donations):
        add_term(s, e.drops[i].side, 1)
    for good in range(market.m):
        _add_prices(s, market, e, good)
    if pays:
        for agent in range(market.n):
            add_term(s, plus(e.names[agent].payment), 1)
        add_term(s, plus(e.outline.highest_payment), market.outsiders)
    for variable in range(e.outline.first_extra, s.counts.free):
        add_term(s, plus(variable), 1)
    e.outline.cost = new_sum(s)


@inline
def _add_prices(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], good: int) -> None:
    """Of two ends that share a Boolean, the dearer has a term for the difference."""
    least = 0
    if not market.may_donate[good]:
        least = -1
        for end in range(market.first[good], market.first[good + 1]):
            if market.open[end] and (least < 0 or market.price[end] < least):
                least = market.price[end]
    s.counts.constant += max(least, 0)
    for end in range(market.first[good], market.first[good + 1]):
        if market.open[end]:
            _add_indicator(s, e.takes[end], market.price[end] - least)


@hot
def add_agents(s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding]) -> None:
    for agent in range(market.n):
        begin_items(s)
        s.counts.constant = -market.base[agent]
        for i in range(at.first_cared[agent], at.first_cared[agent + 1]):
            if market.open[at.cared[i]]:
                _add_indicator(s, e.takes[at.cared[i]], -market.value[at.cared[i]])
        e.names[agent].deficit = new_sum(s)
        e.names[agent].held = NONE
        if market.has_floors:
            require_at_most(s, e.names[agent].deficit, -market.floor[agent], cause_of(market, FLOOR, 0, agent, NOBODY))


@inline
def _require_no_excess(s: Ref[Search], cause: int) -> None:
    """The sum of the items is 0 at most."""
    require_at_most(s, new_sum(s), 0, cause)


@hot
def add_highest_payment(s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], agent: int) -> None:
    """Outsiders get the highest payment. An agent that sees no chores envies its payee at least for that payment."""
    cause = cause_of(market, HIGHEST_PAYMENT, 0, agent, NOBODY)
    begin_items(s)
    add_term(s, plus(e.names[agent].payment), 1)
    add_term(s, minus(e.outline.highest_payment), 1)
    _require_no_excess(s, cause)
    if market.outsiders or not at.chores[agent]:
        begin_items(s)
        add_term(s, plus(e.names[agent].deficit), 1)
        add_term(s, minus(e.names[agent].payment), 1)
        add_term(s, plus(e.outline.highest_payment), 1)
        _require_no_excess(s, cause)


@inline
def _list_drop(e: Ref[Encoding], side: int, relief: int) -> None:
    e.drops[e.outline.drops].side = side
    e.drops[e.outline.drops].weight = relief
    e.outline.drops += 1


@inline
def _see(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], mine: int, theirs: int, numerator: int) -> None:
    if mine != NONE and theirs != NONE and market.open[theirs] and market.value[mine] != 0:
        e.seen[s.counts.items] = e.takes[theirs]
        _add_indicator(s, e.takes[theirs], numerator * market.value[mine])
        if market.value[mine] > 0:
            _list_drop(e, e.takes[theirs], market.value[mine])


@hot
def _add_seen(
    s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], judge: int, holder: int, numerator: int
) -> None:
    """The terms for the holder's bundle, with its goods as drops. It goes through the shorter of two lists."""
    if at.first_cared[judge + 1] - at.first_cared[judge] <= at.first_open[holder + 1] - at.first_open[holder]:
        for i in range(at.first_cared[judge], at.first_cared[judge + 1]):
            _see(s, market, e, at.cared[i], end_at(market, at.good[at.cared[i]], holder), numerator)
    else:
        for i in range(at.first_open[holder], at.first_open[holder + 1]):
            _see(s, market, e, end_at(market, at.good[at.open[i]], judge), at.open[i], numerator)


@hot
def _list_own_drops(market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], judge: int, rule: int) -> None:
    if at.chores[judge] or (rule & OWN_ZERO and at.worthless[judge]):
        for i in range(at.first_open[judge], at.first_open[judge + 1]):
            value = market.value[at.open[i]]
            if value < 0 or (value == 0 and rule & OWN_ZERO):
                _list_drop(e, e.takes[at.open[i]], -value)


@hot
def _up_to_one(s: Ref[Search], e: Ref[Encoding], envy: int, numerator: int, least: int, cause: int) -> None:
    """For each relief from the least up: the envy is no more than that, unless a greater relief is at hand."""
    relief = least
    if e.outline.drops > MOST_ITEMS_FOR_ALL_CLAUSES:
        for i in range(e.outline.drops):
            if drafted(s, e.drops[i].side) == true_at(e.drops[i].side):
                relief = max(relief, e.drops[i].weight)
    while relief != NONE:
        begin_items(s)
        add_literal(s, minus(envy), -numerator * relief)
        following = NONE
        for i in range(e.outline.drops):
            if e.drops[i].weight > relief:
                _add_truth(s, e.drops[i].side)
                if following == NONE or e.drops[i].weight < following:
                    following = e.drops[i].weight
        require(s, cause)
        relief = NONE if e.outline.drops > MOST_ITEMS_FOR_ALL_CLAUSES else following


@inline
def _unless_absent(s: Ref[Search], side: int, envy: int, most: int, cause: int) -> None:
    begin_items(s)
    add_literal(s, minus(envy), -most)
    _add_truth(s, opposite(side))
    require(s, cause)


@hot
def _held(s: Ref[Search], at: Ref[Incidence], e: Ref[Encoding], agent: int) -> int:
    if e.names[agent].held == NONE:
        begin_items(s)
        for i in range(at.first_open[agent], at.first_open[agent + 1]):
            _add_indicator(s, e.takes[at.open[i]], 1)
        e.names[agent].held = new_sum(s)
    return e.names[agent].held


@hot
def _up_to_worthless(
    s: Ref[Search],
    market: Ref[Market],
    at: Ref[Incidence],
    e: Ref[Encoding],
    judge: int,
    holder: int,
    envy: int,
    cause: int,
) -> None:
    """There is no envy if the holder has an item that is worthless to the judge."""
    valued = e.outline.seen
    worthless = at.first_open[holder + 1] - at.first_open[holder] - valued
    if worthless <= _FEW_WORTHLESS and (valued or not worthless):
        for i in range(at.first_open[holder], at.first_open[holder + 1]):
            mine = end_at(market, at.good[at.open[i]], judge)
            if mine == NONE or market.value[mine] == 0:
                _unless_absent(s, e.takes[at.open[i]], envy, 0, cause)
        return
    count = _held(s, at, e, holder)
    if valued:
        begin_items(s)
        add_term(s, plus(count), 1)
        for i in range(valued):
            _add_indicator(s, e.seen[i], -1)
        count = new_sum(s)
    begin_items(s)
    add_literal(s, minus(envy), 0)
    add_literal(s, minus(count), 0)
    require(s, cause)


@hot
def _add_condition(
    s: Ref[Search],
    market: Ref[Market],
    at: Ref[Incidence],
    e: Ref[Encoding],
    judge: int,
    holder: int,
    number: int,
    pays: bool,
) -> None:
    condition = market.conditions[number]
    rule = condition.rule
    cause = cause_of(market, VIEW, number, judge, holder)
    e.outline.drops = 0
    begin_items(s)
    if holder != NOBODY:
        _add_seen(s, market, at, e, judge, holder, condition.numerator)
    e.outline.seen = s.counts.items
    if rule != EF:
        _list_own_drops(market, at, e, judge, rule)
    if rule != EF and not rule & OTHERS_ZERO and not at.chores[judge] and e.outline.drops <= min(1, e.outline.seen):
        return  # To drop the one good that the judge may see ends any envy.
    envy = e.names[judge].deficit
    if s.counts.items or pays:
        add_term(s, plus(envy), condition.denominator)
        if pays:
            add_term(s, plus(e.names[holder].payment), 1)
            add_term(s, minus(e.names[judge].payment), 1)
        envy = new_sum(s)
    if rule == EF:
        require_at_most(s, envy, 0, cause)
    elif rule & UP_TO_ONE:
        _up_to_one(s, e, envy, condition.numerator, 0, cause)
    elif rule & UP_TO_ANY:
        for i in range(e.outline.drops):
            _unless_absent(s, e.drops[i].side, envy, condition.numerator * e.drops[i].weight, cause)
        if rule & OTHERS_ZERO and holder != NOBODY:
            _up_to_worthless(s, market, at, e, judge, holder, envy, cause)


@inline
def _has_room_for_drops(s: Ref[Search], terms: int, drops: int, times: int) -> bool:
    squared = min(drops, MOST_ITEMS_FOR_ALL_CLAUSES) ** 2
    clauses = drops + _FEW_WORTHLESS + 2
    return has_room(s, 3 * times, times * (terms + 8), times * clauses, times * (squared + 2 * clauses))


@hot
def add_view(
    s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], judge: int, holder: int, pays: bool
) -> bool:
    """NOBODY stands for a holder with an empty bundle. False, with nothing added, if there is no room."""
    seen = 0
    terms = 0
    if holder != NOBODY:
        options = at.first_open[holder + 1] - at.first_open[holder]
        seen = min(options, at.first_cared[judge + 1] - at.first_cared[judge])
        terms = 2 * seen + options * (e.names[holder].held == NONE)
    if not _has_room_for_drops(s, terms, seen + at.chores[judge] + at.worthless[judge], len(market.conditions)):
        return False
    for number in range(len(market.conditions)):
        _add_condition(s, market, at, e, judge, holder, number, pays)
    return True


@hot
def add_prop1(s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], agent: int) -> bool:
    """Like an envy for its share, of which it may drop a good that it lacks or a chore that it has."""
    cared = at.first_cared[agent + 1] - at.first_cared[agent]
    if not _has_room_for_drops(s, 0, cared, 1):
        return False
    e.outline.drops = 0
    certain = 0
    for i in range(at.first_cared[agent], at.first_cared[agent + 1]):
        end = at.cared[i]
        if not market.open[end]:
            certain = max(certain, market.value[end])
        elif market.value[end] > 0:
            _list_drop(e, opposite(e.takes[end]), market.value[end])
        else:
            _list_drop(e, e.takes[end], -market.value[end])
    begin_items(s)
    s.counts.constant = market.share[agent]
    add_term(s, plus(e.names[agent].deficit), 1)
    _up_to_one(s, e, new_sum(s), 1, certain, cause_of(market, PROP1, 0, agent, NOBODY))
    return True


@hot
def forbid_debts(s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], most_donated: int) -> bool:
    """Where others' worthless items may be dropped. False if there is no room.

    An agent in debt envies every holder of goods that it does not value, and dropping one of those is no help. So all
    goods that only strangers can take are donated, which must not be more than is allowed.
    """
    if not has_room(s, 0, 0, market.n, market.n):
        return False
    for agent in range(market.n):
        if at.chores[agent] and at.far_goods[agent] > most_donated and s.low[minus(e.names[agent].deficit)] < 0:
            require_at_most(s, e.names[agent].deficit, 0, cause_of(market, NO_DEBT, 0, agent, NOBODY))
    return True
