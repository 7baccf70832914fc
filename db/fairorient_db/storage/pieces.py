"""Large byte strings, kept as rows of `piece` and `data` under one key."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, insert, select

# Both databases refuse a value of a gigabyte, and copy a large one several times.
_PIECE_BYTES = 16 * 2**20


def rows(data: bytes, **key: Any) -> list[dict[str, Any]]:
    starts = range(0, max(1, len(data)), _PIECE_BYTES)
    return [{**key, "piece": piece, "data": data[start : start + _PIECE_BYTES]} for piece, start in enumerate(starts)]


def put(connection: Connection, table: Table, data: bytes, **key: Any) -> None:
    """In place of what the key held."""
    connection.execute(delete(table).where(*_under(table, key)))
    for row in rows(data, **key):
        connection.execute(insert(table), row)


def get(connection: Connection, table: Table, **key: Any) -> bytes | None:
    query = select(table.c.data).where(*_under(table, key)).order_by(table.c.piece)
    pieces = connection.execute(query).scalars().all()
    return b"".join(pieces) if pieces else None


def _under(table: Table, key: dict[str, Any]) -> list[ColumnElement[bool]]:
    return [table.c[name] == value for name, value in key.items()]
