"""Hosts that vanish, and clients that stall. scripts/chaos.py has a hundred more of the first."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from fairorient_db.errors import StoreUnavailable
from fairorient_db.storage import postgres as sessions
from fairorient_db.storage.batches import hold_batch
from fairorient_db.storage.database import Database, driver
from fairorient_db.store import Store
from tests.cluster import cluster
from tests.hosts import both_ways, why_no_hosts
from tests.postgres import needs_pgbouncer, pgbouncer
from tests.stores import tiny
from tests.waiting import wait_for


@pytest.fixture
def hosts(tmp_path):
    if cause := why_no_hosts():
        pytest.skip(cause)
    with cluster(tmp_path) as started:
        started.broker()
        yield started


def test_submitter_that_vanishes_in_a_copy_stops_nobody_and_a_worker_without_broker_says_so(hosts):
    hosts.api()
    hosts.worker()
    hosts.store.submit("b", tiny(5, seed=1))
    hosts.wait_done()
    assert hosts.health()["status"] == "ok"
    with hosts.holding_up("jobs"):
        submitter = hosts.start("submit", hosts.file(tiny(500)), "--batch", "b")
        wait_for(lambda: hosts.is_held_up("submitter"))
        hosts.network.drop(both_ways("submitter", "database") + both_ways("worker0", "broker"))
    wait_for(lambda: hosts.sessions("submitter", "state = 'active' AND wait_event = 'ClientRead' AND query ~ '^COPY'"))

    with hosts.bystander() as store:
        # It gives up, and fails the test, if it has to wait for longer.
        store.database.patience = 45
        assert store.cancel("b") == 0
        assert store.submit("b", tiny(5, seed=2)).added == 5
        wait_for(lambda: store.status("b")["waiting"]["reason"] == "no_broker")
    assert hosts.health().items() >= {"status": "degraded", "broker": "ok", "workers": 0}.items()

    hosts.network.heal()
    submitter.finish()
    assert hosts.wait_done() == {"solved": 510}
    hosts.assert_right(510)
    assert hosts.health()["status"] == "ok"


@pytest.mark.thorough
def test_results_of_a_worker_that_vanishes_while_storing_them_come_from_another(hosts):
    hosts.api()
    first = hosts.worker()
    with hosts.holding_up("results"):
        hosts.store.submit("b", tiny(200))
        wait_for(lambda: hosts.is_held_up("worker0"))
        hosts.network.drop([("worker0", "database"), ("database", "api")])
    assert hosts.health()["status"] == "down"
    hosts.worker()
    assert hosts.wait_done() == {"solved": 200}
    hosts.assert_right(200)
    assert "does not answer" in first.err and "busy" not in first.err


@pytest.fixture(params=["direct", pytest.param("pooled", marks=needs_pgbouncer)])
def url(request, postgres):
    if request.param == "direct":
        yield postgres.new_database()
    else:
        with pgbouncer(postgres, "transaction", pool_size=2) as pooled:
            yield pooled


def test_client_that_stalls_in_a_copy_loses_its_locks_though_its_host_answers(url, monkeypatch):
    """As after Ctrl-Z, or when it has vanished behind a pooler."""
    monkeypatch.setattr(sessions, "_END_STALLED", sessions._END_STALLED.replace("'20 s'", "'0.3 s'"))

    def stall(connection):
        hold_batch(connection, 1)
        with driver(connection).cursor().copy("COPY queue (job_id) FROM STDIN"):
            cancelled.append(other.submit(store.cancel, "b").result())

    cancelled = []
    with Store(url) as store, ThreadPoolExecutor(1) as other:
        store.submit("b", tiny(3))
        store.database.close()
        store.database = Database(store.url, patience=10, lock_seconds=0.1)
        stalled = Database(store.url, patience=0)
        with pytest.raises(StoreUnavailable):
            stalled.write(stall)
        assert cancelled == [3]


@pytest.mark.thorough
def test_first_request_of_a_client_is_sent_again_after_the_service_went_silent(hosts):
    hosts.api()
    hosts.set(url=hosts.api_url)
    with hosts.holding_up("jobs"):
        submitter = hosts.start("submit", hosts.file(tiny(50)), "--batch", "b")
        wait_for(lambda: hosts.is_held_up("api"))
        hosts.network.drop(both_ways("submitter", "api"))
    with hosts.hosts["submitter"].entered():
        wait_for(lambda: " 01 " not in Path("/proc/thread-self/net/tcp").read_text())  # No connection is established.
    hosts.network.heal()
    submitter.finish()
    assert hosts.counts() == {"queued": 50}
