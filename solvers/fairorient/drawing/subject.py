"""What is to be drawn, apart from where: a graph or a table, a caption, and the look of each kind of good and agent."""

import re
import textwrap
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.integers import abridged
from fairorient.model.agents import tupled
from fairorient.model.fairness import Fairness
from fairorient.model.good_labels import GoodLabels
from fairorient.model.hyperedges import key_of
from fairorient.model.instance import Instance
from fairorient.model.packed import Edge
from fairorient.model.result import Result
from fairorient.model.values import Value, exact_value, plain_value
from fairorient.proofs.obstruction import NOT_DRAWN, Obstruction


class Allocation(NamedTuple):
    """Owners that may be third parties."""

    instance: Instance
    owners: Sequence[Hashable | None]


Drawable = Instance | Result | Obstruction | Allocation
Orientation = Sequence[Hashable | None] | None

INK = "#222222"

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_VALUE = 9
_LONGEST_NAME = 24
_LONGEST_GOOD_NAME = 16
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
THIRD_PARTY = Look("third-party", "#00795A", 1.1)
GOOD_LOOKS = (VALUED, WORTHLESS, CHORE, DONATED, THIRD_PARTY)

PLAIN = Look("agent", "#EAF1F8", 1)
PAID = Look("paid", "#CDEEDD", 1)
OBSTRUCTED = Look("obstructed", "#FBD9BE", 2.4)
AGENT_LOOKS = (PLAIN, PAID, OBSTRUCTED)

HEADING = Look("heading", "#EAF1F8", 0.3)
UNMARKED = Look("unmarked", "#FFFFFF", 0.3)
OWNED = Look("owned", "#BBD7F0", 1.8)
OWNED_BY_THIRD_PARTY = Look("owned-by-third-party", "#CDEEDD", 1.8)
GIVEN_AWAY = Look("given-away", "#FBD9BE", 1.8, dashed=True)
CELL_LOOKS = (HEADING, UNMARKED, OWNED, OWNED_BY_THIRD_PARTY, GIVEN_AWAY)


class Agent(NamedTuple):
    name: str
    look: Look = PLAIN
    #: What follows the name: a payment.
    suffix: str = ""
    description: str = ""

    @property
    def text(self) -> str:
        if len(self.name) > _LONGEST_NAME:
            return f"{self.name[: _LONGEST_NAME - 3]}...{self.suffix}"
        return self.name + self.suffix


class Good(NamedTuple):
    """`u` and `v` are positions among the agents. A good that one of them owns is turned so that this is `v`."""

    u: int
    v: int
    owned: bool
    look: Look
    #: None, or the value to both ends, or those to `u` and to `v`.
    labels: tuple[str, ...]
    description: str
    #: Its own, or its number.
    name: str = ""
    #: The position of its owner, if that is no end of it.
    third_party: int | None = None


class Cell(NamedTuple):
    text: str
    look: Look = UNMARKED
    description: str = ""


class Subject(NamedTuple):
    title: str
    agents: list[Agent]
    goods: list[Good]
    #: The lines below the picture.
    caption: Sequence[str] = ()
    #: In place of a graph: the columns of a table. The first names the rows, and each begins with its heading.
    columns: Sequence[Sequence[Cell]] = ()

    @property
    def names(self) -> list[str]:
        """Of agents and goods."""
        headings = [column[0].text for column in self.columns]
        return [*(agent.name for agent in self.agents), *(good.name for good in self.goods), *headings]


def subject_of(drawable: Drawable, orientation: Orientation) -> Subject:
    """An orientation that is given takes the place of whatever a result or an obstruction says."""
    if isinstance(drawable, Instance):
        return _of_instance(drawable, orientation)
    if isinstance(drawable, Allocation):
        return _of_instance(drawable.instance, drawable.owners, anyone=True)
    if orientation is not None:
        return _of_instance(drawable.instance, orientation, isinstance(drawable, Result) and drawable.question.anyone)
    if isinstance(drawable, Result):
        return _of_result(drawable)
    return _of_obstruction(drawable)


def _of_instance(instance: Instance, orientation: Orientation, anyone: bool = False, valued: bool = True) -> Subject:
    if orientation is not None:
        orientation = instance.owners(instance.sides(orientation, anyone=anyone))
    agents = instance.agents
    subject = Subject(legible(instance.name or "instance"), list(map(_agent, agents)), goods=[])
    if not instance.is_graph:
        return subject._replace(columns=_columns(instance, orientation, valued))
    edges = instance.edges if valued else [(u, v, 1, 1) for u, v, _, _ in instance.edges]
    return subject._replace(goods=_goods(dict(enumerate(edges)), agents, orientation, GoodLabels.of(instance)))


def _agent(name: Hashable) -> Agent:
    return Agent(name=legible(name), description=legible(name))


