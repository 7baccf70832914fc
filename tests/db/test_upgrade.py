"""A store that the first release wrote, with solved, timed-out, cancelled, queued and leased jobs."""

import contextlib
import sqlite3
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest

from fairorient import Instance
from fairorient.formats import ReadOptions
from fairorient.model import editions
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_db.options import questions_for
from fairorient_db.store import Store
from tests.service import Service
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


def test_default_batch_name_is_that_of_the_first_release(tmp_path):
    path = tmp_path / "roads.csv"
    path.write_text("a,b\n")
    assert batch_name_for([str(path)], BOTH, ReadOptions()) == "roads-e20146a0"
    assert batch_name_for([str(path)], BOTH, ReadOptions(signed=True)) != "roads-e20146a0"
