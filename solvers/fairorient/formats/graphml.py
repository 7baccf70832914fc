"""GraphML. Expat is used directly, for its line numbers, and any entity declaration ends the reading."""

from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from fairorient.errors import InputError
from fairorient.formats.attributed import AttributedGraph, instances
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source
from fairorient.model.instance import Instance


def read(source: Source) -> Iterator[Instance | InputError]:
    text = source.text()
    graphs = _Parser(source).parse(text) if text.strip() else []
    yield from instances(source, graphs)


class _Parser:
    """A graph nested in a node is part of the graph around it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._expat = expat.ParserCreate()
        self._graphs: list[AttributedGraph] = []
        self._open: list[str] = []
        self._key_names: dict[str, str] = {}
        self._defaults: dict[str, Any] = {}
        self._key: str | None = None
        self._edge: dict[str, Any] = {}
        self._arcs_by_default = False
        self._text: list[str] = []
        self._lines_above = 0

    def parse(self, text: str) -> list[AttributedGraph]:
        parser = self._expat
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.StartDoctypeDeclHandler = self._doctype
        body = text.lstrip()
        self._lines_above = text.count("\n", 0, len(text) - len(body))
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = f"it is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self._source.error(cause, error.lineno + self._lines_above) from None
        return self._graphs

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._lines_above

    def _doctype(self, name: str, system: str | None, public: str | None, internal: bool) -> None:
        if internal:
            self._refuse_entity()

    def _refuse_entity(self, *details: object) -> None:
        raise self._source.error("it declares or uses XML entities, which are never expanded", self._line)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._open[-1] if self._open else None
        self._source.check_depth(len(self._open) + 1, self._line)
        self._text.clear()
        if parent is None and tag != "graphml":
            raise self._source.error(f"this XML is {quoted(tag)}, not GraphML", self._line)
        if tag == "key" and parent == "graphml":
            self._key = None
            if attributes.get("for", "all") in ("edge", "all"):
                identifier = self._required(attributes, "id")
                self._key = self._key_names[identifier] = attributes.get("attr.name", identifier)
        elif tag == "graph" and parent == "graphml":
            self._graphs.append(AttributedGraph(self._source))
            self._graphs[-1].defaults = self._defaults
            self._arcs_by_default = attributes.get("edgedefault") == "directed"
        elif tag == "data" and parent == "edge":
            identifier = self._required(attributes, "key")
            self._key = self._key_names.get(identifier, identifier)
        elif parent == "graph" and self._graphs:
            self._start_member(self._graphs[-1], tag, attributes)
        self._open.append(tag)

    def _start_member(self, graph: AttributedGraph, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            identifier = self._required(attributes, "id")
            graph.nodes[identifier] = identifier
        elif tag == "edge":
            self._edge = {name: attributes[name] for name in ("weight", "value") if name in attributes}
            ends = self._required(attributes, "source"), self._required(attributes, "target")
            graph.add_edge(*ends, self._edge, self._line)
            graph.directed |= attributes.get("directed", "true" if self._arcs_by_default else "") == "true"
        elif tag == "hyperedge":
            raise self._source.error("it has a hyperedge; a good lies between at most two agents", self._line)

    def _end(self, name: str) -> None:
        tag = self._open.pop()
        if self._key is not None and (tag, *self._open[-1:]) in (("data", "edge"), ("default", "key")):
            (self._edge if tag == "data" else self._defaults)[self._key] = "".join(self._text)

    def _required(self, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self._source.error(f"an element lacks its attribute {quoted(name)}", self._line)
        return attributes[name]
