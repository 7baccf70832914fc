"""Thousands of rows in one statement, with no work in Python for each."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import msgspec
from sqlalchemy import ARRAY, BigInteger, ColumnElement, Connection, Table, Text, any_, cast, func, literal, select

from fairorient_db.storage.database import driver, is_sqlite


def insert(
    connection: Connection, table: Table, columns: Iterable[str], rows: Sequence[tuple[Any, ...]], *, new: bool = True
) -> None:
    """Users' text must be escaped already. Unless the rows are known to be `new`, those that exist are skipped."""
    if not rows:
        return
    target = f"{table.name} ({', '.join(columns)})"
    marks = ", ".join(["?" if is_sqlite(connection) else "%s"] * len(rows[0]))
    if new and not is_sqlite(connection):
        with driver(connection).cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    else:
        skip = "" if new else " ON CONFLICT DO NOTHING"
        driver(connection).cursor().executemany(f"INSERT INTO {target} VALUES ({marks}){skip}", rows)


def among(connection: Connection, column: ColumnElement[Any], numbers: Collection[int]) -> ColumnElement[bool]:
    """`column IN numbers`, with one parameter however many they are."""
    text = msgspec.json.encode(list(numbers)).decode()
    if is_sqlite(connection):
        return column.in_(select(func.json_each(text).table_valued("value").c.value))
    return column == any_(cast(literal(f"{{{text[1:-1]}}}", Text), ARRAY(BigInteger)))
