"""Instances as the bodies of requests: portions that are small enough to be sent again after a dropped connection."""

import os
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fairorient import InputError, Instance, jsontext

_MOST_LINES, _MOST_BYTES, _MOST_SECONDS = 5000, 4 * 2**20, 1.0
_OWN_KEYS = ("name", "edges")


@dataclass
class Portion:
    lines: list[bytes] = field(default_factory=list)
    #: For each line, its position in the whole submission and its name.
    places: list[tuple[int, str]] = field(default_factory=list)
    rejected: list[tuple[int, InputError]] = field(default_factory=list)
    size: int = 0
    #: Whether an instance has chores. Whoever made it has allowed them.
    signed: bool = False
    began: float = field(default_factory=time.monotonic)

    def is_full(self) -> bool:
        overdue = time.monotonic() > self.began + _MOST_SECONDS
        return len(self.lines) >= _MOST_LINES or self.size > _MOST_BYTES or overdue


def items_of(given: Any, signed: bool, notes: list[str]) -> Iterator[Instance | InputError]:
    """A path stands for what it holds, and one instance or graph for itself. The reader's notes go to `notes`."""
    from fairorient.formats import Note, ReadOptions, read

    if isinstance(given, (str, os.PathLike)):
        given = read(given, ReadOptions(signed=signed))
    for item in [given] if isinstance(given, (Mapping, Instance)) or hasattr(given, "edges") else given:
        if isinstance(item, Note):
            notes.append(str(item))
            continue
        try:
            yield _instance(item, signed)
        except InputError as error:
            yield error


def portions_of(items: Iterable[Instance | InputError]) -> Iterator[Portion]:
    current = Portion()
    for position, instance in enumerate(items):
        try:
            if isinstance(instance, InputError):
                raise instance
            name = f"input:{position + 1}" if instance.name is None else str(instance.name)
            current.lines.append(_line(instance, name))
            current.places.append((position, name))
            current.signed |= instance.has_chores
            current.size += len(current.lines[-1])
        except InputError as error:
            current.rejected.append((position, error))
        if current.is_full():
            yield current
            current = Portion()
    yield current


def _instance(item: Any, signed: bool) -> Instance:
    if isinstance(item, InputError):
        raise item
    if isinstance(item, Instance):
        return item
    if isinstance(item, Mapping):
        return Instance.from_dict(dict(item), signed=signed)
    if hasattr(item, "is_directed"):
        return _from_graph(item, signed)
    raise InputError(
        f"a {type(item).__name__} is not an Instance, a networkx graph, or a dict with `edges` or `hyperedges`"
    )


def _from_graph(graph: Any, signed: bool) -> Instance:
    """Its plain attributes become metadata, and nodes that are tuples, as in a grid, are named by their text."""
    instance = Instance.from_networkx(graph, signed=signed)
    edges, agents = instance.edges, instance.agents
    if any(isinstance(agent, tuple) for agent in agents):
        names = {agent: str(agent) if isinstance(agent, tuple) else agent for agent in agents}
        if len(set(names.values())) < len(names):
            raise InputError("a node that is a tuple has the same text as another node", instance.name)
        rows = [(names[u], names[v], *values) for u, v, *values in edges]
        instance = Instance.from_edges(rows, agents=names.values(), name=instance.name, signed=signed)
    plain = ((key, value) for key, value in graph.graph.items() if isinstance(value, (str, int, float)))
    instance.metadata = {key: value for key, value in plain if isinstance(key, str) and key not in _OWN_KEYS}
    return instance


def _line(instance: Instance, name: str) -> bytes:
    """The native form, made from the instance's own bytes with no object for each edge."""
    content, metadata = instance.content(), instance.metadata
    own_keys = _OWN_KEYS if instance.is_graph else (*_OWN_KEYS, "hyperedges")
    if taken := [key for key in own_keys if key in metadata]:
        raise InputError(f"metadata cannot have the key {taken[0]!r}, which the instance itself uses", name)
    try:
        return jsontext.dumps({"name": name, **metadata})[:-1] + b"," + content[1:]
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the metadata cannot be sent as JSON: {error}", name) from None
