"""What the values allow: for each table of a schedule, the limits that keep it small.

The pairs under a node of the schedule are consecutive among its steps. So if each agent's ends are listed in the
order of the steps, a table covers a range of that list, and its limits follow from what lies before and after.
"""

from typing import NamedTuple

from fairorient.core.edge_ends import end_of, other_end
from fairorient.core.problem import Problem, degree
from fairorient.core.rules import EF, OTHERS_ZERO, OWN_ZERO, UP_TO_ONE
from fairorient.engines.graph.treewidth.layout import GOOD, NO_RELIEF, PAIR, Limit, greatest_value
from fairorient.engines.graph.treewidth.schedule import Schedule
from fairorient.runtime.jit import CHECKED, Flags, Ids, Ints, hot, inline, kernel
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref, ref

#: How far an agent may be in debt, as far as strangers go: not at all; by the relief of an own item; it has none.
NO_DEBT, RELIEVED_DEBT, ANY_DEBT = range(3)

_NOBODY = -1
_MOST_DOUBLINGS = 60


class Agent(Record):
    base: int  # its revenue with all its chores and none of its goods
    floor: int  # its revenue must reach this
    soft_floor: int  # and with the relief of an own item, this
    relief: int  # the greatest that an own item can give, or NO_RELIEF
    is_plain: bool  # it has no chores, no relief, and no floor above its base
    listed: int  # how many of its ends the steps so far cover


class Outlook(Record):
    """At a place in an agent's list of ends. Demands are counted from its base."""

    gain_before: int
    demand_before: int
    demand_from: int


class Cover(Record):
    """The agent in one slot of a table, and the range of its list that the table covers."""

    agent: int
    low: int
    high: int


class Guess(Record):
    rows: float


class Pay(NamedTuple):
    """How agents may be paid. `subsidies` explains it."""

    most: int  # to one agent, or NO_RELIEF if there are no payments
    first: Ids  # by agent: where its levels begin
    levels: Ints


class Task(NamedTuple):
    """A problem with a schedule, and all that is derived from its values."""

    p: Problem
    schedule: Schedule
    rule: int
    donates: bool
    cost: Ints  # by end: of taking the good. Donating it costs 1
    debt: Flags  # by agent
    pay: Pay
    agents: Records[Agent]
    outlook: Records[Outlook]  # each agent's, with a place more than it has ends
    ahead: Ints  # by end: by how much the later goods of its pair can lower the agent's excess


class Planner(NamedTuple):
    task: Task
    bits: int
    fields: int  # in a word
    words: int
    limits: Records[Limit]  # by table and word
    covers: Records[Cover]  # by place on the stack and slot
    guesses: Records[Guess]  # by place on the stack


@inline
def _outlook_of(t: Ref[Task], v: int) -> int:
    return t.p.first[v] + v


@hot
def _assess_agent(t: Ref[Task], v: int) -> None:
    p = t.p
    agent = t.agents[v]
    chores = 0
    agent.relief = t.pay.most
    for i in range(p.first[v], p.first[v + 1]):
        value = p.value[p.ends[i]]
        chores -= min(value, 0)
        may_drop = value < 0 or (value == 0 and t.rule & OWN_ZERO and p.open[p.ends[i]])
        if may_drop and t.rule != EF:
            agent.relief = max(agent.relief, -value)
    agent.base = p.base[v] - chores
    # A floor at the base asks for nothing.
    agent.floor = agent.base
    agent.soft_floor = agent.base
    if p.floor[v] > 0 or t.debt[v] == NO_DEBT:
        agent.floor = max(agent.base, p.floor[v])
    elif t.debt[v] == RELIEVED_DEBT:
        agent.soft_floor = max(agent.base, 0)
    agent.is_plain = chores == 0 and agent.relief == NO_RELIEF and agent.floor == agent.base
    agent.listed = 0


@inline
def _pair_demand(t: Ref[Task], last: int, side: int) -> int:
    """The most that a pair, given by its last good, can demand of the agent at one side."""
    p = t.p
    agent = t.agents[p.agent[end_of(last, side)]]
    seen = 0
    least = 0
    greatest = 0
    for e in range(p.pair[last], last + 1):
        value = p.value[end_of(e, side)]
        if value > 0 and p.open[other_end(end_of(e, side))]:
            least = min(least, value) if seen else value
            greatest = max(greatest, value)
            seen += value
    if agent.relief == NO_RELIEF and t.rule != EF and not t.rule & OTHERS_ZERO:
        seen -= greatest if t.rule & UP_TO_ONE else least
    if t.pay.most != NO_RELIEF:
        other = p.agent[end_of(last, 1 - side)]
        seen += t.pay.levels[t.pay.first[other + 1] - 1]
    return max(seen, agent.floor, agent.soft_floor) - agent.base


@hot
def _list_pair(t: Ref[Task], last: int, side: int) -> None:
    """Add a pair's ends at one side to their agent's list."""
    p = t.p
    v = p.agent[end_of(last, side)]
    demand = _pair_demand(t, last, side)
    ahead = 0
    for e in range(last, p.pair[last] - 1, -1):
        end = end_of(e, side)
        value = p.value[end]
        gain = value * p.open[end] if value > 0 else -value
        t.ahead[end] = ahead
        ahead += gain - min(value, 0)  # A chore in the other's hands is both gained and seen.
        here = t.outlook[_outlook_of(t, v) + t.agents[v].listed]
        after = t.outlook[_outlook_of(t, v) + t.agents[v].listed + 1]
        here.demand_from = demand
        after.gain_before = here.gain_before + gain
        after.demand_before = max(here.demand_before, demand)
        t.agents[v].listed += 1


