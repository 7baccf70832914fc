"""GEXF, as Gephi and networkx write it. Agents are the nodes' labels, if these are distinct."""

from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.graphs.xmlfiles import XmlGraphs
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source
from fairorient.model.instance import Instance


def read(source: Source) -> Iterator[Instance | InputError]:
    return _Gexf(source).instances()


class _Gexf(XmlGraphs):
    root = "gexf"
    format = "GEXF"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._graph = AttributedGraph(source)
        self._titles: dict[str, str] = {}
        self._declares_for_edges = False
        self._title = ""
        #: The attributes of the edge that is open.
        self._edge: dict[str, Any] | None = None
        self._edge_type = "undirected"

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "graph":
            self._edge_type = attributes.get("defaultedgetype", "undirected")
        elif tag == "attributes":
            self._declares_for_edges = attributes.get("class") == "edge"
        elif tag == "attribute" and self._declares_for_edges:
            identifier = self.required(attributes, "id")
            self._title = self._titles[identifier] = attributes.get("title", identifier)
        elif tag == "node":
            identifier = self.required(attributes, "id")
            self._graph.nodes[identifier] = attributes.get("label") or identifier
        elif tag == "edge":
            self._edge = {name: attributes[name] for name in ("weight",) if name in attributes}
            ends = self.required(attributes, "source"), self.required(attributes, "target")
            self._graph.add_edge(*ends, self._edge, self.line)
            self._graph.directed |= attributes.get("type", self._edge_type) == "directed"
        elif tag == "attvalue" and self._edge is not None:
            self._add_value(self._edge, attributes)

    def _add_value(self, edge: dict[str, Any], attributes: dict[str, str]) -> None:
        identifier = attributes.get("for") or self.required(attributes, "id")
        title = self._titles.get(identifier, identifier)
        value = self.required(attributes, "value")
        if edge.setdefault(title, value) != value:
            raise self.source.error(f"an edge's {quoted(title)} changes over time; export one moment", self.line)

    def end(self, tag: str, parent: str, text: str) -> None:
        if tag == "default" and self._declares_for_edges:
            self._graph.defaults[self._title] = text
        elif tag == "edge":
            self._edge = None
        elif tag == "graph":
            self._graph.default_to_one("weight")
            self.graphs.append(self._graph)
            self._graph = AttributedGraph(self.source)
