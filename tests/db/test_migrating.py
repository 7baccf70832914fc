from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect

from fairorient_db.errors import NotFound, StoreError
from fairorient_db.storage import schema
from fairorient_db.storage.upgrade import VERSION_TABLE
from fairorient_db.store import Store
from fairorient_db.urls import shown, sqlite_url, without_passwords


def execute(store, statement):
    store.database.write(lambda connection: connection.exec_driver_sql(statement))


def described(connection):
    """What Alembic's comparison leaves out: checks, and the conditions of partial indexes."""
    found = inspect(connection)
    return {
        table: (
            sorted((check["name"], check["sqltext"]) for check in found.get_check_constraints(table)),
            {i["name"]: [str(v) for v in i.get("dialect_options", {}).values()] for i in found.get_indexes(table)},
            found.get_pk_constraint(table),
        )
        for table in schema.tables.tables
    }


def test_migrations_yield_the_declared_schema(store):
    with store.database.reading() as connection:
        options = {"version_table": VERSION_TABLE, "compare_server_default": True}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), schema.tables) == []
    migrated = store.database.read(described)
    store.database.write(schema.tables.drop_all)
    store.database.write(schema.tables.create_all)
    assert store.database.read(described) == migrated


def test_store_from_a_newer_release_is_refused(store, database_url):
    execute(store, f"UPDATE {VERSION_TABLE} SET version_num = '0999'")
    with pytest.raises(StoreError, match=r"newer release.*Upgrade fairorient"):
        Store(database_url)


def test_database_of_another_program_is_refused(store, database_url):
    execute(store, f"DROP TABLE {VERSION_TABLE}")
    with pytest.raises(StoreError, match="another program"):
        Store(database_url)


def test_many_may_open_a_new_store_at_once(database_url):
    with ThreadPoolExecutor(4) as pool:
        for store in pool.map(Store, [database_url] * 4):
            with store:
                assert store.batches() == []


def test_looking_makes_no_store(tmp_path):
    with pytest.raises(NotFound, match="no store"):
        Store(sqlite_url(tmp_path / "home" / "store.sqlite"), create=False)
    assert list(tmp_path.iterdir()) == []


def test_file_that_is_no_database_is_named(tmp_path):
    path = tmp_path / "odd ?%20#name"
    path.write_text("words " * 100)
    with pytest.raises(StoreError, match=r"odd \?%20#name: file is not a database"):
        Store(sqlite_url(path))


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ann:hunter2@/db?host={folder}",
        "postgresql://ann@/db?host={folder}&password=hunter2",
        "postgresql://ann:x@hunter2@/db?host={folder}",
        "mysql://ann:hunter2@/db",
        "ann:hunter2@nowhere",
    ],
)
def test_password_is_in_no_error(url, tmp_path):
    with pytest.raises(StoreError) as caught:
        Store(url.format(folder=tmp_path), patience=0)
    assert "hunter2" not in str(caught.value) and caught.value.__cause__ is None


def test_passwords_are_taken_out_of_text():
    url = "redis://:p%40ss@host:6379/0"
    assert shown(url) == "redis://:***@host:6379/0"
    assert without_passwords(f"{url} refused p@ss", url) == "redis://:***@host:6379/0 refused ***"
