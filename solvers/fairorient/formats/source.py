"""One file as a reader sees it: numbered lines of text, a default name, and a place for notes."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from fairorient.errors import InputError
from fairorient.formats.numerals import plain_value
from fairorient.formats.options import ReadOptions
from fairorient.formats.streams import BLOCK, Allowance
from fairorient.formats.text import UNDECODED, as_western, encoding_of, why_undecoded
from fairorient.model.instance import Instance
from fairorient.model.values import Value

COMMENT_MARKS = ("#", "%", "//", "```")

_BYTE_ORDER_MARK, _END_OF_FILE = "\ufeff", "\x1a"


@dataclass(frozen=True)
class Note:
    """How a file was interpreted, where it could have been otherwise."""

    text: str
    source: str
    #: The same for notes that differ only in numbers.
    kind: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.source}: {self.text}"


Item = Instance | InputError | Note
Line = tuple[int, str]


def either(readings: dict[str, str], why: str = "") -> str:
    """The cause of a refusal that names each reading, and the flags that choose it."""
    choices = " or ".join(f"{reading} ({flags})" for reading, flags in readings.items())
    return f"{why}{'; ' if why else ''}it may be {choices}; say which"


class Source:
    """A reader yields instances, yields an InputError for each that it rejects, and raises one to give up the file."""

    def __init__(
        self, stream: IO[bytes], head: bytes, name: str, ending: str, options: ReadOptions, allowance: Allowance
    ) -> None:
        self.stream = stream
        self.name = name
        self.ending = ending
        self.options = options
        self.allowance = allowance
        #: What an instance is called unless the file names it.
        self.stem = name
        #: Whether its reader may leave lines to other processes; see `blocks`.
        self.defers = False
        self.notes: list[Note] = []
        #: A digest of each instance that a result in the file has given.
        self.instances_of_results: set[bytes] = set()
        self._noted: set[str] = set()
        self._encoding = encoding_of(head, options.encoding)
        self.first_bytes = head
        #: The lines of the first block, stripped. Unless that is the whole file, the last one may be cut short.
        self.opening = [
            line.strip()
            for line in re.split("\r\n?|\n", head.decode(self._encoding, "replace").lstrip(_BYTE_ORDER_MARK))
        ]
        #: Those of them that are not blank.
        self.head = list(filter(None, self.opening))
        self.is_short = len(head) < BLOCK

    @property
    def is_parquet(self) -> bool:
        return self.first_bytes.startswith(b"PAR1") and b"\0" in self.first_bytes

    def enter(self, name: str) -> None:
        """Go on to a part of the file that has line numbers and notes of its own."""
        self.name = name
        self._noted.clear()

    def note(self, wording: str, *details: object) -> None:
        """Any details take the places of `{}` in the wording. A file gets the first note of each wording."""
        if wording not in self._noted:
            self._noted.add(wording)
            text = wording.format(*details) if details else wording
            kind = wording + "".join(detail for detail in details if isinstance(detail, str))
            self.notes.append(Note(text, self.name, kind))

    def value(self, text: str) -> Value:
        """A value in a format whose decimal mark is the point."""
        return plain_value(text, self.options.allows_negative)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.name, line)

    def check_size(self, edges: int, line: int | None = None) -> None:
        if edges > self.options.max_edges:
            limit = self.options.max_edges
            setting = self.options.max_edges_setting
            raise self.error(f"the instance has more than the limit of {limit:,} edges; {setting} raises it", line)

    def check_depth(self, depth: int, line: int | None = None) -> None:
        if depth > self.options.max_depth:
            raise self.error(f"it is nested deeper than the limit of {self.options.max_depth} levels", line)

    def lines(self) -> Iterator[Line]:
        """The lines that are not blank, without their line ends."""
        number = 1
        for block in self._blocks():
            if not block.isspace():
                for position, line in enumerate(block.split("\n"), number):
                    if line and not line.isspace():
                        yield position, line
            number += block.count("\n")

    def text(self) -> str:
        """The whole file, all of which must decode."""
        blocks, length = [], 0
        for block in self._blocks():
            blocks.append(block)
            length += len(block)
            self._check_length("the document", length)
        text = "".join(blocks)
        if not text.isascii() and (found := UNDECODED.search(text)):
            raise self.error(why_undecoded(text), text.count("\n", 0, found.start()) + 1)
        return text

    def _blocks(self) -> Iterator[str]:
        """Runs of whole lines, with every kind of line end as a newline."""
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(self._encoding)("surrogateescape"), True)
        read = getattr(self.stream, "read1", self.stream.read)
        unfinished: list[str] = []
        length, number = 0, 1
        while True:
            raw = read(BLOCK)
            try:
                text = decoder.decode(raw, final=not raw)
            except UnicodeError:
                raise self.error(f"the text is not valid {self._encoding}; check --encoding") from None
            finished, newline, rest = text.rpartition("\n")
            self._check_length("the line", length + len(text.partition("\n")[0]), number)
            if newline:
                block = "".join([*unfinished, finished, newline])
                if self.options.max_line_length < len(text):
                    for position, line in enumerate(block.split("\n"), number):
                        self._check_length("the line", len(line), position)
                unfinished, length = [], 0
                yield self._mended(block, number)
                number += text.count("\n")
            unfinished.append(rest)
            length += len(rest)
            if not raw:
                self._check_length("the line", length, number)
                yield self._mended("".join(unfinished).rstrip(_END_OF_FILE), number)
                return

    def _check_length(self, what: str, length: int, line: int | None = None) -> None:
        if length > self.options.max_line_length:
            raise self.error(f"{what} is longer than the limit of {self.options.max_line_length:,} characters", line)

    def _mended(self, block: str, number: int) -> str:
        if block.isascii():
            return block
        # Files joined by `cat` have a byte-order mark at the start of each.
        block = block.lstrip(_BYTE_ORDER_MARK).replace("\n" + _BYTE_ORDER_MARK, "\n")
        if self.options.encoding or not UNDECODED.search(block):
            return block
        lines = block.split("\n")
        for position, line in enumerate(lines):
            if UNDECODED.search(line) and (western := as_western(line)) is not None:
                lines[position] = western
                wording = "line {} is not UTF-8 and was read as Windows-1252; --encoding names another"
                self.note(wording, number + position)
        return "\n".join(lines)
