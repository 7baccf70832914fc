"""A cluster that Postgres allows few connections."""

import contextlib

import psycopg
import pytest

from fairorient_db.errors import StoreUnavailable
from fairorient_db.store import Store
from tests.postgres import Postgres
from tests.service import Service
from tests.stores import tiny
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
