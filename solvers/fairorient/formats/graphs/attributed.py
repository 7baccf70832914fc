"""Graphs whose edges carry named attributes: GraphML, GML, node-link JSON and networkx's edge lists."""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.assembly import ENTRIES, agent_names, assemble, note_lookalikes, with_entries_paired
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import Source
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model.instance import Instance
from fairorient.model.values import Value, exact_value

_MOST_ATTRIBUTES = 1000


class AttributedGraph:
    def __init__(self, source: Source) -> None:
        self._source = source
        #: Each node's identifier, and the name of its agent.
        self.nodes: dict[Hashable, Any] = {}
        self.edges: list[tuple[Hashable, Hashable, dict[str, Any], int | None]] = []
        self.defaults: dict[str, Any] = {}
        self.directed = False
        #: What the file calls the two ends, which says whose value an attribute such as `value_u` is.
        self.end_names = ("source", "target")
        #: For each matrix, the positions of the edges that are its entries.
        self.matrices: list[list[int]] = []

    def add_edge(self, u: Hashable, v: Hashable, attributes: dict[str, Any], line: int | None) -> None:
        self.edges.append((u, v, attributes, line))
        self._source.check_size(len(self.edges), line)

    def default_to_one(self, name: str) -> None:
        """For a format that leaves out an attribute where it is 1."""
        if any(name in attributes for _, _, attributes, _ in self.edges):
            self.defaults = {name: 1} | self.defaults

    def instance(
        self, name: str | None = None, typed: bool = False, metadata: dict[str, Any] | None = None
    ) -> Instance:
        """With `typed`, names are text that may stand for integers. An error without a line names its edge."""
        agents = self._agents(typed)
        keys = self._value_keys()
        rows = []
        for position, (u, v, attributes, line) in enumerate(self.edges, 1):
            try:
                values = [self._value(attributes, key, end) for key, end in zip(keys * 2, (u, v), strict=False)]
            except InputError as error:
                raise InputError(error.cause, line=line).about_edge(position) from None
            rows.append([agents[u], agents[v], *(values or (1, 1))])
        is_matrix = bool(rows) and list(map(len, self.matrices)) == [len(rows)]
        if self.matrices and not is_matrix and self._source.options.repeats is None:
            rows = with_entries_paired(self._source, rows, self.matrices)
        return assemble(
            self._source,
            rows,
            agents=list(agents.values()),
            directed=self.directed,
            repeats=ENTRIES if is_matrix else "keep",
            name=name,
            metadata=metadata,
        )

    def _agents(self, typed: bool) -> dict[Hashable, Any]:
        agents = dict(self.nodes)
        for u, v, _, line in self.edges:
            for end in (u, v):
                if end not in agents:
                    if isinstance(end, str) and UNDECODED.search(end):
                        raise InputError(why_undecoded(end), line=line)
                    if self.nodes:
                        self._source.note("an edge ends at {}, which is not among the nodes; it was added", quoted(end))
                    agents[end] = end
        if len(set(agents.values())) < len(agents):
            agents = {node: str(node) if typed else node for node in agents}
        if typed:
            agents = dict(zip(agents, agent_names(agents.values()), strict=True))
        if any(isinstance(agent, str) for agent in agents.values()):
            note_lookalikes(self._source, agents.values())
        return agents

    def _value_keys(self) -> list[str]:
        if not self.edges:
            return []
        examples = dict(self.defaults)
        for _, _, attributes, _ in self.edges:
            if not attributes.keys() <= examples.keys():
                examples = attributes | examples
                if len(examples) > _MOST_ATTRIBUTES:
                    raise InputError(f"the edges have more than the limit of {_MOST_ATTRIBUTES:,} attributes")
        names = [*examples, *self.end_names]
        ends = len(examples), len(examples) + 1
        chosen = columns.value_columns(self._source, names, ends, lambda i: _is_numeric(examples[names[i]]))
        keys = [names[i] for i in chosen]
        text = columns.describe_values([f"attribute {quoted(key)}" for key in keys])
        if len(keys) == 2 and not self.directed:
            text += " (source and target as the file has them; networkx may swap the ends of an undirected edge)"
        unused = [name for name in examples if name not in keys]
        self._source.note(f"{text}; not used: {columns.listed(unused)}" if unused else text)
        return keys

    def _value(self, attributes: dict[str, Any], key: str, end: Hashable) -> Value:
        value = attributes.get(key, self.defaults.get(key))
        if isinstance(value, Mapping):
            value = value.get(end, value.get(str(end)))
        if value is None:
            raise InputError(f"its value {quoted(key)} is missing; write 0 for a worthless good")
        if isinstance(value, str):
            return self._source.value(value.strip())
        return exact_value(value, self._source.options.signed)


def instances(source: Source, graphs: list[AttributedGraph]) -> Iterator[Instance | InputError]:
    """The graphs of one text file, numbered if there are several."""
    for position, graph in enumerate(graphs, 1):
        try:
            yield graph.instance(f"{source.stem}:{position}" if len(graphs) > 1 else None, typed=True)
        except InputError as error:
            yield source.error(error.cause, error.line)


def _is_numeric(value: object) -> bool:
    return is_number(value.strip()) if isinstance(value, str) else type(value) in (int, float, Decimal, Fraction)
