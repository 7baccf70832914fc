"""What GraphML and GEXF share. Expat is used directly, for its line numbers, and an entity ends the reading."""

from collections.abc import Iterator
from xml.parsers import expat

from fairorient.errors import InputError
from fairorient.formats.graphs.attributed import AttributedGraph, instances
from fairorient.formats.numerals import quoted
from fairorient.formats.source import Source
from fairorient.model.instance import Instance


class XmlGraphs:
    """A subclass names its `root`, and fills `graphs` as elements start and end."""

    root: str
    format: str

    def __init__(self, source: Source) -> None:
        self.source = source
        self.graphs: list[AttributedGraph] = []
        self._expat = expat.ParserCreate()
        self._open: list[str] = []
        self._text: list[str] = []
        self._lines_above = 0

    def start(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str, parent: str, text: str) -> None:
        raise NotImplementedError

    def instances(self) -> Iterator[Instance | InputError]:
        text = self.source.text()
        body = text.lstrip()
        self._lines_above = text.count("\n", 0, len(text) - len(body))
        parser = self._expat
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.StartDoctypeDeclHandler = self._doctype
        try:
            if body:
                parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = f"it is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno + self._lines_above) from None
        yield from instances(self.source, self.graphs)

    @property
    def line(self) -> int:
        return self._expat.CurrentLineNumber + self._lines_above

    def required(self, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self.source.error(f"an element lacks its attribute {quoted(name)}", self.line)
        return attributes[name]

    def _doctype(self, name: str, system: str | None, public: str | None, internal: bool) -> None:
        if internal:
            self._refuse_entity()

    def _refuse_entity(self, *details: object) -> None:
        raise self.source.error("it declares or uses XML entities, which are never expanded", self.line)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self.source.check_depth(len(self._open) + 1, self.line)
        self._text.clear()
        if self._open:
            self.start(tag, self._open[-1], attributes)
        elif tag != self.root:
            raise self.source.error(f"this XML is {quoted(tag)}, not {self.format}", self.line)
        self._open.append(tag)

    def _end(self, name: str) -> None:
        tag = self._open.pop()
        if self._open:
            self.end(tag, self._open[-1], "".join(self._text))
        self._text.clear()