def _of_result(result: Result) -> Subject:
    question = result.question
    instance = result.instance
    details = result.findings.details
    # The answer to any other question cannot be told from the arrows.
    remarks = [] if question.is_plain and instance.is_graph else [result.answer]
    if goods := details.get("counterexample"):
        valued = Instance.from_dict({key_of(goods): goods, "goods": instance.metadata.get("goods")}, signed=True)
        subject = _of_instance(valued, None)
        remarks.append("shown with the values of the counterexample")
    else:
        subject = _of_instance(instance, result.orientation, question.anyone, not question.goal_row.takes_values)
    payments = {tupled(agent): exact_value(amount) for agent, amount in details.get("payments") or ()}
    if any(payments.values()):
        subject = subject._replace(agents=_paid(subject.agents, instance.agents, payments))
        remarks.append("payments are in brackets")
        if subject.columns:
            subject = subject._replace(columns=[_row_names(subject.agents, donates=False), *subject.columns[1:]])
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
    if not obstruction.instance.is_graph:
        raise InputError(NOT_DRAWN)
    inside = set(obstruction.agents)
    edges = {good: obstruction.instance.edges[good] for good in obstruction.goods}
    leaving = [good for good, edge in edges.items() if not inside.issuperset(edge[:2])]
    for good in leaving[_MOST_LEAVING:]:
        del edges[good]
    names = list(dict.fromkeys([*(agent for edge in edges.values() for agent in edge[:2]), *obstruction.agents]))
    agents = [_agent(name)._replace(look=OBSTRUCTED if name in inside else PLAIN) for name in names]
    goods = _goods(edges, names, None, GoodLabels.of(obstruction.instance))
    remarks = [f"no orientation is {Fairness.of(obstruction.fairness).label} for all the marked agents"]
    if len(leaving) > _MOST_LEAVING:
        remarks.append(f"{len(leaving) - _MOST_LEAVING:,} more of their goods are not shown")
    title = legible(f"{obstruction.instance.name or 'instance'}: {remarks[0]}")
    return Subject(title=title, agents=agents, goods=goods, caption=_caption(remarks))


def _caption(remarks: Iterable[str]) -> list[str]:
    return [
        line
        for remark in remarks
        for line in textwrap.wrap(
            abridged(legible(remark)), _CAPTION_WIDTH, max_lines=_CAPTION_LINES, placeholder="..."
        )
    ]


def _goods(
    edges: Mapping[int, Edge], agents: list[Hashable], orientation: Orientation, names: GoodLabels
) -> list[Good]:
    """The edges are given by their positions in the instance."""
    places = {agent: place for place, agent in enumerate(agents)}
    labelled = any(edge[2:] != (1, 1) for edge in edges.values())
    goods = []
    for position, (u, v, to_u, to_v) in edges.items():
        owner = None if orientation is None else orientation[position]
        description = f"{names[position]}, worth {to_u} to {u}"
        if u == v:
            to_v = to_u
        else:
            description += f" and {to_v} to {v}"
        if owner == u:
            u, v, to_u, to_v = v, u, to_v, to_u
        look = _look(to_u, to_v, owned=owner == v)
        third_party = None
        if owner == v:
            description += f"; goes to {owner}"
        elif owner is not None:
            description += f"; goes to {owner}, a third party"
            third_party = places[owner]
        elif orientation is not None:
            description += "; donated"
            look = DONATED
        good = Good(
            u=places[u],
            v=places[v],
            owned=owner == v,
            look=look,
            labels=tuple(map(_short, dict.fromkeys((to_u, to_v)))) if labelled else (),
            description=legible(description),
            name=_short_name(names, position),
            third_party=third_party,
        )
        goods.append(good)
    return goods


def _short_name(names: GoodLabels, position: int) -> str:
    name = legible(names.short(position))
    if len(name) > _LONGEST_GOOD_NAME:
        return f"{name[: _LONGEST_GOOD_NAME - 3]}..."
    return name


def _columns(instance: Instance, orientation: Orientation, valued: bool) -> list[list[Cell]]:
    """A row for each agent, and one for charity if a good is donated. A cell is blank where the agent is no end."""
    agents = instance.agents
    names = GoodLabels.of(instance)
    donates = orientation is not None and None in orientation
    revenues = dict.fromkeys(agents, Fraction(0))
    columns = [_row_names(list(map(_agent, agents)), donates)]
    for position, ends in enumerate(instance.hyperedges):
        label = legible(names[position])
        cells = dict.fromkeys([*agents, None] if donates else agents, Cell(""))
        for agent, value in ends:
            if valued:
                cells[agent] = Cell(_short(value), UNMARKED, legible(f"{label} is worth {value} to {agent}"))
            else:
                cells[agent] = Cell("*", UNMARKED, legible(f"{agent} is an end of {label}"))
        if orientation is not None:
            owner = orientation[position]
            cells[owner] = _owners_cell(cells[owner], label, owner)
            if owner is not None:
                revenues[owner] += Fraction(dict(ends).get(owner, 0))
        columns.append([Cell(_short_name(names, position), HEADING, label), *cells.values()])
    if orientation is not None:
        totals = [Cell(_short(plain_value(revenue)), HEADING) for revenue in revenues.values()]
        if donates:
            totals.append(Cell("", HEADING))
        columns.append([Cell("revenue", HEADING), *totals])
    return columns


def _row_names(agents: list[Agent], donates: bool) -> list[Cell]:
    cells = [Cell("", HEADING), *(Cell(agent.text, HEADING, agent.description) for agent in agents)]
    if donates:
        cells.append(Cell("(charity)", HEADING))
    return cells


def _owners_cell(cell: Cell, label: str, owner: Hashable | None) -> Cell:
    if owner is None:
        return Cell("", GIVEN_AWAY, f"{label} is donated")
    if not cell.text:
        return Cell("(0)", OWNED_BY_THIRD_PARTY, legible(f"{label} goes to {owner}, a third party"))
    return Cell(cell.text, OWNED, f"{cell.description}, who gets it")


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
