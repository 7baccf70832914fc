"""Brokers that Celery cannot use, a store that changes under a worker, and what a command leaves behind."""

import signal

import pytest
import redis

from fairorient_db.storage.upgrade import VERSION_TABLE
from fairorient_worker.errors import UnfitBroker
from fairorient_worker.messages import check_broker
from tests.brokers import free_port, start_valkey
from tests.service import naughty, postgres_if_thorough, sqlite_only
from tests.stores import tiny
from tests.waiting import wait_for


@sqlite_only
def test_user_without_channels_is_refused_at_the_start_and_the_named_mend_works(service):
    port = start_valkey(service, "--save", "").port
    with redis.Redis("127.0.0.1", port) as admin:
        admin.execute_command("ACL SETUSER ann on >hush-hush ~* +@all")
        service.set(broker_url=f"redis://ann:hush-hush@127.0.0.1:{port}/0")
        refusal = service.call("worker", status=2).err
        assert "no channels" in refusal and "hush" not in refusal
        admin.execute_command("ACL SETUSER ann -@all resetkeys")
        admin.execute_command(refusal.partition("Grant them with: ")[2].strip().replace("NAME", "ann"))
    service.call("run", service.file(tiny(3)), "--batch", "b", "--workers", 1)
    assert service.counts() == {"solved": 3}


@sqlite_only
def test_cluster_mode_is_refused_with_its_mend(service):
    server = start_valkey(service, "--save", "", "--cluster-enabled", "yes", "--cluster-port", free_port())
    url = f"redis://127.0.0.1:{server.port}"
    for database in (0, 1):
        with pytest.raises(UnfitBroker, match="cluster-enabled no"):
            check_broker(f"{url}/{database}")
    with redis.Redis("127.0.0.1", server.port) as admin:
        admin.execute_command("CLUSTER ADDSLOTSRANGE", 0, 16383)
        wait_for(lambda: admin.cluster("info")["cluster_state"] == "ok")
    service.set(broker_url=url)
    assert "cluster mode" in service.call("run", service.file(tiny(1)), status=2).err


@sqlite_only
def test_celery_that_takes_no_messages_connects_anew_without_a_restart(service):
    service.hold("deaf-connection")
    worker = service.worker()
    service.store.submit("b", tiny(3))
    assert service.wait_done() == {"solved": 3}
    assert "Connection to broker lost" in worker.err and "started again" not in worker.err


@postgres_if_thorough
def test_worker_stops_when_the_schema_is_not_its_own(service):
    worker = service.worker()
    upgrade = f"UPDATE {VERSION_TABLE} SET version_num = '0999'"
    service.store.database.write(lambda connection: connection.exec_driver_sql(upgrade))
    assert "now has schema 0999" in worker.finish(2).err


@sqlite_only
def test_run_leaves_no_temporary_folder_and_removes_those_of_a_killed_one(service):
    temporary = service.folder / "temporary"
    temporary.mkdir()
    service.environment["TMPDIR"] = str(temporary)
    path = service.file([naughty("hold"), *tiny(3)])
    service.hold()
    for times, number in enumerate((signal.SIGKILL, signal.SIGTERM), 1):
        run = service.start("run", path, "--workers", 1)
        service.wait_event("hold", times)
        run.signal_all(number)
        run.wait()
    assert list(temporary.iterdir()) == []
    service.release()
    service.call("run", path, "--workers", 1)
    assert list(temporary.iterdir()) == []
