"""An orientation as the list of each edge's owner, from the other forms that we hand out."""

import contextlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.model.agents import tupled
from fairorient.model.frames import is_graph, is_missing
from fairorient.model.instance import Instance
from fairorient.model.nxgraphs import owner_rows
from fairorient.model.valuations import good_names

Owners = list[Hashable | None]

FORMS = 'an orientation is a list of owners, {agent: [goods]}, rows with an "owner" for each edge, or a result'

_CHARITY = ("", "-", "null", "none", "charity")


class AgentNames:
    """Files and tables do not keep a name's type: the text "7" may stand for agent 7, and 7 for agent "7"."""

    def __init__(self, instance: Instance) -> None:
        agents = instance.agents
        self._agents: dict[Any, Hashable | None] = dict.fromkeys(_CHARITY)
        for agent in agents:
            if isinstance(agent, tuple):
                text = jsontext.dumps(agent)
                self._agents |= {text.decode(): agent, str(jsontext.loads(text)): agent}
        self._agents |= {str(agent): agent for agent in agents}
        self._agents |= {agent: agent for agent in agents}

    def owner(self, name: Any) -> Hashable | None:
        """None is charity, and a name that is no agent's comes back as it is."""
        name = tupled(name)
        if is_missing(name):
            return None
        with contextlib.suppress(TypeError):
            if not isinstance(name, bool):
                return self._agents.get(name, self._agents.get(str(name), name))
        raise InputError(f"{name!r:.40} cannot own a good; an owner is an agent's name, or null for charity")


def owners_of(instance: Instance, orientation: Any) -> Owners | None:
    """None if a result, or its rows, have no orientation."""
    if hasattr(orientation, "columns"):
        orientation = orientation.to_dict("records")
    elif hasattr(orientation, "orientation"):
        orientation = orientation.orientation
    elif is_graph(orientation):
        orientation = owner_rows(orientation)
    elif (
        isinstance(orientation, Mapping) and "orientation" in orientation and isinstance(orientation.get("status"), str)
    ):
        orientation = orientation["orientation"]
    if orientation is None:
        return None
    if isinstance(orientation, Mapping):
        return _of_allocation(instance, orientation)
    if isinstance(orientation, str) or not isinstance(orientation, Iterable):
        raise InputError(FORMS)
    given = list(orientation)
    if given and isinstance(given[0], Mapping):
        return _of_rows(instance, given)
    if set(map(type, given)) <= {int, str, tuple, type(None)}:
        return given
    return [None if is_missing(owner) else tupled(owner) for owner in given]


def _of_allocation(instance: Instance, bundles: Mapping[Any, Any]) -> Owners:
    names = AgentNames(instance)
    places = {str(good): place for place, good in enumerate(good_names(instance.metadata, instance.m))}
    holders: dict[int, Hashable | None] = {}
    for name, bundle in bundles.items():
        if not isinstance(bundle, (list, tuple, set, frozenset)):
            raise InputError(FORMS)
        for good in map(str, bundle):
            if good not in places:
                raise InputError(f'there is no good "{good:.40}"; unnamed goods are positions of edges, from 0')
            if places[good] in holders:
                raise InputError(f'good "{good:.40}" is given out twice')
            holders[places[good]] = names.owner(name)
    return [holders.get(place) for place in range(instance.m)]


def _of_rows(instance: Instance, rows: Sequence[Any]) -> Owners | None:
    """An export by edge. Its column `edge` has the positions, so the rows may have been sorted."""
    if not all(isinstance(row, Mapping) and "owner" in row for row in rows):
        raise InputError(FORMS)
    if all("donated" in row and _is_blank(row["donated"]) and _is_blank(row["owner"]) for row in rows):
        return None
    by_position = {str(row.get("edge")): row for row in rows}
    if all(str(position) in by_position for position in range(len(rows))):
        rows = [by_position[str(position)] for position in range(len(rows))]
    elif len({(row.get("id"), row.get("name"), row.get("fairness")) for row in rows if "fairness" in row}) > 1:
        raise InputError('the rows are those of several results; select one by its "id"')
    names = AgentNames(instance)
    return [None if str(row.get("donated")).lower() == "true" else names.owner(row["owner"]) for row in rows]


def _is_blank(cell: Any) -> bool:
    return is_missing(cell) or cell == ""
