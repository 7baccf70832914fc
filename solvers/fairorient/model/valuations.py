"""Valuations `{agent: {good: value}}` as goods, and orientations as `{agent: [goods]}`: the forms of fairpyx."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.model.values import Value, as_list, exact_value, widened

Bid = tuple[Hashable, Value]

_NOBODY: Any = object()


class Goods(NamedTuple):
    """`names` go with `rows`. `loops` are among them, and the `unwanted` are not."""

    isolated: list[Hashable]
    rows: list[list[Any]]
    names: list[Hashable]
    loops: list[Hashable]
    unwanted: list[Hashable]
    #: Whether a row is `[u, v, value to u, value to v]`. Otherwise it has `(agent, value)` for each end.
    are_edges: bool = True


def goods_of(valuations: Any, signed: bool = False, order: Sequence[Hashable] = ()) -> Goods:
    """A good's ends are the agents that list it, unless no good is wanted by three.

    Then the goods make a graph, and the ends of one that more than two list are those to whom it is not worth 0.
    A graph has its goods in order of first appearance. Other instances have them in `order`, if that is given.
    """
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
                (crowded.get(good) or crowded.setdefault(good, _bids_at(cells, at))).append((agent, value))
    if any(len(_wanting(bids)) > 2 for bids in crowded.values()):
        names = [good for good in order or place if good in place]
        return _of_hyperedges(agents, names, [crowded.get(good) or _bids_at(cells, place[good]) for good in names])
    unwanted = []
    for good, bids in crowded.items():
        if ends := _wanting(bids):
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


def _bids_at(cells: list[Any], at: int) -> list[Bid]:
    return [(cells[end], cells[end + 2]) for end in (at, at + 1) if cells[end] is not _NOBODY]


def _wanting(bids: list[Bid]) -> list[Bid]:
    return [(agent, value) for agent, value in bids if value]


def _of_hyperedges(agents: Iterable[Hashable], names: list[Hashable], hyperedges: list[list[Bid]]) -> Goods:
    connected = {agent for ends in hyperedges for agent, _ in ends}
    loops = [good for good, ends in zip(names, hyperedges, strict=True) if len(ends) == 1]
    return Goods([agent for agent in agents if agent not in connected], hyperedges, names, loops, [], are_edges=False)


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
        by_label = values.to_dict()
        values = dict(zip(by_label, widened(list(by_label.values()), getattr(values, "dtype", None)), strict=True))
    elif hasattr(values, "tolist"):
        values = as_list(values)
    if isinstance(values, (list, tuple)):
        return dict(enumerate(values))
    if not isinstance(values, Mapping):
        raise InputError(complaint)
    return values
