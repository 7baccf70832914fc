"""What may name an agent."""

import numbers
import reprlib
from collections.abc import Hashable
from typing import Any

from fairorient.errors import InputError
from fairorient.integers import LongInteger


def tupled(name: Any) -> Any:
    """JSON writes an agent that is a tuple as a list."""
    return tuple(map(tupled, name)) if isinstance(name, list) else name


def agent_name(name: Any) -> Hashable:
    """Strings and integers, and tuples of them, as networkx names the nodes of a grid. JSON makes those lists."""
    if type(name) is int:
        return name
    if isinstance(name, str):
        if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
            raise InputError(f"agent {name!r} is not valid Unicode")
        return str(name)
    if isinstance(name, numbers.Integral) and not isinstance(name, (bool, LongInteger)):
        return int(name)
    if isinstance(name, tuple) or (isinstance(name, list) and name):
        return tuple(map(agent_name, name))
    raise InputError(f"{reprlib.repr(name)} cannot name an agent; use a string or an integer")
