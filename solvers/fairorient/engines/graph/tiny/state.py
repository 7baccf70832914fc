"""A partial orientation of a few goods, under any rule and with values of any sign.

An agent's `potential` is its revenue if every undecided good went its way, and a view's `load` the least that the
viewer can come to see in the holder's hands. Along a branch potentials only fall and loads only rise, and no item
adds more relief than envy. So an envy that is not forgiven now never will be, and with every good decided the test
is the notion's definition.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, other_end
from fairorient.core.rules import EF, OTHERS_ZERO, joint_relief, no_relief, with_others_item, with_own_item
from fairorient.runtime.jit import Rows, hot, inline, inner
from fairorient.runtime.records import Record, Records, single
from fairorient.runtime.refs import Ref

NONE = -1


class Agent(Record):
    potential: int
    highest_load: int  # at least 0, and at least the load of each of its views
    own_relief: int
    held: int
    first_seen_by: int  # if it holds something: the other end's agent of the first such good
    views: int  # the first of a linked list
    strangers: int


class View(Record):
    """What one agent sees of a pair's goods in the other's hands. It has the number of the holder's first end."""

    load: int
    relief: int
    items: int
    holder: int
    following: int


class End(Record):
    agent: int
    value: int
    seen_in: int  # the view in which the other end sees the good if this end takes it; NONE for a loop
    open: bool
    # To undo a decision:
    highest_load: int
    own_relief: int
    view_relief: int


class Totals(Record):
    holders: int  # how many agents hold something
    has_chores: bool


class Tiny(NamedTuple):
    """Goods are numbered in the order in which they are decided."""

    n: int
    m: int
    rule: int
    agents: Records[Agent]
    views: Records[View]
    ends: Records[End]
    totals: Totals


_AGENT, _VIEW, _END, _TOTALS = Agent.dtype, View.dtype, End.dtype, Totals.dtype


@inner
def empty_state(n: int, m: int, rule: int) -> Tiny:
    """`lay_out` must come next."""
    return Tiny(
        n=n,
        m=m,
        rule=rule,
        agents=np.empty(n, _AGENT),
        views=np.empty(2 * m, _VIEW),
        ends=np.empty(2 * m, _END),
        totals=single(_TOTALS),
    )


@inline
def _view_of(t: Ref[Tiny], viewer: int, holder: int, unused: int) -> int:
    """The number of a view, which is made with the `unused` one if it is new."""
    agent = t.agents[viewer]
    number = agent.views
    while number != NONE:
        if t.views[number].holder == holder:
            return number
        number = t.views[number].following
    view = t.views[unused]
    view.load = 0
    view.relief = no_relief(t.rule)
    view.items = 0
    view.holder = holder
    view.following = agent.views
    agent.views = unused
    agent.strangers -= 1
    return unused


@hot
def lay_out(t: Ref[Tiny], goods: Rows, isolated: int) -> None:
    """Begin with nothing decided. `goods` are rows (u, v, value to u, value to v)."""
    t.totals.holders = 0
    t.totals.has_chores = False
    for v in range(t.n):
        agent = t.agents[v]
        agent.potential = 0
        agent.highest_load = 0
        agent.own_relief = no_relief(t.rule)
        agent.held = 0
        agent.views = NONE
        agent.strangers = t.n + isolated - 1
    for e in range(t.m):
        is_loop = goods[e, 0] == goods[e, 1]
        for side in range(2):
            end = t.ends[end_of(e, side)]
            end.agent = goods[e, side]
            end.open = side == 0 or not is_loop
            end.value = goods[e, 2 + side] * end.open
            end.seen_in = NONE
            t.agents[end.agent].potential += max(end.value, 0)
            t.totals.has_chores |= end.value < 0
            if not is_loop:
                end.seen_in = _view_of(t, goods[e, 1 - side], end.agent, end_of(e, side))
                t.views[end.seen_in].load += min(goods[e, 3 - side], 0)


@inline
def _forgives(t: Ref[Tiny], envy: int, relief: int, sees_worthless: bool) -> bool:
    if sees_worthless:
        relief = with_others_item(t.rule, relief, 0)
    return envy <= relief


@hot
def _forgives_all(t: Ref[Tiny], v: int) -> bool:
    agent = t.agents[v]
    holders_in_view = 0
    number = agent.views
    while number != NONE:
        view = t.views[number]
        held = t.agents[view.holder].held
        relief = joint_relief(t.rule, agent.own_relief, view.relief)
        if not _forgives(t, view.load - agent.potential, relief, held > view.items):
            return False
        holders_in_view += held > 0
        number = view.following
    if agent.potential >= 0 or agent.strangers == 0:
        return True
    return _forgives(t, -agent.potential, agent.own_relief, t.totals.holders - 1 > holders_in_view)


