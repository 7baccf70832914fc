"""What commands print. Users' text on a terminal stays text."""

import re
import sys

from fairorient import jsontext

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """One line, with every character that could steer a terminal written as an escape."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def print_json(record: object) -> None:
    """A line of JSON Lines on standard output: UTF-8 whatever the locale, with exact numbers."""
    sys.stdout.buffer.write(jsontext.dumps(record) + b"\n")


def say(message: object) -> None:
    """A line for the person, on standard error."""
    print(printable(message), file=sys.stderr, flush=True)
