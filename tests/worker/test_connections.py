"""A cluster that Postgres or a pooler allows few connections."""

import contextlib

import psycopg
import pytest

from fairorient_db.errors import StoreUnavailable
from fairorient_db.options import questions_for
from fairorient_db.storage import postgres as sessions
from fairorient_db.store import Store
from tests.postgres import Postgres, needs_pgbouncer, pgbouncer
from tests.service import Service
from tests.stores import tiny, wide
from tests.waiting import wait_for


def limited(postgres, role, connections):
    postgres.execute(f"CREATE ROLE {role} LOGIN CONNECTION LIMIT {connections}")
    postgres.execute(f"CREATE DATABASE {role} OWNER {role}")
    return postgres.url(role).replace("postgres@", f"{role}@")


def test_idle_connections_are_given_back_and_a_refusal_names_the_setting(postgres):
    url = limited(postgres, "single", 1)

    def connection():
        with contextlib.suppress(psycopg.OperationalError):
            return psycopg.connect(url)

    with Store(url) as store, wait_for(connection):
        store.database.patience = 0
        with pytest.raises(StoreUnavailable, match="CONNECTION LIMIT"):
            store.batches()


def test_more_processes_than_connections_finish_a_batch(postgres, tmp_path):
    with Service(tmp_path, limited(postgres, "few", 3)) as service:
        worker = service.worker(4)
        service.store.submit("b", tiny(2000))
        service.call("status")
        assert service.wait_done() == {"solved": 2000}
        wait_for(lambda: "the role's CONNECTION LIMIT" in worker.err)


@needs_pgbouncer
@pytest.mark.parametrize("mode", ["session", pytest.param("transaction", marks=pytest.mark.thorough)])
def test_more_workers_than_a_pooler_has_connections_finish_a_batch(postgres, tmp_path, mode):
    with pgbouncer(postgres, mode, pool_size=2) as url, Service(tmp_path, url) as service:
        service.set(chunk_pairs=2000)
        service.broker()
        workers = [service.start("worker", "--concurrency", 1) for _ in range(3)]
        wait_for(lambda: len(service.store.workers()) == 3)
        service.store.submit("joins", [wide(0, length=6)], questions_for("efx", method="treewidth"))
        service.call("submit", service.file(tiny(3000)), "--batch", "b")
        assert service.wait_done() == {"solved": 3000}
        assert service.wait_done("joins") == {"solved": 1}
        assert len(service.store.workers()) == 3
        service.assert_sound()
        assert service.store.delete("b") == 3000
        assert not [worker.err for worker in workers if "Traceback" in worker.err]


@needs_pgbouncer
def test_behind_a_pooler_each_transaction_has_the_settings_and_leaves_nothing(postgres):
    with pgbouncer(postgres, "transaction", pool_size=1) as url, Store(url) as store:
        assert store.database.write(lambda ours: ours.exec_driver_sql("SHOW lock_timeout").scalar()) == "5s"
        store.database.write(lambda ours: [ours.exec_driver_sql("SELECT 1") for _ in range(20)])
        with psycopg.connect(url) as another_program:
            assert another_program.execute("SELECT * FROM pg_prepared_statements").fetchall() == []
            assert another_program.execute("SHOW lock_timeout").fetchone() == ("0",)


@needs_pgbouncer
def test_pooler_that_others_keep_full_is_named(postgres, monkeypatch):
    monkeypatch.setattr(sessions, "_POOLER_SECONDS", 0.2)
    with pgbouncer(postgres, "session", pool_size=1) as url, psycopg.connect(url) as another_program:
        another_program.execute("SELECT 1")
        with pytest.raises(StoreUnavailable, match="default_pool_size"):
            Store(url, patience=0)


@pytest.mark.thorough
def test_sixteen_workers_finish_a_batch_on_twenty_connections(tmp_path):
    with Postgres(max_connections=20) as server, Service(tmp_path, limited(server, "lab", -1)) as service:
        service.broker()
        for _ in range(16):
            service.start("worker", "--concurrency", 1)
        wait_for(lambda: len(service.store.workers()) == 16, 300)
        service.store.submit("b", tiny(20_000))
        service.call("status")
        assert service.wait_done() == {"solved": 20_000}
        service.assert_sound()
