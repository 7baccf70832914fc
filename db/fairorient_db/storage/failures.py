"""What an error of sqlite3 or psycopg means for the store."""

import contextlib
import sqlite3
from collections.abc import Callable
from typing import Any, TypeVar

from fairorient_db import urls
from fairorient_db.errors import Blocked, Overtaken, StoreError, StoreFull, StoreUnavailable

Answer = TypeVar("Answer")

UTF8_ADVICE = "use a database made with `createdb --encoding UTF8 --locale C --template template0 NAME`"

# A refused connection has no state, only words.
_TOO_MANY = ("too many clients", "too many connections", "connection slots", "no more connections allowed")
_REFUSALS = ("authentication failed", "does not exist", "no such database", "no password supplied", "pg_hba.conf")
# Postgres has a state for a full disk, but for a quota or a limit on files only the system's words.
_NO_ROOM = ("could not extend file", "No space left", "File too large", "Disk quota exceeded")
# A row that is there already, and one that is no longer.
_OVERTAKEN = ("23505", "23503")
_DISK_FULL = "53100"
_UNTRANSLATABLE = "22P05"
_IDLE_TOO_LONG = "25P03"
_LOCK_TIMEOUT = "55P03"
# No privilege, a database that is read-only, and a table that is there already.
_UNUSABLE = ("42501", "25006", "42P07")
_SQLITE_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
_SQLITE_LOCKED = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)
_TRIES = 10


def until_not_overtaken(change: Callable[[], Answer]) -> Answer:
    """On Postgres, one process may give an instance a job just as another adds it too, or deletes it as unused."""
    for _ in range(_TRIES - 1):
        with contextlib.suppress(Overtaken):
            return change()
    return change()


def _first_line(error: Any) -> str:
    return str(error).strip().partition("\n")[0]


def lacks_connections(error: Any) -> bool:
    return any(sign in _first_line(error) for sign in _TOO_MANY)


def explained(error: Any, url: str, *, is_operational: bool) -> StoreError | None:
    """None for what can only be a fault of ours."""
    shown = urls.shown(url)
    cause = urls.without_passwords(_first_line(error), url)
    state = getattr(error, "sqlstate", None) or ""
    # The low byte of SQLite's extended code is the kind of error.
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if state == _DISK_FULL or code in _SQLITE_NO_ROOM or any(sign in cause for sign in _NO_ROOM):
        return StoreFull.at(shown, cause)
    if state in _OVERTAKEN:
        return Overtaken(f"another process changed the store {shown} meanwhile ({cause}); try again")
    if state == _LOCK_TIMEOUT:
        return Blocked(f"the store {shown} is locked by another writer")
    if state == _UNTRANSLATABLE:
        return StoreError(f"the store {shown} cannot hold this text ({cause}); {UTF8_ADVICE}")
    if isinstance(error, sqlite3.Error):
        if code in _SQLITE_LOCKED:
            return StoreUnavailable(f"the store {shown} is locked by another writer")
        if not is_operational and type(error) is not sqlite3.DatabaseError:
            return None
    elif lacks_connections(error):
        advice = (
            "raise max_connections, the CONNECTION LIMIT of the role or the database, or a pooler's max_client_conn"
        )
        return StoreUnavailable(f"the store {shown} has no connection to spare ({cause}); {advice}")
    elif (is_operational and not any(sign in cause for sign in _REFUSALS)) or state == _IDLE_TOO_LONG:
        return StoreUnavailable(f"the store {shown} does not answer: {cause}")
    elif state and state not in _UNUSABLE and not is_operational:
        return None
    return StoreError(f"cannot use the store {shown}: {cause}")
