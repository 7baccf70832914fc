"""Branch and bound over the goods in their order, for every goal. It can pause at any node.

It looks for an orientation that costs at most the *ceiling*. For the least charity the ceiling starts at a lower bound
and grows by one until something is found. For the other costs it falls with each find.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of
from fairorient.core.rules import OWN_ZERO
from fairorient.engines.graph.tiny.payments import Payments, raise_payments
from fairorient.engines.graph.tiny.state import Tiny, close_hopeless_ends, decide, empty_state, lay_out, undo
from fairorient.runtime.bits import bit_of, lowest_bit, without_lowest
from fairorient.runtime.jit import CHECKED, Flags, Ints, Rows, hot, inline, inner
from fairorient.runtime.records import Record, Records, single
from fairorient.runtime.refs import Ref

#: What a search is for. LIST is for every fair orientation, and WELFARE for the least loss.
LEAST_CHARITY, EXISTS, COUNT, LIST, WELFARE, SUBSIDY = range(6)
PURPOSES = {"charity": LEAST_CHARITY, "exists": EXISTS, "count": COUNT, "welfare": WELFARE, "subsidy": SUBSIDY}
PAUSED, FULL, DONE = range(3)

# Closing ends may take a pass for each good.
_MOST_GOODS_FOR_CLOSING = 2000


class Level(Record):
    """One good's place in the search."""

    good: int  # its position in the instance
    weight: int  # by which the goods are sorted
    first: int  # the side to try first
    tried: int  # how many of the two sides, and then charity
    side: int
    cost_before: int
    # For the least charity and for existence:
    closed: int  # how many goods from this one on have no open end
    burdens: int  # how many others are chores to both their ends, who each can bear one at most
    bearers: int  # those ends' agents, as bits


class Cursor(Record):
    depth: int  # how many goods are decided, or -1 when all is searched
    branch: int  # no orientation was found yet with the present sides of the goods up to and including this one
    nodes: int
    nodes_at_find: int
    cost: int
    ceiling: int
    found: int
    listed: int


class Search(NamedTuple):
    t: Tiny
    purpose: int
    levels: Records[Level]  # by good, and one more
    cursor: Cursor
    payments: Payments
    #: Orientations, one after another: those listed, or else the last one found.
    finds: Flags
    room: int


_LEVEL = Level.dtype
_CURSOR = Cursor.dtype


@inner
def new_search(n: int, m: int, isolated: int, rule: int, purpose: int, heaviest_path: int) -> Search:
    """`begin` must come next."""
    by_agent: Ints = np.zeros(2 * n, np.int64)
    return Search(
        t=empty_state(n, m, rule),
        purpose=purpose,
        levels=np.empty(m + 1, _LEVEL),
        cursor=single(_CURSOR),
        payments=Payments(isolated=isolated, heaviest_path=heaviest_path, paid=by_agent[:n], known_to=by_agent[n:]),
        finds=np.empty(m, np.int8),
        room=1,
    )


@inline
def _bears_one_chore(t: Ref[Tiny], at: int) -> bool:
    """Whether an end minds its item, and has no good that could make up for a second such in a stranger's eyes."""
    agent = t.agents[t.ends[at].agent]
    return t.ends[at].value < 0 and agent.potential == 0 and agent.strangers > 0


@inline
def _look_ahead(t: Ref[Tiny], levels: Records[Level]) -> None:
    levels[t.m].closed = 0
    levels[t.m].burdens = 0
    levels[t.m].bearers = 0
    for e in range(t.m - 1, -1, -1):
        bearers = 0
        is_burden = t.totals.has_chores and t.n < 64
        is_closed = True
        for at in range(end_of(e, 0), end_of(e + 1, 0)):
            if t.ends[at].open:
                is_closed = False
                is_burden = is_burden and _bears_one_chore(t, at)
                bearers |= bit_of(t.ends[at].agent)
        level = levels[e]
        level.closed = levels[e + 1].closed + is_closed
        level.burdens = levels[e + 1].burdens + (is_burden and not is_closed)
        level.bearers = levels[e + 1].bearers | (bearers if is_burden else 0)


@inline
def _still_to_donate(s: Ref[Search], depth: int) -> int:
    """A lower bound for the goods from a level on: the closed ones, and the burdens that find no free bearer."""
    t = s.t
    level = s.levels[depth]
    excess = level.burdens
    bearers = level.bearers
    while bearers and excess:
        agent = t.agents[lowest_bit(bearers)]
        bearers = without_lowest(bearers)
        excess -= agent.held == 0 if t.rule & OWN_ZERO else agent.potential == 0
    return level.closed + excess


@hot
def begin(s: Ref[Search], goods: Rows, ceiling: int) -> None:
    """`goods` are rows (u, v, value to u, value to v), in the order in which they are to be decided."""
    lay_out(s.t, goods, s.payments.isolated)
    if s.purpose != SUBSIDY and s.t.m <= _MOST_GOODS_FOR_CLOSING:
        close_hopeless_ends(s.t)
    for e in range(s.t.m):
        s.levels[e].tried = 0
        s.levels[e].first = int(goods[e, 3] > goods[e, 2])
    cursor = s.cursor
    cursor.depth = 0
    cursor.branch = -1
    cursor.nodes = 0
    cursor.cost = 0
    cursor.found = 0
    cursor.ceiling = ceiling
    if s.purpose <= EXISTS:
        _look_ahead(s.t, s.levels)
    if s.purpose == LEAST_CHARITY:
        cursor.ceiling = _still_to_donate(s, 0)


