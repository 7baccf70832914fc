"""Things die, and each job still ends with one right result, or with a failure that names its cause."""

import contextlib
import os
import random
import resource
import signal
import sqlite3
import subprocess

from fairorient import Instance, jsontext
from fairorient_db.options import Options
from tests.postgres import Postgres
from tests.service import Service, naughty, postgres_if_thorough, sqlite_only
from tests.stores import count, tiny
from tests.waiting import wait_for


def around(*instances):
    """So that the first pack has them in its middle."""
    small = list(tiny(30))
    return [*small[:3], *instances, *small[3:]]


def test_killed_pool_process_and_killed_worker_lose_nothing(service):
    service.hold()
    service.store.submit("b", around(naughty("hold")))
    first = service.worker(2)
    os.kill(service.wait_event("hold"), signal.SIGKILL)
    service.wait_event("hold", 2)
    first.kill_all()
    service.release()
    service.worker()
    service.wait_done()
    service.assert_right(31)


@postgres_if_thorough
def test_killed_run_leaves_no_process_and_never_fails_an_innocent_job(service):
    service.set(attempts=1)
    service.hold()
    arguments = "run", service.file(around(naughty("deaf"))), "--workers", 2
    for times, kill in enumerate(["kill", "kill_all"], 1):
        run = service.start(*arguments)
        service.wait_event("deaf", times)
        assert any("valkey" in process.name() for process in run.family())
        getattr(run, kill)()
        wait_for(lambda run=run: not run.family())
    service.release()
    service.call(*arguments)
    service.assert_right(31)


@postgres_if_thorough
def test_run_killed_during_submission_resumes(service):
    instances = list(tiny(300))
    run = service.start("run", "-", "--batch", "b", "--workers", 1, stdin=subprocess.PIPE, bufsize=0)

    def feed(lines=iter(instances)):  # noqa: B008
        # Readers look ahead, so blank lines keep the pipe flowing.
        run.stdin.write(jsontext.dumps(next(lines).to_dict()) + b" " * 40_000 + b"\n")
        return count(service.store, "jobs")

    assert wait_for(feed) < 300
    run.kill_all()
    run.stdin.close()
    service.call("run", service.file(instances), "--batch", "b", "--workers", 1)
    service.assert_right(300)


@postgres_if_thorough
def test_broker_killed_and_restarted_empty(service):
    broker = service.broker()
    service.hold()
    service.store.submit("b", around(naughty("hold")))
    worker = service.worker()
    service.wait_event("hold")
    broker.kill_all()
    service.store.submit("b", tiny(20, seed=1))
    service.release()
    wait_for(lambda: "does not answer" in worker.err)
    service.broker()
    service.wait_done()
    service.assert_right(51)
    assert "s3cret-word" not in worker.err + worker.out


@postgres_if_thorough
def test_embedded_broker_is_restarted(service):
    service.hold()
    run = service.start("run", service.file(around(naughty("hold"))), "--workers", 1)
    service.wait_event("hold")
    next(process for process in run.family() if "valkey" in process.name()).kill()
    service.release()
    run.finish()
    service.assert_right(31)


def test_postgres_restarted_under_a_running_job(tmp_path):
    with Postgres() as server, Service(tmp_path, server.new_database()) as service:
        service.hold()
        run = service.start("run", service.file(around(naughty("hold"))), "--workers", 2)
        service.wait_event("hold")
        wait_for(lambda: service.store.batches()[0]["counts"]["solved"] == 30)
        wait_for(lambda: (service.store.job(4)["progress"] or {"seconds": 0})["seconds"] > 2)
        starts = service.events("hold")
        server.stop()
        service.release()
        wait_for(lambda: "does not answer" in run.err)
        server.start()
        run.finish()
        service.assert_right(31)
        assert service.events("hold") == starts


@sqlite_only
def test_sqlite_locked_for_longer_than_a_lease(service):
    service.set(lease_seconds=3)
    service.hold()
    run = service.start("run", service.file([naughty("hold")]), "--workers", 2)
    service.wait_event("hold")
    intruder = sqlite3.connect(service.store.database.path, isolation_level=None, timeout=60)
    intruder.execute("BEGIN IMMEDIATE")
    wait_for(lambda: "locked by another writer" in run.err)
    counts = service.store.batches()[0]["counts"]
    assert (
        counts["running"] + counts["queued"] == 1
    )  # It is called running only while its worker can show that it lives.
    service.release()
    intruder.close()
    run.finish()
    service.assert_right(1)
    assert len(service.events("hold")) == 1


