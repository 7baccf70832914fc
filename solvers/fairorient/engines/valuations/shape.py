"""An instance without its values, under a question about all valuations.

Agents are numbered here. A *slot* is one choice of a value: each end of a good has its own, unless values are
symmetric, when the ends of a good share one. Slots are numbered good after good. A *valuation* has a whole number for
each slot, and an *assignment* an owner for each good.
"""

import functools
import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any, Self

from fairorient.core.rules import RULES
from fairorient.engines.valuations.domain import domain_of
from fairorient.model.editions import EDITION
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime.supervision import FOREIGN_CHUNK

Valuation = list[int]
Assignment = Sequence[int]
#: Of a graph: the two ends of a good, and a valuation as `(u, v, value to u, value to v)` for each good.
Ends = tuple[int, int]
Edges = list[tuple[int, int, int, int]]

#: The owner of a donated good.
CHARITY = -1

# Raise this when chunks or checkpoints change their meaning: another release must refuse them, not misread them.
FORMAT = 2


class Shape:
    def __init__(
        self, question: Question, n: int, ends: Iterable[Sequence[int]], fixed: Iterable[Sequence[int]] = ()
    ) -> None:
        self.question = question
        self.domain = domain_of(question)
        self.n = n
        #: By good. An end that is given twice, as that of a loop is, counts once.
        self.ends = [tuple(dict.fromkeys(agents)) for agents in ends]
        self.m = len(self.ends)
        #: By good that has its owner already.
        self.fixed = {good: owner for good, owner in fixed}  # noqa: C416

    @classmethod
    def of(cls, instance: Instance, question: Question) -> Self:
        if instance.is_graph and not question.fixed:
            return cls(question, instance.n, instance.packed.goods[:, :2].tolist())
        number = {agent: place for place, agent in enumerate(instance.agents)}
        ends = [[number[agent] for agent, _ in good] for good in instance.hyperedges]
        fixed = fixed_owners(instance, question.fixed, anyone=question.anyone)
        return cls(question, instance.n, ends, [(good, number[owner]) for good, owner in fixed.items()])

    def to_bytes(self) -> bytes:
        return json.dumps([FORMAT, self.question.key, self.n, self.ends, list(self.fixed.items())]).encode()

    @classmethod
    def from_bytes(cls, written: bytes) -> Self:
        version, key, *rest = json.loads(written)
        if version != FORMAT:
            raise ValueError(FOREIGN_CHUNK)
        return cls(Question.from_key(key), *rest)

    def signature(self) -> bytes:
        """For checkpoints. No attempt goes on from another edition's, since that edition may be withdrawn."""
        return hashlib.sha256(f"{EDITION} ".encode() + self.to_bytes()).digest()

    def part(self, goods: Sequence[int]) -> "Shape":
        """Of some goods, none of them fixed. Without chores, agents that have none of those goods envy nobody."""
        number: dict[int, int] = {}
        ends = [[number.setdefault(agent, len(number)) for agent in self.ends[good]] for good in goods]
        return Shape(self.question, len(number) + self.isolated, ends)

    def extended(self, goods: Sequence[int], part: Valuation, elsewhere: int) -> Valuation:
        """A valuation of all goods from one of a `part`."""
        valuation = [elsewhere] * self.slot_count
        values = iter(part)
        for good in goods:
            for slot in dict.fromkeys(self.slots[good]):
                valuation[slot] = next(values)
        return valuation

    def restricted(self, goods: Sequence[int], valuation: Valuation) -> Valuation:
        """The inverse of `extended`."""
        return [valuation[slot] for good in goods for slot in dict.fromkeys(self.slots[good])]

    @functools.cached_property
    def is_graph(self) -> bool:
        return all(len(ends) <= 2 for ends in self.ends)

    @functools.cached_property
    def is_plain(self) -> bool:
        """Whether it asks about orientations of a graph under one notion of envy, which has kernels of its own."""
        question = self.question
        return question.fairness in RULES and not question.anyone and not self.fixed and self.is_graph

    @property
    def is_market(self) -> bool:
        return not self.fixed and all(len(ends) == self.n for ends in self.ends)

    @functools.cached_property
    def isolated(self) -> int:
        """0 or 1. An agent in debt envies an empty bundle, and for orientations more of those change nothing."""
        return min(1, self.n - len({agent for ends in self.ends for agent in ends}))

    @property
    def no_charity_helps(self) -> int:
        """What stands for the charity of a valuation under which the fixed goods allow nothing fair."""
        return self.m - len(self.fixed) + 1

    @functools.cached_property
    def slots(self) -> list[tuple[int, ...]]:
        """By good: the slot of each end."""
        if self.domain.symmetric:
            return [(good,) * len(ends) for good, ends in enumerate(self.ends)]
        slots = []
        first = 0
        for ends in self.ends:
            slots.append(tuple(range(first, first + len(ends))))
            first += len(ends)
        return slots

    @functools.cached_property
    def slot_count(self) -> int:
        return self.m if self.domain.symmetric else sum(map(len, self.ends))

    @functools.cached_property
    def slots_of(self) -> list[dict[int, int]]:
        """By agent, and by each good of which it is an end."""
        slots_of: list[dict[int, int]] = [{} for _ in range(self.n)]
        for good, (ends, slots) in enumerate(zip(self.ends, self.slots, strict=True)):
            for agent, slot in zip(ends, slots, strict=True):
                slots_of[agent][good] = slot
        return slots_of

    def allowed(self, good: int) -> Sequence[int]:
        """Who may own it, if it is not fixed."""
        return range(self.n) if self.question.anyone else self.ends[good]

    @functools.cached_property
    def graph(self) -> list[Ends]:
        return [(ends[0], ends[-1]) for ends in self.ends]

    def edges(self, valuation: Valuation) -> Edges:
        """Of a graph."""
        goods = zip(self.ends, self.slots, strict=True)
        return [(ends[0], ends[-1], valuation[slots[0]], valuation[slots[-1]]) for ends, slots in goods]

    def valuation_of(self, edges: Iterable[Sequence[int]]) -> Valuation:
        """The inverse of `edges`."""
        valuation = [0] * self.slot_count
        for slots, edge in zip(self.slots, edges, strict=True):
            valuation[slots[-1]] = edge[3]
            valuation[slots[0]] = edge[2]
        return valuation

    def instance(self, valuation: Valuation) -> Instance:
        """With the agents' numbers as their names."""
        if self.is_graph:
            agents = range(self.n) if self.isolated else None
            return Instance.from_edges(self.edges(valuation), agents=agents, signed=True)
        goods = [
            [[agent, valuation[slot]] for agent, slot in zip(ends, slots, strict=True)]
            for ends, slots in zip(self.ends, self.slots, strict=True)
        ]
        return Instance.from_dict({"hyperedges": goods, "isolated": list(range(self.n))}, signed=True)

    def counterexample(self, instance: Instance, valuation: Valuation) -> list[list[Any]]:
        """In the form of the instance, with the user's names and values."""
        values = list(map(self.domain.as_given, valuation))
        if instance.is_graph:
            goods = zip(instance.edges, self.slots, strict=True)
            return [[edge[0], edge[1], values[slots[0]], values[slots[-1]]] for edge, slots in goods]
        return [
            [[agent, values[slot]] for (agent, _), slot in zip(ends, slots, strict=True)]
            for ends, slots in zip(instance.hyperedges, self.slots, strict=True)
        ]
