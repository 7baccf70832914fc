"""Copy a SQLite store while work goes on. Its file alone is no copy, since the latest changes are in its log."""

import contextlib
import os
import secrets
import sqlite3
from pathlib import Path

from fairorient import InputError
from fairorient_db import urls
from fairorient_db.errors import NotFound, StoreError
from fairorient_db.storage.database import Database
from fairorient_db.storage.hosts import Mark
from fairorient_db.storage.requirements import check_sqlite

_LOGS = ("-wal", "-shm", "-journal")
_LOCK_SECONDS = 60


def back_up(url: str, target: Path) -> None:
    """The store is not upgraded, so that this can come before an upgrade. `target` appears only when it is whole."""
    source = Database(url, patience=0).path
    if source is None:
        raise StoreError(
            f"backup copies a SQLite store, and {urls.shown(url)} is on Postgres. "
            'Use: pg_dump --format=custom --file=FILE "$FAIRORIENT_DATABASE_URL"'
        )
    if not source.is_file():
        raise NotFound(f"there is no store at {source}; set FAIRORIENT_HOME to its folder")
    check_sqlite()
    target = target.resolve()
    _require_replaceable(source.resolve(), target)
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(Mark(source).remove)
        try:
            partial.touch(mode=source.stat().st_mode & 0o666 | 0o600, exist_ok=False)
            for ending in ("", *_LOGS):
                cleanup.callback(Path(f"{partial}{ending}").unlink, missing_ok=True)
            _copy(source, partial)
            partial.replace(target)
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise StoreError(f"cannot copy the store {source} to {target}: {cause}") from None


def _require_replaceable(source: Path, target: Path) -> None:
    if target in [Path(f"{source}{ending}") for ending in ("", *_LOGS)]:
        raise InputError(f"{target} is a part of the store itself; name another file")
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is not a file; name one, as in backup.sqlite")
    if Path(f"{target}-wal").exists():
        raise InputError(f"{target} is a store that is in use or was not closed, since it has a log; name another file")


def _copy(source: Path, empty: Path) -> None:
    """From one snapshot, which holds up no writer, and without the free pages."""
    with contextlib.closing(sqlite3.connect(source, timeout=_LOCK_SECONDS, isolation_level=None)) as store:
        store.execute("VACUUM INTO CAST(? AS TEXT)", (os.fsencode(empty),))
    with empty.open("rb+") as copy:
        os.fsync(copy.fileno())
