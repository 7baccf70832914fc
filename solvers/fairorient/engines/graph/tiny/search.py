"""Depth-first search over the goods, dearest first. The allowed charity grows by one until an orientation is found."""

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of
from fairorient.core.rules import OWN_ZERO
from fairorient.core.verification import verified_charity
from fairorient.engines.graph.tiny.state import Tiny, close_hopeless_ends, decide, empty_state, lay_out, undo
from fairorient.runtime.bits import bit_of, lowest_bit, without_lowest
from fairorient.runtime.jit import Flags, Rows, hot, inline, inner, python_kernel
from fairorient.runtime.objects import new_str
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref, ref

GAVE_UP = -1
NODES = 30_000
_FIRST = 1 << 62
_LETTERS = tuple(b"uv-")
# The engines that would take over are slower with chores.
_NODES_WITH_CHORES = 150_000


class Level(Record):
    """One good's place in the search."""

    good: int  # its position in the instance
    weight: int
    forced: int  # how many goods from this one on have no open end
    burdens: int  # how many others are chores to both their ends, who each can bear one at most
    bearers: int  # those ends' agents, as bits
    preferred: int  # the side to try first
    tried: int  # how many of the three choices
    choice: int


LEVEL = Level.dtype


@hot
def sort_dearest_first(goods: Rows, levels: Records[Level], ordered: Rows, free_first: bool) -> None:
    """Fill `ordered` with the goods, and note in `levels`, which has one more, where each came from.

    With `free_first`, the items that nobody wants and some end does not mind go before all others.
    """
    for e in range(len(goods)):
        weight = abs(goods[e, 2]) + abs(goods[e, 3])
        if free_first and max(goods[e, 2], goods[e, 3]) == 0:
            weight = _FIRST
        at = e
        while at and levels[at - 1].weight < weight:
            levels[at].good = levels[at - 1].good
            levels[at].weight = levels[at - 1].weight
            at -= 1
        levels[at].good = e
        levels[at].weight = weight
    for at in range(len(goods)):
        for column in range(4):
            ordered[at, column] = goods[levels[at].good, column]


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
def _bears_one_chore(t: Ref[Tiny], at: int) -> bool:
    """Whether an end minds its item, and has no good that could make up for a second such in a stranger's eyes."""
    agent = t.agents[t.ends[at].agent]
    return t.ends[at].value < 0 and agent.potential == 0 and agent.strangers > 0


@inline
def _look_ahead(t: Ref[Tiny], levels: Records[Level]) -> None:
    levels[t.m].forced = 0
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
        level.tried = 0
        level.forced = levels[e + 1].forced + is_closed
        level.burdens = levels[e + 1].burdens + (is_burden and not is_closed)
        level.bearers = levels[e + 1].bearers | (bearers if is_burden else 0)


@inline
def _still_to_donate(t: Ref[Tiny], levels: Records[Level], depth: int) -> int:
    """A lower bound for the goods from this depth on."""
    excess = levels[depth].burdens
    bearers = levels[depth].bearers
    while bearers and excess:
        agent = t.agents[lowest_bit(bearers)]
        bearers = without_lowest(bearers)
        excess -= agent.held == 0 if t.rule & OWN_ZERO else agent.potential == 0
    return levels[depth].forced + excess


@hot
def least_charity(t: Ref[Tiny], levels: Records[Level], complete: bool, nodes: int) -> int:
    """The minimum charity, with the choices in `levels`; or GAVE_UP. If `complete`, 1 stands for any above 0."""
    close_hopeless_ends(t)
    _look_ahead(t, levels)
    allowed = _still_to_donate(t, levels, 0)
    depth = 0
    donated = 0
    for _ in range(nodes):
        if complete and allowed:
            return 1
        if depth == t.m:
            return allowed
        level = levels[depth]
        if level.tried == 3:
            level.tried = 0
            if depth == 0:
                allowed += 1
                continue
            depth -= 1
            donated -= levels[depth].choice == CHARITY
            undo(t, depth, levels[depth].choice)
            continue
        if level.tried == 0:
            level.preferred = _needier_side(t, depth)
        level.choice = CHARITY if level.tried == 2 else level.preferred ^ level.tried
        level.tried += 1
        donates = level.choice == CHARITY
        if donates:
            if donated + 1 + levels[depth + 1].forced > allowed:
                continue
        elif not t.ends[end_of(depth, level.choice)].open:
            continue
        if decide(t, depth, level.choice) and donated + donates + _still_to_donate(t, levels, depth + 1) <= allowed:
            donated += donates
            depth += 1
        else:
            undo(t, depth, level.choice)
    return GAVE_UP


@hot
def _solve_state(state: Tiny, ordered: Rows, isolated: int, levels: Records[Level], complete: bool) -> int:
    t = ref(state)
    lay_out(t, ordered, isolated)
    return least_charity(t, levels, complete, _NODES_WITH_CHORES if t.totals.has_chores else NODES)


@inline
def has_orientation(charity: int, complete: bool) -> bool:
    return charity != GAVE_UP and not (complete and charity > 0)


@inner
def solve_tiny(goods: Rows, n: int, isolated: int, rule: int, complete: bool) -> tuple[int, Flags]:
    """What `least_charity` returns, and with a minimum its verified orientation."""
    m = len(goods)
    levels = np.empty(m + 1, LEVEL)
    ordered = np.empty((m, 4), np.int64)
    sides = np.empty(m, np.int8)
    # Where an agent's own worthless item counts, it uses that agent up, which the bound sees only once it is placed.
    sort_dearest_first(goods, levels, ordered, rule & OWN_ZERO != 0)
    charity = _solve_state(empty_state(n, m, rule), ordered, isolated, levels, complete)
    if not has_orientation(charity, complete):
        return charity, sides
    for e in range(m):
        sides[levels[e].good] = levels[e].choice
    if verified_charity(goods, n, isolated, sides, rule) != charity:
        raise AssertionError("the search for tiny instances gave an orientation that the verifier refuses")
    return charity, sides


@python_kernel
def answer_tiny(goods: Rows, n: int, isolated: int, rule: int, complete: bool) -> tuple[int, str]:
    """`solve_tiny` with the orientation in letters, or none. Returning an array would cost more than the search."""
    charity, sides = solve_tiny(goods, n, isolated, rule, complete)
    length = len(sides) if has_orientation(charity, complete) else 0
    for e in range(length):
        sides[e] = _LETTERS[sides[e]]
    return charity, new_str(sides, length)
