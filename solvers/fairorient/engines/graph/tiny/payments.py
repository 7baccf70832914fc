"""A lower bound on the payments for any completion of a partial orientation, which is exact for a complete one.

An agent's envy is at least its view's load less its potential. The payments are the heaviest paths under those
weights, found by rounds of Bellman and Ford.
"""

from typing import NamedTuple

from fairorient.engines.graph.tiny.state import NONE, Tiny
from fairorient.runtime.jit import Ints, hot, inline
from fairorient.runtime.refs import Ref


class Payments(NamedTuple):
    isolated: int
    heaviest_path: int  # a greater payment shows a cycle of positive weight
    paid: Ints  # by agent
    known_to: Ints  # by agent: 1 + the last agent to have marked it as no stranger


@inline
def _paid_to_a_stranger(t: Ref[Tiny], payments: Ref[Payments], v: int) -> int:
    """The most, for an agent that has strangers."""
    payments.known_to[v] = v + 1
    number = t.agents[v].views
    while number != NONE:
        payments.known_to[t.views[number].holder] = v + 1
        number = t.views[number].following
    most = 0
    for other in range(t.n):
        if payments.known_to[other] != v + 1:
            most = max(most, payments.paid[other])
    return most


@inline
def _wanted(t: Ref[Tiny], payments: Ref[Payments], v: int, greatest: int) -> int:
    """The payment that an agent needs, given the others'."""
    agent = t.agents[v]
    demand = agent.potential
    if payments.isolated or not t.totals.has_chores:
        demand = max(demand, greatest)  # Isolated agents get that much, and a neighbour's goods only add to it.
    elif agent.strangers and greatest > agent.potential + payments.paid[v]:
        demand = max(demand, _paid_to_a_stranger(t, payments, v))
    number = agent.views
    while number != NONE:
        view = t.views[number]
        demand = max(demand, view.load + payments.paid[view.holder])
        number = view.following
    return demand - agent.potential


@hot
def raise_payments(t: Ref[Tiny], payments: Ref[Payments], ceiling: int) -> int:
    """From payments that are not too high. Returns their total, or some number above the ceiling."""
    total = 0
    greatest = 0
    for v in range(t.n):
        total += payments.paid[v]
        greatest = max(greatest, payments.paid[v])
    for _ in range(t.n + 2):
        before = total
        for v in range(t.n):
            more = max(0, _wanted(t, payments, v, greatest) - payments.paid[v])
            payments.paid[v] += more
            total += more
            greatest = max(greatest, payments.paid[v])
            if total + payments.isolated * greatest > ceiling or greatest > payments.heaviest_path:
                return ceiling + 1
        if total == before:
            return total + payments.isolated * greatest
    return ceiling + 1
