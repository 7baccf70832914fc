"""Users' text as terminals and pages may show it."""

import re

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """One line, with every character that could steer a terminal written as an escape."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))
