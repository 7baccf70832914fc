"""Files with an instance a line, cut into blocks that other processes can read."""

import copy
import io
import itertools
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.formats.source import Item, Line, Source
from fairorient.model.instance import Instance

LineReader = Callable[[Source, Iterable[Line]], Iterator[Instance | InputError]]

_LINES_READ_AT_ONCE = 2000
_MOST_LINES = 20_000
_MOST_CHARACTERS = 4 * 2**20
# So that the lines of a slow generator do not wait for a full block.
_MOST_SECONDS = 1.0


class Block(NamedTuple):
    """Lines that have not been looked at. It can be pickled."""

    source: Source
    reader: LineReader
    #: The number of each line, and the lines as one text, which is much quicker to pickle than a list.
    numbers: tuple[int, ...]
    text: str

    def read(self) -> Iterator[Item]:
        yield from self.reader(self.source, zip(self.numbers, self.text.split("\n"), strict=True))
        yield from self.source.notes


def each_line(source: Source, reader: LineReader) -> Iterator[Any]:
    """What the reader makes of the source's lines. If the source `defers`, all but the first come as `Block`s."""
    lines = source.lines()
    yield from reader(source, itertools.islice(lines, _LINES_READ_AT_ONCE) if source.defers else lines)
    while source.defers:
        gathered: list[Line] = []
        try:
            _gather(lines, gathered)
        finally:
            # The lines before a fault of the file are as good as when they are read one by one.
            if gathered:
                numbers, texts = zip(*gathered, strict=True)
                yield Block(_detached(source), reader, numbers, "\n".join(texts))
        if not gathered:
            return


def _gather(lines: Iterator[Line], gathered: list[Line]) -> None:
    characters = 0
    deadline = time.monotonic() + _MOST_SECONDS
    for line in itertools.islice(lines, _MOST_LINES):
        gathered.append(line)
        characters += len(line[1])
        if characters > _MOST_CHARACTERS or time.monotonic() > deadline:
            return


def _detached(source: Source) -> Source:
    detached = copy.copy(source)
    detached.stream = io.BytesIO()
    detached.notes = []
    return detached
