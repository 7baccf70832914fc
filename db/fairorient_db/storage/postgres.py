"""Sessions on Postgres, reached directly or through a pooler, and what keeps a silent client from holding its locks.

A pooler in transaction mode runs each transaction in whichever session is free. Behind any pooler, therefore, a
transaction makes its own settings, and no statement is prepared.
"""

import selectors
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, create_engine, event, exc, make_url

from fairorient_db import tcp, urls
from fairorient_db.errors import StoreError, StoreUnavailable

_FORMS = "write postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///PATH, with any @ or / in a password as %40 or %2F"
#: A client that keeps a transaction waiting for so long loses its session.
_STALLED_SECONDS = 20
_POOLER_SECONDS = 15

# The URL's own parameters go before these.
_CLIENT_DEFAULTS = {
    "application_name": "fairorient",
    "connect_timeout": 5,
    "keepalives_idle": tcp.IDLE_SECONDS,
    "keepalives_interval": tcp.INTERVAL_SECONDS,
    "keepalives_count": tcp.PROBES,
    "tcp_user_timeout": 1000 * tcp.SILENT_SECONDS,
}
_SERVER_TCP = {
    "tcp_keepalives_idle": tcp.IDLE_SECONDS,
    "tcp_keepalives_interval": tcp.INTERVAL_SECONDS,
    "tcp_keepalives_count": tcp.PROBES,
    "tcp_user_timeout": 1000 * tcp.SILENT_SECONDS,
}

SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
#: A snapshot for a user's query, which may read whole tables and take its time.
QUERY = (
    f"{SNAPSHOT}; SET LOCAL enable_seqscan = on; SET LOCAL enable_bitmapscan = on; "
    "SET LOCAL lock_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
)

# A session that waits for its client in the middle of a statement, as in COPY, is `active`, and no timeout ends it.
# Nor does TCP, if the client is only paused or has vanished behind a pooler. A role may end its own sessions.
_END_STALLED = f"""
SELECT pg_terminate_backend(pid) FROM pg_stat_activity
WHERE datname = current_database() AND usename = session_user
  AND application_name = current_setting('application_name')
  AND state = 'active' AND wait_event IN ('ClientRead', 'ClientWrite')
  AND query_start < clock_timestamp() - interval '{_STALLED_SECONDS} s'
  AND pid IN (SELECT pid FROM pg_locks WHERE granted AND locktype IN ('advisory', 'transactionid'))
"""


def engine_for(url: str, lock_seconds: float) -> Engine:
    """With no pool of its own. A statement waits `lock_seconds` for a lock."""
    engine = create_engine(_parsed(url), isolation_level="READ COMMITTED", poolclass=NullPool, hide_parameters=True)
    settings = {
        "jit": "off",
        "enable_seqscan": "off",
        "enable_bitmapscan": "off",
        "lock_timeout": int(1000 * lock_seconds),
        "idle_in_transaction_session_timeout": 1000 * _STALLED_SECONDS,
    }

    @event.listens_for(engine, "connect", insert=True)
    def prepare(connection: Any, record: Any) -> None:
        # A pooler makes up the process id that it announces, since it does not yet know which session will serve.
        if _session_pid(connection, url) == connection.info.backend_pid:
            connection.execute(_statements("SET", settings | _SERVER_TCP))
            connection.commit()
        else:
            connection.prepare_threshold = None
            record.info["local settings"] = _statements("SET LOCAL", settings)

    return engine


def is_pooled(connection: Connection) -> bool:
    return "local settings" in connection.info


def begin(connection: Connection, first: str | None = None) -> None:
    """Start a transaction with the store's settings, and with the statement `first`."""
    if statements := [each for each in (connection.info.get("local settings"), first) if each]:
        connection.exec_driver_sql("; ".join(statements))


def end_stalled_sessions(connection: Connection) -> None:
    """Those of fairorient that hold locks in this store while their clients say nothing."""
    connection.exec_driver_sql(_END_STALLED)


def _parsed(url: str) -> Any:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgres", "postgresql") or "@" in (parsed.host or ""):
        raise StoreError(f"the database URL {urls.shown(url)} is not understood; {_FORMS}")
    defaults = {name: str(value) for name, value in _CLIENT_DEFAULTS.items()}
    return parsed.set(drivername="postgresql+psycopg", query={**defaults, **parsed.query, "client_encoding": "utf8"})


def _statements(verb: str, settings: dict[str, Any]) -> str:
    return "; ".join(f"{verb} {name} = {value}" for name, value in settings.items())


def _session_pid(connection: Any, url: str) -> int:
    """A full pooler accepts a client, and then keeps its first query waiting without a word. psycopg has no timeout."""
    from psycopg import OperationalError

    wire = connection.pgconn
    wire.send_query(b"SELECT pg_backend_pid()")
    answers = []
    with selectors.DefaultSelector() as selector:
        selector.register(wire.socket, selectors.EVENT_READ)
        while True:
            while wire.is_busy():
                if not selector.select(_POOLER_SECONDS):
                    connection.close()
                    raise StoreUnavailable(
                        f"the store {urls.shown(url)} accepts a connection, but answers no query within "
                        f"{_POOLER_SECONDS} s. If it is behind a pooler, its pool is full: raise default_pool_size"
                    )
                wire.consume_input()
            if (answer := wire.get_result()) is None:
                break
            if answer.error_message:
                raise OperationalError(answer.error_message.decode(errors="replace"))
            answers.append(answer)
    return int(answers[0].get_value(0, 0))
