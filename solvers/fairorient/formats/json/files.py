"""JSON Lines and JSON documents. Each value is an instance, unless all are the rows of one."""

import contextlib
import itertools
import json
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import msgspec

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats.blocks import each_line
from fairorient.formats.json import plain
from fairorient.formats.json.records import instances_of
from fairorient.formats.json.rows import is_row
from fairorient.formats.numerals import quoted
from fairorient.formats.source import COMMENT_MARKS, Line, Source
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model import headers
from fairorient.model.instance import Instance

_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_GAP, _COMMA = re.compile(r"\s*"), re.compile(r"\s*,?\s*")
_EDGE_LIST = re.compile(r'"(edges|links)"\s*:\s*\[\s*')
_LAST_EDGE = re.compile(r"\]\s*\]")
_COUNTED_FIRST = 2**24
# Beyond this many lines a program wrote the file, and its names are not checked for slips of the hand.
_BY_HAND = 200
_LINES_LOOKED_AT = 10
_BROKEN = (ValueError, ArithmeticError, RecursionError)


def read_lines(source: Source) -> Iterator[Instance | InputError]:
    if _has_a_row_a_line(source):
        yield from _of_rows(source, list(_rows(source)))
    else:
        yield from each_line(source, _an_instance_a_line)


def _an_instance_a_line(source: Source, lines: Iterable[Line]) -> Iterator[Instance | InputError]:
    are_plain = plain.applies(source.options)
    for number, line in lines:
        if are_plain and number >= _BY_HAND:
            if instance := plain.instance_of(source, line):
                instance.name = instance.name or f"{source.stem}:{number}"
                yield instance
                continue
            are_plain = False
        if len(line) > _COUNTED_FIRST and (error := _too_many_edges(source, line, number)):
            yield error
            continue
        try:
            record = jsontext.loads(line)
        except (msgspec.DecodeError, *_BROKEN):
            if not line.lstrip().startswith(COMMENT_MARKS):
                yield source.error(_why_broken(source, line), number)
            continue
        try:
            for item in instances_of(
                source, record, f"{source.stem}:{number}", number < _BY_HAND or not line.isascii()
            ):
                yield item if isinstance(item, Instance) else source.error(item.cause, number)
        except InputError as error:
            yield source.error(error.cause, number)


def _has_a_row_a_line(source: Source) -> bool:
    """Among instances, a line that looks like an edge is just a bad one."""
    lines = [line for line in source.head[:_LINES_LOOKED_AT] if not line.startswith(COMMENT_MARKS)]
    found = []
    for line in lines:
        with contextlib.suppress(msgspec.DecodeError, *_BROKEN):
            found.append(jsontext.loads(line))
    return _are_rows(found)


def _are_rows(values: list[Any]) -> bool:
    if len(values) == 1 and not (isinstance(values[0], dict) and headers.usual_ends(list(values[0]))):
        return False
    return bool(values) and all(map(is_row, values))


def _rows(source: Source) -> Iterator[tuple[int, Any]]:
    for number, line in source.lines():
        try:
            yield number, jsontext.loads(line)
        except (msgspec.DecodeError, *_BROKEN):
            if not line.lstrip().startswith(COMMENT_MARKS):
                raise source.error(_why_broken(source, line), number) from None


def _of_rows(source: Source, rows: list[tuple[int, Any]]) -> Iterator[Instance | InputError]:
    from fairorient.formats.json import frames

    yield from frames.of_rows(source, [row for _, row in rows], source.stem, [line for line, _ in rows])


def _too_many_edges(source: Source, line: str, number: int) -> InputError | None:
    """Found without parsing, which for such a line would take seconds and gigabytes."""
    start = _EDGE_LIST.search(line)
    end = start and line.startswith("[", start.end()) and _LAST_EDGE.search(line, start.end())
    try:
        source.check_size(line.count("[", start.end(), end.start()) if start and end else 0, number)
    except InputError as error:
        return error
    return None


