"""What is to be drawn, apart from where: agents, goods, a caption, and the look of each kind of good and agent."""

import re
import textwrap
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from fairorient.model.agents import tupled
from fairorient.model.fairness import NOTIONS
from fairorient.model.goals import GOALS
from fairorient.model.instance import Instance
from fairorient.model.packed import Edge
from fairorient.model.result import Result
from fairorient.model.values import Value, exact_value
from fairorient.proofs.obstruction import Obstruction

Drawable = Instance | Result | Obstruction
Orientation = Sequence[Hashable | None] | None

INK = "#222222"

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_VALUE = 9
_CAPTION_WIDTH = 56
_CAPTION_LINES = 8
# An obstruction may hold a hub, whose goods to agents outside would hide the rest.
_MOST_LEAVING = 100


class Look(NamedTuple):
    """The kinds differ in more than colour, so that they survive printing in grey."""

    name: str
    colour: str
    width: float
    dashed: bool = False


VALUED = Look("valued", INK, 1.5)
WORTHLESS = Look("worthless", "#8C8C8C", 0.9)
CHORE = Look("chore", "#0072B2", 2.8)
DONATED = Look("donated", "#D55E00", 1.5, dashed=True)
GOOD_LOOKS = (VALUED, WORTHLESS, CHORE, DONATED)

PLAIN = Look("agent", "#EAF1F8", 1)
PAID = Look("paid", "#CDEEDD", 1)
OBSTRUCTED = Look("obstructed", "#FBD9BE", 2.4)
AGENT_LOOKS = (PLAIN, PAID, OBSTRUCTED)


class Agent(NamedTuple):
    name: str
    look: Look = PLAIN
    #: What follows the name: a payment.
    suffix: str = ""
    description: str = ""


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
    agents: list[Agent]
    goods: list[Good]
    #: The lines below the picture.
    caption: Sequence[str] = ()


def subject_of(drawable: Drawable, orientation: Orientation) -> Subject:
    """An orientation that is given takes the place of whatever a result or an obstruction says."""
    if isinstance(drawable, Instance):
        return _of_instance(drawable, orientation)
    if orientation is not None:
        return _of_instance(drawable.instance, orientation)
    if isinstance(drawable, Result):
        return _of_result(drawable)
    return _of_obstruction(drawable)


def _of_instance(instance: Instance, orientation: Orientation) -> Subject:
    if orientation is not None:
        orientation = instance.owners(instance.sides(orientation))
    agents = instance.agents
    return Subject(
        title=legible(instance.name or "instance"),
        agents=[Agent(name=legible(agent), description=legible(agent)) for agent in agents],
        goods=_goods(instance.edges, agents, orientation),
    )


def _of_result(result: Result) -> Subject:
    goal = GOALS[result.goal]
    details = result.findings.details
    # The answer of a goal that has keys of its own cannot be told from the arrows.
    remarks = [result.answer] if goal.keys else []
    if details.get("counterexample"):
        subject = _of_instance(Instance.from_edges(details["counterexample"], signed=True), None)
        remarks.append("shown with the values of the counterexample")
    elif goal.takes_values:
        pairs = [edge[:2] for edge in result.instance.edges]
        subject = _of_instance(Instance.from_edges(pairs, agents=result.instance.agents), None)
    else:
        subject = _of_instance(result.instance, result.orientation)
    payments = {tupled(agent): exact_value(amount) for agent, amount in details.get("payments") or ()}
    if any(payments.values()):
        subject = subject._replace(agents=_paid(subject.agents, result.instance.agents, payments))
        remarks.append("payments are in brackets")
    return subject._replace(title=legible(result), caption=_caption(remarks))


def _paid(drawn: list[Agent], agents: list[Hashable], payments: Mapping[Hashable, Value]) -> list[Agent]:
    marked = []
    for each, agent in zip(drawn, agents, strict=True):
        if amount := payments.get(agent):
            each = Agent(each.name, PAID, suffix=f" (+{_short(amount)})", description=f"{each.name} is paid {amount}")
        marked.append(each)
    return marked


def _of_obstruction(obstruction: Obstruction) -> Subject:
    """Its agents with their goods, cut out of the instance."""
    inside = set(obstruction.agents)
    edges = [obstruction.instance.edges[good] for good in obstruction.goods]
    leaving = [edge for edge in edges if not inside.issuperset(edge[:2])]
    shown = [edge for edge in edges if inside.issuperset(edge[:2])] + leaving[:_MOST_LEAVING]
    part = Instance.from_edges(shown, agents=obstruction.agents, signed=True)
    subject = _of_instance(part, None)
    agents = [
        drawn._replace(look=OBSTRUCTED) if agent in inside else drawn
        for drawn, agent in zip(subject.agents, part.agents, strict=True)
    ]
    remarks = [f"no orientation is {NOTIONS[obstruction.fairness].label} for all the marked agents"]
    if len(leaving) > _MOST_LEAVING:
        remarks.append(f"{len(leaving) - _MOST_LEAVING:,} more of their goods are not shown")
    title = legible(f"{obstruction.instance.name or 'instance'}: {remarks[0]}")
    return Subject(title=title, agents=agents, goods=subject.goods, caption=_caption(remarks))


def _caption(remarks: Iterable[str]) -> list[str]:
    return [
        line
        for remark in remarks
        for line in textwrap.wrap(legible(remark), _CAPTION_WIDTH, max_lines=_CAPTION_LINES, placeholder="...")
    ]


def _goods(edges: Sequence[Edge], agents: list[Hashable], orientation: Orientation) -> list[Good]:
    places = {agent: place for place, agent in enumerate(agents)}
    labelled = any(edge[2:] != (1, 1) for edge in edges)
    goods = []
    for position, (u, v, to_u, to_v) in enumerate(edges):
        owner = None if orientation is None else orientation[position]
        description = f"worth {to_u} to {u}"
        if u == v:
            to_v = to_u
        else:
            description += f" and {to_v} to {v}"
        if owner == u:
            u, v, to_u, to_v = v, u, to_v, to_u
        look = _look(to_u, to_v, owned=owner is not None)
        if owner is not None:
            description += f"; goes to {owner}"
        elif orientation is not None:
            description += "; donated"
            look = DONATED
        labels = tuple(map(_short, dict.fromkeys((to_u, to_v)))) if labelled else ()
        goods.append(Good(places[u], places[v], owner is not None, look, labels, legible(description)))
    return goods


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
