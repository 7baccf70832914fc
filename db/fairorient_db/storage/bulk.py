"""Thousands of rows in one statement, with no work in Python for each."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import msgspec
from sqlalchemy import (
    ARRAY,
    BigInteger,
    Boolean,
    ColumnElement,
    Connection,
    Select,
    Table,
    Text,
    any_,
    cast,
    func,
    literal,
    select,
)

from fairorient_db.storage.database import driver, is_sqlite

# Within the 32,766 parameters of SQLite. One statement for many rows keeps its place in each index.
_ROWS_A_STATEMENT = 250
_TRUTH_AS_NUMBER = {True: 1, False: 0}


class Rows:
    """Rows by column, ready for `insert`. Making them needs no transaction. Users' text must be escaped already."""

    def __init__(self, table: Table, columns: Iterable[str], rows: Sequence[tuple[Any, ...]]) -> None:
        self._table = table
        self._varying: dict[str, tuple[Any, ...]] = {}
        self._constants: dict[str, Any] = {}
        # Both drivers take far longer over a value, a null above all, than it takes to see that a column has only one.
        for name, values in zip(columns, zip(*rows, strict=True), strict=bool(rows)):
            if self._varying and values[0] == values[-1] and values.count(values[0]) == len(values):
                self._constants[name] = values[0]
            else:
                self._varying[name] = values

    def insert(self, connection: Connection, shared: Mapping[str, Any]) -> None:
        """`shared` has further columns, which are the same in all rows."""
        if self._varying and is_sqlite(connection):
            self._insert_values(connection, {**shared, **self._constants})
        elif self._varying:
            self._copy(connection, {**shared, **self._constants})

    def _insert_values(self, connection: Connection, constants: dict[str, Any]) -> None:
        table = self._table
        varying = self._varying
        columns = [
            map(_TRUTH_AS_NUMBER.get, values) if isinstance(table.c[name].type, Boolean) else values
            for name, values in varying.items()
        ]
        # An error ends the whole transaction, so SQLite need not copy each page in order to undo just this statement.
        head = f"INSERT OR FAIL INTO {table.name} ({', '.join([*varying, *constants])})"
        head += f" SELECT *{', ?' * len(constants)}"
        marks = f"({', '.join('?' * len(varying))})"
        flat = list(chain.from_iterable(zip(*columns, strict=True)))
        step = _ROWS_A_STATEMENT * len(varying)
        for start in range(0, len(flat), step):
            some = flat[start : start + step]
            statement = f"{head} FROM (VALUES {', '.join([marks] * (len(some) // len(varying)))})"
            driver(connection).execute(statement, [*constants.values(), *some])

    def _copy(self, connection: Connection, constants: dict[str, Any]) -> None:
        """A column that is null throughout is left out."""
        written = {name: value for name, value in constants.items() if value is not None}
        statement = f"COPY {self._table.name} ({', '.join([*self._varying, *written])}) FROM STDIN"
        with driver(connection).cursor() as cursor, cursor.copy(statement) as copy:
            for row in zip(*self._varying.values(), *map(repeat, written.values()), strict=False):
                copy.write_row(row)


def insert(
    connection: Connection,
    table: Table,
    columns: Iterable[str],
    rows: Sequence[tuple[Any, ...]],
    shared: Mapping[str, Any] | None = None,
) -> None:
    Rows(table, columns, rows).insert(connection, shared or {})


def fetch(connection: Connection, query: Select[Any], values: Mapping[str, Any] | None = None) -> list[tuple[Any, ...]]:
    """Plain tuples, as the driver gives them: users' text is still escaped, and SQLite's booleans are numbers."""
    with connection.execute(query, values) as result:
        return list(result.cursor.fetchall())


def among(connection: Connection, column: ColumnElement[Any], numbers: Collection[int]) -> ColumnElement[bool]:
    """`column IN numbers`, with one parameter however many they are."""
    if len(numbers) > 1 and max(numbers) - min(numbers) + 1 == len(numbers) == len(set(numbers)):
        return column.between(min(numbers), max(numbers))
    text = msgspec.json.encode(list(numbers)).decode()
    if is_sqlite(connection):
        return column.in_(select(func.json_each(text).table_valued("value").c.value))
    return column == any_(cast(literal(f"{{{text[1:-1]}}}", Text), ARRAY(BigInteger)))
