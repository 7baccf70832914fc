"""PATH arguments, the flags that say how to read them, and the report of what was rejected."""

from collections.abc import Callable, Iterator
from typing import Annotated

import typer

from fairorient import InputError, Instance
from fairorient.formats import Note, ReadOptions, read
from fairorient_api.cli.terminal import printable, say

_PANEL = "Reading"
_NOTES_SHOWN = 20

Paths = Annotated[
    list[str], typer.Argument(metavar="PATH...", help="Files, folders, archives, or - for standard input.")
]


def reader_flags(
    format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help="By default, found from the content.", rich_help_panel=_PANEL),
    ] = None,
) -> ReadOptions:
    return ReadOptions(format=format)


class Inputs:
    """The instances under some paths. Notes and rejections go to `report` as they come, as plain printable lines."""

    def __init__(self, paths: list[str], options: ReadOptions, report: Callable[[str], object] = say) -> None:
        self._items = read(paths, options)
        self._report = report
        self._notes = 0
        self.accepted = 0
        self.rejected = 0

    def __iter__(self) -> Iterator[Instance]:
        for item in self._items:
            if isinstance(item, Instance):
                self.accepted += 1
                yield item
            elif isinstance(item, Note):
                self._note(item)
            else:
                self.rejected += 1
                self._report(printable(f"rejected: {item}"))

    def _note(self, note: Note) -> None:
        self._notes += 1
        if self._notes <= _NOTES_SHOWN:
            self._report(printable(f"note: {note}"))
        elif self._notes == _NOTES_SHOWN + 1:
            self._report("note: further notes on how files were read are left out")

    def exit_status(self, unanswered: int = 0) -> int:
        """0 if all was read and answered, else 1. With nothing readable it raises InputError, which makes it 2."""
        if not self.accepted:
            raise InputError("no instance could be read")
        return 1 if self.rejected or unanswered else 0
