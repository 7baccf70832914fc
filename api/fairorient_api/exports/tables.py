"""Results as flat rows: one for each result, or one for each edge."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient.model.goals import GOALS
from fairorient_db.results.amounts import AMOUNTS, MEASURES, keys_of
from fairorient_db.results.queries import META, Query, Record

Row = Mapping[str, Any]
#: The type of each column. `object` stands for JSON, `Decimal` for a good's exact value, and `Fraction` for an
#: exact amount of any size.
Columns = Mapping[str, type]

_QUESTION = {"id": int, "batch": str, "name": str, "fairness": str, "goal": str, "status": str}
_ANSWER = {"exists": bool, "charity": int, "lower_bound": int, "method": str, "seconds": float}
_REST = {"n": int, "m": int, "width": int, "error": str, "reused": bool, "version": str}
_PROOF = {"certified": bool, "uncertified": str}
_GOOD = {"edge": int, "u": str, "v": str, "value_u": Decimal, "value_v": Decimal, "owner": str, "donated": bool}
_GOAL_KINDS: Columns = {**dict.fromkeys(AMOUNTS, Fraction), "always": bool}
EDGE_COLUMNS: Columns = {**_QUESTION, **_GOOD}


def goal_columns(goals: Collection[str]) -> Columns:
    """What these goals add to a result."""
    columns = {key: _GOAL_KINDS.get(key, object) for key in keys_of(goals)}
    if any(GOALS[goal].takes_values for goal in goals):
        columns |= {"values": object, "symmetric": bool}
    return columns


def result_columns(query: Query, goals: Collection[str], metadata: Columns) -> Columns:
    nested = ["stats", "metadata"] + ["orientation"] * query.orientation + ["edges", "isolated"] * query.edges
    own = {META + key: kind for key, kind in metadata.items()}
    return {**_QUESTION, **_ANSWER, **_REST, **_PROOF, **goal_columns(goals), **own, **dict.fromkeys(nested, object)}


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
        edges, owners = record["edges"], record["orientation"]
        if owners is None and not unoriented:
            continue
        question = {name: record.get(name) for name in _QUESTION}
        for position, (u, v, to_u, to_v) in enumerate(edges):
            owner = None if owners is None else owners[position]
            good = {"edge": position, "u": u, "v": v, "value_u": to_u, "value_v": to_v, "owner": owner}
            yield {**question, **good, "donated": None if owners is None else owner is None}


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
