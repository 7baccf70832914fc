"""Results as flat rows: one for each result, or one for each edge."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient.model.goals import GOALS
from fairorient_db.results.amounts import AMOUNTS, MEASURES, keys_of
from fairorient_db.results.queries import META, Contents, Query, Record

Row = Mapping[str, Any]
#: The type of each column. `object` stands for JSON, `Decimal` for a good's exact value, and `Fraction` for an
#: exact amount of any size.
Columns = Mapping[str, type]

_QUESTION = {"id": int, "batch": str, "name": str, "fairness": str, "goal": str, "status": str}
_ANSWER = {"exists": bool, "charity": int, "lower_bound": int, "method": str, "seconds": float}
_REST = {"n": int, "m": int, "width": int, "error": str, "reused": bool, "version": str}
_PROOF = {"certified": bool, "uncertified": str}
_GOOD = {"edge": int, "u": str, "v": str, "value_u": Decimal, "value_v": Decimal, "owner": str, "donated": bool}
_GOAL_KINDS: Columns = {
    **dict.fromkeys(AMOUNTS, Fraction),
    **dict.fromkeys(("positive", "most_positive", "upper_bound"), int),
    "always": bool,
}
EDGE_COLUMNS: Columns = {**_QUESTION, **_GOOD}
#: A table has these only if one of its results does.
_FURTHER: Columns = {"owners": str, "fixed": object, "reading": str}


def goal_columns(goals: Collection[str]) -> Columns:
    """What these goals add to a result."""
    columns = {key: _GOAL_KINDS.get(key, object) for key in keys_of(goals)}
    if any(GOALS[goal].takes_values for goal in goals):
        columns |= {"values": object, "symmetric": bool}
    return columns


def contents_of(records: Iterable[Row]) -> Contents:
    contents = Contents(goals=set(), keys=set())
    for record in records:
        contents.goals.add(record["goal"])
        contents.keys.update(record)
    return contents


def result_columns(query: Query, contents: Contents, metadata: Columns) -> Columns:
    nested = ["stats", "metadata"]
    if query.orientation:
        nested.append("orientation")
    if query.edges:
        nested += ["edges", *contents.keys & {"hyperedges"}, "isolated"]
    own = {META + key: kind for key, kind in metadata.items()}
    asked = {**goal_columns(contents.goals), **_further_columns(contents)}
    return {**_QUESTION, **_ANSWER, **_REST, **_PROOF, **asked, **own, **dict.fromkeys(nested, object)}


def edge_columns(contents: Contents) -> Columns:
    """The goods of an instance that is no graph have `ends` in place of `u`, `v` and their values."""
    ends = {"ends": object} if contents.keys & {"hyperedges", "ends"} else {}
    return {**EDGE_COLUMNS, **ends, **_further_columns(contents)}


def _further_columns(contents: Contents) -> Columns:
    return {key: kind for key, kind in _FURTHER.items() if key in contents.keys}


def result_row(record: Record) -> Row:
    stats = record["stats"]
    row = {**record, "n": stats.get("n"), "m": stats.get("m"), "width": stats.get("width")}
    _flatten(record["metadata"], META, row)
    return row


def _flatten(metadata: dict[str, Any], prefix: str, row: dict[str, Any]) -> None:
    for key, value in metadata.items():
        if type(value) is dict:
            _flatten(value, f"{prefix}{key}.", row)
        elif type(value) is not list:
            row[prefix + key] = value


def edge_rows(records: Iterable[Record], *, unoriented: bool) -> Iterator[Row]:
    """With `unoriented`, a result that has no orientation has its rows too, where `donated` is None."""
    for record in records:
        owners = record["orientation"]
        if owners is None and not unoriented:
            continue
        question = {name: record.get(name) for name in (*_QUESTION, *(key for key in _FURTHER if key in record))}
        for position, good in enumerate(_goods(record)):
            owner = None if owners is None else owners[position]
            donated = None if owners is None else owner is None
            yield {**question, "edge": position, **good, "owner": owner, "donated": donated}


def _goods(record: Record) -> Iterator[Row]:
    if "hyperedges" in record:
        return ({"ends": ends} for ends in record["hyperedges"])
    return ({"u": u, "v": v, "value_u": to_u, "value_v": to_v} for u, v, to_u, to_v in record["edges"])


def columns_of(rows: list[dict[str, Any]]) -> Columns:
    """For a table that is all at hand."""
    kinds = {name: {type(row[name]) for row in rows} - {type(None)} for name in (rows[0] if rows else ())}
    return {name: _kind(name, found) for name, found in kinds.items()}


def _kind(name: str, found: set[type]) -> type:
    if name in (*AMOUNTS, *MEASURES):
        return Fraction
    if found == {int, float}:
        return float
    return found.pop() if len(found) == 1 else str