def test_job_that_outlasts_its_lease_is_computed_once_though_its_message_comes_again(service):
    service.set(lease_seconds=3)
    service.broker()
    service.hold()
    service.store.submit("b", [naughty("hold")])
    service.worker(2)
    service.wait_event("hold")
    with service.redis() as broker:
        # Nothing is unacknowledged, so no visibility timeout can bring the message back.
        wait_for(lambda: not broker.exists("unacked"))
    service.repeat_messages()
    wait_for(lambda: service.store.job(1)["progress"]["seconds"] > 7)
    service.release()
    service.wait_done()
    service.assert_right(1)
    assert len(service.events("hold")) == 1


def test_worker_paused_past_its_lease_has_its_late_result_refused(service):
    service.set(lease_seconds=3)
    service.broker()
    service.hold()
    service.store.submit("b", [naughty("hold")])
    paused = service.worker()
    service.wait_event("hold")
    service.pause(paused)
    service.release()
    service.worker()
    service.wait_done()
    before = [row for row, _ in service.results()]
    paused.signal_all(signal.SIGCONT)
    wait_for(lambda: "refused" in paused.err)
    assert [row for row, _ in service.results()] == before
    service.assert_right(1)
    wait_for(lambda: len(service.store.workers()) == 2)


def test_job_that_crashes_or_hoards_ends_alone(service):
    service.set(attempts=3)
    service.hold()
    service.store.submit("b", around(naughty("crash"), naughty("hog")), options=Options.of(memory_limit=100))
    service.worker(2)
    assert service.wait_done() == {"solved": 30, "failed": 1, "memout": 1}
    assert len(service.events("crash")) == 3
    assert "SIGSEGV" in service.store.job(4)["error"]
    assert "memory limit" in service.store.job(5)["error"]
    service.assert_sound()


def test_contradiction_fails_its_job_and_leaves_no_bound(service):
    service.store.submit("b", around(naughty("liar")))
    service.worker(1)
    assert service.wait_done() == {"solved": 30, "failed": 1}
    job = service.store.job(4)
    assert job["error"].startswith("CONTRADICTION")
    assert (job["lower_bound"], job["exists"]) == (0, None)


def test_full_disk_is_a_clear_error_and_the_batch_resumes(tmp_path, database_url):
    """A limit on the size of files stands in for the disk: writes past it fail as on a full one."""
    cramped = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**21, 2**21))}
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(Postgres()) if database_url.startswith("postgres") else None
        service = stack.enter_context(Service(tmp_path, server.new_database() if server else database_url))
        pad = random.Random(0).randbytes(40_000).hex()
        padded = [Instance.from_edges(each.edges, metadata={"pad": pad}) for each in tiny(60)]
        arguments = "run", service.file(padded), "--batch", "b", "--workers", 1
        service.store.submit("b", tiny(5, seed=1))
        if server:
            server.stop()
            server.start(**cramped)
        assert "disk is full" in service.start(*arguments, **({} if server else cramped)).finish(2).err
        if server:
            server.stop()
            server.start()
        service.call(*arguments)
        service.assert_right(65)


@postgres_if_thorough
def test_two_runs_at_once_in_one_home(service):
    service.hold()
    path = service.file(around(naughty("hold")))
    owner = service.start("run", service.file([naughty("hold", 2)], "other.jsonl"), "--batch", "a", "--workers", 1)
    service.wait_event("hold")
    twins = [service.start("run", path, "--batch", "b", "--workers", 1) for _ in range(2)]
    wait_for(lambda: service.counts().get("solved") == 30 and len(service.store.workers()) == 3)
    # The run that started the broker ends first, and another takes the broker over.
    service.store.cancel("a")
    owner.finish(1)
    service.store.delete("a")
    service.store.submit("b", tiny(5, seed=1))
    service.release()
    for run in twins:
        run.finish()
    service.assert_right(36)


@postgres_if_thorough
def test_workers_started_by_spawn_solve_and_survive_a_crash(service):
    service.set(start_method="spawn", attempts=1)
    run = service.call("run", service.file(around(naughty("crash"))), "--batch", "b", "--workers", 2, status=1)
    assert service.counts() == {"solved": 30, "failed": 1}
    assert "SIGSEGV" in run.out
    service.assert_sound()
    assert not run.family()
