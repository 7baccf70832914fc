"""Graphs as lists of nodes and of links, as networkx, D3 and Cytoscape write them."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

_GRAPH_KEYS = ("name", "nodes", "links", "edges", "directed", "multigraph", "graph")


def as_node_link(record: dict[str, Any]) -> dict[str, Any] | None:
    """The record in that form, if it is a graph."""
    if isinstance(record.get("links", record.get("edges")), list):
        return record
    try:
        if isinstance(record.get("adjacency"), list) and isinstance(record.get("nodes"), list):
            return _of_adjacency_data(record)
        if isinstance(record.get("elements"), dict) and isinstance(record["elements"].get("edges"), list):
            return _of_cytoscape(record)
    except (TypeError, ValueError, LookupError, AttributeError):
        raise InputError("its nodes or edges are not as networkx's adjacency_data or cytoscape_data has them") from None
    return None


def _of_adjacency_data(record: dict[str, Any]) -> dict[str, Any]:
    """An undirected edge is listed from both its ends."""
    place = {_identifier(node["id"]): position for position, node in enumerate(record["nodes"])}
    links = []
    for (u, position), arcs in zip(place.items(), record["adjacency"], strict=True):
        for arc in arcs:
            v = _identifier(arc.pop("id"))
            if record.get("directed") is True or position <= place[v]:
                links.append(arc | {"source": u, "target": v})
    return {key: value for key, value in record.items() if key != "adjacency"} | {"links": links}


def _of_cytoscape(record: dict[str, Any]) -> dict[str, Any]:
    """networkx makes text of a node's `id`, and its edges refer to the `value`."""
    links = [edge["data"] for edge in record["elements"]["edges"]]
    nodes = [node["data"] for node in record["elements"].get("nodes", [])]
    key = "id" if all(isinstance(link["source"], str) for link in links) else "value"
    return {"directed": record.get("directed"), "nodes": [node.get(key, node["id"]) for node in nodes], "links": links}


def instance(source: Source, record: dict[str, Any], name: str, lines: Sequence[int] = ()) -> Instance:
    """`lines` are those of the links, if each has one of its own."""
    graph = AttributedGraph(source)
    graph.directed = record.get("directed") is True
    links = record["links" if "links" in record else "edges"]
    if links and isinstance(links[0], dict):
        graph.end_names = _end_keys(source, links[0])
    for position, link in enumerate(links, 1):
        line = lines[position - 1] if lines else None
        try:
            if not isinstance(link, dict):
                raise InputError("a link is an object with a source and a target")
            u, v = (_identifier(link.pop(end, None)) for end in graph.end_names)
        except InputError as error:
            raise InputError(error.cause, line=line).about_edge(position) from None
        graph.add_edge(u, v, link, line)
    graph.nodes = _nodes(source, record.get("nodes"), {end for edge in graph.edges for end in edge[:2]})
    about = record["graph"] if isinstance(record.get("graph"), dict) else {}
    if "name" not in record and isinstance(about.get("name"), str):
        name = about["name"] or name
    metadata = {key: value for key, value in (about | record).items() if key not in _GRAPH_KEYS}
    return graph.instance(name, metadata=metadata)


def _end_keys(source: Source, link: dict[str, Any]) -> tuple[str, str]:
    names, options = list(link), source.options
    if options.source_column is not None and options.target_column is not None:
        return names[columns.column(options.source_column, names)], names[columns.column(options.target_column, names)]
    if not (ends := columns.known_ends(names)):
        cause = "it has no source and target; name its ends with --source-column and --target-column"
        raise InputError(cause).about_edge(1)
    return names[ends[0]], names[ends[1]]


def _nodes(source: Source, nodes: Any, ends: set[Hashable]) -> dict[Hashable, Any]:
    """Each node's identifier and name. Links in the style of D3 refer to nodes by position."""
    if not isinstance(nodes, list):
        return {node: node for node in nodes} if isinstance(nodes, dict) else {}
    names = [
        _identifier(next((node[key] for key in ("id", "name", "key", "label") if key in node), position))
        if isinstance(node, dict)
        else _identifier(node)
        for position, node in enumerate(nodes)
    ]
    if not ends <= set(names) and all(isinstance(end, int) and 0 <= end < len(names) for end in ends):
        if any(isinstance(name, int) for name in names):
            raise InputError("some links end at numbers that are positions of nodes but not their ids")
        source.note("the links' ends are taken as positions in the list of nodes, from 0")
        return dict(enumerate(names))
    return {name: name for name in names}


def _identifier(node: Any) -> Hashable:
    """networkx writes a node that is a tuple as a list, and pandas may write 2 as 2.0."""
    if type(node) in (int, str):
        return node
    if isinstance(node, Decimal):
        return int(node) if node.is_finite() and node.adjusted() < 18 and node == int(node) else str(node)
    if isinstance(node, list):
        return f"({', '.join(str(_identifier(part)) for part in node)})"
    raise InputError("an end is missing" if node is None else "a node is named by a string or an integer")
