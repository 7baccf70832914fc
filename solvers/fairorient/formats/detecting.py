"""Which format a file is in. What its first lines say counts for more than its ending."""

import re

from fairorient.formats.graph6 import is_graph6
from fairorient.formats.options import READERS
from fairorient.formats.source import COMMENT_MARKS, Source

BY_ENDING = {ending: name for name, entry in READERS.items() for ending in entry.endings}

_LINES_LOOKED_AT = 50
_FIRST_LINE = {
    "mtx": re.compile(r"%%?MatrixMarket\b", re.IGNORECASE),
    "steinlib": re.compile(r"33D32945\b|SECTION\s+(Graph|Comments?)$", re.IGNORECASE),
    "graphml": re.compile(r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    "graph6": re.compile(r">>(graph|sparse|digraph)6<<|>A .*geng"),
}
_PROBLEM = re.compile(r"p\s+(tw|tww|td|tdp|ds|vc|cep|edges?|col|sp|max|cnf)\s+[0-9]+\s+[0-9]+|s\s+td(\s+[0-9]+){3}")
_GML = re.compile(r"^graph\s*\[", re.MULTILINE)
_JSON_START = re.compile(r'\{\s*("|\}|$)|\[\s*([\[{\]]|$)')
_RECORD = re.compile(r'\{.*"(edges|links|valuations)"\s*:\s*[\[{].*\}$')


def by_content(source: Source) -> str | None:
    """The format that the first lines show. Tables show nothing of the kind."""
    lines = [line for line in source.head if not line.startswith(COMMENT_MARKS)]
    for name, pattern in _FIRST_LINE.items():
        if any(map(pattern.match, source.head[:1] + lines[:1])):
            return name
    if any(map(_PROBLEM.match, lines)):
        return "dimacs"
    sample = lines[:_LINES_LOOKED_AT]
    if _GML.search("\n".join(sample)):
        return "gml"
    if sample and BY_ENDING.get(source.ending) not in ("csv", "tsv") and is_graph6(sample):
        return "graph6"
    return _kind_of_json(sample, source.ending) if sample else None


def _kind_of_json(lines: list[str], ending: str) -> str | None:
    first = lines[0]
    records = any(line.endswith("}") and _RECORD.match(line[:2000] + "}") for line in lines)
    if not _JSON_START.match(first):
        return "jsonl" if records else None
    if first.startswith("["):
        return "jsonl" if records and first.endswith("]") else "json"
    if ending == ".json":
        return "jsonl" if records and len(lines) > 1 and first.endswith("}") and lines[1].startswith("{") else "json"
    return "json" if first.endswith(("{", "[", ",", ":")) and not records else "jsonl"
