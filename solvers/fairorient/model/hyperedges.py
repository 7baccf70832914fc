"""Goods with any number of ends, checked and in their one form."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from fairorient.errors import InputError
from fairorient.model.agents import agent_name
from fairorient.model.packed import Edge
from fairorient.model.values import Value, as_list, exact_value

#: `(agent, value)` for each end of a good.
Hyperedge = tuple[tuple[Hashable, Value], ...]

_SHAPE = 'a good is a list of [agent, value], as in [["ann", 3], ["bo", 1], ["cy", 0]]'


def checked_hyperedges(goods: Iterable[Any], signed: bool) -> tuple[Hyperedge, ...]:
    """Raises InputError, which names the good by its position from 1."""
    hyperedges = []
    for position, good in enumerate(goods, 1):
        try:
            hyperedges.append(_hyperedge(good, signed))
        except InputError as error:
            raise error.within(f"good {position}") from None
        except RecursionError:
            raise InputError(f"good {position}: it is nested too deeply") from None
    return tuple(hyperedges)


def _hyperedge(good: Any, signed: bool) -> Hyperedge:
    if not isinstance(good, (list, tuple)):
        raise InputError(f"{reprlib.repr(good)} is no list of ends; {_SHAPE}")
    if not good:
        raise InputError(f"it has no end; {_SHAPE}")
    values: dict[Hashable, Value] = {}
    for end in good:
        if not isinstance(end, (list, tuple)) or len(end) != 2:
            raise InputError(f"{reprlib.repr(end)} is not an end; {_SHAPE}")
        agent = agent_name(end[0])
        if agent in values:
            raise InputError(f"it lists agent {agent!r} twice; give each end one value")
        values[agent] = exact_value(end[1], signed)
    return tuple(values.items())


def edge_of(hyperedge: Hyperedge) -> Edge:
    """For a good with at most two ends. One end makes a loop."""
    u, to_u = hyperedge[0]
    v, to_v = hyperedge[-1]
    return u, v, to_u, to_v


def hyperedge_of(edge: Edge) -> Hyperedge:
    """A loop has one end, with the first of its two values."""
    u, v, to_u, to_v = edge
    if u == v:
        return ((u, to_u),)
    return (u, to_u), (v, to_v)


def key_of(goods: Any) -> str:
    """`edges` or `hyperedges`, for the goods of a counterexample. An edge ends in a value, and not in a pair."""
    match goods:
        case [[*_, list() | tuple()], *_]:
            return "hyperedges"
    return "edges"


def matrix_rows(matrix: Any) -> list[list[Any]]:
    """The rows of a list or an array, which must be equally long."""
    if hasattr(matrix, "columns") or isinstance(matrix, Mapping):
        raise InputError(f"a {type(matrix).__name__} has labels, which would be lost; use Instance.from_valuations")
    rows = [_listed(row, f"the row of agent {agent}") for agent, row in enumerate(_listed(matrix, "a matrix"))]
    for agent, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"agent {agent} has {len(row)} values and agent 0 has {len(rows[0])}; give one a good")
    return rows


def _listed(given: Any, what: str) -> list[Any]:
    if hasattr(given, "tolist"):
        given = as_list(given)
    if not isinstance(given, Iterable) or isinstance(given, (str, bytes, Mapping, set, frozenset)):
        raise InputError(f"{what} must be a list, not {reprlib.repr(given)}")
    return list(given)
