"""A store of schema 0002: every goal, certificates, and jobs that are queued, leased or waiting to be certified."""

import contextlib
import sqlite3
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest

from fairorient import Instance, check
from fairorient.solve import ask
from fairorient_api.local import Local
from fairorient_db.options import questions_for
from fairorient_db.results.queries import Filters
from tests.service import Service, postgres_if_thorough

DUMPS = Path(__file__).with_name("released") / "0002"
PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", "1/3")], name="path", metadata={"p": Decimal("0.1")})
EVERY_GOAL = [
    *questions_for(["ef", "efx"], "charity"),
    *questions_for("ef1", "exists"),
    *questions_for("efx-plus", "count"),
    *questions_for("efx", "welfare"),
    *questions_for("ef", ["subsidy", "always"]),
    *questions_for("efx", "always", values=[1, 2], symmetric=True),
    *questions_for("efx", "sweep", values=[0, "1/2"]),
]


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


def test_upgrade_keeps_the_answers_of_every_goal_and_their_certificates(old_url):
    with Local(old_url) as store:
        assert store.found_revision == "0002"
        assert [(batch["name"], batch["total"], batch["done"]) for batch in store.batches()] == [
            ("goals", 18, True),
            ("chores", 2, True),
            ("certifying", 2, False),
            ("timed out", 1, True),
            ("queued", 9, False),
        ]
        records = list(store.results(["goals", "chores"]))
        for record in records:
            stored = store.job_and_result(record["id"])[1]
            expected = ask(stored.instance, stored.question._replace(method="auto")).to_dict(exact=True)
            keys = ["exists", "value", "always", "histogram", "values", "symmetric"]
            keys += ["charity"] * (record["goal"] == "charity")
            assert [record.get(key) for key in keys] == [expected.get(key) for key in keys], record
            assert record["orientation"] == stored.orientation
        assert [store.job_and_result(job)[1].question for job in range(1, 10)] == EVERY_GOAL
        certificates = list(store.certificate_texts([], Filters.of()))
        assert len(certificates) == sum(record["certified"] for record in records) >= 10
        assert all(map(check, certificates))
        assert store.certificate_counts("certifying").certifying == 2


def test_upgraded_store_knows_its_jobs_again_and_takes_the_new_questions(old_url):
    with Local(old_url) as store:
        assert store.submit("goals", [PATH], EVERY_GOAL).added == 0
        store.submit("again", [PATH], EVERY_GOAL)
        assert store.status("again")["reused"] == len(EVERY_GOAL)
        others = [*questions_for("ef", owners="anyone"), *questions_for("ef", fixed={0: "ann"})]
        assert store.submit("goals", [PATH, Instance.from_dict({"hyperedges": [[["ann", 1], [2, 1], [3, 1]]]})], others)
        assert store.status("goals")["counts"]["queued"] == 4


@postgres_if_thorough
def test_queued_jobs_of_every_goal_are_worked_off(old_url, tmp_path):
    with Service(tmp_path, old_url) as service:
        service.set(lease_seconds=3)
        assert service.store.retry("timed out") == 1
        service.worker()
        for batch in service.store.batches():
            service.wait_done(batch["name"])
        service.assert_right(32)
        assert service.store.certificate_counts("certifying").certified == 2
