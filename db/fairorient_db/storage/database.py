"""Connections and transactions, the same on SQLite and Postgres."""

import logging
import random
import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar
from urllib.parse import unquote

from sqlalchemy import Connection, Engine, NullPool, Table, create_engine, event, exc, insert, make_url

from fairorient_db import urls
from fairorient_db.errors import StoreError, StoreUnavailable
from fairorient_db.storage import failures
from fairorient_db.storage.connections import Connections, Shortage

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_FORMS = "write postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///PATH, with any @ or / in a password as %40 or %2F"
_SILENT_SECONDS = 5
_POOL = {"pool_size": 25, "max_overflow": 40, "pool_use_lifo": True, "hide_parameters": True}
_MOST_CONNECTIONS = 8
_CROWDED_POLLING_SECONDS = 0.5
# SQLite's own wait for a lock cannot be interrupted and soon sleeps 100 ms at a time, so writers wait in Python.
_SQLITE_READER = ("PRAGMA busy_timeout = 10000",)
_SQLITE_WRITER = (
    "PRAGMA busy_timeout = 5",
    "PRAGMA journal_mode = WAL",
    "PRAGMA cache_size = -64000",
    "PRAGMA temp_store = MEMORY",
    "PRAGMA secure_delete = FAST",
    "PRAGMA wal_autocheckpoint = 16000",
    "PRAGMA journal_size_limit = 134217728",
)
# A paused client must not hold a batch for ever.
_POSTGRES_SESSION = (
    "SET jit = off; SET enable_seqscan = off; SET enable_bitmapscan = off; "
    "SET lock_timeout = '5s'; SET idle_in_transaction_session_timeout = '20s'",
)
_POSTGRES_SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
_POSTGRES_QUERY = (
    f"{_POSTGRES_SNAPSHOT}; SET LOCAL enable_seqscan = on; SET LOCAL enable_bitmapscan = on; "
    "SET LOCAL lock_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
)


