"""The judge of the notions of envy, straight from their definitions. Nothing here is shared with the engines."""

import decimal
import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fairorient.model.fairness import Condition, Notion, Reliefs
from fairorient.model.hyperedges import Hyperedge
from fairorient.model.instance import Instance
from fairorient.model.packed import Edge
from fairorient.model.values import Value, plain_value

_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact])
# An agent with chores may envy nearly everybody, and so may each of 100,000 others.
_STRANGERS_LISTED = 10


@dataclass(frozen=True)
class Envy:
    """`agent` values its own bundle at `own`, and `envied`'s at `other`, after the drop that the notion grants.

    Under a ratio, `other` is that part of it. Under several conditions, it is the most that one of them demands.
    """

    agent: Hashable
    envied: Hashable
    own: Value
    other: Value

    @property
    def amount(self) -> Value:
        return plain_value(Fraction(self.other) - Fraction(self.own))

    def __str__(self) -> str:
        return f"{self.agent} envies {self.envied} by {self.amount} (own bundle {self.own}, theirs {self.other})"


def envies(instance: Instance, owners: Sequence[Hashable | None], conditions: Sequence[Condition]) -> tuple[Envy, ...]:
    with decimal.localcontext(_UNROUNDED):
        return tuple(_Bundles(instance, owners, conditions).envies())


class _Bundles:
    """Its work grows with the number of ends, and not with that of pairs."""

    def __init__(self, instance: Instance, owners: Sequence[Hashable | None], conditions: Sequence[Condition]) -> None:
        self._instance = instance
        #: With each condition, by agent: what the agent's own items can contribute to a relief.
        self._conditions: list[tuple[Notion, Fraction | int, dict[Hashable, Reliefs]]] = [
            (notion, ratio, {}) for notion, ratio in conditions
        ]
        self._own: dict[Hashable, list[Any]] = defaultdict(list)
        #: By agent and holder: what the holder's items that touch the agent are worth to the agent.
        self._in_view: dict[tuple[Hashable, Hashable], list[Any]] = defaultdict(list)
        if instance.is_graph:
            self._hand_out_edges(instance.edges, owners)
        else:
            self._hand_out_hyperedges(instance.hyperedges, owners)
        self._revenue = {agent: sum(values) for agent, values in self._own.items()}

    def _hand_out_edges(self, edges: Sequence[Edge], owners: Sequence[Hashable | None]) -> None:
        if any(type(a) is Fraction or type(b) is Fraction for _, _, a, b in edges):
            # A Fraction and a Decimal cannot be added.
            edges = tuple((u, v, Fraction(a), Fraction(b)) for u, v, a, b in edges)
        for (u, v, to_u, to_v), owner in zip(edges, owners, strict=True):
            if owner == u:
                self._own[u].append(to_u)
                if u != v:
                    self._in_view[v, u].append(to_v)
            elif owner == v:
                self._own[v].append(to_v)
                self._in_view[u, v].append(to_u)
            elif owner is not None:
                self._own[owner].append(0)
                self._in_view[u, owner].append(to_u)
                if u != v:
                    self._in_view[v, owner].append(to_v)

    def _hand_out_hyperedges(self, hyperedges: Sequence[Hyperedge], owners: Sequence[Hashable | None]) -> None:
        has_fractions = any(type(value) is Fraction for ends in hyperedges for _, value in ends)
        for ends, owner in zip(hyperedges, owners, strict=True):
            if owner is None:
                continue
            # The owner may be an equal of another type, such as 1.0 for 1.
            holder = next((agent for agent, _ in ends if agent == owner), None)
            if holder is None:
                holder = owner
                self._own[holder].append(0)
            for agent, value in ends:
                if has_fractions:
                    value = Fraction(value)
                if agent == holder:
                    self._own[agent].append(value)
                else:
                    self._in_view[agent, holder].append(value)

    def envies(self) -> Iterator[Envy]:
        for (agent, holder), seen in self._in_view.items():
            if sum(seen) > self._revenue.get(agent, 0) and (envy := self._envy(agent, holder, seen)):
                yield envy
        # A bundle with nothing that touches an agent is worth 0 to it, which only a negative revenue falls short of.
        in_debt = [agent for agent, revenue in self._revenue.items() if revenue < 0]
        if in_debt:
            empty_handed = [agent for agent in self._instance.agents if agent not in self._own]
            for agent in in_debt:
                envies = itertools.chain(self._of_alike(agent, empty_handed), self._of_alike(agent, self._own))
                yield from itertools.islice(envies, _STRANGERS_LISTED)

    def _of_alike(self, agent: Hashable, others: Iterable[Hashable]) -> Iterator[Envy]:
        """`others` all hold something, or all nothing. Those with nothing in the agent's view then look alike."""
        for other in others:
            if other != agent and (agent, other) not in self._in_view:
                envy = self._envy(agent, other, [])
                if envy is None:
                    return
                yield envy

    def _envy(self, agent: Hashable, holder: Hashable, seen: list[Any]) -> Envy | None:
        # The holder's other items are worth 0 to the agent, and one stands for them all.
        other = [*seen, 0] if len(self._own.get(holder, ())) > len(seen) else seen
        revenue = self._revenue.get(agent, 0)
        greatest = revenue
        for notion, ratio, own_reliefs in self._conditions:
            if agent not in own_reliefs:
                own_reliefs[agent] = notion.own_reliefs(self._own.get(agent, ()))
            demand = sum(seen) - notion.relief(own_reliefs[agent], other)
            if ratio != 1:
                demand = ratio * Fraction(demand)
            if demand > greatest:
                greatest = demand
        if greatest == revenue:
            return None
        return Envy(agent, holder, plain_value(revenue), plain_value(greatest))
