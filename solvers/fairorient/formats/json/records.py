"""What a JSON value stands for: a native instance, a result, a graph, a table, or agents' valuations."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats import columns, results
from fairorient.formats.assembly import assemble, note_lookalikes, note_unapplied_flags, note_uneven_loops
from fairorient.formats.source import Source, either
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers
from fairorient.model.agents import tupled
from fairorient.model.instance import Instance, key_of_goods
from fairorient.model.valuations import by_agent

_BY_HAND = 5000
_CONSTRAINTS = ("agent_capacities", "item_capacities", "agent_conflicts", "item_conflicts", "agent_entitlements")
_FORMS = (
    'an instance is an object with a list of "edges" or "hyperedges", a node-link graph, '
    "or valuations as {agent: {good: value}}"
)
_AS_HYPEREDGES = (
    'a list inside an edge is the name of one agent. A good with a list of ends goes under "hyperedges", '
    'in place of "edges", as in [["ann", 3], ["bo", 1], ["cy", 0]]'
)


def instances_of(source: Source, record: Any, name: str, thorough: bool) -> Iterable[Instance | InputError]:
    """Mostly one. `thorough` adds the checks on names that are too slow for each of a million lines."""
    if type(record) is dict and "goal" in record:
        record = results.native(source, record)
        if record is None:
            return ()
    edges = record.get("edges") if type(record) is dict else None
    if type(edges) is list and (type(edges[0]) is not dict if edges else not isinstance(record.get("nodes"), list)):
        if "hyperedges" in record:
            source.note('"hyperedges" beside "edges" is kept as metadata, and adds no goods')
        return (_checked(source, _native(source, record, edges, name, thorough), name, thorough),)
    if key_of_goods(record) == "hyperedges":
        return (_checked(source, _native(source, record, record["hyperedges"], name, thorough), name, thorough),)
    _check_depth(source, record)
    items = _foreign(source, record, name)
    return [_checked(source, item, name, thorough) if isinstance(item, Instance) else item for item in items]


def _checked(source: Source, instance: Instance, name: str, thorough: bool) -> Instance:
    instance.name = instance.name or name
    if instance.metadata:
        _check_depth(source, instance.metadata)
    if thorough:
        try:
            jsontext.dumps([instance.name, instance.metadata])
        except UnicodeError:
            raise InputError("it has an escape that is not a Unicode character") from None
    return instance


def _native(source: Source, record: dict[str, Any], goods: list[Any], name: str, thorough: bool) -> Instance:
    options = source.options
    if len(goods) > options.max_edges:
        source.check_size(len(goods))
    has_edges = goods is record.get("edges")
    if has_edges and _may_be_hyperedges(goods):
        source.note(_AS_HYPEREDGES)
    instance = Instance.from_dict(record, signed=options.allows_negative)
    if thorough:
        note_lookalikes(source, dict.fromkeys(map(tupled, _first_agents(record))))
    if not (options.unweighted or options.repeats or options.bipartite):
        if has_edges:
            note_uneven_loops(source, goods)
        return instance
    if instance.is_graph:
        rows, agents = list(map(list, instance.edges)), instance.agents
        return assemble(source, rows, agents=agents, name=instance.name or name, metadata=instance.metadata)
    note_unapplied_flags(source, "hyperedges")
    if options.unweighted:
        return Instance.from_dict(record | {"hyperedges": [[(agent, 1) for agent, _ in ends] for ends in goods]})
    return instance


def _may_be_hyperedges(edges: list[Any]) -> bool:
    """Whether an edge is `[names, values]` or a list of `[agent, value]`, and not between the nodes of a grid."""
    if not edges or not (_starts_with_a_list(edges[0]) or _starts_with_a_list(edges[-1])):
        return False
    nested = [edge for edge in edges[:_BY_HAND] if type(edge) is list and all(type(each) is list for each in edge)]
    if any(len(edge) not in (0, 2) for edge in nested):
        return True
    pairs = [edge for edge in nested if edge and len(edge[0]) == len(edge[1]) > 0]
    if not pairs or not all(isinstance(second[-1], (int, Decimal)) for _, second in pairs):
        return False
    # Tuples that name agents are of one kind and of one length, and mostly stand on both sides.
    has_names = any(isinstance(first[-1], str) for first, _ in pairs)
    has_lengths = len({len(first) for first, _ in pairs}) > 1
    return has_names or has_lengths or {repr(first) for first, _ in pairs}.isdisjoint(repr(b) for _, b in pairs)


def _starts_with_a_list(edge: Any) -> bool:
    return type(edge) is list and len(edge) > 0 and type(edge[0]) is list


def _first_agents(record: dict[str, Any]) -> list[Any]:
    """The ends of as many goods as somebody may have written by hand."""
    if key_of_goods(record) == "edges":
        return [agent for edge in record["edges"][:_BY_HAND] for agent in edge[:2]]
    return [agent for ends in record["hyperedges"][:_BY_HAND] for agent, _ in ends]


def _foreign(source: Source, record: Any, name: str) -> Iterable[Instance | InputError]:
    from fairorient.formats.json import frames, neighbours, nodelink

    if isinstance(record, list) and record and all(isinstance(row, (dict, list)) for row in record[:1]):
        return frames.of_rows(source, record, name)
    if not isinstance(record, dict) or not record:
        raise InputError(_FORMS)
    if isinstance(record.get("name"), (str, int)):
        name = str(record["name"]) or name
    is_said = source.options.format == "valuations" or source.options.agents_in is not None
    if not is_said and (graph := nodelink.as_node_link(record)) is not None:
        return [nodelink.instance(source, graph, name)]
    if isinstance(record.get("valuations"), (dict, list)):
        return [_valuations(source, record, name)]
    if "orientation" in record:
        raise InputError(results.WITHOUT_EDGES)
    if (table := frames.of_object(source, record, name)) is not None:
        return table
    if not is_said and (instance := neighbours.instance(source, record, name)) is not None:
        return [instance]
    if is_said or (all(isinstance(each, dict) for each in record.values()) and "edges" not in record):
        if not is_said:
            _check_outer_keys(record)
        return [_valuations(source, {"valuations": record}, name)]
    raise InputError(_FORMS)


def _check_depth(source: Source, record: Any) -> None:
    level: list[Any] = [record] if isinstance(record, (dict, list)) else []
    depth = 1
    while level := [
        inner
        for outer in level
        for inner in (outer.values() if type(outer) is dict else outer)
        if type(inner) in (dict, list)
    ]:
        depth += 1
        source.check_depth(depth)


def _check_outer_keys(record: dict[str, Any]) -> None:
    """They are the rows. pandas writes a table by columns, which may then be the goods."""
    outer, inner = (list(islice(keys, _BY_HAND)) for keys in (record, next(iter(record.values()))))
    if headers.agents_are_rows("", inner, outer) is False:
        readings = {"valuations by agent": "--agents-in rows", "valuations by good": "--agents-in columns"}
        raise InputError(either(readings, "the outer keys look like goods"))


def _valuations(source: Source, record: dict[str, Any], name: str) -> Instance:
    if ignored := [key for key in _CONSTRAINTS if record.get(key)]:
        source.note("an orientation knows no {}, so they were not applied", columns.listed(ignored))
    metadata = {key: value for key, value in record.items() if key not in ("name", "valuations")}
    valuations = record["valuations"]
    if source.options.agents_in == "columns":
        valuations = by_agent(valuations)
    return of_valuations(source, valuations, name, metadata)
