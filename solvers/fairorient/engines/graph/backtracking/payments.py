"""A lower bound on the payments for any completion of a partial orientation, which is exact for a complete one.

An agent's envy is at least its view's load less its potential. The payments are the heaviest paths under those
weights, found by rounds of Bellman and Ford.
"""

from typing import NamedTuple

from fairorient.engines.graph.tiny.state import NONE, Tiny
from fairorient.runtime.jit import Ints, hot, inline
from fairorient.runtime.refs import Ref


class Purse(NamedTuple):
    isolated: int
    heaviest_path: int  # a greater payment shows a cycle of positive weight
    payments: Ints  # by agent
    known_to: Ints  # by agent: 1 + the last agent to have marked it as no stranger


@inline
def _paid_to_a_stranger(t: Ref[Tiny], purse: Ref[Purse], v: int) -> int:
    """The most, for an agent that has strangers."""
    purse.known_to[v] = v + 1
    number = t.agents[v].views
    while number != NONE:
        purse.known_to[t.views[number].holder] = v + 1
        number = t.views[number].following
    most = 0
    for other in range(t.n):
        if purse.known_to[other] != v + 1:
            most = max(most, purse.payments[other])
    return most


@inline
def _wanted(t: Ref[Tiny], purse: Ref[Purse], v: int, greatest: int) -> int:
    """The payment that an agent needs, given the others'."""
    agent = t.agents[v]
    demand = agent.potential
    if purse.isolated or not t.totals.has_chores:
        demand = max(demand, greatest)  # Isolated agents get that much, and a neighbour's goods only add to it.
    elif agent.strangers and greatest > agent.potential + purse.payments[v]:
        demand = max(demand, _paid_to_a_stranger(t, purse, v))
    number = agent.views
    while number != NONE:
        view = t.views[number]
        demand = max(demand, view.load + purse.payments[view.holder])
        number = view.following
    return demand - agent.potential


@hot
def raise_payments(t: Ref[Tiny], purse: Ref[Purse], ceiling: int) -> int:
    """From payments that are not too high. Returns their total, or some number above the ceiling."""
    total = 0
    greatest = 0
    for v in range(t.n):
        total += purse.payments[v]
        greatest = max(greatest, purse.payments[v])
    for _ in range(t.n + 2):
        before = total
        for v in range(t.n):
            more = max(0, _wanted(t, purse, v, greatest) - purse.payments[v])
            purse.payments[v] += more
            total += more
            greatest = max(greatest, purse.payments[v])
            if total + purse.isolated * greatest > ceiling or greatest > purse.heaviest_path:
                return ceiling + 1
        if total == before:
            return total + purse.isolated * greatest
    return ceiling + 1
