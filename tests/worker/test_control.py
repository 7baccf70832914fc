"""Cancelling, limits and the order of work, on real workers."""

import psutil

from fairorient import Instance
from fairorient_db.options import Options, questions_for
from tests.service import naughty, postgres_if_thorough, sqlite_only
from tests.stores import tiny
from tests.waiting import wait_for


@postgres_if_thorough
def test_cancel_stops_solvers_even_in_native_code_and_retry_finishes_them(service):
    service.hold()
    service.store.submit("a", [naughty("hold")])
    service.store.submit("b", [naughty("deaf")])
    service.worker(2)
    service.wait_event("hold")
    deaf = psutil.Process(service.wait_event("deaf"))
    service.store.submit("b", tiny(20))
    assert (service.store.cancel("b"), service.store.cancel(job=1)) == (21, 1)
    assert service.counts() == {"cancelled": 21}
    wait_for(lambda: not deaf.is_running())
    service.store.submit("c", tiny(20))
    assert service.wait_done("c") == {"solved": 20}
    service.release()
    service.store.retry("a")
    assert service.store.retry("b") == 21
    service.wait_done("a")
    service.wait_done("b")
    service.assert_right(42)
    assert service.store.job(3)["reused"]


@sqlite_only
def test_time_limit_holds_for_a_solver_that_ignores_it(service):
    service.hold()
    service.store.submit("b", [naughty("deaf")], options=Options.of(time_limit=0.1))
    service.store.submit("b", tiny(5))
    service.worker()
    assert service.wait_done() == {"solved": 5, "timeout": 1}
    assert len(service.events("deaf")) == 1


@postgres_if_thorough
def test_lone_worker_holds_no_small_job_behind_a_slow_one_and_keeps_priorities(service):
    service.hold()
    service.store.submit("b", [naughty("hold"), *tiny(40)])
    service.worker()
    wait_for(lambda: service.counts() == {"solved": 40, "running": 1})
    service.store.submit("low", tiny(20, seed=1), priority=-1)
    service.store.submit("high", tiny(20, seed=2), priority=1)
    service.release()
    service.wait_done("low")
    service.assert_right(81)
    finished = [row.finished_at for row, _ in service.results()]
    assert max(finished[61:]) <= min(finished[41:61])


@sqlite_only
def test_small_batch_passes_a_long_job_and_its_twin_while_a_process_is_free(service):
    service.hold()
    service.store.submit("long", [naughty("hold")], priority=9)
    service.worker(2)
    service.wait_event("hold")
    service.store.submit("twin", [naughty("hold")], priority=9)
    service.store.submit("b", tiny(20))
    assert service.wait_done() == {"solved": 20}
    service.release()
    service.wait_done("twin")
    assert len(service.events("hold")) == 1


@postgres_if_thorough
def test_large_packs_solve_each_question_once_among_other_jobs(service):
    small = list(tiny(3000))
    twins = [Instance.from_edges(each.edges, name=f"twin{number}") for number, each in enumerate(small[2000:2010])]
    others = [Instance.from_edges(edges) for edges in ([("ann", "bo")], [(0, 1, 0.5)], [(v, v + 1) for v in range(30)])]
    service.store.submit("b", [*small[:2010], *twins, *others, *small[2010:]], questions_for(["ef", "efx"]))
    service.worker()
    service.wait_done()
    service.assert_right(6026)
    assert service.store.status("b")["reused"] >= 20
    assert len(service.events("run")) > 20


@sqlite_only
def test_fault_in_a_run_of_tiny_jobs_fails_none_of_them(service):
    service.set(attempts=1)
    service.hold("faulty-run")
    service.hold("deadly-run")
    service.store.submit("b", tiny(3000))
    service.worker()
    assert service.wait_done() == {"solved": 3000}
    assert len(service.events("crash")) == 1 < len(service.events("run"))
