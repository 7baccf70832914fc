"""What a database must offer, checked when a store is opened, so that nothing fails halfway through a batch."""

import sqlite3

from sqlalchemy import Connection

from fairorient_db.errors import StoreError
from fairorient_db.storage.database import driver, is_sqlite
from fairorient_db.storage.failures import UTF8_ADVICE

#: That of RHEL 9 and Debian 11. It has no RETURNING, DROP COLUMN, `->>` or mathematical functions.
OLDEST_SQLITE = (3, 34)
# SQL_ASCII converts nothing, and so gives back the UTF-8 that it was given.
_ENCODINGS = ("UTF8", "SQL_ASCII")
_OTHER_SQLITE = "use a Python with a newer SQLite, or a Postgres through FAIRORIENT_DATABASE_URL"


def check_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        found, needed = (".".join(map(str, each)) for each in (sqlite3.sqlite_version_info, OLDEST_SQLITE))
        raise StoreError(f"the embedded store needs SQLite {needed}, and this Python has {found}; {_OTHER_SQLITE}")
    probe = sqlite3.connect(":memory:")
    try:
        probe.execute("SELECT * FROM json_each('[]')")
    except sqlite3.OperationalError:
        raise StoreError(f"this Python's SQLite was built without JSON; {_OTHER_SQLITE}") from None
    finally:
        probe.close()


def check_encoding(connection: Connection, shown: str) -> None:
    """For a new store. One that exists goes on working, and refuses only the text that it cannot hold."""
    if is_sqlite(connection):
        return
    encoding = driver(connection).info.parameter_status("server_encoding")
    if encoding not in _ENCODINGS:
        raise StoreError(f"the database {shown} is in {encoding}, which cannot hold every name; {UTF8_ADVICE}")
