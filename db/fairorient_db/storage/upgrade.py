"""Bring a store to this release's schema."""

from pathlib import Path

from sqlalchemy import Connection, inspect, select

from fairorient import __version__
from fairorient_db.errors import SchemaChanged, StoreError
from fairorient_db.storage.database import Database, is_sqlite, now
from fairorient_db.storage.hosts import is_known_dead
from fairorient_db.storage.requirements import check_encoding
from fairorient_db.storage.schema import REVISION, tables, workers

#: Not Alembic's usual name, which another program in the same database may be using.
VERSION_TABLE = "fairorient_version"
_LOCK = 0x6661_6972
_STORED_REVISION = f"SELECT version_num FROM {VERSION_TABLE}"
_WORKERS_NAMED = 3


def migrate(database: Database) -> str | None:
    """Returns the revision that the store had, None if it was empty. Safe while others do the same."""
    found = database.read(_revision, database.shown)
    if found != REVISION:
        database.write_durably(lambda connection: _upgrade(connection, database.shown))
    return found


def require_own_schema(connection: Connection) -> None:
    """For a process that stays up. Were it to go on in a newer store, it would fail the jobs that it cannot read."""
    found = connection.exec_driver_sql(_STORED_REVISION).scalar()
    if found != REVISION:
        raise SchemaChanged(
            f"the store now has schema {found}, and fairorient {__version__} works on {REVISION}. "
            "Start this command again with the release that changed the store"
        )


def _revision(connection: Connection, shown: str) -> str | None:
    present = inspect(connection).get_table_names()
    if VERSION_TABLE not in present:
        if taken := sorted(set(present) & set(tables.tables)):
            raise StoreError(f"{shown} has a table {taken[0]!r} of another program; use a database of its own")
        check_encoding(connection, shown)
        return None
    found: str | None = connection.exec_driver_sql(_STORED_REVISION).scalar()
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
    found = _revision(connection, shown)
    if found != REVISION:
        if found is not None:
            _require_no_workers(connection, shown, found)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(Path(__file__).parents[1] / "migrations").replace("%", "%%"))
        command.upgrade(config, REVISION)


def _require_no_workers(connection: Connection, shown: str, found: str) -> None:
    """Any that is up belongs to an older release. Every revision has these columns."""
    query = select(workers.c.name, workers.c.machine, workers.c.pid).where(workers.c.expires_at > now(connection))
    names = sorted(row.name for row in connection.execute(query) if not is_known_dead(row.machine, row.pid))
    if len(names) > _WORKERS_NAMED:
        names[_WORKERS_NAMED:] = [f"and {len(names) - _WORKERS_NAMED:,} more"]
    if names:
        raise StoreError(
            f"the store {shown} has schema {found}, and cannot be upgraded to {REVISION} while workers of an older "
            f"release are up ({', '.join(names)}). Stop them, or go on with their release; the store was left as it "
            "is. One that was killed on another machine counts until its lease ends, by default after 20 s"
        )