@inline
def _may_be_content(t: Ref[Tiny], v: int) -> bool:
    return t.agents[v].highest_load <= t.agents[v].potential or _forgives_all(t, v)


@inline
def _shift(t: Ref[Tiny], at: int, takes: bool, sign: int) -> None:
    """Apply (+1) or undo (-1) what an end's taking or not taking does to its potential and to the other's load."""
    end = t.ends[at]
    if not end.open:
        return
    seen = t.ends[other_end(at)].value
    if takes:
        t.agents[end.agent].potential += sign * min(end.value, 0)
    else:
        t.agents[end.agent].potential -= sign * max(end.value, 0)
    if end.seen_in != NONE:
        t.views[end.seen_in].load += sign * (max(seen, 0) if takes else -min(seen, 0))


@inline
def _take(t: Ref[Tiny], at: int) -> None:
    end = t.ends[at]
    across = t.ends[other_end(at)]
    holder = t.agents[end.agent]
    end.own_relief = holder.own_relief
    holder.own_relief = with_own_item(t.rule, holder.own_relief, end.value)
    if holder.held == 0:
        holder.first_seen_by = across.agent
        t.totals.holders += 1
    holder.held += 1
    if end.seen_in != NONE:
        view = t.views[end.seen_in]
        end.view_relief = view.relief
        view.relief = with_others_item(t.rule, view.relief, across.value)
        view.items += 1


@inline
def _onlookers_may_be_content(t: Ref[Tiny], holder: int) -> bool:
    """A new item is worth 0 to all but its ends, and may now be the one that they must drop."""
    if t.agents[holder].held > 1:
        return _may_be_content(t, t.agents[holder].first_seen_by)
    if t.totals.has_chores:
        for v in range(t.n):
            if t.agents[v].potential < 0 and not _forgives_all(t, v):
                return False
    return True


@inline
def decide(t: Ref[Tiny], e: int, choice: int) -> bool:
    """Give a good to an open side or to charity. False if that cannot end fairly. Either way `undo` reverts it."""
    for side in range(2):
        _shift(t, end_of(e, side), side == choice, 1)
    if choice != CHARITY:
        _take(t, end_of(e, choice))
    for side in range(2):
        end = t.ends[end_of(e, side)]
        if end.seen_in != NONE:
            viewer = t.agents[t.ends[end_of(e, 1 - side)].agent]
            end.highest_load = viewer.highest_load
            viewer.highest_load = max(viewer.highest_load, t.views[end.seen_in].load)
    for side in range(2):
        if not _may_be_content(t, t.ends[end_of(e, side)].agent):
            return False
    if choice == CHARITY or not t.rule & OTHERS_ZERO:
        return True
    return _onlookers_may_be_content(t, t.ends[end_of(e, choice)].agent)


@inline
def undo(t: Ref[Tiny], e: int, choice: int) -> None:
    for side in range(2):
        _shift(t, end_of(e, side), side == choice, -1)
        end = t.ends[end_of(e, side)]
        if end.seen_in != NONE:
            t.agents[t.ends[end_of(e, 1 - side)].agent].highest_load = end.highest_load
    if choice != CHARITY:
        end = t.ends[end_of(e, choice)]
        holder = t.agents[end.agent]
        holder.own_relief = end.own_relief
        holder.held -= 1
        t.totals.holders -= holder.held == 0
        if end.seen_in != NONE:
            t.views[end.seen_in].relief = end.view_relief
            t.views[end.seen_in].items -= 1


@inline
def _is_hopeless(t: Ref[Tiny], at: int) -> bool:
    """Whether under EF the other agent could never make up for an end's good, or the end's own agent for its chore."""
    end = t.ends[at]
    across = t.ends[other_end(at)]
    if t.agents[end.agent].potential + end.value < 0 and t.agents[end.agent].strangers:
        return True
    if end.seen_in == NONE:
        return False
    left = t.agents[across.agent].potential - max(across.value, 0) * across.open
    return t.views[end.seen_in].load + max(across.value, 0) > left


@hot
def close_hopeless_ends(t: Ref[Tiny]) -> None:
    """Close ends that take their good in no fair orientation. With an item dropped, no single good is too much."""
    changed = t.rule == EF
    while changed:
        changed = False
        for at in range(2 * t.m):
            if t.ends[at].open and _is_hopeless(t, at):
                _shift(t, at, False, 1)
                t.ends[at].open = False
                changed = True
