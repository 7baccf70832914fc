"""Adjacency in JSON: `{u: [v]}`, `{u: {v: weight}}`, or `{u: {v: attributes}}` as networkx has it."""

from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import Row, agent_names
from fairorient.formats.graphs import adjacency
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.source import Source, either
from fairorient.formats.tables import matrices
from fairorient.model.instance import Instance
from fairorient.model.values import exact_value

_VALUATIONS = {"valuations by agent": "--format valuations"}


def instance(source: Source, record: dict[str, Any], name: str) -> Instance | None:
    """None if the inner keys are goods rather than neighbours."""
    is_said = source.options.format in ("adjlist", "matrix")
    if all(isinstance(each, list) for each in record.values()) and "edges" not in record:
        return _of_lists(source, record, name, is_said)
    if not all(isinstance(each, dict) for each in record.values()):
        return None
    if any(isinstance(cell, dict) for each in record.values() for cell in each.values()):
        return _of_attributes(source, record, name) if is_said or _neighbours(record) <= record.keys() else None
    if is_said or _is_matrix(record):
        return _of_weights(source, record, name)
    return None


def _neighbours(record: dict[str, Any]) -> set[str]:
    return {key for each in record.values() for key in each}


def _is_matrix(record: dict[str, Any]) -> bool:
    """Goods have no agents' names. But both may be numbered."""
    if all(record.keys().isdisjoint(each) for each in record.values()):
        return False
    neighbours = _neighbours(record)
    shared = neighbours & record.keys()
    is_symmetric = all(record.get(v, {}).get(u) == cell for u, each in record.items() for v, cell in each.items())
    if all(map(str.isdecimal, shared)):
        is_hollow = not any(each.get(u) for u, each in record.items())
        if shared != neighbours or not (is_symmetric or is_hollow):
            return False
    elif is_symmetric or (shared == neighbours and not _is_full(record)):
        return True
    # pandas writes a full matrix by columns, so that only a symmetric one is certain.
    raise InputError(
        either({"an adjacency matrix by row": "--format matrix"} | _VALUATIONS, "goods have agents' names")
    )


def _is_full(record: dict[str, Any]) -> bool:
    return all(each.keys() == record.keys() for each in record.values())


def _of_weights(source: Source, record: dict[str, Any], name: str) -> Instance:
    texts = dict.fromkeys([*record, *(key for each in record.values() for key in each)])
    agents = dict(zip(texts, agent_names(texts), strict=True))
    keeps_zeros = not _is_full(record)
    entries: list[Row] = []
    for u, each in record.items():
        for v, cell in each.items():
            try:
                value = exact_value(cell, source.options.allows_negative)
            except InputError as error:
                raise error.within(f'entry "{u}", "{v}"') from None
            if value or keeps_zeros:
                entries.append([agents[u], agents[v], value, value])
    return matrices.of_entries(source, entries, list(agents.values()), name)


def _of_lists(source: Source, record: dict[str, Any], name: str, is_said: bool) -> Instance | None:
    if not all(type(cell) in (int, str) for each in record.values() for cell in each):
        return None
    lists = [[u, *map(str, each)] for u, each in record.items()]
    is_even = len(set(map(len, lists))) == 1 and all(map(str.isdecimal, record))
    if is_said or (adjacency.is_closed(lists) and (adjacency.is_symmetric(lists) or not is_even)):
        return adjacency.of_texts(source, lists, name)
    readings = {"adjacency lists": "--format adjlist", "an edge list by column": "--format edgelist"} | _VALUATIONS
    raise InputError(either(readings, 'this object has no list of "edges"'))


def _of_attributes(source: Source, record: dict[str, Any], name: str) -> Instance:
    """An undirected graph lists each edge from both its ends. A multigraph has one more level, of keys."""
    graph = AttributedGraph(source)
    graph.nodes = {u: u for u in record}
    graph.directed = any(record.get(v, {}).get(u) != cell for u, each in record.items() for v, cell in each.items())
    place = {u: position for position, u in enumerate(record)}
    for u, each in record.items():
        for v, cell in each.items():
            if not isinstance(cell, dict):
                raise InputError(f'the edge from "{u}" to "{v}" has no attributes, as the others do')
            is_keyed = bool(cell) and all(key.isdecimal() and isinstance(cell[key], dict) for key in cell)
            if graph.directed or place[u] <= place[v]:
                for attributes in cell.values() if is_keyed else [cell]:
                    graph.add_edge(u, v, attributes, None)
    source.note("read as an adjacency dictionary")
    return graph.instance(name, typed=True)
