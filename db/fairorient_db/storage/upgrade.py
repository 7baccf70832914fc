"""Bring a store to this release's schema."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from fairorient import __version__
from fairorient_db.errors import StoreError
from fairorient_db.storage.database import Database, is_sqlite
from fairorient_db.storage.requirements import check_encoding
from fairorient_db.storage.schema import REVISION, tables

#: Not Alembic's usual name, which another program in the same database may be using.
VERSION_TABLE = "fairorient_version"
_LOCK = 0x6661_6972


def migrate(database: Database) -> str | None:
    """Returns the revision that the store had, None if it was empty. Safe while others do the same."""
    found = database.read(_revision, database.shown)
    if found != REVISION:
        database.write_durably(lambda connection: _upgrade(connection, database.shown))
    return found


def _revision(connection: Connection, shown: str) -> str | None:
    present = inspect(connection).get_table_names()
    if VERSION_TABLE not in present:
        if taken := sorted(set(present) & set(tables.tables)):
            raise StoreError(f"{shown} has a table {taken[0]!r} of another program; use a database of its own")
        check_encoding(connection, shown)
        return None
    found: str | None = connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    # Revisions are numbered in order.
    if found is not None and not (found.isdecimal() and int(found) <= int(REVISION)):
        raise StoreError(
            f"the store {shown} was written by a newer release (schema {found}; fairorient {__version__} "
            f"knows up to {REVISION}). Upgrade fairorient; the store was left as it is"
        )
    return found


def _upgrade(connection: Connection, shown: str) -> None:
    from alembic import command
    from alembic.config import Config

    if not is_sqlite(connection):
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK})")
    if _revision(connection, shown) != REVISION:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(Path(__file__).parents[1] / "migrations").replace("%", "%%"))
        command.upgrade(config, REVISION)
