"""PACE `.gr` and DIMACS graphs: a line `p kind n m`, then edges as `u v`, `e u v` or `a u v`, with optional values."""

from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.graphs.numbered import NumberedGraph
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.instance import Instance

_ABOUT_VERTICES = ("n", "v", "d", "x")


def read(source: Source) -> Iterator[Instance]:
    graph, directed, header = None, False, None
    for number, line in source.lines():
        cells = line.split()
        try:
            if cells[0].startswith(("c", *COMMENT_MARKS)):
                continue
            if cells[0] == "p":
                if graph is not None:
                    raise InputError("there is a second p line")
                graph, header = _problem(source, cells), number
            elif graph is None:
                _refuse_start(cells)
            elif cells[0] in _ABOUT_VERTICES:
                source.note("lines about vertices (n, v, d, x) were skipped")
            elif cells[0] in ("e", "a"):
                graph.add(cells[1:])
                directed |= cells[0] == "a"
            else:
                graph.add(cells)
        except InputError as error:
            raise source.error(error.cause, number) from None
    if graph is not None:
        yield graph.instance(header, directed)


def _problem(source: Source, cells: list[str]) -> NumberedGraph:
    if cells[1:2] == ["cnf"]:
        raise InputError("this is a formula, not a graph; `fairorient generate from-sat` makes an instance of it")
    if len(cells) != 4:
        raise InputError("the p line is `p tw VERTICES EDGES`, or the same with another word for tw")
    return NumberedGraph(source, cells[2], cells[3])


def _refuse_start(cells: list[str]) -> None:
    if cells[:2] == ["s", "td"]:
        raise InputError("this is a tree decomposition, not a graph; give it with --td")
    raise InputError("an edge comes before the p line; a list that has none is read with --format edgelist")
