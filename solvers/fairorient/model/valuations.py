"""Valuations `{agent: {good: value}}` as edges, and orientations as `{agent: [goods]}`: the forms of fairpyx."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.model.values import Value, exact_value

Bid = tuple[Hashable, Value]

_NOBODY: Any = object()


class Goods(NamedTuple):
    """`names` go with `rows`. `loops` are among them, and the `unwanted` are not."""

    isolated: list[Hashable]
    rows: list[list[Any]]
    names: list[Hashable]
    loops: list[Hashable]
    unwanted: list[Hashable]


def goods_of(valuations: Any, signed: bool = False) -> Goods:
    """A good's ends are the agents that list it, or, if more than two do, those to whom it is not worth 0."""
    agents = _entries(valuations, "valuations are {agent: {good: value}}")
    # Four places a good, in one list: an object for each would be scattered in memory, and slow to visit at random.
    place: dict[Hashable, int] = {}
    cells: list[Any] = []
    crowded: dict[Hashable, list[Bid]] = {}
    for agent, values in agents.items():
        for good, given in _entries(values, f'the valuation of "{agent}" is not {{good: value}}').items():
            try:
                value = exact_value(given, signed)
            except InputError as error:
                raise error.within(f'agent "{agent}", good "{good}"') from None
            at = place.setdefault(good, len(cells))
            if at == len(cells):
                cells += agent, _NOBODY, value, _NOBODY
            elif cells[at + 1] is _NOBODY:
                cells[at + 1], cells[at + 3] = agent, value
            else:
                crowded.setdefault(good, [(cells[at + i], cells[at + i + 2]) for i in range(2)]).append((agent, value))
    unwanted = []
    for good, bids in crowded.items():
        if ends := _wanting(good, bids):
            second = ends[1] if ends[1:] else (_NOBODY, _NOBODY)
            cells[place[good] : place[good] + 4] = ends[0][0], second[0], ends[0][1], second[1]
        else:
            unwanted.append(good)
            del place[good]
    loops = [good for good, at in place.items() if cells[at + 1] is _NOBODY]
    for at in map(place.__getitem__, loops):
        cells[at + 1], cells[at + 3] = cells[at], cells[at + 2]
    rows = [cells[at : at + 4] for at in place.values()]
    connected = {end for row in rows for end in row[:2]} if crowded else {a for a in agents if len(agents[a])}
    return Goods([agent for agent in agents if agent not in connected], rows, list(place), loops, unwanted)


def by_agent(by_good: Any) -> dict[Hashable, dict[Hashable, Any]]:
    """Valuations from `{good: {agent: value}}`."""
    valuations: dict[Hashable, dict[Hashable, Any]] = {}
    for good, bids in _entries(by_good, "valuations by good are {good: {agent: value}}").items():
        for agent, value in _entries(bids, f'the values of "{good}" are not {{agent: value}}').items():
            valuations.setdefault(agent, {})[good] = value
    return valuations


def _wanting(good: Hashable, bids: list[Bid]) -> list[Bid]:
    ends = [(agent, value) for agent, value in bids if value]
    if len(ends) > 2:
        who = ", ".join(f'"{agent}"' for agent, _ in ends[:5]) + (", ..." if ends[5:] else "")
        raise InputError(
            f'good "{good}" is wanted by {len(ends)} agents ({who}); in a graph, at most two agents value a good'
        )
    return ends


def good_names(metadata: Mapping[str, Any], count: int) -> Sequence[Hashable]:
    """What the goods were called in the valuations, else their positions among the edges, from 0."""
    names = metadata.get("goods")
    named = isinstance(names, list) and len(names) == count and all(isinstance(name, Hashable) for name in names)
    return names if named and names else range(count)


def allocation(
    agents: Sequence[Hashable], owners: Sequence[Hashable | None], metadata: Mapping[str, Any]
) -> dict[Hashable, list[Hashable]]:
    bundles: dict[Hashable, list[Hashable]] = {agent: [] for agent in agents}
    for good, owner in zip(good_names(metadata, len(owners)), owners, strict=True):
        if owner is not None:
            bundles[owner].append(good)
    return bundles


def _entries(values: Any, complaint: str) -> Mapping[Hashable, Any]:
    """In a list, positions stand for names. A Series has its own."""
    if hasattr(values, "to_dict"):
        values = values.to_dict()
    elif hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, (list, tuple)):
        return dict(enumerate(values))
    if not isinstance(values, Mapping):
        raise InputError(complaint)
    return values
