"""Give the space of deleted rows back to the file system, without keeping others waiting for long."""

import contextlib

from sqlalchemy import Connection, func, select

from fairorient_db.errors import StoreError
from fairorient_db.storage import postgres
from fairorient_db.storage.database import Database, driver, now
from fairorient_db.storage.schema import batches, tables, workers

_INCREMENTAL = 2
_FEW_PAGES = 16
_PAGES_A_STEP = 5000
#: SQLite copies about so much in a second or two.
_QUICK_BYTES = 256 * 2**20
_LARGE_TABLE_BYTES = 2**20
_LARGE_TABLES = f"""
SELECT name FROM unnest(%s::text[]) AS name WHERE pg_total_relation_size(name::regclass) > {_LARGE_TABLE_BYTES}
"""


def give_back(database: Database, deleted_jobs: int) -> None:
    """If the store is too busy or too full for it, the space stays with the store, which uses it again."""
    with contextlib.suppress(StoreError):
        if database.path:
            _shrink_file(database)
        elif deleted_jobs >= database.read(_jobs_left):
            _shrink_tables(database)


def _pragma(connection: Connection, name: str) -> int:
    return int(connection.exec_driver_sql(f"PRAGMA {name}").scalar_one())


def _shrink_file(database: Database) -> None:
    free = database.read(_pragma, "freelist_count")
    if free < _FEW_PAGES:
        return
    if database.read(_pragma, "auto_vacuum") == _INCREMENTAL:
        for _ in range(0, free, _PAGES_A_STEP):
            database.maintain(_free_pages)
            database.make_way()
    elif database.read(_is_worth_rewriting):
        database.maintain(_rewrite_file)
    database.maintain(_empty_log)


def _free_pages(connection: Connection) -> None:
    # Only a script runs this pragma to its end.
    driver(connection).executescript(f"PRAGMA incremental_vacuum({_PAGES_A_STEP})")


def _is_worth_rewriting(connection: Connection) -> bool:
    """A store of an older release cannot shrink in steps until it has once been written anew, under the write lock."""
    pages = _pragma(connection, "page_count")
    free = _pragma(connection, "freelist_count")
    is_quick = (pages - free) * _pragma(connection, "page_size") < _QUICK_BYTES
    is_idle = connection.execute(select(workers.c.name).where(workers.c.expires_at > now(connection))).first() is None
    return 4 * free > pages and (is_quick or is_idle)


def _rewrite_file(connection: Connection) -> None:
    driver(connection).executescript("PRAGMA temp_store = FILE; PRAGMA auto_vacuum = INCREMENTAL; VACUUM")


def _empty_log(connection: Connection) -> None:
    """The file shrinks only when the log is written into it. A reader of an older snapshot puts that off."""
    driver(connection).executescript("PRAGMA busy_timeout = 1000; PRAGMA wal_checkpoint(TRUNCATE)")


def _jobs_left(connection: Connection) -> int:
    return int(connection.execute(select(func.sum(batches.c.total))).scalar() or 0)


def _shrink_tables(database: Database) -> None:
    """For when most jobs are gone. Otherwise Postgres's own vacuum makes the space fit for new rows."""
    names = database.read(lambda connection: connection.exec_driver_sql(_LARGE_TABLES, (list(tables.tables),)).all())
    for (name,) in names:
        database.maintain(_shrink_table, name)


def _shrink_table(connection: Connection, name: str) -> None:
    """Only a rewrite shrinks indexes. It locks the table, so it needs time limits, which a pooler would not keep."""
    from psycopg.errors import LockNotAvailable, QueryCanceled

    session = driver(connection)
    if not postgres.is_pooled(connection):
        session.execute("SET lock_timeout = '1s'; SET statement_timeout = '3s'")
        with contextlib.suppress(LockNotAvailable, QueryCanceled):
            session.execute(f"VACUUM (FULL, ANALYZE) {name}")
            return
        session.execute("SET statement_timeout = 0")
    session.execute(f"VACUUM (SKIP_LOCKED) {name}")
