"""Which format a file is in. What its first lines say counts for more than its ending."""

import re

from fairorient.errors import InputError
from fairorient.formats import preflib
from fairorient.formats.graphs import graph6, multig, tntp
from fairorient.formats.options import READERS
from fairorient.formats.source import COMMENT_MARKS, Source, either
from fairorient.formats.tables import konect

BY_ENDING = {ending: name for name, entry in READERS.items() for ending in entry.endings}
#: Files with these endings are named without them too, though other things than graphs end so.
SHARED_ENDINGS = (".graph", ".net")

_LINES_LOOKED_AT = 50
_FIRST_LINE = {
    "mtx": re.compile(r"%%?MatrixMarket\b", re.IGNORECASE),
    "steinlib": re.compile(r"33D32945\b|SECTION\s+(Graph|Comments?)$", re.IGNORECASE),
    "pajek": re.compile(r"\*(network|vertices)\b", re.IGNORECASE),
    "graphml": re.compile(r"<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf))"),
    "graph6": re.compile(r">>(graph|sparse|digraph)6<<"),
    "tntp": tntp.FIRST_LINE,
    "edgelist": konect.KIND,
}
_GEXF = re.compile(r"<(\w+:)?gexf\b")
_PROBLEM = re.compile(r"p\s+(tw|tww|td|tdp|ds|vc|cep|edges?|col|sp|max|cnf)\s+[0-9]+\s+[0-9]+|s\s+td(\s+[0-9]+){3}")
_GML = re.compile(r"^graph\s*\[", re.MULTILINE)
_JSON_START = re.compile(r'\{\s*("|\}|$)|\[\s*([\[{\]]|$)')
_RECORD = re.compile(r'\{.*"(edges|hyperedges|links|valuations)"\s*:\s*[\[{].*\}$')


def format_of(source: Source) -> str | None:
    """None for a file that shows no format by its content or its ending."""
    given = source.options.format
    if given is not None and not READERS[given].is_shape:
        return given
    if source.is_parquet:
        return "parquet"
    lines = [line for line in source.head if not line.startswith(COMMENT_MARKS)]
    json = _kind_of_json(lines[:_LINES_LOOKED_AT], source.ending)
    if given is not None:
        return json or given
    if marked := _by_marks(source, lines):
        return marked
    if lines and BY_ENDING.get(source.ending) not in ("csv", "tsv") and graph6.is_graph6(lines[:_LINES_LOOKED_AT]):
        return "graph6"
    if json:
        return json
    return _by_shape(source, lines) or BY_ENDING.get(source.ending)


def _by_marks(source: Source, lines: list[str]) -> str | None:
    """The formats that say what they are."""
    for name, pattern in _FIRST_LINE.items():
        if any(map(pattern.match, source.head[:1] + lines[:1])):
            is_gexf = name == "graphml" and any(map(_GEXF.search, lines[:_LINES_LOOKED_AT]))
            return "gexf" if is_gexf else name
    if preflib.fits(source):
        return "preflib"
    if any(map(_PROBLEM.match, lines)):
        return "dimacs"
    if _GML.search("\n".join(lines[:_LINES_LOOKED_AT])):
        return "gml"
    if lines and lines[0].startswith(">A "):
        return "multig" if multig.fits(lines[:_LINES_LOOKED_AT]) else "graph6"
    return None


def _by_shape(source: Source, lines: list[str]) -> str | None:
    """The formats that are bare names and numbers, but no tables."""
    from fairorient.formats import unread
    from fairorient.formats.graphs import adjacency, metis

    unread.check(source, lines)
    sample = lines[:_LINES_LOOKED_AT]
    if source.options.source_column is not None or source.options.header is not None:
        return None
    if source.ending in (".graph", ".metis") and metis.may_start(sample):
        return "metis"
    if metis.fits(source):
        if len({len(line.split()) for line in sample}) > 1:
            return "metis"
        readings = {
            "METIS": "--format metis",
            "an edge list": "--format edgelist",
            "an edge list below a line of counts": "--header",
        }
        raise InputError(either(readings))
    if multig.fits(sample):
        return "multig"
    if adjacency.fits(source, sample):
        return "adjlist"
    # Edge lists are called .lst too, and a table shows whether it is one.
    return "edgelist" if source.ending == ".lst" else None


def _kind_of_json(lines: list[str], ending: str) -> str | None:
    first = next(iter(lines), "")
    records = any(line.endswith("}") and _RECORD.match(line[:2000] + "}") for line in lines)
    if not _JSON_START.match(first):
        if not records:
            return None
        has_one_a_line = True
    elif first.startswith("["):
        has_one_a_line = records and first.endswith("]")
    elif ending == ".json":
        has_one_a_line = records and len(lines) > 1 and first.endswith("}") and lines[1].startswith("{")
    else:
        has_one_a_line = records or not first.endswith(("{", "[", ",", ":"))
    return "jsonl" if has_one_a_line else "json"
