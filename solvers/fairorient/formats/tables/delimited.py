"""CSV, TSV and lists parted by spaces: tables as text."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from fairorient.errors import InputError
from fairorient.formats.comments import Comments
from fairorient.formats.graphs import edgedicts
from fairorient.formats.numerals import is_number
from fairorient.formats.source import COMMENT_MARKS, Line, Source
from fairorient.formats.tables import layouts
from fairorient.formats.tables.grids import is_word
from fairorient.formats.tables.sheet import SAMPLE_ROWS, SPACE, Sheet, TableRow, without_tail
from fairorient.model import headers
from fairorient.model.instance import Instance

_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACE: "spaces"}
_QUOTED = re.compile(r'"[^"]*"')
_LOOSE_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s#(\s|$)")
_BETWEEN_TUPLES = re.compile(rf"({edgedicts.TUPLE})(\s+{edgedicts.TUPLE}|\s+[^\s(),]+)*")
_PRINTED = re.compile(r"[\[(]((?:[^\[\]()]|(?<=[0-9])\([^()]*\))*)[\])],?")
_IN_APOSTROPHES = re.compile(r"'([^'\"]*)'")


def read(source: Source) -> Iterator[Instance | InputError]:
    plain = [line for line in source.head if not line.startswith(COMMENT_MARKS)][:SAMPLE_ROWS]
    if any(map(edgedicts.is_edge, plain[:1] or source.head[:1])):
        yield from edgedicts.read(source)
        return
    splitter = _splitter(source, plain)
    sheet = Sheet(source, source.stem, splitter.rows(), splitter.delimiter)
    sheet.heading = splitter.heading
    sheet.check_comments = splitter.check_comments
    if not sheet.sample:
        splitter.check_comments(None, (), ())
        return
    source.note("cells are parted by {}", _NAMES.get(splitter.delimiter, repr(splitter.delimiter)))
    yield from layouts.instances(sheet)


def _splitter(source: Source, plain: list[str]) -> "_Splitter":
    lines: Iterator[Line] = source.lines()
    delimiter = source.options.delimiter or ("\t" if source.options.format == "tsv" else None)
    if plain and (hint := _EXCEL_HINT.fullmatch(source.head[0])):
        delimiter = delimiter or hint[1]
        next(lines)
    whole = plain[:-1] or plain
    if plain and all(map(_PRINTED.fullmatch, whole)):
        lines = ((number, _unprinted(line.strip())) for number, line in lines)
        plain = list(map(_unprinted, plain))
    elif plain and delimiter in (None, SPACE) and all(map(_BETWEEN_TUPLES.fullmatch, whole)):
        lines = ((number, re.sub(edgedicts.TUPLE, r'"\g<0>"', line)) for number, line in lines)
        delimiter = SPACE
    return _Splitter(source, lines, delimiter or _delimiter(plain or [line.lstrip("#% ") for line in source.head]))


def _unprinted(line: str) -> str:
    """`('a', 'b', 3)`, as Python prints a row, without its brackets."""
    match = _PRINTED.fullmatch(line)
    return _IN_APOSTROPHES.sub(r'"\1"', match[1]) if match else line


def _delimiter(lines: list[str]) -> str:
    """The character that parts the most lines, and the most evenly. White space is the last resort."""
    lines = [_QUOTED.sub("q", line[:10_000]) for line in lines]
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _NAMES if delimiter != SPACE}
    best = max(fits, key=fits.__getitem__)
    if best == ",":
        for other in (";", "\t"):
            parted = [line for line in lines if other in line]
            if parted and other in lines[-1] and not any(_LOOSE_COMMA.search(line) for line in parted):
                return other
    if _is_spaced(lines, best):
        return SPACE
    return best if fits[best][0] > _fit(lines, None)[0] / 2 or (lines and best in lines[-1]) else SPACE


def _fit(lines: list[str], delimiter: str | None) -> tuple[int, int]:
    """How many lines are parted, and how many of them into the most usual number of cells."""
    widths = Counter(width for line in lines if (width := len(line.split(delimiter))) > 1)
    return widths.total(), max(widths.values(), default=0)


def _is_spaced(lines: list[str], rival: str) -> bool:
    """In "1 2 3,5", and in a list aligned with both tabs and spaces, the rival only seems to part the cells."""

    def is_edge(line: str) -> bool:
        cells = line.split()
        return len(cells) > 2 and all(map(is_number, cells[2:])) and rival not in cells[0] + cells[1]

    body = list(itertools.dropwhile(lambda line: not is_edge(line), lines))
    if not body or not all(map(is_edge, body)) or _fit(body, None)[1] < len(body):
        return False
    if rival != "\t":
        return True
    return _fit(body, rival)[1] < len(body) or all(line.split()[0].isdecimal() and SPACE in line for line in body)


class _Splitter:
    def __init__(self, source: Source, lines: Iterable[Line], delimiter: str) -> None:
        self._source = source
        self._lines = iter(lines)
        self._comments = Comments(source)
        self.delimiter = delimiter
        #: The cells of the last comment above the first row.
        self.heading: list[str] | None = None

    def rows(self) -> Iterator[TableRow]:
        spaced = self.delimiter == SPACE
        started = False
        for number, line in self._lines:
            if line.lstrip().startswith(COMMENT_MARKS) and self._comments.skips(number, line.strip()):
                if not started:
                    self.heading = self._cells(line.strip().lstrip("#%/"))
                continue
            if spaced and "#" in line and '"' not in line:
                line = _TRAILING_COMMENT.split(line, 1)[0]
            if '"' in line:
                cells = self._unquoted(number, line.strip().replace("\t", " ") if spaced else line)
            else:
                cells = line.split() if spaced else line.split(self.delimiter)
            cells = without_tail([cell.strip().strip("\0") for cell in cells])
            if cells:
                started = True
                yield number, cells

    def _cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in line.split(None if self.delimiter == SPACE else self.delimiter)]

    def check_comments(self, width: int | None, values: Collection[int], agents: Collection[str]) -> None:
        """`width` is None if a row may have any."""

        def first_cell(line: str) -> str | None:
            cells = self._cells(line)
            is_row = len(cells) == width if width else len(cells) > 1
            names_ends = headers.usual_ends(cells) or (
                cells[1:] == (self.heading or [])[1:] and headers.likely_ends(cells)
            )
            is_header = names_ends and cells[1] not in agents
            has_values = not any(is_word(cell) for i, cell in enumerate(cells) if i in values)
            return cells[0] if is_row and has_values and not is_header else None

        self._comments.check(first_cell, agents)

    def _unquoted(self, number: int, line: str) -> list[str]:
        def record() -> Iterator[str]:
            yield line + "\n"
            yield from (more + "\n" for _, more in self._lines)
            raise self._source.error("a quotation mark is never closed", number)

        try:
            return next(csv.reader(record(), delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:
            raise self._source.error("a quotation mark is never closed, or a cell is too long", number) from None
