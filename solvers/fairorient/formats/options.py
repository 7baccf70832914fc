"""The formats, and what a caller may say about a file."""

import io
from dataclasses import dataclass, field
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.options import choice


class Format(NamedTuple):
    """`reader` is `module.function` in this package, imported when a file of the format is met."""

    reader: str
    endings: tuple[str, ...] = ()
    #: It says what the cells mean, and they may also come as JSON, a workbook or Parquet.
    is_shape: bool = False


READERS = {
    "jsonl": Format("json.files.read_lines", (".jsonl", ".ndjson")),
    "json": Format("json.files.read_documents", (".json",)),
    "node-link": Format("json.files.read_documents"),
    "csv": Format("tables.delimited.read", (".csv",)),
    "tsv": Format("tables.delimited.read", (".tsv", ".tab")),
    "xlsx": Format("tables.workbook.read", (".xlsx", ".xlsm")),
    "parquet": Format("tables.parquet.read", (".parquet",)),
    "edgelist": Format("tables.delimited.read", (".txt", ".edges", ".edgelist", ".el", ".ncol"), is_shape=True),
    "matrix": Format("tables.delimited.read", (".mat",), is_shape=True),
    "valuations": Format("tables.delimited.read", is_shape=True),
    "adjlist": Format("graphs.adjacency.read", (".adjlist", ".lst"), is_shape=True),
    "graphml": Format("graphs.graphml.read", (".graphml",)),
    "gexf": Format("graphs.gexf.read", (".gexf",)),
    "gml": Format("graphs.gml.read", (".gml",)),
    "pajek": Format("graphs.pajek.read", (".paj", ".pajek")),
    "metis": Format("graphs.metis.read", (".metis",)),
    "pace": Format("graphs.dimacs.read", (".gr",)),
    "dimacs": Format("graphs.dimacs.read", (".dimacs", ".col", ".clq")),
    "steinlib": Format("graphs.steinlib.read", (".stp",)),
    "mtx": Format("graphs.matrixmarket.read", (".mtx", ".mm")),
    "graph6": Format("graphs.graph6.read", (".g6", ".graph6")),
    "sparse6": Format("graphs.graph6.read", (".s6", ".sparse6")),
    "multig": Format("graphs.multig.read"),
}
FORMATS = tuple(READERS)
REPEATS = ("keep", "merge", "pair")
AGENTS_IN = ("rows", "columns")

_CHARACTERS_AN_EDGE = 26
_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "point": "."}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read. What is left as None is found from the file. A column is given by name, or by number from 1.

    Example:
        >>> ReadOptions(format="csv", header=False, signed=True).signed
        True
    """

    format: str | None = None
    encoding: str | None = None
    #: One character; a space stands for any run of white space.
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sheet: str | None = None
    source_column: str | None = None
    target_column: str | None = None
    #: One column for a value that both ends share, or the source's and the target's. Edge attributes count as columns.
    value_columns: tuple[str, ...] = ()
    unweighted: bool = False
    #: Allow negative values, which make an item a chore to that agent.
    signed: bool = False
    split_by: str | None = None
    repeats: str | None = None
    #: The table is one of valuations, whose agents are its `rows` or its `columns`.
    agents_in: str | None = None
    #: The two ends of an edge are on different sides, even where they have the same name.
    bipartite: bool = False
    #: Whether a line like `#tea pie` is an edge whose first name starts with the sign, or a comment.
    hash_names: bool | None = None
    #: What one compressed file or archive may unpack to.
    max_unpacked_bytes: int = 2**30
    #: The longest line, and the longest JSON, GraphML or GML document, in characters.
    max_line_length: int = 2**28
    max_edges: int = 10_000_000
    #: How deep JSON, XML and GML may nest.
    max_depth: int = 64
    #: How the person who is refused can raise those limits.
    max_unpacked_setting: str = field(default="--max-unpacked", repr=False)
    max_edges_setting: str = field(default="--max-edges", repr=False)

    def __post_init__(self) -> None:
        for name, allowed in (("format", FORMATS), ("repeats", REPEATS), ("agents_in", AGENTS_IN)):
            if (word := getattr(self, name)) is not None:
                object.__setattr__(self, name, choice(name, word, allowed))
        for name in ("delimiter", "decimal"):
            object.__setattr__(self, name, _WORDS.get(getattr(self, name), getattr(self, name)))
        columns = self.value_columns
        object.__setattr__(self, "value_columns", (columns,) if isinstance(columns, str) else tuple(columns))
        self._check()

    @property
    def allows_negative(self) -> bool:
        """Values that are all replaced by 1 may have any sign."""
        return self.signed or self.unweighted

    def _check(self) -> None:
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"delimiter {self.delimiter!r} cannot part cells; give one character, tab or space")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal mark {self.decimal!r} is unknown; choose point or comma")
        if (self.source_column is None) != (self.target_column is None):
            raise InputError("--source-column and --target-column go together")
        if len(self.value_columns) > 2:
            raise InputError("give --value-column once for both ends, or twice: the source's, then the target's")
        if self.value_columns and self.unweighted:
            raise InputError("--value-column and --unweighted contradict each other")
        try:
            io.TextIOWrapper(io.BytesIO(), self.encoding or "utf-8")
            b"\xe9".decode(self.encoding or "utf-8", "replace")  # Codecs such as idna are not for files.
        except (LookupError, ValueError):
            raise InputError(f"encoding {self.encoding!r} is unknown; examples are cp1252, cp1251 and gbk") from None


def line_length_for(max_edges: int) -> int:
    """A `max_line_length` that leaves room for so many edges."""
    return max(ReadOptions.max_line_length, _CHARACTERS_AN_EDGE * max_edges)
