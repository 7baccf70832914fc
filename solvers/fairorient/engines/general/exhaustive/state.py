"""A partial assignment in a full table, and what rules out every way of completing it.

Goods are numbered in the order in which they are decided. An agent's *potential* is its revenue if every good that is
left went its way. No item adds more relief than envy, so an envy that would not be forgiven at best never will be.

With goods alone an agent's demands only rise along a branch. Their greatest is kept as its `need`, which then tells how
many of the goods that are left, and how much of their worth, the agents lack between them.
"""

from typing import NamedTuple

from fairorient.core.market import EnvyRule
from fairorient.core.rules import OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.runtime.jit import Ints, hot, inline
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref

NONE = -1


class Cell(Record):
    """One good and one agent. The last columns concern the goods from this one on."""

    value: int
    price: int
    end: int  # in the market, or NONE if the agent may not take the good
    gains: int  # what the agent could still take
    burdens: int  # minus what its chores are worth
    dearest: int  # the most that one good could bring it
    cheapest: int  # the least price of one that would bring it anything
    # To undo a decision:
    least: int
    most: int
    need: int
    # The order in which agents are tried for the good:
    ranked: int
    score: float


class View(Record):
    """What one agent makes of another's bundle. Of its own, the reliefs are those of its chores."""

    worth: int
    least: int  # of the reliefs above 0, or 0
    most: int
    worthless: int


class Agent(Record):
    floor: int
    share: int
    need: int
    held: int
    weight: int  # about the inverse of its total
    twin: int  # the last earlier agent that is just like it, or NONE
    followers: int  # how many later agents are


class Good(Record):
    position: int  # in the market
    may_donate: bool
    is_like_previous: bool
    best_worth: int  # the most that the goods from this one on can bring, by the agents' weights
    options: int
    tried: int
    owner: int  # n for charity
    cost_before: int
    ways: int  # how many assignments the branch stands for


class Cursor(Record):
    depth: int
    nodes: int
    cost: int
    ceiling: int
    found: int
    #: Every revenue must be at least this, if `has_least`.
    least: int
    has_least: bool
    #: Whether demands only rise, so that `need` holds them all.
    is_monotone: bool
    betters: int


class Table(NamedTuple):
    n: int
    m: int
    purpose: int
    has_floors: bool
    has_shares: bool
    #: The ratio of PMMS, whose numerator is 0 if that is not asked for.
    pairwise_numerator: int
    pairwise_denominator: int
    cursor: Cursor
    conditions: Records[EnvyRule]
    cells: Records[Cell]  # good after good, and one row more
    views: Records[View]
    agents: Records[Agent]
    goods: Records[Good]  # and one more
    #: Rows of revenues that some assignment reaches. Whatever is worse than one is not Pareto optimal.
    betters: Ints
    scratch: Ints


@inline
def revenue(t: Ref[Table], agent: int) -> int:
    return t.views[agent * t.n + agent].worth


@inline
def potential(t: Ref[Table], agent: int, depth: int) -> int:
    return revenue(t, agent) + t.cells[depth * t.n + agent].gains


@inline
def _demand(t: Ref[Table], judge: int, holder: int, burdens: int, otherwise: int) -> int:
    """The least revenue with which the judge accepts a bundle that gets so much of chores, or else `otherwise`."""
    view = t.views[judge * t.n + holder]
    own = t.views[judge * t.n + judge]
    demand = otherwise
    for number in range(len(t.conditions)):
        condition = t.conditions[number]
        worth = view.worth - burdens
        if condition.rule & UP_TO_ONE:
            worth -= max(view.most, own.most)
        elif condition.rule & UP_TO_ANY:
            sees_worthless = condition.rule & OTHERS_ZERO and view.worthless
            if not (sees_worthless or (condition.rule & OWN_ZERO and own.worthless)):
                if view.least == own.least == 0:
                    continue
                worth -= min(view.least, own.least) if view.least and own.least else view.least + own.least
        if condition.denominator != 1:
            worth = -(-condition.numerator * worth // condition.denominator)
        demand = max(demand, worth)
    return demand


@inline
def give(t: Ref[Table], good: int, holder: int) -> None:
    for judge in range(t.n):
        cell = t.cells[good * t.n + judge]
        view = t.views[judge * t.n + holder]
        agent = t.agents[judge]
        cell.least = view.least
        cell.most = view.most
        cell.need = agent.need
        view.worth += cell.value
        view.worthless += cell.value == 0
        relief = -cell.value if judge == holder else cell.value
        if relief > 0:
            view.least = min(view.least, relief) if view.least else relief
            view.most = max(view.most, relief)
        if t.cursor.is_monotone and judge != holder and view.worth > agent.need:
            agent.need = _demand(t, judge, holder, 0, agent.need)
    t.agents[holder].held += 1


@inline
def take_back(t: Ref[Table], good: int, holder: int) -> None:
    for judge in range(t.n):
        cell = t.cells[good * t.n + judge]
        view = t.views[judge * t.n + holder]
        view.worth -= cell.value
        view.worthless -= cell.value == 0
        view.least = cell.least
        view.most = cell.most
        t.agents[judge].need = cell.need
    t.agents[holder].held -= 1


@inline
def lack(t: Ref[Table], agent: int) -> int:
    """How much more the agent must get, as far as floors and `need` say."""
    least = t.agents[agent].need
    if t.cursor.has_least:
        least = max(least, t.cursor.least)
    return least - revenue(t, agent)


@inline
def _may_be_content(t: Ref[Table], judge: int, depth: int) -> bool:
    most = potential(t, judge, depth)
    burdens = t.cells[depth * t.n + judge].burdens
    for holder in range(t.n):
        if holder != judge and t.views[judge * t.n + holder].worth - burdens > most:
            if _demand(t, judge, holder, burdens, most) > most:
                return False
    return True


@hot
def is_promising(t: Ref[Table], depth: int) -> bool:
    """False only if no completion is fair and within the ceiling."""
    goods_lacked = 0
    worth_lacked = 0
    cost = t.cursor.cost
    for agent in range(t.n):
        lacked = lack(t, agent)
        if lacked > 0:
            cell = t.cells[depth * t.n + agent]
            if lacked > cell.gains:
                return False
            goods = 1 if lacked <= cell.dearest else -(-lacked // cell.dearest)
            goods_lacked += goods
            worth_lacked += lacked * t.agents[agent].weight
            cost += goods * cell.cheapest
    if goods_lacked > t.m - depth or worth_lacked > t.goods[depth].best_worth or cost > t.cursor.ceiling:
        return False
    if not t.cursor.is_monotone:
        for judge in range(t.n):
            if not _may_be_content(t, judge, depth):
                return False
    return True
