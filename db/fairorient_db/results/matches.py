"""The ids of the results that match a query, in its order.

A first page should cost the same however large the batch is. Neither database knows enough to choose its index for
that: SQLite has no statistics, and those of Postgres lag behind a batch that is filling. So each filter's matches
are counted up to a bound, and one index is chosen here. A rare filter is read in full and sorted; otherwise the
results are read in the order asked for, until the page is full.
"""

import math
from array import array
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, false, func, literal, or_, select, true

from fairorient_db.errors import NotFound
from fairorient_db.results.filters import (
    EFX_IS_LACKING,
    Condition,
    Filter,
    expressions,
    filters_of,
    is_indexed,
    keep_to_indexes,
    unindexed,
)
from fairorient_db.results.queries import Query
from fairorient_db.storage.database import is_sqlite
from fairorient_db.storage.schema import batches, results

_FETCHED = 10_000


class _Key(NamedTuple):
    expression: Any
    descending: bool

    def beyond(self, value: Any) -> Condition:
        bound = literal(value, self.expression.type)
        return self.expression < bound if self.descending else self.expression > bound

    def ordered(self) -> Any:
        return self.expression.desc() if self.descending else self.expression.asc()


def matching_ids(connection: Connection, batch_ids: Collection[int], query: Query) -> "array[int]":
    """Missing values come last, and ties go by id, in the direction of the last key."""
    keys = [_Key(each, f[0] == "-") for f in query.sort for each in expressions(connection, f.removeprefix("-"))]
    keys.append(_Key(results.c.job_id, bool(keys) and keys[-1].descending))
    keys = keys[: 1 + [key.expression is results.c.job_id for key in keys].index(True)]
    last = None if query.after is None else _values_at(connection, keys, query.after)
    filters = filters_of(query)
    if len(batch_ids) == 1 and query.limit is not None:
        statements = _paged(connection, next(iter(batch_ids)), query.limit, filters, keys, last)
    else:
        whole = select(results.c.job_id).where(results.c.batch_id.in_(batch_ids), *(f.on_row for f in filters))
        statements = iter([_sorted(whole, keys, last)])
    ids = array("q")
    for statement in statements:
        wanted = None if query.limit is None else query.limit - len(ids)
        options = {"yield_per": _FETCHED} if wanted is None or wanted > _FETCHED else {}
        ids.extend(connection.execute(statement.limit(wanted), execution_options=options).scalars())
        if len(ids) == query.limit:
            break
    return ids


def _values_at(connection: Connection, keys: list[_Key], job: int) -> list[Any]:
    if len(keys) == 1:
        return [job]
    query = select(*(key.expression for key in keys)).select_from(results).where(results.c.job_id == job)
    if (row := connection.execute(query).first()) is None:
        raise NotFound(f"job {job} has no result, so a sorted list cannot go on after it; start from the first page")
    return list(row)


def _later(keys: list[_Key], last: list[Any] | None) -> Condition:
    if last is None:
        return true()
    key, value = keys[0], last[0]
    if len(keys) == 1:
        return key.beyond(value)
    tied = (key.expression == value) & _later(keys[1:], last[1:])
    return tied if value is None else or_(key.beyond(value), key.expression.is_(None), tied)


def _sorted(statement: Select[Any], keys: list[_Key], last: list[Any] | None) -> Select[Any]:
    order = [key.ordered().nulls_last() for key in keys[:-1]]
    return statement.where(_later(keys, last)).order_by(*order, keys[-1].ordered())


