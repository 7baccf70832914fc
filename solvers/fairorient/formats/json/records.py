"""What a JSON value stands for: a native instance, a result, a graph, a table, or agents' valuations."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.assembly import assemble, note_lookalikes
from fairorient.formats.source import Source, either
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers
from fairorient.model.agents import tupled
from fairorient.model.instance import Instance, key_of_goods
from fairorient.model.valuations import by_agent

_BY_HAND = 5000
_CONSTRAINTS = ("agent_capacities", "item_capacities", "agent_conflicts", "item_conflicts", "agent_entitlements")
_FORMS = 'an instance is an object with a list of "edges", a node-link graph, or valuations as {agent: {good: value}}'


def instances_of(source: Source, record: Any, name: str, thorough: bool) -> Iterable[Instance | InputError]:
    """Mostly one. `thorough` adds the checks on names that are too slow for each of a million lines."""
    if type(record) is dict and "counterexample" in record and "goal" in record:
        record = _counterexample(source, record)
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


def _counterexample(source: Source, result: dict[str, Any]) -> dict[str, Any] | None:
    """The native form of a result's counterexample. A result that has none stands for its own edges, if for any."""
    edges = result["counterexample"]
    if edges is None:
        if "edges" in result:
            return result
        source.note("results that have no counterexample were passed over")
        return None
    source.note("a result that has a counterexample is read as that instance; give its --fairness again")
    record = {"name": result.get("name"), "edges": edges, "isolated": result.get("isolated")}
    instance = Instance.from_dict(record, signed=source.options.allows_negative)
    stats = result.get("stats")
    # Whoever has chores envies an isolated agent, whose name a result does not give. One stands for them all.
    if instance.packed.has_chores and isinstance(stats, dict) and stats.get("n", instance.n) != instance.n:
        record["isolated"] = ["(isolated)"]
    return record | {"counterexample_to": result.get("fairness")}


def _native(source: Source, record: dict[str, Any], goods: list[Any], name: str, thorough: bool) -> Instance:
    options = source.options
    if len(goods) > options.max_edges:
        source.check_size(len(goods))
    instance = Instance.from_dict(record, signed=options.allows_negative)
    if thorough:
        note_lookalikes(source, dict.fromkeys(map(tupled, _first_agents(record))))
    if options.unweighted or options.repeats or options.bipartite:
        rows, agents = list(map(list, instance.edges)), instance.agents
        return assemble(source, rows, agents=agents, name=instance.name or name, metadata=instance.metadata)
    return instance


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
        raise InputError("this is a result without its edges; give the instances first, or use `results --edges`")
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
