"""SteinLib's STP format. The weights of section Graph are the values; the other sections do not bear on fairness."""

from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.graphs.numbered import NumberedGraph
from fairorient.formats.numerals import quoted
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.instance import Instance


def read(source: Source) -> Iterator[Instance]:
    graph: NumberedGraph | None = None
    vertices, header = None, None
    inside = directed = False
    for number, line in source.lines():
        word, *cells = line.lower().split()
        try:
            if word in ("section", "end", "eof"):
                inside = word == "section" and cells == ["graph"]
            elif not inside or word.startswith(COMMENT_MARKS):
                continue
            elif word in ("e", "a") and graph is not None:
                graph.add(cells if len(cells) != 2 else [*cells, ""])
                directed |= word == "a"
            elif word == "nodes" and len(cells) == 1:
                vertices = cells[0]
            elif word in ("edges", "arcs") and len(cells) == 1 and vertices is not None and graph is None:
                graph, header = NumberedGraph(source, vertices, cells[0]), number
            else:
                raise InputError(f"{quoted(line)} is out of place; section Graph has Nodes, Edges, then the E lines")
        except InputError as error:
            raise source.error(error.cause, number) from None
    if graph is not None:
        source.note("an edge's weight is its value to both ends; only section Graph is read")
        instance = graph.instance(header, directed)
        if inside:
            raise source.error("section Graph has no END; the file may be cut short")
        yield instance
