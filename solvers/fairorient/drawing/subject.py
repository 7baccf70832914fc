"""What is to be drawn, apart from where: agents, goods, and the look of each kind of good."""

import re
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.instance import Instance
from fairorient.model.result import Result
from fairorient.model.values import Value

Drawable = Instance | Result
Orientation = Sequence[Hashable | None] | None

INK, AGENT_FILL = "#222222", "#EAF1F8"

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_VALUE = 9


class Look(NamedTuple):
    """The kinds differ in more than colour, so that they survive printing in grey."""

    name: str
    colour: str
    width: float
    dashed: bool = False


VALUED, WORTHLESS = Look("valued", INK, 1.5), Look("worthless", "#8C8C8C", 0.9)
DONATED = Look("donated", "#D55E00", 1.5, dashed=True)
CHORE = Look("chore", "#0072B2", 2.8)
LOOKS = (VALUED, WORTHLESS, CHORE, DONATED)


class Good(NamedTuple):
    """`u` and `v` are positions among the agents. A good that has an owner is turned so that this is `v`."""

    u: int
    v: int
    owned: bool
    look: Look
    #: None, or the value to both ends, or those to `u` and to `v`.
    labels: tuple[str, ...]
    description: str


class Subject(NamedTuple):
    title: str
    agents: list[str]
    goods: list[Good]


def subject_of(drawable: Drawable, orientation: Orientation) -> Subject:
    instance = drawable if isinstance(drawable, Instance) else drawable.instance
    title = str(drawable) if isinstance(drawable, Result) and orientation is None else instance.name or "instance"
    if orientation is None and isinstance(drawable, Result):
        orientation = drawable.orientation
    if orientation is not None and len(orientation) != instance.m:
        raise InputError(f"{len(orientation)} owners are given for {instance.m} edges")
    places = {agent: place for place, agent in enumerate(instance.agents)}
    labelled = any(edge[2:] != (1, 1) for edge in instance.edges)
    goods = []
    for position, (u, v, to_u, to_v) in enumerate(instance.edges):
        owner = None if orientation is None else orientation[position]
        if owner is not None and owner not in (u, v):
            raise InputError(f"edge {position + 1} joins {u!r} and {v!r}, so it cannot go to {owner!r}")
        to_v = to_u if u == v else to_v
        description = f"worth {to_u} to {u}" + ("" if u == v else f" and {to_v} to {v}")
        description += "" if orientation is None else "; donated" if owner is None else f"; goes to {owner}"
        if owner == u:
            u, v, to_u, to_v = v, u, to_v, to_u
        look = DONATED if orientation is not None and owner is None else _look(to_u, to_v, owner is not None)
        labels = tuple(map(_short, dict.fromkeys((to_u, to_v)))) if labelled else ()
        goods.append(Good(places[u], places[v], owner is not None, look, labels, legible(description)))
    return Subject(legible(title), [legible(agent) for agent in places], goods)


def _look(to_u: Value, to_v: Value, owned: bool) -> Look:
    """An item is a chore if it is one to its owner `v`, or while it has none, to either end."""
    if to_v < 0 or (to_u < 0 and not owned):
        return CHORE
    return VALUED if to_u or to_v else WORTHLESS


def legible(text: object) -> str:
    return _UNPRINTABLE.sub(" ", str(text))


def _short(value: Value) -> str:
    """A value that had to be rounded says so."""
    if len(text := str(value)) <= _LONGEST_VALUE:
        return text
    numerator, denominator = value.as_integer_ratio()
    exact = Decimal(numerator) / denominator
    text = f"{exact.normalize():.4g}".replace("e+", "e")
    return text if Decimal(text) == value else f"~{text}"
