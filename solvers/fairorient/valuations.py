"""Valuations `{agent: {good: value}}` as edges, and orientations as `{agent: [goods]}`: the forms of fairpyx."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.values import Value, exact_value


class Goods(NamedTuple):
    """`names` go with `rows`. `loops` are among them, and the `unwanted` are not."""

    agents: list[Hashable]
    rows: list[list[Any]]
    names: list[Hashable]
    loops: list[Hashable]
    unwanted: list[Hashable]


def goods_of(valuations: Any) -> Goods:
    """A good's ends are the agents that list it, or, if more than two do, those who value it above 0."""
    agents = _entries(valuations, "valuations are {agent: {good: value}}")
    offers: dict[Hashable, list[tuple[Hashable, Value]]] = {}
    for agent, values in agents.items():
        for good, value in _entries(values, f'the valuation of "{agent}" is not {{good: value}}').items():
            try:
                offers.setdefault(good, []).append((agent, exact_value(value)))
            except InputError as error:
                raise InputError(f'agent "{agent}", good "{good}": {error.cause}') from None
    goods = Goods(list(agents), [], [], [], [])
    for good, listed in offers.items():
        ends = listed if len(listed) <= 2 else [(agent, value) for agent, value in listed if value]
        if len(ends) > 2:
            who = ", ".join(f'"{agent}"' for agent, _ in ends[:5]) + (", ..." if ends[5:] else "")
            raise InputError(
                f'good "{good}" is wanted by {len(ends)} agents ({who}); in a graph, at most two agents value a good'
            )
        if not ends:
            goods.unwanted.append(good)
            continue
        (u, to_u), (v, to_v) = ends[0], ends[-1]
        goods.rows.append([u, v, to_u, to_v])
        goods.names.append(good)
        if len(ends) == 1:
            goods.loops.append(good)
    return goods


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
    """In a list, positions stand for names."""
    if hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, (list, tuple)):
        return dict(enumerate(values))
    if not isinstance(values, Mapping):
        raise InputError(complaint)
    return values
