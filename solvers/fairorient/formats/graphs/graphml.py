"""GraphML. A graph nested in a node is part of the graph around it."""

from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.graphs.xmlfiles import XmlGraphs
from fairorient.formats.source import Source
from fairorient.model.instance import Instance


def read(source: Source) -> Iterator[Instance | InputError]:
    return _GraphML(source).instances()


class _GraphML(XmlGraphs):
    root = "graphml"
    format = "GraphML"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._key_names: dict[str, str] = {}
        self._defaults: dict[str, Any] = {}
        self._key: str | None = None
        self._edge: dict[str, Any] = {}
        self._arcs_by_default = False

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "key" and parent == "graphml":
            self._key = None
            if attributes.get("for", "all") in ("edge", "all"):
                identifier = self.required(attributes, "id")
                self._key = self._key_names[identifier] = attributes.get("attr.name", identifier)
        elif tag == "graph" and parent == "graphml":
            self.graphs.append(AttributedGraph(self.source))
            self.graphs[-1].defaults = self._defaults
            self._arcs_by_default = attributes.get("edgedefault") == "directed"
        elif tag == "data" and parent == "edge":
            identifier = self.required(attributes, "key")
            self._key = self._key_names.get(identifier, identifier)
        elif parent == "graph" and self.graphs:
            self._start_member(self.graphs[-1], tag, attributes)

    def _start_member(self, graph: AttributedGraph, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            identifier = self.required(attributes, "id")
            graph.nodes[identifier] = identifier
        elif tag == "edge":
            self._edge = {name: attributes[name] for name in ("weight", "value") if name in attributes}
            ends = self.required(attributes, "source"), self.required(attributes, "target")
            graph.add_edge(*ends, self._edge, self.line)
            graph.directed |= attributes.get("directed", "true" if self._arcs_by_default else "") == "true"
        elif tag == "hyperedge":
            raise self.source.error("it has a hyperedge; a good lies between at most two agents", self.line)

    def end(self, tag: str, parent: str, text: str) -> None:
        if self._key is not None and (tag, parent) in (("data", "edge"), ("default", "key")):
            (self._edge if tag == "data" else self._defaults)[self._key] = text
