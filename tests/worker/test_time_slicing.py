"""Long jobs on real workers: they take turns, keep what they have found, and count their time."""

import psutil
import pytest

from fairorient_db.options import Options, questions_for
from tests.service import naughty, postgres_if_thorough, sqlite_only
from tests.stores import open_instance, tiny
from tests.waiting import wait_for

EFX = questions_for("efx")


def wait_for_bounds(store, job):
    """The first solve on a machine compiles its kernels."""
    wait_for(lambda: store.job(job)["charity"] or store.job(job)["status"] not in ("queued", "running"), 600)
    assert store.job(job)["status"] == "running", store.job(job)["error"]


@postgres_if_thorough
def test_two_open_jobs_on_two_workers_block_nobody(service):
    store = service.store
    service.set(turn_seconds=2)
    store.submit("long", [open_instance(1), open_instance(2)], EFX)
    service.worker(2)
    wait_for_bounds(store, 1)
    wait_for_bounds(store, 2)
    processes = {each["process"] for each in store.status("long")["progress"]}
    store.submit("urgent", tiny(1), priority=1000)
    assert service.wait_done("urgent") == {"solved": 1}
    store.submit("equal", tiny(50, seed=1))
    assert service.wait_done("equal") == {"solved": 50}
    wait_for(lambda: service.counts("long") == {"running": 2})
    assert {each["process"] for each in store.status("long")["progress"]} >= processes
    store.cancel("long")
    service.assert_sound()
    assert store.job(1)["charity"] and len(store.bounds(1)) > 1


@sqlite_only
@pytest.mark.parametrize("kind", ["hold", "deaf"])
def test_suspended_job_is_frozen_uses_none_of_its_time_and_goes_on(service, kind):
    store = service.store
    service.set(turn_seconds=1)
    service.hold()
    store.submit("long", [naughty(kind)], options=Options(time_limit=500))
    service.worker()
    process = psutil.Process(service.wait_event(kind))
    store.submit("urgent", [naughty("hold", 2)], priority=1)
    wait_for(lambda: process.status() == psutil.STATUS_STOPPED)
    wait_for(lambda: store.job(2)["seconds"] > 1.5)
    used = store.job(1)["seconds"]
    wait_for(lambda: store.job(2)["seconds"] > 3)
    assert store.job(1)["seconds"] == used
    assert "suspended" in service.call("status", 1).out
    store.cancel("urgent")
    wait_for(lambda: process.status() != psutil.STATUS_STOPPED)
    assert store.job(1)["progress"]["process"].endswith(f"/{process.pid}")


@sqlite_only
def test_worker_with_no_room_evicts_and_every_job_ends(service):
    service.set(turn_seconds=0.5, suspended_jobs=0.1)
    service.hold()
    for value, batch in enumerate("ab", 1):
        service.store.submit(batch, [naughty("hold", value)])
    service.worker()
    service.wait_event("hold", 3)
    service.release()
    service.wait_done("a")
    service.wait_done("b")
    service.assert_right(2)


@sqlite_only
def test_killed_job_keeps_its_bounds_and_its_time_and_its_limit_can_change(service):
    store = service.store
    store.submit("b", [open_instance(1)], EFX, Options(time_limit=500))
    first = service.worker()
    wait_for_bounds(store, 1)
    wait_for(lambda: store.job(1)["seconds"] > 1.5)
    first.kill_all()
    before = store.job(1)
    service.worker()
    wait_for(lambda: store.job(1)["seconds"] > before["seconds"])
    assert service.call("limit", 1, "--time-limit", 1).out == "changed 1 job\n"
    assert service.wait_done() == {"timeout": 1}
    after = store.job(1)
    assert after["error"] is None and after["seconds"] > before["seconds"]
    assert before["lower_bound"] <= after["lower_bound"] <= after["charity"] <= before["charity"]
    service.assert_sound()


@sqlite_only
def test_limits_of_the_worker_hold_and_are_named(service):
    service.start("worker", "--concurrency", 1, "--default-time-limit", 0.1, "--max-time-limit", 0.2)
    wait_for(service.store.workers)
    service.store.submit("b", [open_instance(1)], EFX)
    path = service.file([open_instance(2)])
    submit = service.call("submit", path, "--batch", "b", "--fairness", "efx", "--time-limit", 900)
    assert "0.2 s holds in place of the 900 s" in submit.err
    wait_for(lambda: service.store.status("b")["done"], 600)
    assert service.counts() == {"timeout": 2}
    assert [service.store.job(job)["error"][-5:] for job in (1, 2)] == ["0.1 s", "0.2 s"]


@postgres_if_thorough
def test_job_that_takes_its_worker_down_fails_alone(service):
    service.set(attempts=3)
    small = list(tiny(7))
    arguments = "run", service.file([*small[:3], naughty("doom"), *small[3:]]), "--batch", "b", "--workers", 1
    statuses = [service.start(*arguments).wait(240) for _ in range(4)]
    assert statuses == [-9, -9, -9, 1]
    assert service.counts() == {"solved": 7, "failed": 1}
    assert "whole worker died" in service.store.job(4)["error"]
    service.assert_sound()
