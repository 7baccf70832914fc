"""PATH arguments, the flags that say how to read them, and the report of what was rejected."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from fairorient import InputError, Instance
from fairorient.formats import Note, ReadOptions, read
from fairorient.formats.blocks import Block
from fairorient.formats.options import READING_FLAGS, line_length_for
from fairorient.formats.paths import read_in_blocks
from fairorient.model.flags import fields_from
from fairorient.model.options import megabytes
from fairorient_api.cli.flag_groups import takes
from fairorient_api.cli.terminal import say

_ALIKE_NOTES_SHOWN = 5
_PANEL: dict[str, Any] = {"rich_help_panel": "Reading", "show_default": False}

Paths = Annotated[list[str], typer.Argument(metavar="PATH", help="Files, folders, archives, or - for standard input.")]
MaxUnpacked = Annotated[str, typer.Option(metavar="SIZE", help="What an archive may unpack to: 1G.", **_PANEL)]
MaxEdges = Annotated[int, typer.Option(metavar="N", help="The most edges of an instance: ten million.", **_PANEL)]


@takes(READING_FLAGS.values(), **_PANEL)
def reader_flags(
    *,
    max_unpacked: MaxUnpacked = "1G",
    max_edges: MaxEdges = ReadOptions.max_edges,
    **words: Any,
) -> ReadOptions:
    try:
        unpacked = int(megabytes(max_unpacked) * 2**20)
    except InputError:
        raise InputError(f"--max-unpacked {max_unpacked} is not a size; write megabytes, or as in 4G") from None
    return ReadOptions(
        **fields_from(READING_FLAGS, words),
        max_unpacked_bytes=unpacked,
        max_edges=max_edges,
        max_line_length=line_length_for(max_edges),
    )


class Inputs:
    """The instances under some paths. Notes and rejections go to standard error as they come."""

    def __init__(self, paths: list[str], options: ReadOptions) -> None:
        self._paths = paths
        self.options = options
        self._items = read(paths, options)
        self._notes: Counter[str] = Counter()
        self.accepted = 0
        self.rejected = 0

    def __iter__(self) -> Iterator[Instance]:
        return self._accepted(self._items)

    def in_blocks(self) -> Iterator[Instance | Block]:
        """For a store, in place of iterating. Each line of a block counts as accepted until it is rejected."""
        return self._accepted(read_in_blocks(self._paths, self.options))

    def in_places(self) -> list[Instance | None]:
        """In place of iterating: the instances in order, with None for each rejection."""
        return [item if isinstance(item, Instance) else None for item in self._reported(self._items)]

    def _accepted(self, items: Iterator[Any]) -> Iterator[Any]:
        return (item for item in self._reported(items) if not isinstance(item, InputError))

    def _reported(self, items: Iterator[Any]) -> Iterator[Any]:
        """All but the notes."""
        for item in items:
            if isinstance(item, Instance):
                self.accepted += 1
                yield item
            elif isinstance(item, Block):
                self.accepted += len(item.numbers)
                yield item
            elif isinstance(item, Note):
                self._note(item)
            else:
                self._rejected(item)
                yield item
        if left_out := sum(max(0, count - _ALIKE_NOTES_SHOWN) for count in self._notes.values()):
            say(f"note: {left_out} more notes say the same of other files")

    def reject(self, error: InputError) -> None:
        """Take back the last instance, which the command cannot use."""
        self.accepted -= 1
        self._rejected(error)

    def _rejected(self, error: InputError) -> None:
        self.rejected += 1
        say(f"rejected: {error}")

    def _note(self, note: Note) -> None:
        self._notes[note.kind] += 1
        if self._notes[note.kind] <= _ALIKE_NOTES_SHOWN:
            say(f"note: {note}")

    def exit_status(self, unanswered: int = 0) -> int:
        """0 if all was read and answered, else 1. With nothing readable it raises InputError, which makes it 2."""
        if not self.accepted:
            raise InputError("no instance could be read")
        return 1 if self.rejected or unanswered else 0
