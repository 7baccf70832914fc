"""Formats that are known and not read. Each is refused by its name, since a table would be made of it otherwise."""

import re

from fairorient.errors import InputError
from fairorient.formats.numerals import is_number
from fairorient.formats.source import Source

_CONVERT = "write the graph as GraphML, GML or an edge list"
_BY_START = {
    "Graphviz DOT": re.compile(r'(?is)(/\*.*?\*/\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|[\w.]+))?\s*\{'),
    "GDF": re.compile(r"(?i)(node|edge)def>"),
    "LEDA": re.compile(r"LEDA\.GRAPH"),
    "UCINET's DL": re.compile(r"(?i)dl[\s,]+nr?\s*="),
    "What nauty's showg prints with -a, -A or -e": re.compile(r"Graph [0-9]+, order [0-9]+\.\n[0-9 ]+(\n|$)"),
    "Tulip": re.compile(r"\(tlp\b"),
}
_BY_BYTES = {
    b"\x93NUMPY": "NumPy's binary format",
    b"MATLAB ": "MATLAB's binary format",
    b"\x80\x04\x95": "A pickle",
    b"\x80\x05\x95": "A pickle",
    b"ARROW1": "Feather",
    b">>planar_code": "planar_code",
}
_BY_ENDING = {".tgf": "TGF", ".lgl": "LGL"}
_LGL_HEADING = re.compile(r"# (\S+)")


def check(source: Source, lines: list[str]) -> None:
    """`lines` are those of the head that are no comments."""
    start = "\n".join(lines[:50])[:5000]
    names = [name for sign, name in _BY_BYTES.items() if source.first_bytes.startswith(sign)]
    names += [name for name, pattern in _BY_START.items() if pattern.match(start)]
    if source.ending in _BY_ENDING:
        names.append(_BY_ENDING[source.ending])
    if names:
        raise InputError(f"{names[0]} is not read; {_CONVERT}")
    for name, fits in (("TGF", _is_tgf), ("LGL", _is_lgl)):
        if fits(source.head):
            raise InputError(f"this is {name}, which is not read; {_CONVERT}. If it is one, use --format edgelist")


def _is_tgf(lines: list[str]) -> bool:
    """The nodes, a line with only `#`, and edges between those nodes."""
    if [line for line in lines if line.startswith("#")] != ["#"]:
        return False
    middle = lines.index("#")
    nodes = {line.split()[0] for line in lines[:middle]}
    edges = [line.split()[:2] for line in lines[middle + 1 :]]
    return len(nodes) == middle > 0 and bool(edges) and all(map(nodes.issuperset, edges[:-1] or edges))


def _is_lgl(lines: list[str]) -> bool:
    """`# vertex`, and below it a line for each neighbour, perhaps with a weight."""
    headings = [_LGL_HEADING.fullmatch(line) for line in lines if line.startswith("#")]
    rows = [line.split() for line in lines if not line.startswith("#")]
    if not rows or not lines[0].startswith("#") or not all(headings) or re.search("[,;|]", rows[0][0]):
        return False
    if not all(len(row) == 1 or (len(row) == 2 and is_number(row[1])) for row in rows):
        return False
    vertices = [heading[1] for heading in headings if heading]
    if not all(len(row) == 2 and is_number(row[0]) for row in rows):
        return True
    # Rows of two numbers are edges too, and their comments are words, or a count, or a year.
    return all(map(str.isdecimal, vertices)) and (len(vertices) > 1 or vertices[0] in ("0", "1"))
