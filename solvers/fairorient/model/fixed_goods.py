"""Goods whose owners a question fixes."""

import reprlib
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.model.agents import agent_name
from fairorient.model.instance import Instance
from fairorient.model.owners import AgentNames

#: The position of each such good, from 0 and ascending, with its owner's name.
Fixed = tuple[tuple[int, Hashable], ...]

_FORM = 'fixed maps the position of a good, from 0, to its owner, as in {"0": "ann"}'


def checked_fixed(given: Any) -> Fixed:
    """From a mapping or its items. JSON writes a position as text."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        given = tuple(given.items())
    if not isinstance(given, (tuple, list)):
        raise InputError(f"{reprlib.repr(given)} is no mapping; {_FORM}")
    owners: dict[int, Hashable] = {}
    for item in given:
        if not isinstance(item, (tuple, list)) or len(item) != 2:
            raise InputError(f"{reprlib.repr(item)} is not a position and an owner; {_FORM}")
        position = _position(item[0])
        owner = agent_name(item[1])
        if owners.setdefault(position, owner) != owner:
            raise InputError(f"good {position + 1} is fixed to both {owners[position]!r} and {owner!r}")
    return tuple(sorted(owners.items()))


def _position(given: Any) -> int:
    if isinstance(given, str) and given.isascii() and given.isdigit() and len(given) < 19:
        return int(given)
    if isinstance(given, Integral) and not isinstance(given, bool) and int(given) >= 0:
        return int(given)
    raise InputError(f"{reprlib.repr(given)} is no position; {_FORM}")


def fixed_from_json(text: str) -> Any:
    try:
        return jsontext.loads(text.encode())
    except (ValueError, RecursionError):
        raise InputError(f"{reprlib.repr(text)} is no JSON; {_FORM}") from None


def fixed_as_json(fixed: Fixed) -> str:
    return jsontext.dumps({str(position): owner for position, owner in fixed}).decode()


def fixed_owners(instance: Instance, fixed: Fixed, *, anyone: bool) -> dict[int, Hashable]:
    """By position, the agent that is meant. Raises InputError if the instance has no such good, or no such owner."""
    if not fixed:
        return {}
    names = AgentNames(instance)
    agents = set(instance.agents)
    hyperedges = instance.hyperedges
    owners = {}
    for position, name in fixed:
        if position >= instance.m:
            raise InputError(f"good {position + 1} (position {position}) is fixed, but there are {instance.m} goods")
        owner = names.owner(name)
        if owner not in agents:
            raise InputError(f"good {position + 1} is fixed to {name!r}, who is no agent")
        if not anyone and all(agent != owner for agent, _ in hyperedges[position]):
            raise InputError(
                f"good {position + 1} is fixed to {name!r}, who is not one of its ends; --owners anyone allows that"
            )
        owners[position] = owner
    return owners