def read_documents(source: Source) -> Iterator[Instance | InputError]:
    """One record, a list of records, or several one after another, as `jq` prints them."""
    text = _COMMENT_LINE.sub("", source.text())
    lines = _LineCounter(text)
    found = records(source, text)
    first = list(itertools.islice(found, 1))
    if first and is_row(first[0][1]):
        first += found
        if _are_rows([record for _, record, _ in first]):
            yield from _of_rows(source, [(lines.at(start), record) for start, record, _ in first])
            return
    for position, (start, record, alone) in enumerate(itertools.chain(first, found), 1):
        try:
            for item in instances_of(source, record, source.stem if alone else f"{source.stem}:{position}", True):
                yield item if isinstance(item, Instance) else source.error(item.cause, lines.at(start))
        except InputError as error:
            yield source.error(error.cause, lines.at(_place_of(error, text, start)))


def records(source: Source, text: str) -> Iterator[tuple[int, Any, bool]]:
    """Each record, where it starts, and whether it is the only one."""
    at = first = _skip(_GAP, text, 0)
    while at < len(text):
        try:
            value, end = _DECODER.raw_decode(text, at)
        except _BROKEN as error:
            line = error.lineno if isinstance(error, json.JSONDecodeError) else text.count("\n", 0, at) + 1
            raise source.error(_cause(source, error), line) from None
        end = _skip(_GAP, text, end)
        if isinstance(value, list) and value and isinstance(value[0], dict) and _holds_records(value[0]):
            starts = _elements(text, _skip(_GAP, text, at + 1))
            yield from ((start, record, False) for record, start in zip(value, starts, strict=False))
        else:
            yield at, value, at == first and end == len(text)
        at = end


def _holds_records(first: dict[str, Any]) -> bool:
    """A list of flat objects is one graph's edges, as pandas writes a table."""
    return not is_row(first) and any(isinstance(value, (list, dict)) for value in first.values())


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"an object has the key {quoted(key)} twice")
        found[key] = value
    return found


_DECODER = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_without_repeats)


def _skip(gap: re.Pattern[str], text: str, at: int) -> int:
    return match.end() if (match := gap.match(text, at)) else at


def _elements(text: str, at: int) -> Iterator[int]:
    """Where each element starts, in a list that is known to be well formed."""
    while text[at] != "]":
        yield at
        at = _skip(_COMMA, text, _DECODER.raw_decode(text, at)[1])


def _place_of(error: InputError, text: str, start: int) -> int:
    """The start of the edge that an error is about, else that of its record."""
    if error.edge is not None:
        edges = _EDGE_LIST.search(text, start)
        first = _skip(_GAP, text, start + 1) if text[start] == "[" else edges.end() if edges else None
        if first is not None and not text.startswith("]", first):
            return next((at for i, at in enumerate(_elements(text, first), 1) if i == error.edge), start)
    return start


class _LineCounter:
    """Line numbers, in time linear in the text as long as the places asked for move forward."""

    def __init__(self, text: str) -> None:
        self._text, self._place, self._line = text, 0, 1

    def at(self, place: int) -> int:
        self._line += self._text.count("\n", self._place, place) - self._text.count("\n", place, self._place)
        self._place = place
        return self._line


def _why_broken(source: Source, line: str) -> str:
    """The standard library says more about broken JSON than the fast decoder does."""
    if UNDECODED.search(line):
        return why_undecoded(line)
    try:
        json.loads(line, parse_float=Decimal, parse_constant=_not_finite)
    except _BROKEN as error:
        return _cause(source, error)
    return "it is not valid JSON: it has an escape that is not a Unicode character, or a number out of range"


def _not_finite(word: str) -> None:
    raise InputError(f"{word} is not a finite number")


def _cause(source: Source, error: Exception) -> str:
    if isinstance(error, InputError):
        return error.cause
    if isinstance(error, RecursionError):
        return f"it is nested deeper than the limit of {source.options.max_depth} levels"
    if not isinstance(error, json.JSONDecodeError):
        return "a number has too many digits"
    if error.doc[error.pos : error.pos + 1] in ("]", "}") and error.doc[: error.pos].rstrip().endswith(","):
        return f"it is not valid JSON: a comma stands before the closing bracket at column {error.colno}"
    return f"it is not valid JSON: {error.msg}: column {error.colno}"