class Database:
    """`patience` is how many seconds a transaction is tried again while the database is locked or restarting.

    A worker's reads are all `by_index`, whatever Postgres believes of tables that it has not yet measured, and its
    threads share one connection.
    """

    def __init__(self, url: str, patience: float, *, by_index: bool = False) -> None:
        self.url = url
        self.shown = urls.shown(url)
        self.patience = patience
        self.path: Path | None = None
        self._reached = False
        self._snapshot = "BEGIN"
        self._reader: Engine | Connections
        self._writer: Engine | Connections
        if url.startswith("sqlite:///") and url not in ("sqlite:///", "sqlite:///:memory:"):
            self.path = Path(unquote(url.removeprefix("sqlite:///"), errors="surrogateescape")).absolute()
            engine = _prepared(_sqlite(self.path), _SQLITE_READER)
            self._reader = engine
            self._writer = _prepared(_sqlite(self.path), _SQLITE_WRITER)
        else:
            engine = _prepared(_postgres(url), _POSTGRES_SESSION)
            self._reader = Connections(engine, 1 if by_index else _MOST_CONNECTIONS)
            self._writer = self._reader
            self._snapshot = _POSTGRES_SNAPSHOT if by_index else _POSTGRES_QUERY
        self._dbapi = engine.dialect.loaded_dbapi

    @property
    def shortage(self) -> Shortage | None:
        """While connections are short, the limit that makes them so."""
        if isinstance(self._reader, Connections) and self._reader.is_crowded:
            return self._reader.shortage
        return None

    @property
    def polling_pause(self) -> float:
        """The least time between the looks of one who polls. It matters when each look costs a new connection."""
        return _CROWDED_POLLING_SECONDS if self.shortage else 0.0

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot, for as long as the caller streams from it. It blocks no writer."""
        with self._explained(), self._reader.connect() as connection:
            self._reached = True
            connection.exec_driver_sql(self._snapshot)
            yield connection

    def read(
        self,
        query: Callable[Concatenate[Connection, Arguments], Answer],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Answer:
        def attempt() -> Answer:
            with self.reading() as connection:
                return query(connection, *arguments, **options)

        return self._patiently(attempt)

    def write(
        self,
        change: Callable[Concatenate[Connection, Arguments], Answer],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Answer:
        """Run `change` in one transaction. It may be run again, even after a commit whose answer was lost."""
        return self._patiently(lambda: self._commit(lambda c: change(c, *arguments, **options)))

    def write_durably(self, change: Callable[[Connection], Answer]) -> Answer:
        """As `write`, and on disk when it returns: for what cannot be computed again after a power cut."""
        return self._patiently(lambda: self._commit(change, durably=True))

    def write_in_bulk(self, change: Callable[[Connection], Answer], *, durably: bool = False) -> Answer:
        """As `write`, but SQLite leaves the foreign keys alone, which cost a fifth of a change of thousands of rows.

        So `change` must have seen the rows that its new ones refer to, and delete none that others hang on.
        """
        return self._patiently(lambda: self._commit(change, durably=durably, in_bulk=True))

    def make_way(self) -> None:
        """Between the transactions of a long change: SQLite has no line for its lock, and others only poll."""
        if self.path:
            time.sleep(0.01)

    def _commit(
        self, change: Callable[[Connection], Answer], *, durably: bool = False, in_bulk: bool = False
    ) -> Answer:
        with self._explained(), self._writer.connect() as connection, connection.begin():
            self._reached = True
            if self.path:
                _begin_on_sqlite(driver(connection), durably=durably, enforces_keys=not in_bulk)
            return change(connection)

    def _patiently(self, attempt: Callable[[], Answer]) -> Answer:
        start, told = time.monotonic(), False
        while True:
            try:
                return attempt()
            except StoreUnavailable as error:
                waited = time.monotonic() - start
                # A server that never answered is more likely a wrong URL than a restart.
                if waited >= (self.patience if self._reached or self.path else min(self.patience, 3)):
                    raise
                if waited > _SILENT_SECONDS and not told:
                    logging.getLogger("fairorient").warning("waiting: %s", error)
                    told = True
                time.sleep(min(0.25, waited / 200 if self.path else 0.05 + waited / 4) * random.uniform(0.5, 1))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (exc.DBAPIError, self._dbapi.Error) as error:
            original = getattr(error, "orig", error)
            self._reached |= failures.lacks_connections(original)
            is_operational = isinstance(original, self._dbapi.OperationalError)
            explanation = failures.explained(original, self.url, is_operational=is_operational)
            if explanation is None:
                raise
            raise explanation from None
        except exc.TimeoutError:
            raise StoreUnavailable(f"every connection to the store {self.shown} is busy") from None


def driver(connection: Connection) -> Any:
    """The sqlite3 or psycopg connection underneath."""
    return connection.connection.driver_connection


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def insert_row(connection: Connection, table: Table, values: Mapping[str, Any]) -> int:
    """Returns the id that the row is given. Use this in place of RETURNING, which older SQLite lacks."""
    key = connection.execute(insert(table), values).inserted_primary_key
    assert key
    return int(key[0])


def now(connection: Connection) -> float:
    """Leases go by this clock alone, so the clocks of the workers' machines do not matter."""
    if is_sqlite(connection):
        return time.time()
    return float(connection.exec_driver_sql("SELECT date_part('epoch', clock_timestamp())").scalar_one())


def _begin_on_sqlite(connection: sqlite3.Connection, *, durably: bool, enforces_keys: bool) -> None:
    connection.execute(f"PRAGMA synchronous = {'FULL' if durably else 'NORMAL'}")
    # Setting it makes SQLite compile all statements anew.
    if connection.execute("PRAGMA foreign_keys").fetchall() != [(enforces_keys,)]:
        connection.execute(f"PRAGMA foreign_keys = {int(enforces_keys)}")
    connection.execute("BEGIN IMMEDIATE")


def _sqlite(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        return sqlite3.connect(path, isolation_level=None, check_same_thread=False)

    # The name only selects the pool that suits a file; `connect` takes a path with any character in it.
    return create_engine("sqlite:///file", creator=connect, **_POOL)


def _postgres(url: str) -> Engine:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgres", "postgresql") or "@" in (parsed.host or ""):
        raise StoreError(f"the database URL {urls.shown(url)} is not understood; {_FORMS}")
    defaults = {"connect_timeout": "5", "application_name": "fairorient"}
    defaults |= {"keepalives_idle": "10", "keepalives_interval": "5", "keepalives_count": "3"}
    parsed = parsed.set(drivername="postgresql+psycopg", query={**defaults, **parsed.query, "client_encoding": "utf8"})
    return create_engine(parsed, isolation_level="READ COMMITTED", poolclass=NullPool, hide_parameters=True)


def _prepared(engine: Engine, statements: tuple[str, ...]) -> Engine:
    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: Any) -> None:
        for statement in statements:
            connection.execute(statement)
        connection.commit()

    return engine
