"""Matrix Market files, as adjacency matrices: entry (i, j) is what the good between i and j is worth to i."""

from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import ENTRIES, Row, assemble
from fairorient.formats.graphs.numbered import NumberedGraph
from fairorient.formats.numerals import quoted, whole_number
from fairorient.formats.source import Line, Source
from fairorient.model.instance import Instance


def read(source: Source) -> Iterator[Instance]:
    lines = source.lines()
    if (first := next(lines, None)) is None:
        return
    banner = first[1].lower().split()
    if len(banner) != 5 or not banner[0].endswith("%matrixmarket") or banner[2] not in ("coordinate", "array"):
        raise source.error("the first line is `%%MatrixMarket matrix coordinate real symmetric`, or alike", first[0])
    layout, field, symmetry = banner[2:]
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise source.error(f"a matrix that is {quoted(f'{field} {symmetry}')} cannot hold values of goods", first[0])
    lines = (line for line in lines if not line[1].lstrip().startswith(("%", "#")))
    header, text = next(lines, (first[0], ""))
    sizes = text.split()
    if len(sizes) != (3 if layout == "coordinate" else 2):
        raise source.error("the line with the numbers of rows, columns and entries is missing", header)
    if sizes[0] != sizes[1]:
        raise source.error("the matrix is not square, so it is not an adjacency matrix", header)
    if layout == "array":
        yield _dense(source, lines, whole_number(sizes[0], "the number of rows"), symmetry == "symmetric")
    else:
        yield _sparse(source, lines, header, NumberedGraph(source, sizes[0], sizes[2]), field, symmetry)


def _sparse(
    source: Source, lines: Iterator[Line], header: int, graph: NumberedGraph, field: str, symmetry: str
) -> Instance:
    width = 2 if field == "pattern" else 3
    for number, line in lines:
        cells = line.split()
        try:
            if len(cells) > width:
                raise InputError(f"an entry of a {field} matrix has {width} numbers")
            graph.add([*cells, ""] if len(cells) == 2 < width else cells)
        except InputError as error:
            raise source.error(error.cause, number) from None
    source.note("each stored entry is an edge between its row and its column, and one on the diagonal is a loop")
    general = symmetry == "general"
    return graph.instance(header, directed=general, repeats=ENTRIES if general else "keep")


def _dense(source: Source, lines: Iterator[Line], n: int, symmetric: bool) -> Instance:
    """The entries come column by column, and for a symmetric matrix from the diagonal down."""
    places = ((i, j) for j in range(1, n + 1) for i in range(j if symmetric else 1, n + 1))
    entries: list[Row] = []
    for number, line in lines:
        try:
            value = source.value(line.strip())
        except InputError as error:
            raise source.error(error.cause, number) from None
        if (place := next(places, None)) is None:
            raise source.error("there are more entries than the matrix has room for", number)
        if value:
            entries.append([*sorted(place), value, value] if symmetric else [*place, value, value])
            source.check_size(len(entries) // 2, number)
    if next(places, None):
        raise source.error("there are fewer entries than the matrix needs; the file may be cut short")
    source.note("where both entries of a pair are 0, there is no good")
    if symmetric:
        return assemble(source, entries, agents=range(1, n + 1))
    entries.sort(key=lambda entry: (min(entry[:2]), max(entry[:2]), entry[0]))
    return assemble(source, entries, agents=range(1, n + 1), directed=True, repeats=ENTRIES)
