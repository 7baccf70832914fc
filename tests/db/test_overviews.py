"""What the pages ask of a store, on both databases."""

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient_db.options import Options, questions_for
from fairorient_db.queue import findings, leases
from fairorient_db.queue.outcomes import Ended, Outcome
from tests.stores import drain, take_pack, tiny


def test_vocabulary_is_that_of_the_one_batch(store):
    store.submit("other", [Instance.from_edges([(1, 2)], metadata={"foreign": 1})], questions_for("ef1"))
    labelled = [
        Instance.from_edges([(1, 2)], metadata={key: value}) for key, value in (("k", 1), ("k", "x"), ("a", "x"))
    ]
    store.submit("b", labelled, questions_for(["efx", "ef"], "exists"))
    store.submit("b", tiny(1), options=Options().read_with("--delimiter '\t'"))
    drain(store)
    questions = ["ef charity auto", "ef exists auto", "efx exists auto"]
    assert store.vocabulary("b") == (["a", "k"], ["ef", "efx"], questions, [None, "--delimiter '\\t'"])
    assert store.questions([1, 2]) == {1: "ef1 charity auto", 2: "efx exists auto"}


def test_unfinished_jobs_are_paged_and_include_those_to_be_certified(store):
    store.submit("b", tiny(3))
    drain(store)
    store.submit("other", tiny(2, seed=1))
    store.submit("b", tiny(2, seed=2))
    store.certify(job=2)
    first, after = store.job_page("b", 0, 2, unfinished=True)
    rest, end = store.job_page("b", after, 2, unfinished=True)
    assert ([job["id"] for job in first + rest], end) == ([2, 6, 7], None)
    assert store.certificate_counts("b") == (3, 0, 1, 0, 0)
    assert [store.job(job)["certifying"] for job in (1, 2, 6)] == [False, True, False]


def test_bounds_go_on_through_retries_until_a_job_starts_afresh(store):
    store.submit("b", tiny(1))
    for lower_bound in (1, 2, 3):
        pack = take_pack(store)
        found = Findings(lower_bound, "-" * pack.jobs[0].m)
        store.database.write(findings.save, pack.lease, 1, found, [findings.Point.of(1, found)])
        store.database.write(leases.settle, pack.lease, Ended([(pack.jobs[0], Outcome("timeout", found, seconds=4))]))
        store.retry("b")
    assert [(point["seconds"], point["lower_bound"]) for point in store.bounds(1)] == [(1, 1), (5, 2), (9, 3), (12, 3)]
    store.submit("b", tiny(1), options=Options(fresh=True))
    assert [(point["seconds"], point["lower_bound"]) for point in store.bounds(1)] == [(0, 0)]
