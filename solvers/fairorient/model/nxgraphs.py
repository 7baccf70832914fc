"""Goods from a networkx graph, and orientations as one."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.model.values import portable


def edge_rows(graph: Any, value: str | None) -> list[tuple[Any, ...]]:
    if not hasattr(graph, "edges"):
        raise InputError(f"a {type(graph).__name__} is no networkx graph; for rows or a frame, use Instance.from_edges")
    edges = list(graph.edges(data=True))
    attributes = {key for _, _, data in edges for key in data}
    keys: tuple[str, ...]
    if value is None and attributes & {"value_u", "value_v"}:
        if not graph.is_directed():
            raise InputError(
                "an undirected graph does not keep which end is u, so value_u and value_v are ambiguous; "
                "use a directed graph, or value={agent: number}"
            )
        keys = ("value_u", "value_v")
    else:
        keys = (value,) if value else tuple(key for key in ("value", "weight") if key in attributes)[:1]
    return [(u, v, *_values(u, v, data, keys)) for u, v, data in edges]


def oriented_graph(
    agents: Sequence[Hashable], edges: Sequence[Sequence[Any]], owners: Sequence[Hashable | None], about: dict[str, Any]
) -> Any:
    import networkx

    graph = networkx.MultiDiGraph(**about)
    graph.add_nodes_from(agents)
    for position, ((u, v, to_u, to_v), owner) in enumerate(zip(edges, owners, strict=True)):
        if owner == u != v:
            u, v, to_u, to_v = v, u, to_v, to_u
        values = portable({"value_u": to_u, "value_v": to_u if u == v else to_v})
        if owner not in (u, v, None):
            values["third_party"] = True
        graph.add_edge(u, v, position, **values, **_fate(owner))
    return graph


def incidence_graph(
    agents: Sequence[Hashable],
    hyperedges: Sequence[Sequence[tuple[Hashable, Any]]],
    labels: Any,
    owners: Sequence[Hashable | None],
    about: dict[str, Any],
) -> Any:
    """A good's node is its label, with primes if another node has that."""
    import networkx

    graph = networkx.MultiDiGraph(**about)
    graph.add_nodes_from(agents, bipartite=0)
    taken = set(map(str, agents))
    for position, (ends, owner) in enumerate(zip(hyperedges, owners, strict=True)):
        node = labels[position]
        while node in taken:
            node += "'"
        taken.add(node)
        graph.add_node(node, bipartite=1, position=position, **_fate(owner))
        values = dict(ends)
        if owner is not None and owner not in values:
            graph.add_edge(node, owner, value=0, owned=True, third_party=True)
        for agent, value in values.items():
            graph.add_edge(node, agent, value=portable(value), owned=agent == owner)
    return graph


def _fate(owner: Hashable | None) -> dict[str, Any]:
    if owner is None:
        return {"donated": True}
    if isinstance(owner, tuple):
        owner = str(owner)  # As networkx writes the node. No file format has tuples.
    return {"donated": False, "owner": owner}


def owner_rows(graph: Any) -> list[dict[str, Any]]:
    """The goods of an `oriented_graph` or an `incidence_graph`, as the rows of an export by edge."""
    if goods := [data for _, data in graph.nodes(data=True) if {"position", "donated"} <= data.keys()]:
        return [{"edge": data["position"], "owner": data.get("owner"), "donated": data["donated"]} for data in goods]
    arcs = list(graph.edges(keys=True, data=True)) if graph.is_multigraph() else []
    positions = {position for _, _, position, data in arcs if "donated" in data}
    if positions != set(range(graph.number_of_edges())):
        raise InputError("a graph is an orientation only as `Result.to_networkx` makes it; give a list of owners")
    return [{"edge": key, "owner": data.get("owner"), "donated": data["donated"]} for _, _, key, data in arcs]


def _values(u: Any, v: Any, data: Mapping[str, Any], keys: tuple[str, ...]) -> list[Any]:
    try:
        values = [data[key] for key in keys]
        return [values[0][u], values[0][v]] if values and isinstance(values[0], Mapping) else values
    except KeyError as missing:
        raise InputError(f"edge ({u!r}, {v!r}) has no value for {missing}") from None
