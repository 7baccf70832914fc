"""TNTP's road networks: `<KEY> value` lines, a header after `~`, and an arc a line, which ends in a semicolon."""

import re
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.numerals import whole_number
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

FIRST_LINE = re.compile(r"<(NUMBER OF (ZONES|NODES|LINKS)|FIRST THRU NODE|TOTAL OD FLOW|END OF METADATA)>", re.I)

_FACT = re.compile(r"<([^<>]+)>\s*(.*)")
#: The columns after the two ends, for a file whose header does not name each.
_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def read(source: Source) -> Iterator[Instance]:
    try:
        yield _network(source).instance()
    except InputError as error:
        raise source.error(f"in this TNTP file, {error.cause}", error.line) from None


def _network(source: Source) -> AttributedGraph:
    graph = AttributedGraph(source)
    graph.directed = True
    facts: dict[str, str] = {}
    header = ""
    for number, line in source.lines():
        line = line.strip()
        if fact := _FACT.fullmatch(line):
            facts[fact[1].upper()] = fact[2].partition("~")[0].strip()
        elif line.startswith("~"):
            header = header if graph.edges else line
        elif not facts or "TOTAL OD FLOW" in facts or line.lower().startswith("origin"):
            raise InputError("there is no network; trips, nodes and flows are not read, so give the file NAME_net.tntp")
        else:
            _add_arc(graph, line.partition("~")[0].replace(";", " ").split(), header, number)
    links = facts.get("NUMBER OF LINKS")
    if links and whole_number(links, "the number of links") != len(graph.edges):
        raise InputError(f"the header counts {links} links where there are {len(graph.edges)}; it may be cut short")
    return graph


def _add_arc(graph: AttributedGraph, cells: list[str], header: str, line: int) -> None:
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells[:2]):
        raise InputError("a link starts with the numbers of its two nodes", line=line)
    words = header.strip("~; \t")
    names = [name.strip() for name in words.split("\t" if "\t" in words else None) if name.strip()][2:]
    if len(names) != len(cells) - 2:
        names = list(_COLUMNS)
    graph.add_edge(int(cells[0]), int(cells[1]), dict(zip(names, cells[2:], strict=False)), line)
