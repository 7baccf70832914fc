"""One step of a large neighbourhood search: keep an assignment except in a ball of agents, and search there briefly."""

from typing import NamedTuple

from fairorient.core.market import NOBODY, Market
from fairorient.engines.general.constraints import Encoding, true_at
from fairorient.engines.general.incidence import Incidence
from fairorient.engines.general.search.decisions import chance
from fairorient.engines.general.search.loop import assume, come_to_rest, follow_draft, restart_if_due
from fairorient.engines.general.search.state import (
    CORE,
    FACT_LEVEL,
    FOUND,
    GOES_ON,
    NEEDS_ROOM,
    NONE,
    Search,
    high,
    is_false,
    is_true,
    minus,
    opposite,
    plus,
)
from fairorient.engines.general.search.trail import backtrack, redraft
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref, ref

_CONFLICTS = 60
_GROWTH = 1.03
_SHRINKING = 0.93
_TRIES_FOR_A_COSTLY_GOOD = 30
_FEWEST_GOODS = 6.0


class Gauge(Record):
    goods: float  # how many a ball is to have
    ball: int  # the number of the last one


class Balls(NamedTuple):
    gauge: Gauge
    #: By good and by agent: the last ball that had it.
    good_in: Ids
    agent_in: Ids
    frontier: Ids


@inline
def _below(s: Ref[Search], bound: int) -> int:
    return min(int(chance(s) * bound), bound - 1)


@inline
def _centre(s: Ref[Search], market: Ref[Market], takers: Ids) -> int:
    good = 0
    for _ in range(_TRIES_FOR_A_COSTLY_GOOD):
        good = _below(s, market.m)
        if takers[good] == NOBODY or market.price[takers[good]] > 0:
            break
    return good


@inline
def _reach(market: Ref[Market], b: Ref[Balls], good: int, waiting: int) -> int:
    b.good_in[good] = b.gauge.ball
    for end in range(market.first[good], market.first[good + 1]):
        if market.value[end] and b.agent_in[market.agent[end]] != b.gauge.ball:
            b.agent_in[market.agent[end]] = b.gauge.ball
            b.frontier[waiting] = market.agent[end]
            waiting += 1
    return waiting


@hot
def _grow_ball(s: Ref[Search], market: Ref[Market], at: Ref[Incidence], b: Ref[Balls], centre: int) -> None:
    """At random, by the goods of agents that it has reached. Of a hub it takes only some."""
    b.gauge.ball += 1
    waiting = _reach(market, b, centre, 0)
    left = int(b.gauge.goods)
    while waiting and left > 0:
        place = _below(s, min(waiting, 4))
        agent = b.frontier[place]
        waiting -= 1
        for i in range(place, waiting):
            b.frontier[i] = b.frontier[i + 1]
        start = at.first_open[agent]
        stop = at.first_open[agent + 1]
        share = 0.5 * b.gauge.goods / max(stop - start, 1)
        for i in range(start, stop):
            if b.good_in[at.good[at.open[i]]] != b.gauge.ball and chance(s) < share:
                waiting = _reach(market, b, at.good[at.open[i]], waiting)
                left -= 1


@hot
def _keep_the_rest(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], b: Ref[Balls], takers: Ids) -> int:
    """Draft the takers, and assume those outside the ball."""
    for good in range(market.m):
        for end in range(market.first[good], market.first[good + 1]):
            side = e.takes[end] + 0
            if side == NONE:
                continue
            if takers[good] != end:
                side = opposite(side)
            if is_false(s, side, true_at(side)) or is_true(s, side, true_at(side)):
                continue
            if b.good_in[good] == b.gauge.ball:
                redraft(s, side, true_at(side))
            else:
                assume(s, side, true_at(side))
    s.counts.ticks += market.m
    return come_to_rest(s)


@inline
def _ask_for_change(s: Ref[Search], market: Ref[Market], e: Ref[Encoding], takers: Ids, centre: int) -> int:
    """For a lower cost, or else for another owner of the centre at no higher one."""
    if chance(s) < 0.5:
        return assume(s, minus(e.outline.cost), 1 - high(s, plus(e.outline.cost)))
    end = market.first[centre] + _below(s, market.first[centre + 1] - market.first[centre])
    side = e.takes[end] + 0
    if side == NONE:
        return CORE
    if takers[centre] == end:
        side = opposite(side)
    return assume(s, side, true_at(side))


@hot
def _search_ball(
    s: Ref[Search], market: Ref[Market], at: Ref[Incidence], e: Ref[Encoding], b: Ref[Balls], takers: Ids
) -> int:
    counts = s.counts
    backtrack(s, FACT_LEVEL)
    status = come_to_rest(s)
    if status != GOES_ON:
        return status
    centre = _centre(s, market, takers)
    _grow_ball(s, market, at, b, centre)
    status = _keep_the_rest(s, market, e, b, takers)
    if status == GOES_ON:
        status = _ask_for_change(s, market, e, takers, centre)
    if status == GOES_ON:
        status = come_to_rest(s)
    for variable in range(counts.free):
        if not s.variables[variable].is_boolean and variable < e.outline.first_extra:
            redraft(s, plus(variable), s.low[plus(variable)])
    most_conflicts = counts.conflicts + _CONFLICTS
    while status == GOES_ON and counts.level > FACT_LEVEL and counts.conflicts < most_conflicts:
        restart_if_due(s)
        status = follow_draft(s)
        if status == GOES_ON:
            status = come_to_rest(s)
    if status == GOES_ON:
        b.gauge.goods *= _SHRINKING
    elif status == CORE:
        b.gauge.goods *= _GROWTH
    b.gauge.goods = min(max(b.gauge.goods, _FEWEST_GOODS), market.m + 1.0)
    return status


@kernel
def search_balls(
    search: Search, whole: Market, incidence: Incidence, encoding: Encoding, balls: Balls, takers: Ids, until: int
) -> int:
    """The cost's upper bound is that of the takers. Returns FOUND, NEEDS_ROOM or GOES_ON."""
    s = ref(search)
    while s.counts.ticks < until and not s.counts.is_refuted:
        status = _search_ball(s, ref(whole), ref(incidence), ref(encoding), ref(balls), takers)
        if status == FOUND or status == NEEDS_ROOM:
            return status
        s.counts.ticks += 10
    return GOES_ON
