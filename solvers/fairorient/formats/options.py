"""The formats, and what a caller may say about a file."""

import io
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from fairorient.errors import InputError
from fairorient.model.flags import Flag, flags_of, words_for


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
    "valuations": Format("tables.delimited.read", (".instance",), is_shape=True),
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
    "tntp": Format("graphs.tntp.read", (".tntp",)),
    "preflib": Format("preflib.read"),
    "graph6": Format("graphs.graph6.read", (".g6", ".graph6")),
    "sparse6": Format("graphs.graph6.read", (".s6", ".sparse6")),
    "multig": Format("graphs.multig.read"),
}
FORMATS = tuple(READERS)

_CHARACTERS_AN_EDGE = 26
_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "point": "."}


def _delimiter(word: str) -> str:
    delimiter = _WORDS.get(word, word)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"delimiter {delimiter!r} cannot part cells; give one character, tab or space")
    return delimiter


def _decimal_mark(word: str) -> str:
    mark = _WORDS.get(word, word)
    if mark not in (".", ","):
        raise InputError(f"decimal mark {mark!r} is unknown; choose point or comma")
    return mark


def _value_columns(given: str | Iterable[str]) -> tuple[str, ...]:
    columns = (given,) if isinstance(given, str) else tuple(given)
    if len(columns) > 2:
        raise InputError("give --value-column once for both ends, or twice: the source's, then the target's")
    return columns


def _category_values(given: str | Iterable[object]) -> tuple[str, ...]:
    if isinstance(given, str):
        return tuple(given.replace(",", " ").split())
    return tuple(map(str, given))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read. What is left as None is found from the file. A column is given by name, or by number from 1.

    Example:
        >>> ReadOptions(format="csv", header=False, signed=True).signed
        True
    """

    format: Annotated[
        str | None, Flag(f"Found from the content, or one of {', '.join(FORMATS)}.", "NAME", choices=FORMATS)
    ] = None
    encoding: Annotated[str | None, Flag("The code page, such as cp1251 or gbk.", "NAME")] = None
    #: One character; a space stands for any run of white space.
    delimiter: Annotated[str | None, Flag("What parts cells, or tab or space.", "CHAR", check=_delimiter)] = None
    decimal: Annotated[
        str | None, Flag("The decimal mark of a table.", choices=("point", "comma"), check=_decimal_mark)
    ] = None
    header: Annotated[bool | None, Flag("Whether a table has a header.", option="--header/--no-header")] = None
    sheet: Annotated[str | None, Flag("The sheet of a workbook.", "NAME")] = None
    source_column: Annotated[str | None, Flag("One end, by name or number.", "COLUMN")] = None
    target_column: Annotated[str | None, Flag("The other end.", "COLUMN")] = None
    value_columns: Annotated[
        tuple[str, ...],
        Flag(
            "The column or edge attribute with the value. Twice: source's, target's.",
            "COLUMN",
            name="value_column",
            several=True,
            check=_value_columns,
        ),
    ] = ()
    unweighted: Annotated[bool, Flag("Make every value 1.")] = False
    signed: Annotated[bool, Flag("Allow negative values, which make an item a chore.")] = False
    split_by: Annotated[str | None, Flag("An instance for each entry of this column.", "COLUMN")] = None
    repeats: Annotated[
        str | None,
        Flag("Repeated edges stay parallel goods, merge, or pair as opposite arcs.", choices=("keep", "merge", "pair")),
    ] = None
    agents_in: Annotated[
        str | None, Flag("Read a table of valuations, with the agents there.", choices=("rows", "columns"))
    ] = None
    category_values: Annotated[
        tuple[str, ...] | None,
        Flag(
            "What each category of PrefLib's bids is worth; none for a conflict.",
            "2,1,0",
            parse=_category_values,
            check=_category_values,
        ),
    ] = None
    bipartite: Annotated[bool, Flag("The two columns number two sides, each from 1.")] = False
    hash_names: Annotated[
        bool | None, Flag("Whether `#tea pie` is an edge, or a comment.", option="--hash-names/--no-hash-names")
    ] = None
    #: Give an instance for each of our own results, with that result's keys as its metadata.
    keeps_results: bool = False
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
        for name, flag in READING_FLAGS.items():
            object.__setattr__(self, name, flag.checked(getattr(self, name)))
        self._check()

    @property
    def allows_negative(self) -> bool:
        """Values that are all replaced by 1 may have any sign."""
        return self.signed or self.unweighted

    def in_words(self) -> str:
        """The flags that can make other instances of the same file, as a command takes them."""
        given = words_for(READING_FLAGS, self)
        words = []
        for flag in READING_FLAGS.values():
            if flag.name not in given or flag.name == "signed":
                continue
            if flag.is_switch:
                words.append(flag.option.split("/")[0 if given[flag.name] else -1])
                continue
            for word in given[flag.name] if flag.several else [given[flag.name]]:
                words += [flag.option, shlex.quote(word)]
        return " ".join(words)

    def _check(self) -> None:
        if (self.source_column is None) != (self.target_column is None):
            raise InputError("--source-column and --target-column go together")
        if self.value_columns and self.unweighted:
            raise InputError("--value-column and --unweighted contradict each other")
        try:
            io.TextIOWrapper(io.BytesIO(), self.encoding or "utf-8")
            b"\xe9".decode(self.encoding or "utf-8", "replace")  # Codecs such as idna are not for files.
        except (LookupError, ValueError):
            raise InputError(f"encoding {self.encoding!r} is unknown; examples are cp1252, cp1251 and gbk") from None


READING_FLAGS = flags_of(ReadOptions)


def line_length_for(max_edges: int) -> int:
    """A `max_line_length` that leaves room for so many edges."""
    return max(ReadOptions.max_line_length, _CHARACTERS_AN_EDGE * max_edges)
