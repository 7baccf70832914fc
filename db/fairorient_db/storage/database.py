"""Connections and transactions, the same on SQLite and Postgres."""

import logging
import random
import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar
from urllib.parse import unquote

from sqlalchemy import Connection, Engine, Table, create_engine, event, exc, insert

from fairorient_db import urls
from fairorient_db.errors import Blocked, StoreError, StoreUnavailable
from fairorient_db.storage import failures, postgres
from fairorient_db.storage.connections import WAIT_SECONDS, Connections, Shortage

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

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


class Database:
    """`patience` is how many seconds a transaction is tried again while the database is locked or restarting.

    A worker's reads are all `by_index`, whatever Postgres believes of tables that it has not yet measured, and its
    threads share one connection. Such a process is started by one that has reached the store already.
    A statement waits `lock_seconds` for a lock of Postgres.
    """

    def __init__(self, url: str, patience: float, *, by_index: bool = False, lock_seconds: float = 5) -> None:
        self.url = url
        self.shown = urls.shown(url)
        self.patience = patience
        self.path: Path | None = None
        self._reached = by_index
        self._snapshot = "BEGIN"
        self._reader: Engine | Connections
        self._writer: Engine | Connections
        if url.startswith("sqlite:///") and url not in ("sqlite:///", "sqlite:///:memory:"):
            self.path = Path(unquote(url.removeprefix("sqlite:///"), errors="surrogateescape")).absolute()
            engine = _sqlite(self.path, _SQLITE_READER)
            self._reader = engine
            self._writer = _sqlite(self.path, _SQLITE_WRITER)
        else:
            engine = postgres.engine_for(url, lock_seconds)
            self._reader = Connections(engine, 1 if by_index else _MOST_CONNECTIONS)
            self._writer = self._reader
            self._snapshot = postgres.SNAPSHOT if by_index else postgres.QUERY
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
        if isinstance(self._reader, Connections) and self._reader.is_crowded:
            return _CROWDED_POLLING_SECONDS
        return 0.0

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot, for as long as the caller streams from it. It blocks no writer."""
        with self._explained(), self._reader.connect() as connection:
            self._reached = True
            if self.path:
                connection.exec_driver_sql(self._snapshot)
            else:
                postgres.begin(connection, self._snapshot)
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

    def maintain(self, chore: Callable[..., object], *arguments: Any) -> None:
        """Outside any transaction, as VACUUM must be. It may change settings: its connection is closed."""

        def attempt() -> None:
            with self._explained(), self._writer.connect() as connection:
                try:
                    if not self.path:
                        driver(connection).autocommit = True
                    chore(connection, *arguments)
                finally:
                    connection.invalidate()

        self._patiently(attempt)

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
            else:
                postgres.begin(connection)
            return change(connection)

    def _patiently(self, attempt: Callable[[], Answer]) -> Answer:
        start, told = time.monotonic(), False
        while True:
            try:
                return attempt()
            except StoreUnavailable as error:
                if isinstance(error, Blocked):
                    with suppress(StoreError):
                        self._commit(postgres.end_stalled_sessions)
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
            cause = f"earlier calls have been waiting for it for {WAIT_SECONDS:g} s or more"
            raise StoreUnavailable(f"the store {self.shown} does not answer: {cause}") from None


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


def _sqlite(path: Path, pragmas: tuple[str, ...]) -> Engine:
    def connect() -> sqlite3.Connection:
        return sqlite3.connect(path, isolation_level=None, check_same_thread=False)

    # The name only selects the pool that suits a file; `connect` takes a path with any character in it.
    engine = create_engine("sqlite:///file", creator=connect, **_POOL)

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: Any) -> None:
        # It can be chosen only while the file is empty, and lets the file shrink after a delete.
        if connection.execute("PRAGMA page_count").fetchall() == [(0,)]:
            connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
        for pragma in pragmas:
            connection.execute(pragma)

    return engine
