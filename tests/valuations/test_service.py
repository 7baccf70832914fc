"""Both goals on real workers: ranges through kills, progress, and the way of a counterexample to its picture."""

import itertools
import json
import os
import signal

import pytest

from fairorient import Instance, solve
from fairorient_db.options import questions_for
from tests.service import naughty, postgres_if_thorough, sqlite_only
from tests.serving import served
from tests.valuations.graphs import K4
from tests.waiting import wait_for

K5 = Instance.from_edges(list(itertools.combinations(range(5), 2)), name="K5")
SWEEP = "--goal", "sweep", "--fairness", "ef", "--values", "0,1,2,3", "--symmetric", "--batch", "b"


def results(service):
    return [json.loads(line) for line in service.call("results", "--batch", "b", "--json").out.splitlines()]


def job_page(service, database_url, job):
    with served(database_url, service.folder) as http:
        return http.get(f"/jobs/{job}", headers={"Accept": "text/html"}).raise_for_status().text


def assert_swept_once(service):
    [result] = results(service)
    alone = solve(K5, "ef", "sweep", values=range(4), symmetric=True)
    assert (result["histogram"], result["counterexample"]) == (alone.histogram, alone.counterexample)
    service.assert_sound()
    return result["stats"]


@pytest.mark.thorough
def test_range_of_a_killed_helper_is_counted_once(service):
    service.set(chunk_pairs=200)
    service.hold("hold-helper")
    run = service.start("run", service.file([K5]), *SWEEP, "--workers", 2)
    os.kill(service.wait_event("helper"), signal.SIGKILL)
    service.release("hold-helper")
    run.finish()
    assert assert_swept_once(service)["chunks"] > 1


@postgres_if_thorough
@pytest.mark.parametrize("victim", ["process", pytest.param("run", marks=pytest.mark.thorough)])
def test_sweep_goes_on_from_the_checkpoint_of_a_killed_coordinator(service, victim):
    service.set(chunk_pairs=200, checkpoint_seconds=0.001)
    service.hold("hold-checkpoint")
    arguments = "run", service.file([K5]), *SWEEP, "--workers", 2
    run = service.start(*arguments)
    coordinator = service.wait_event("checkpoint")
    if victim == "run":
        run.kill_all()
    else:
        os.kill(coordinator, signal.SIGKILL)
    service.release("hold-checkpoint")
    (service.start(*arguments) if victim == "run" else run).finish()
    assert assert_swept_once(service)["resumed_at_step"] > 0


@pytest.mark.thorough
def test_endless_sweep_says_so_and_can_be_cancelled(service, database_url):
    k8 = Instance.from_edges(list(itertools.combinations(range(8), 2)))
    question = "--goal", "sweep", "--fairness", "efx", "--values", "1,2,3", "--time-limit", 600
    run = service.start("run", service.file([k8]), *question, "--batch", "b", "--workers", 1)
    wait_for(lambda: [each for batch in service.store.batches() for each in batch["progress"] if each["seconds_left"]])
    assert "of 5.2e+26 valuations, could never finish" in service.call("status", "--batch", "b").out
    assert "of 5.2e+26 valuations, could never finish" in job_page(service, database_url, 1)
    wait_for(lambda: "could never finish" in run.err)
    service.call("cancel", "--batch", "b")
    run.wait(60)
    [result] = results(service)
    assert (result["status"], result["histogram"]) == ("cancelled", None)


@pytest.mark.thorough
@sqlite_only
def test_minimal_names_what_is_undecided_and_its_results_are_drawn_and_solved(service, database_url):
    graphs = [
        Instance.from_edges(K4, name="K4"),
        Instance.from_edges([(f"{u}", f"{v}") for u, v in K4[1:]], name="diamond"),
        Instance.from_edges(K4[3:], name="triangle"),
    ]
    question = "--goal", "always", "--fairness", "efx", "--batch", "b", "--workers", 1
    service.call("run", service.file(graphs), *question)
    late = [Instance.from_edges([(0, 1), (0, 1), (1, 2)], name="path"), K5]
    service.call("run", service.file(late, "late.jsonl"), *question, "--time-limit", 0, status=1)
    listed = service.call("minimal", "--batch", "b", "--json")
    assert [json.loads(line)["name"] for line in listed.out.splitlines()] == ["diamond"]
    assert "path (job 4) is undecided" in listed.err and "K5" not in listed.err
    (service.folder / "minimal.jsonl").write_text(listed.out)
    assert "diamond: no EFX orientation" in service.call("solve", "minimal.jsonl", "--fairness", "efx").out
    assert job_page(service, database_url, 2).count('class="good valued"') == 3


@sqlite_only
def test_both_goals_yield_to_an_urgent_batch_go_on_and_can_be_cancelled(service):
    store = service.store
    star = Instance.from_edges([(0, 1), (0, 2), (0, 3)] * 12)
    k7 = Instance.from_edges(list(itertools.combinations(range(7), 2)))
    store.submit("long", [star], questions_for("efx-chores", "always"))
    store.submit("long", [k7], questions_for("efx", "sweep", values=[1, 2, 3, 4, 5], symmetric=True))
    service.worker(2)
    wait_for(lambda: all(store.job(job)["seconds"] > 1 for job in (1, 2)), 600)
    service.hold()
    store.submit("urgent", [naughty("hold", 1), naughty("hold", 2)], priority=1)
    wait_for(lambda: service.counts("long") == {"queued": 2})
    paused = [store.job(job)["seconds"] for job in (1, 2)]
    service.release()
    service.wait_done("urgent")
    wait_for(lambda: all(store.job(job)["seconds"] > before + 1 for job, before in enumerate(paused, 1)))
    assert store.cancel("long") == 2
    assert [store.job(job)["status"] for job in (1, 2)] == ["cancelled"] * 2


@sqlite_only
def test_cubes_survive_a_killed_coordinator(service):
    service.set(chunk_pairs=200, checkpoint_seconds=0.001)
    service.hold("hold-checkpoint")
    k6 = Instance.from_edges(list(itertools.combinations(range(6), 2)))
    question = "--goal", "worst", "--fairness", "efx", "--batch", "b"
    run = service.start("run", service.file([k6]), *question, "--workers", 2)
    os.kill(service.wait_event("checkpoint"), signal.SIGKILL)
    service.release("hold-checkpoint")
    run.finish()
    [result] = results(service)
    assert (result["value"], result["upper_bound"]) == (3, 3) and "resumed_at_step" in result["stats"]
    service.assert_sound()


@pytest.mark.thorough
@sqlite_only
def test_markets_are_certified_and_the_minimal_ones_listed(service):
    sizes = [(3, 2), (3, 3), (3, 4), (4, 4)]
    markets = service.file([Instance.from_matrix([[1] * m] * n, name=f"{n}x{m}") for n, m in sizes])
    service.call("run", markets, "--goal", "always", "--fairness", "efx", "--prove", "--batch", "b", "--workers", 1)
    assert [result["certified"] for result in results(service)] == [True] * 4
    service.call("run", markets, "--goal", "worst", "--fairness", "ef", "--batch", "c", "--workers", 1)
    listed = service.call("minimal", "--batch", "c", "--json").out.splitlines()
    assert [json.loads(line)["name"] for line in listed] == ["3x2"]