@inline
def _needier_side(t: Ref[Tiny], e: int) -> int:
    """The side with less to spare; but a chore goes to an end that does not mind it, or else has more to spare."""
    first = t.ends[end_of(e, 0)]
    second = t.ends[end_of(e, 1)]
    u = t.agents[first.agent]
    v = t.agents[second.agent]
    if first.value < 0 and second.value < 0:
        return int(v.potential + second.value > u.potential + first.value)
    if first.value < 0 or second.value < 0:
        return int(first.value < 0)
    return int(v.potential - v.highest_load < u.potential - u.highest_load)


@inline
def _side_that_saves_payments(t: Ref[Tiny], e: int) -> int:
    """The one that values the good more, or else is the poorer."""
    first = t.ends[end_of(e, 0)]
    second = t.ends[end_of(e, 1)]
    if first.value != second.value:
        return int(second.value > first.value)
    return int((t.agents[second.agent].potential < t.agents[first.agent].potential) == (first.value > 0))


@inline
def _back_up(s: Ref[Search]) -> None:
    cursor = s.cursor
    s.levels[cursor.depth].tried = 0
    if cursor.depth == 0 and s.purpose == LEAST_CHARITY:
        cursor.ceiling += 1
        return
    cursor.depth -= 1
    cursor.branch = min(cursor.branch, cursor.depth)
    if cursor.depth >= 0:
        undo(s.t, cursor.depth, s.levels[cursor.depth].side)
        cursor.cost = s.levels[cursor.depth].cost_before


@inline
def _cost_with(s: Ref[Search], e: int) -> int:
    """The cost so far, now that a good is decided."""
    cursor = s.cursor
    side = s.levels[e].side
    if side == CHARITY:
        return cursor.cost + 1
    if s.purpose == WELFARE and s.t.ends[end_of(e, 0)].agent != s.t.ends[end_of(e, 1)].agent:
        return cursor.cost + max(0, s.t.ends[end_of(e, 1 - side)].value - s.t.ends[end_of(e, side)].value)
    if s.purpose != SUBSIDY:
        return cursor.cost
    if s.levels[e].tried == 2:
        # The payments are those of the first side's subtree, and may be too high for this one.
        for v in range(s.t.n):
            s.payments.paid[v] = 0
    cursor.nodes += s.t.n // 2
    return raise_payments(s.t, s.payments, cursor.ceiling)


@inline
def _try_next_side(s: Ref[Search]) -> None:
    cursor = s.cursor
    e = cursor.depth
    level = s.levels[e]
    if level.tried == 0 and s.purpose <= EXISTS:
        level.first = _needier_side(s.t, e)
    elif level.tried == 0 and s.purpose == SUBSIDY:
        level.first = _side_that_saves_payments(s.t, e)
    level.side = CHARITY if level.tried == 2 else level.first ^ level.tried
    level.tried += 1
    if level.side == CHARITY:
        if cursor.cost + 1 + s.levels[e + 1].closed > cursor.ceiling:
            return
    elif cursor.cost > cursor.ceiling or not s.t.ends[end_of(e, level.side)].open:
        return
    cursor.nodes += 1
    if decide(s.t, e, level.side) or s.purpose == SUBSIDY:
        cost = _cost_with(s, e)
        ahead = _still_to_donate(s, e + 1) if s.purpose <= EXISTS else 0
        if cost + ahead <= cursor.ceiling:
            level.cost_before = cursor.cost
            cursor.cost = cost
            cursor.depth += 1
            return
    undo(s.t, e, level.side)


@inline
def _note_find(s: Ref[Search]) -> None:
    cursor = s.cursor
    if s.purpose != COUNT or cursor.found == 0:
        for e in range(s.t.m):
            s.finds[cursor.listed * s.t.m + e] = s.levels[e].side
    cursor.found += 1
    cursor.listed += s.purpose == LIST
    cursor.branch = s.t.m
    cursor.nodes_at_find = cursor.nodes
    if s.purpose not in (COUNT, LIST):
        cursor.ceiling = cursor.cost - 1


@hot
def search(s: Ref[Search], nodes: int) -> int:
    """Go on for about so many nodes. It pauses only below its `branch`."""
    cursor = s.cursor
    deadline = cursor.nodes + nodes
    choices = 3 if s.purpose == LEAST_CHARITY else 2
    while cursor.depth >= 0:
        if cursor.depth == s.t.m:
            _note_find(s)
            if s.purpose <= EXISTS:
                break
            _back_up(s)
            if cursor.listed == s.room:
                return FULL
        elif cursor.nodes >= deadline and cursor.depth > cursor.branch:
            return PAUSED
        elif s.levels[cursor.depth].tried == choices:
            _back_up(s)
        else:
            _try_next_side(s)
    return DONE


@hot
def redirect(s: Ref[Search], sides: Flags, is_possible: bool) -> None:
    """After a pause: head straight for a fair orientation that continues the branch, or leave it if there is none."""
    cursor = s.cursor
    length = cursor.branch + 1
    if CHECKED:
        assert length <= cursor.depth < s.t.m
    while cursor.depth > length:
        _back_up(s)
    s.levels[length].tried = 0 if is_possible else 2
    cursor.nodes_at_find = cursor.nodes
    if is_possible:
        for e in range(length, s.t.m):
            s.levels[e].first = sides[e]
