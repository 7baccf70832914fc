"""A store that the first release wrote, with solved, timed-out, cancelled, queued and leased jobs."""

import contextlib
import os
import sqlite3
import subprocess
import time
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import insert

from fairorient import Instance
from fairorient.formats import ReadOptions
from fairorient.model import editions
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_db.backups import back_up
from fairorient_db.errors import StoreError
from fairorient_db.options import questions_for
from fairorient_db.storage.database import Database
from fairorient_db.storage.hosts import machine
from fairorient_db.storage.schema import workers
from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.service import Service, sqlite_only
from tests.stores import assert_consistent, tiny

DUMPS = Path(__file__).with_name("released")
PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2)], name="path", metadata={"p": Decimal("0.1")})
BOTH = questions_for(["ef", "efx"])


@pytest.fixture
def old_url(database_url, tmp_path):
    if database_url.startswith("sqlite"):
        (tmp_path / "home").mkdir()
        with contextlib.closing(sqlite3.connect(tmp_path / "home" / "store.sqlite")) as connection:
            connection.executescript((DUMPS / "sqlite.sql").read_text())
    else:
        with psycopg.connect(database_url) as connection:
            connection.execute((DUMPS / "postgres.sql").read_text())
    return database_url


def test_upgrade_keeps_every_job_and_knows_it_again(old_url):
    with Store(old_url) as store:
        assert store.found_revision == "0001"
        assert_consistent(store)
        assert [batch["total"] for batch in store.batches()] == [6, 2, 2, 1, 10]
        job = store.job(1)
        assert (job["status"], job["charity"], job["edition"], job["question"]) == ("solved", 2, 1, "ef charity auto")
        assert job["metadata"] == PATH.metadata
        assert store.submit("solved", [PATH, *tiny(2)], BOTH).added == 0
        assert store.submit("cancelled", tiny(2, seed=2), questions_for("ef", "exists")).added == 0
        store.submit("again", [PATH], BOTH)
        assert store.status("again")["reused"] == 2


def test_release_can_withdraw_the_old_answers_and_bounds(old_url, monkeypatch):
    monkeypatch.setattr(editions, "FAULTS", (editions.Fault(range(1, 2), fairness="ef"),))
    with Store(old_url) as store:
        store.submit("again", [PATH], BOTH)
        assert [entry["status"] for entry in store.job_page("again", 0, 9)[0]] == ["queued", "solved"]
        store.retry("timed out")
        store.cancel("timed out")
        assert store.job(7)["lower_bound"] == 0


def test_upgraded_store_is_worked_off(old_url, tmp_path):
    with Service(tmp_path, old_url) as service:
        service.set(lease_seconds=3)
        assert (service.store.retry("timed out"), service.store.retry("cancelled")) == (2, 2)
        service.worker()
        for batch in service.store.batches():
            service.wait_done(batch["name"])
        service.assert_right(21)


def test_store_is_not_upgraded_under_a_live_worker_of_the_older_release(old_url):
    def announce(pid, seconds_left):
        database.write(lambda connection: connection.exec_driver_sql("DELETE FROM workers"))
        row = {"name": "old@lab", "machine": machine(), "pid": pid, "processes": 1, "started_at": 0, "seen_at": 0}
        row["expires_at"] = time.time() + seconds_left
        database.write(lambda connection: connection.execute(insert(workers).values(row)))

    ended = subprocess.Popen(["true"])
    ended.wait()
    with contextlib.closing(Database(old_url, patience=5)) as database:
        announce(os.getpid(), 600)
        with pytest.raises(StoreError, match=r"schema 0001.*workers of an older release are up \(old@lab\)"):
            Store(old_url)
        announce(ended.pid, 600)
    with Store(old_url) as store:
        assert store.found_revision == "0001"


@sqlite_only
def test_store_of_an_older_release_shrinks_and_is_backed_up_as_it_is(old_url, tmp_path):
    back_up(old_url, tmp_path / "before.sqlite")
    with Store(old_url) as store:
        assert store.found_revision == "0001"
        store.submit("large", tiny(8000))
        store.delete("large")
        assert store.database.path.stat().st_size < 400_000
        assert_consistent(store)
    with Store(sqlite_url(tmp_path / "before.sqlite")) as restored:
        assert (restored.found_revision, len(restored.batches())) == ("0001", 5)


def test_default_batch_name_is_that_of_the_first_release(tmp_path):
    path = tmp_path / "roads.csv"
    path.write_text("a,b\n")
    assert batch_name_for([str(path)], BOTH, ReadOptions()) == "roads-e20146a0"
    assert batch_name_for([str(path)], BOTH, ReadOptions(signed=True)) != "roads-e20146a0"
