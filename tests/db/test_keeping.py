"""Backups, the space that comes back after a delete, and the cost of listing many batches."""

import shutil
import threading

import pytest
from sqlalchemy import Engine, event, text

from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.commands import fairorient
from tests.service import sqlite_only
from tests.stores import assert_consistent, drain, rows, take_pack, tiny


@pytest.fixture(autouse=True)
def _commands_use_the_store(database_url, monkeypatch):
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", database_url)


@sqlite_only
def test_backup_has_what_sits_in_the_log_and_is_consistent_while_others_write(store, tmp_path):
    def keep_submitting():
        for seed in range(1, 10_000):
            store.submit("busy", tiny(50, seed))
            if copied.is_set():
                return

    store.submit("b", tiny(300))
    drain(store)
    shutil.copy(store.database.path, tmp_path / "plain.sqlite")
    copied = threading.Event()
    writer = threading.Thread(target=keep_submitting)
    writer.start()
    outcome = fairorient("backup", tmp_path / "a 'copy'.sqlite")
    copied.set()
    writer.join()
    assert outcome.status == 0, outcome.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a 'copy'.sqlite", "home", "plain.sqlite"]
    with Store(sqlite_url(tmp_path / "plain.sqlite")) as plain, Store(sqlite_url(tmp_path / "a 'copy'.sqlite")) as copy:
        assert plain.batches() == []
        assert copy.status("b")["counts"]["solved"] == 300
        assert_consistent(copy)


def test_backup_refuses_what_would_lose_data(store, tmp_path):
    store.submit("b", tiny(1))
    if not store.database.path:
        assert "pg_dump" in fairorient("backup", tmp_path / "copy").err
        return
    with Store(sqlite_url(tmp_path / "live.sqlite")):
        causes = {
            store.database.path: "the store itself",
            f"{store.database.path}-wal": "the store itself",
            tmp_path / "live.sqlite": "in use",
            tmp_path: "not a file",
            tmp_path / "no" / "folder": "No such file",
        }
        for target, cause in causes.items():
            refused = fairorient("backup", target)
            assert refused.status == 2 and cause in refused.err
    assert store.status("b")["total"] == 1


def size_on_disk(store):
    if path := store.database.path:
        return sum(file.stat().st_size for file in path.parent.iterdir())
    return rows(store, text("SELECT pg_database_size(current_database())"))[0][0]


def test_space_comes_back_after_a_delete(store):
    store.submit("kept", tiny(20, seed=1))
    before = size_on_disk(store)
    store.submit("large", tiny(20_000))
    store.submit("kept", tiny(20, seed=2))
    grown = size_on_disk(store) - before
    store.delete("large")
    assert size_on_disk(store) - before < grown / 10
    assert store.status("kept")["total"] == 40
    assert_consistent(store)


def test_status_of_many_waiting_batches_takes_no_more_queries_than_that_of_few(store):
    def statements():
        sent = []
        note = lambda *arguments: sent.append(arguments[2])  # noqa: E731
        event.listen(Engine, "before_cursor_execute", note)
        statuses = store.batches()
        event.remove(Engine, "before_cursor_execute", note)
        assert statuses == [store.status(each["name"]) for each in statuses]
        return len(sent), [each["waiting"] and each["waiting"]["reason"] for each in statuses]

    store.submit("first", tiny(1), priority=1)
    store.submit("second", tiny(1, seed=1))
    take_pack(store)
    few, reasons = statements()
    assert reasons == [None, "priority"]
    for number in range(30):
        store.submit(f"b{number}", tiny(1, seed=number + 2), priority=1)
    many, reasons = statements()
    assert reasons == [None, "priority"] + ["turn"] * 30
    # One more if a connection had to be opened.
    assert many <= few + 1
