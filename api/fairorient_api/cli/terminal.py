"""What commands print. Users' text on a terminal stays text."""

import sys

from fairorient import jsontext
from fairorient_api.text import printable


def print_json(record: object) -> None:
    """A line of JSON Lines on standard output: UTF-8 whatever the locale, with exact numbers."""
    sys.stdout.buffer.write(jsontext.dumps(record) + b"\n")


def say(message: object) -> None:
    """A line for the person, on standard error."""
    print(printable(message), file=sys.stderr, flush=True)