@hot
def assess(t: Ref[Task]) -> tuple[int, bool, bool]:
    """Fill in a task's zeroed arrays. Returns the highest demand, and whether anybody has relief or may be in debt."""
    for v in range(t.p.n):
        _assess_agent(t, v)
    for step in range(t.schedule.steps):
        if t.schedule.kind[step] == PAIR:
            for side in range(2):
                _list_pair(t, t.schedule.good[step], side)
    highest = 0
    has_relief = False
    has_debts = False
    for v in range(t.p.n):
        start = _outlook_of(t, v)
        for at in range(start + degree(t.p, v) - 1, start - 1, -1):
            t.outlook[at].demand_from = max(t.outlook[at].demand_from, t.outlook[at + 1].demand_from)
        highest = max(highest, t.outlook[start].demand_from)
        has_relief |= t.agents[v].relief != NO_RELIEF
        has_debts |= t.agents[v].floor < 0
        t.agents[v].listed = 0
    return highest, has_relief, has_debts


@inline
def _cover_pair(x: Ref[Planner], last: int, top: int) -> None:
    t = x.task
    slots = t.schedule.slots
    for slot in range(slots):
        x.covers[top * slots + slot].agent = _NOBODY
    for side in range(2):
        v = t.p.agent[end_of(last, side)]
        cover = x.covers[top * slots + t.schedule.slot[v]]
        if cover.agent == _NOBODY:
            cover.agent = v
            cover.low = t.agents[v].listed
        t.agents[v].listed += t.p.pair_size[last]
        cover.high = t.agents[v].listed


@inline
def _cover_join(x: Ref[Planner], top: int) -> None:
    """Add to the table at `top` the one above it."""
    slots = x.task.schedule.slots
    for at in range(top * slots, (top + 1) * slots):
        cover = x.covers[at]
        other = x.covers[at + slots]
        if other.agent == _NOBODY:
            continue
        if cover.agent == _NOBODY:
            cover.agent = other.agent
            cover.low = other.low
        elif CHECKED:
            assert cover.agent == other.agent and cover.high == other.low, "a slot has one agent, and a range no gap"
        cover.high = other.high


@inline
def _limit_agent(x: Ref[Planner], table: int, slot: int, at: int) -> float:
    """Enter the limits for the open agent of a cover. Returns a guess at the number of its states."""
    t = x.task
    cover = x.covers[at]
    agent = t.agents[cover.agent]
    ends = degree(t.p, cover.agent)
    start = _outlook_of(t, cover.agent)
    covered = t.outlook[start + cover.high].gain_before - t.outlook[start + cover.low].gain_before
    to_come = t.outlook[start + ends].gain_before - covered
    asked = max(t.outlook[start + cover.low].demand_before, t.outlook[start + cover.high].demand_from)
    relief_to_come = max(agent.relief, 0) if t.rule & UP_TO_ONE else 0
    greatest = greatest_value(x.bits)
    limit = x.limits[table * x.words + slot // x.fields]
    shift = slot % x.fields * x.bits
    limit.to_come += min(to_come, greatest) << shift
    limit.asked += asked << shift
    limit.envy_room += min(to_come + relief_to_come, greatest) << shift
    limit.open += greatest << shift
    if agent.relief != NO_RELIEF:
        limit.relieved += greatest << shift
    subsets = 1 << min(cover.high - cover.low, 30)
    states = min(subsets, 2 + min(covered, 2 * t.outlook[start].demand_from))
    if agent.is_plain and cover.high - cover.low == ends - 1:
        limit.last += greatest << shift
        states = min(states, 4)
    return float(states)


@hot
def _limit_table(x: Ref[Planner], table: int, top: int) -> None:
    """Also closes the agents whose goods are all covered."""
    slots = x.task.schedule.slots
    x.guesses[top].rows = 1.0
    for slot in range(slots):
        cover = x.covers[top * slots + slot]
        if cover.agent != _NOBODY and cover.high - cover.low == degree(x.task.p, cover.agent):
            cover.agent = _NOBODY
        if cover.agent != _NOBODY:
            x.guesses[top].rows *= _limit_agent(x, table, slot, top * slots + slot)


@hot
def fill_limits(x: Ref[Planner]) -> float:
    """Fill in the zeroed limits for an assessed task. Returns a rough guess at the row pairs of all steps."""
    schedule = x.task.schedule
    top = -1
    pairs = 0.0
    for step in range(schedule.steps):
        good = schedule.good[step]
        if schedule.kind[step] == GOOD:
            pairs += 1 << min(good - x.task.p.pair[good], _MOST_DOUBLINGS)
            continue
        if schedule.kind[step] == PAIR:
            top += 1
            _cover_pair(x, good, top)
        else:
            top -= 1
            pairs += x.guesses[top].rows * x.guesses[top + 1].rows
            _cover_join(x, top)
        _limit_table(x, schedule.table[step], top)
    return pairs


@kernel
def assess_compiled(task: Task) -> tuple[int, bool, bool]:
    return assess(ref(task))


@kernel
def fill_limits_compiled(planner: Planner) -> float:
    return fill_limits(ref(planner))