def _paged(
    connection: Connection, batch_id: int, limit: int, filters: list[Filter], keys: list[_Key], last: list[Any] | None
) -> Iterator[Select[Any]]:
    """Statements whose answers, one after another, are the matches in order."""
    keep_to_indexes(connection)
    total = connection.execute(select(batches.c.total).where(batches.c.id == batch_id)).scalar_one()
    # With this many matches, sorting them all costs about as much as reading in order until the page is full.
    many = 1 + math.isqrt(limit * total) // 2
    counted = sorted((_counted(connection, batch_id, f, many) for f in filters if f.on_index), key=lambda c: c[0])
    if counted and not counted[0][0]:
        return
    in_id_order = [used for _, used in counted if used.exact and len(used.on_index) == 1 and len(keys) == 1]
    if counted and counted[0][0] < many and not (in_id_order and in_id_order[0] is counted[0][1]):
        job_id, statement = _from_index(connection, batch_id, counted[0][1], filters)
        yield _sorted(statement, [*keys[:-1], _Key(job_id + 0, keys[-1].descending)], last)
    elif is_indexed(keys[0].expression):
        yield from _in_key_order(connection, batch_id, filters, keys, last)
    else:
        job_id, statement = _from_index(connection, batch_id, in_id_order[0] if in_id_order else None, filters)
        if len(keys) == 1:
            statement = _led_by_batch(connection, statement, job_id.table, keys[0].descending)
        yield _sorted(statement, [*keys[:-1], _Key(job_id, keys[-1].descending)], last)


def _counted(connection: Connection, batch_id: int, each: Filter, most: int) -> tuple[int, Filter]:
    """How many jobs match, up to about `most`, and the filter without the alternatives that match none."""
    ours = each.column.table.c.batch_id == batch_id
    samples = [select(literal(1)).where(ours, condition).limit(most).subquery() for condition in each.on_index]
    counts = connection.execute(select(*(select(func.count()).select_from(s).scalar_subquery() for s in samples))).one()
    return sum(counts), each._replace(on_index=[c for c, count in zip(each.on_index, counts, strict=True) if count])


def _from_index(
    connection: Connection, batch_id: int, used: Filter | None, filters: list[Filter]
) -> tuple[Any, Select[Any]]:
    """The matches, read from the index of one filter, or from that of the batch."""
    table = results if used is None else used.column.table
    # Postgres drops a column from the order if it knows it to be constant; see `_led_by_batch`.
    statement = select(table.c.job_id).where(table.c.batch_id.in_([batch_id] * (1 if is_sqlite(connection) else 2)))
    if table is not results:
        # An outer join fixes which table is read first.
        statement = statement.outerjoin_from(table, results, results.c.job_id == table.c.job_id)
        statement = statement.where(unindexed(results.c.job_id.is_not(None)))
    others = [unindexed(each.on_row) for each in filters if used is None or each.on_row is not used.on_row]
    return table.c.job_id, statement.where(*others, true() if used is None else or_(false(), *used.on_index))


def _in_key_order(
    connection: Connection, batch_id: int, filters: list[Filter], keys: list[_Key], last: list[Any] | None
) -> Iterator[Select[Any]]:
    """The ties of the last page, the values beyond it, and the missing ones: each is one stretch of an index."""
    key, column = keys[0], keys[0].expression
    served = [column, EFX_IS_LACKING.column] if column.name in ("n", "m") else [column]
    helped = [any(each.column is one for one in served) for each in filters]
    _, statement = _from_index(connection, batch_id, None, [])
    statement = statement.where(*(f.on_row if h else unindexed(f.on_row) for f, h in zip(filters, helped, strict=True)))
    statement = _led_by_batch(connection, statement, results, key.descending)
    if last is not None:
        yield _sorted(statement.where(column == last[0]), keys[1:], last[1:])
    if last is None or last[0] is not None:
        beyond = column.is_not(None) if last is None else key.beyond(last[0])
        yield _sorted(statement.where(beyond).order_by(key.ordered()), keys[1:], None)
        if column.nullable:
            yield _sorted(statement.where(column.is_(None)).order_by(key.ordered()), keys[1:], None)


def _led_by_batch(connection: Connection, statement: Select[Any], table: Any, descending: bool) -> Select[Any]:
    """Postgres would else take the primary key for the order of ids, and read through the other batches."""
    return statement if is_sqlite(connection) else statement.order_by(_Key(table.c.batch_id, descending).ordered())
