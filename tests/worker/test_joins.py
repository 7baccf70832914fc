"""Shared joins on real workers, and what happens when their processes die."""

import json
import os
import signal
from pathlib import Path

import pytest

from fairorient_db.options import questions_for
from tests import referee
from tests.service import postgres_if_thorough, sqlite_only
from tests.stores import count, wide
from tests.waiting import wait_for

MEDIUM = Path(__file__).parents[1] / "cases" / "medium.jsonl"
BY_DP = questions_for(("efx",), method="treewidth")


def stats(service):
    return [json.loads(row.stats) for row, _ in service.results()]


def hold_a_helper(service):
    """Returns the worker, and the process that is stuck in a chunk."""
    service.set(chunk_pairs=2000)
    service.hold("hold-helper")
    worker = service.worker(2)
    service.store.submit("b", [wide(1)], BY_DP)
    return worker, service.wait_event("helper")


@postgres_if_thorough
def test_answers_are_unchanged_under_a_low_threshold(service):
    service.set(chunk_pairs=200)
    service.call("run", MEDIUM, "--fairness", "ef", "--fairness", "efx", "--method", "treewidth", "--workers", 2)
    service.assert_sound()
    cases = {case["name"]: case["expect"] for case in referee.read_lines(MEDIUM)}
    assert [row.charity for row, _ in service.results()] == [cases[name][f] for name in cases for f in ("ef", "efx")]
    assert max(each.get("chunk_workers", 0) for each in stats(service)) == 2


@sqlite_only
@pytest.mark.parametrize(("workers", "start_method"), [(1, "fork"), (2, "spawn")])
def test_one_instance_uses_every_worker(service, workers, start_method):
    service.set(chunk_pairs=200, start_method=start_method)
    service.call("run", service.file([wide(1)]), "--fairness", "efx", "--method", "treewidth", "--workers", workers)
    service.assert_right(1)
    [found] = stats(service)
    assert found["chunks"] > 1 and found["chunk_workers"] == workers
    assert (found["chunk_bytes"] > 0) == (workers > 1)


@pytest.mark.thorough
@postgres_if_thorough
def test_workers_that_each_coordinate_do_not_deadlock(service):
    service.set(chunk_pairs=200)
    service.broker()
    service.worker(), service.worker()
    service.store.submit("b", map(wide, range(5)), BY_DP)
    service.wait_done()
    service.assert_right(5)


def test_chunk_of_a_killed_helper_is_computed_again(service):
    _, helper = hold_a_helper(service)
    os.kill(helper, signal.SIGKILL)
    service.release("hold-helper")
    service.wait_done()
    service.assert_right(1)


@pytest.mark.thorough
@postgres_if_thorough
def test_stuck_helper_holds_up_nothing_and_status_shows_the_join(service):
    hold_a_helper(service)
    progress = wait_for(lambda: [p for p in service.store.status("b")["progress"] if p["chunks"] and p["steps"]])[0]
    assert progress["chunks_done"] <= progress["chunks"] and 0 < progress["steps_done"] < progress["steps"]
    wait_for(lambda: len(service.events("helper")) > 1 or service.store.status("b")["done"])
    service.release("hold-helper")
    service.wait_done()
    service.assert_right(1)


@postgres_if_thorough
def test_cancel_and_a_killed_worker_leave_no_table(service):
    worker, _ = hold_a_helper(service)
    wait_for(lambda: count(service.store, "round_data"))
    service.store.cancel("b")
    service.assert_sound()
    held = len(service.events("helper"))
    assert service.store.retry("b") == 1
    service.wait_event("helper", held + 1)
    worker.kill_all()
    service.release("hold-helper")
    service.call("run", "--batch", "b", "--workers", 2)
    service.assert_right(1)


@pytest.mark.parametrize(
    ("database_url", "victim"), [("sqlite", "run"), ("postgres", "process")], indirect=["database_url"]
)
def test_successor_of_a_killed_coordinator_goes_on_from_its_checkpoint(service, victim):
    service.set(chunk_pairs=2000, checkpoint_seconds=0.02)
    service.hold("hold-checkpoint")
    question = "--fairness", "efx", "--goal", "exists", "--method", "treewidth"
    arguments = "run", service.file([wide(1)]), *question, "--workers", 2
    run = service.start(*arguments)
    coordinator = service.wait_event("checkpoint")
    if victim == "run":
        run.kill_all()
    else:
        os.kill(coordinator, signal.SIGKILL)
    service.release("hold-checkpoint")
    (service.start(*arguments) if victim == "run" else run).finish()
    service.assert_right(1)
    assert stats(service)[0]["resumed_at_step"] > 0
