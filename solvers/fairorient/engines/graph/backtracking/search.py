"""The search, over the state of `engines.tiny`. It decides the goods in their order, and can pause at any node."""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of
from fairorient.core.verification import verified_charity
from fairorient.engines.graph.backtracking.payments import Purse, raise_payments
from fairorient.engines.graph.tiny.search import LEVEL, sort_dearest_first
from fairorient.engines.graph.tiny.state import Tiny, close_hopeless_ends, decide, empty_state, lay_out, undo
from fairorient.runtime.jit import CHECKED, Flags, Ints, Rows, hot, inline, inner, kernel
from fairorient.runtime.records import Record, Records, single
from fairorient.runtime.refs import Ref, ref

#: What a search is for: the number of fair orientations, a list of them, the least loss, or the least subsidy.
COUNT, LIST, WELFARE, SUBSIDY = range(4)
PAUSED, FULL, DONE = range(3)

# Closing ends may take a pass for each good.
_MOST_GOODS_FOR_CLOSING = 2000
_NODES_AT_ONCE = 30_000


class Choice(Record):
    """One good's place in the search."""

    first: int  # the side to try first
    tried: int  # how many of the two sides
    side: int
    cost_before: int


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
    costs: Ints  # by end
    choices: Records[Choice]
    cursor: Cursor
    purse: Purse
    #: Orientations, one after another: those listed, or else the last one found.
    finds: Flags
    room: int


_CHOICE = Choice.dtype
_CURSOR = Cursor.dtype


@hot
def begin(s: Ref[Search], goods: Rows, ceiling: int) -> None:
    lay_out(s.t, goods, s.purse.isolated)
    if s.purpose != SUBSIDY and s.t.m <= _MOST_GOODS_FOR_CLOSING:
        close_hopeless_ends(s.t)
    for e in range(s.t.m):
        s.choices[e].first = int(s.costs[end_of(e, 1)] < s.costs[end_of(e, 0)])
    s.cursor.branch = -1
    s.cursor.ceiling = ceiling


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
    if cursor.depth < s.t.m:
        s.choices[cursor.depth].tried = 0
    cursor.depth -= 1
    cursor.branch = min(cursor.branch, cursor.depth)
    if cursor.depth >= 0:
        undo(s.t, cursor.depth, s.choices[cursor.depth].side)
        cursor.cost = s.choices[cursor.depth].cost_before


@inline
def _cost_with(s: Ref[Search], e: int, is_fair: bool) -> int:
    """A lower bound on the cost, now that a good is decided. It is above the ceiling for a dead end."""
    cursor = s.cursor
    if s.purpose != SUBSIDY:
        return cursor.cost + s.costs[end_of(e, s.choices[e].side)] if is_fair else cursor.ceiling + 1
    if s.choices[e].tried == 2:
        # The payments are those of the first side's subtree, and may be too high for this one.
        for v in range(s.t.n):
            s.purse.payments[v] = 0
    cursor.nodes += s.t.n // 2
    return raise_payments(s.t, s.purse, cursor.ceiling)


@inline
def _try_next_side(s: Ref[Search]) -> None:
    cursor = s.cursor
    e = cursor.depth
    choice = s.choices[e]
    if s.purpose == SUBSIDY and choice.tried == 0:
        choice.first = _side_that_saves_payments(s.t, e)
    choice.side = choice.first ^ choice.tried
    choice.tried += 1
    if cursor.cost > cursor.ceiling or not s.t.ends[end_of(e, choice.side)].open:
        return
    cursor.nodes += 1
    cost = _cost_with(s, e, decide(s.t, e, choice.side))
    if cost > cursor.ceiling:
        undo(s.t, e, choice.side)
        return
    choice.cost_before = cursor.cost
    cursor.cost = cost
    cursor.depth += 1


@inline
def _note_find(s: Ref[Search]) -> None:
    cursor = s.cursor
    if s.purpose != COUNT or cursor.found == 0:
        for e in range(s.t.m):
            s.finds[cursor.listed * s.t.m + e] = s.choices[e].side
    cursor.found += 1
    cursor.listed += s.purpose == LIST
    cursor.branch = s.t.m
    cursor.nodes_at_find = cursor.nodes
    if s.purpose in (WELFARE, SUBSIDY):
        cursor.ceiling = cursor.cost - 1


