"""What a JSON value stands for: a native instance, a node-link graph, or agents' valuations."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.assembling import assemble, note_lookalikes
from fairorient.formats.attributed import AttributedGraph
from fairorient.formats.source import Source
from fairorient.model.instance import Instance
from fairorient.model.valuations import goods_of

_GRAPH_KEYS = ("name", "nodes", "links", "edges", "directed", "multigraph", "graph")
_BY_HAND = 5000
_CONSTRAINTS = ("agent_capacities", "item_capacities", "agent_conflicts", "item_conflicts", "agent_entitlements")


def instance_of(source: Source, record: Any, name: str, thorough: bool) -> Instance | None:
    """None for a result without a counterexample. `thorough` adds checks that are too slow for a million lines."""
    if type(record) is dict and "counterexample" in record and "goal" in record:
        record = _counterexample(source, record)
        if record is None:
            return None
    edges = record.get("edges") if type(record) is dict else None
    if type(edges) is list and (type(edges[0]) is not dict if edges else not isinstance(record.get("nodes"), list)):
        instance = _native(source, record, name, thorough)
    else:
        instance = _foreign(source, record, name)
    instance.name = instance.name or name
    if instance.metadata:
        _check_depth(source, instance.metadata)
    if thorough:
        try:
            jsontext.dumps([instance.name, instance.metadata])
        except UnicodeError:
            raise InputError("it has an escape that is not a Unicode character") from None
    return instance


def _counterexample(source: Source, result: dict[str, Any]) -> dict[str, Any] | None:
    """The native form of a result's counterexample. A result that has none stands for its own edges, if for any."""
    edges = result["counterexample"]
    if edges is None:
        if "edges" in result:
            return result
        source.note("results that have no counterexample were passed over")
        return None
    source.note("a result that has a counterexample is read as that instance")
    record = {"name": result.get("name"), "edges": edges, "isolated": result.get("isolated")}
    instance = Instance.from_dict(record, signed=source.options.allows_negative)
    stats = result.get("stats")
    # Whoever has chores envies an isolated agent, whose name a result does not give. One stands for them all.
    if instance.packed.has_chores and isinstance(stats, dict) and stats.get("n", instance.n) != instance.n:
        record["isolated"] = ["(isolated)"]
    return record | {"counterexample_to": result.get("fairness")}


def _native(source: Source, record: dict[str, Any], name: str, thorough: bool) -> Instance:
    options = source.options
    if len(record["edges"]) > options.max_edges:
        source.check_size(len(record["edges"]))
    instance = Instance.from_dict(record, signed=options.allows_negative)
    if thorough:
        note_lookalikes(source, dict.fromkeys(agent for edge in record["edges"][:_BY_HAND] for agent in edge[:2]))
    if options.unweighted or options.repeats:
        rows, agents = list(map(list, instance.edges)), instance.agents
        return assemble(source, rows, agents=agents, name=instance.name or name, metadata=instance.metadata)
    return instance


def _foreign(source: Source, record: Any, name: str) -> Instance:
    if isinstance(record, list) and record and isinstance(record[0], dict):
        record = {"links": record}
    if isinstance(record, dict) and record:
        if isinstance(record.get("name"), (str, int)):
            name = str(record["name"]) or name
        if isinstance(record.get("links", record.get("edges")), list) and source.options.format != "valuations":
            return _node_link(source, record, name)
        if isinstance(record.get("valuations"), (dict, list)):
            return _valuations(source, record, name)
        if "orientation" in record:
            raise InputError("this is a result without its edges; give the instances first, or use `results --edges`")
        by_agent = all(isinstance(each, dict) for each in record.values()) and "edges" not in record
        if by_agent or source.options.format == "valuations":
            return _valuations(source, {"valuations": record}, name)
    raise InputError(
        'an instance is an object with a list of "edges", a node-link graph, or valuations as {agent: {good: value}}'
    )


def _check_depth(source: Source, record: dict[str, Any]) -> None:
    level: list[Any] = [record]
    depth = 1
    while level := [
        inner
        for outer in level
        for inner in (outer.values() if type(outer) is dict else outer)
        if type(inner) in (dict, list)
    ]:
        depth += 1
        source.check_depth(depth)


def _valuations(source: Source, record: dict[str, Any], name: str) -> Instance:
    goods = goods_of(record["valuations"], source.options.allows_negative)
    source.note("read as valuations: a good is an edge between the two agents that want it, or that list it")
    if goods.loops:
        source.note(f"a good that concerns one agent only is a loop, which no other can get: {_listed(goods.loops)}")
    if goods.unwanted:
        source.note(
            f"a good that nobody wants and many list has no two ends, and was left out: {_listed(goods.unwanted)}"
        )
    if ignored := [key for key in _CONSTRAINTS if record.get(key)]:
        source.note(f"an orientation knows no {_listed(ignored)}, so they were not applied")
    source.check_size(len(goods.rows))
    metadata = {key: value for key, value in record.items() if key not in ("name", "valuations")}
    rows = [[u, v, 1, 1] for u, v, _, _ in goods.rows] if source.options.unweighted else goods.rows
    return Instance.from_edges(
        rows, agents=goods.isolated or None, name=name, metadata=metadata | {"goods": goods.names}, signed=True
    )


def _listed(names: list[Any]) -> str:
    return columns.listed([str(name) for name in names])


def _node_link(source: Source, record: dict[str, Any], name: str) -> Instance:
    _check_depth(source, record)
    graph = AttributedGraph(source)
    graph.directed = record.get("directed") is True
    links = record["links" if "links" in record else "edges"]
    ends = _end_keys(source, links[0]) if links and isinstance(links[0], dict) else ("source", "target")
    for position, link in enumerate(links, 1):
        try:
            if not isinstance(link, dict):
                raise InputError("a link is an object with a source and a target")
            u, v = (_identifier(link.pop(end, None)) for end in ends)
        except InputError as error:
            raise error.about_edge(position) from None
        graph.add_edge(u, v, link, None)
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
    if not (ends := columns.usual_ends(names) or columns.likely_ends(names[:100])):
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
    """networkx writes a node that is a tuple as a list."""
    if type(node) in (int, str):
        return node
    if isinstance(node, Decimal):
        return str(node)
    if isinstance(node, list):
        return f"({', '.join(str(_identifier(part)) for part in node)})"
    raise InputError("an end is missing" if node is None else "a node is named by a string or an integer")
