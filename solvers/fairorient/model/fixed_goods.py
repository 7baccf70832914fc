"""Goods whose owners a question fixes."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.model.agents import agent_name
from fairorient.model.good_labels import GoodLabels
from fairorient.model.instance import Instance
from fairorient.model.owners import AgentNames

#: The position of each such good, from 0 and ascending, with its owner's name.
Fixed = tuple[tuple[int, Hashable], ...]

_FORM = 'fixed maps the position of a good, from 0, to its owner, as in {"0": "ann"}'
_WRITTEN_FORM = "write GOOD=AGENT, with the good's name or its number from 1, as in --fix 3=ann"
_GOODS_SHOWN = 6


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


def checked_fixes(given: Iterable[str]) -> tuple[str, ...]:
    """Of words such as `3=ann`, which only an instance can make sense of."""
    for word in given:
        if "=" not in word.strip()[1:-1]:
            raise InputError(f"--fix {reprlib.repr(word)} names no good and agent; {_WRITTEN_FORM}")
    return tuple(sorted(set(given)))


def fixed_by(instance: Instance, words: Iterable[str]) -> list[tuple[int, str]]:
    """The position and the owner that each of `checked_fixes` names. Raises InputError."""
    labels = GoodLabels.of(instance)
    return [_fixed_by(word, labels, instance.m) for word in words]


def _fixed_by(word: str, labels: GoodLabels, m: int) -> tuple[int, str]:
    """Names may hold an equals sign too, so each one is tried as the divider."""
    for at in (at for at, letter in enumerate(word) if letter == "="):
        positions = labels.positions(word[:at].strip())
        if len(positions) > 1:
            numbers = " and ".join(str(position + 1) for position in positions[:2])
            raise InputError(f"--fix {word}: goods {numbers} both have that name; write its number")
        if positions:
            return positions[0], word[at + 1 :].strip()
    raise InputError(f"--fix {word}: none of the {m:,} goods is {word.partition('=')[0]!r}; {_WRITTEN_FORM}")


def fixed_in_words(fixed: Fixed, labels: GoodLabels) -> str:
    """As in "good 1 fixed to ann and piano to bo"."""
    (first, its_owner), *others = fixed
    parts = [f"{labels[first]} fixed to {its_owner}"]
    parts += [f"{labels[position]} to {owner}" for position, owner in others[: _GOODS_SHOWN - 1]]
    if len(fixed) > _GOODS_SHOWN:
        parts.append(f"{len(fixed) - _GOODS_SHOWN:,} more fixed")
    if not others:
        return parts[0]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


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