@hot
def search(s: Ref[Search], nodes: int) -> int:
    """Go on for about so many nodes. It pauses only below its `branch`."""
    cursor = s.cursor
    deadline = cursor.nodes + nodes
    while cursor.depth >= 0:
        if cursor.depth == s.t.m:
            _note_find(s)
            _back_up(s)
            if cursor.listed == s.room:
                return FULL
        elif cursor.nodes >= deadline and cursor.depth > cursor.branch:
            return PAUSED
        elif s.choices[cursor.depth].tried == 2:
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
    s.choices[length].tried = 0 if is_possible else 2
    cursor.nodes_at_find = cursor.nodes
    if is_possible:
        for e in range(length, s.t.m):
            s.choices[e].first = sides[e]


@kernel
def begin_compiled(state: Search, goods: Rows, ceiling: int) -> None:
    begin(ref(state), goods, ceiling)


@kernel
def search_compiled(state: Search, nodes: int) -> int:
    return search(ref(state), nodes)


@kernel
def redirect_compiled(state: Search, sides: Flags, is_possible: bool) -> None:
    redirect(ref(state), sides, is_possible)


@inner
def _new_search(n: int, m: int, isolated: int, rule: int, purpose: int, heaviest_path: int) -> Search:
    return Search(
        t=empty_state(n, m, rule),
        purpose=purpose,
        costs=np.zeros(2 * m, np.int64),
        choices=np.zeros(m, _CHOICE),
        cursor=single(_CURSOR),
        purse=Purse(
            isolated=isolated,
            heaviest_path=heaviest_path,
            payments=np.zeros(n, np.int64),
            known_to=np.zeros(n, np.int64),
        ),
        finds=np.empty(m, np.int8),
        room=1,
    )


@hot
def _write_losses(goods: Rows, costs: Ints) -> int:
    """Returns the welfare without any loss."""
    welfare = 0
    for e in range(len(goods)):
        best = max(goods[e, 2], goods[e, 3])
        welfare += best
        for side in range(2):
            costs[end_of(e, side)] = best - goods[e, 2 + side]
    return welfare


@hot
def _search_all(state: Search, goods: Rows) -> tuple[bool, int, int]:
    """Whether it is done, how many finds it made, and the cost of the last."""
    s = ref(state)
    ceiling = s.purse.heaviest_path
    if s.purpose == SUBSIDY:
        ceiling *= s.t.n + s.purse.isolated
    begin(s, goods, ceiling)
    is_done = search(s, _NODES_AT_ONCE) == DONE
    if is_done and s.purpose == SUBSIDY and s.cursor.found:
        for v in range(s.t.n):
            s.purse.payments[v] = 0
        for e in range(s.t.m):
            decide(s.t, e, s.finds[e])
        raise_payments(s.t, s.purse, ceiling)
    return is_done, s.cursor.found, s.cursor.ceiling + 1


@kernel
def search_at_once(goods: Rows, n: int, isolated: int, rule: int, purpose: int) -> tuple[int, int, int, Flags, Ints]:
    """A whole search of a few goods, on one scale unless it counts.

    Returns the number of finds, or -1 if it gave up; the welfare of the last, and the greatest without fairness;
    and its sides and payments. The sides have passed the verifier, unless there are payments.
    """
    m = len(goods)
    levels = np.empty(m + 1, LEVEL)
    ordered = np.empty((m, 4), np.int64)
    sort_dearest_first(goods, levels, ordered, False)
    total = 0
    if purpose != COUNT:
        for e in range(m):
            total += abs(goods[e, 2]) + abs(goods[e, 3])
    state = _new_search(n, m, isolated, rule, purpose, total)
    unconstrained = 0
    if purpose == WELFARE:
        unconstrained = _write_losses(ordered, state.costs)
    is_done, found, cost = _search_all(state, ordered)
    sides = np.empty(m, np.int8)
    for e in range(m):
        sides[levels[e].good] = state.finds[e]
    if is_done and found and purpose != SUBSIDY and verified_charity(goods, n, isolated, sides, rule) != 0:
        raise AssertionError("the search for tiny instances gave an orientation that the verifier refuses")
    return found if is_done else -1, unconstrained - cost, unconstrained, sides, state.purse.payments
