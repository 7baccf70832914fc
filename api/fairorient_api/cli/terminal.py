"""What commands print. Users' text on a terminal stays text."""

import sys
from typing import Annotated, Any

import typer

from fairorient import jsontext
from fairorient_api.text import printable

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")]


def print_json(record: object) -> None:
    """A line of JSON Lines on standard output: UTF-8 whatever the locale, with exact numbers."""
    sys.stdout.buffer.write(jsontext.dumps(record) + b"\n")


def show(records: list[Any], lines: list[str], as_json: bool) -> None:
    for line in [jsontext.dumps(record).decode() for record in records] if as_json else map(printable, lines):
        print(line)


def say(message: object) -> None:
    """A line for the person, on standard error."""
    print(printable(message), file=sys.stderr, flush=True)
