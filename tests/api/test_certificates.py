"""Certificates in the service, from `--prove` to `check`."""

import json
import random

from sqlalchemy import delete

from fairorient import Instance, check
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient_api.client.client import Client
from fairorient_db.options import Options
from fairorient_db.queue import leases
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.results.queries import Query
from fairorient_db.storage.schema import workers
from tests.service import postgres_if_thorough, sqlite_only
from tests.serving import served
from tests.solvers.samples import disputed_partition
from tests.stores import assert_consistent, count, drain, solved, take_pack, tiny
from tests.waiting import wait_for

PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)], name='a "path"')
#: Quick to solve, and far beyond the provers.
PARTITION = Instance.from_edges(disputed_partition(random.Random(1), 26, 10**12), name="partition")


def records(store, batch, **filters):
    return list(store.select([batch], Query.of(**filters)))


@postgres_if_thorough
def test_workers_certify_new_and_stored_answers_and_withdraw_a_refuted_one(service, database_url):
    store = service.store
    store.submit("old", tiny(5))
    drain(store)
    before = records(store, "old")
    store.submit("wrong", [PATH], [Question("efx", "exists")])
    drain(store, lambda job: Outcome("solved", Findings(lower_bound=1)))
    store.submit("copy", [PATH], [Question("efx", "exists")])
    service.worker()
    with served(database_url, service.folder) as http, Client(http.url) as client:
        assert client.certify("old") == 5
        client.submit("new", [PATH, *tiny(8)], fairness=["ef", "efx-all"], prove=True)
        client.submit("proved", [PATH], fairness="efx", goal="exists", prove=True)
        client.submit("always", [PATH], goal="always", fairness=["ef", "ef1"], prove=True)
        for batch in ("old", "new", "proved", "always"):
            client.wait(batch, progress=False)

        assert records(store, "old") == [record | {"certified": True} for record in before]
        results = list(client.results("new", certified=True))
        certificates = list(client.certificates("new"))
        assert len(results) == len(certificates) == 18
        for result, certificate in zip(results, certificates, strict=True):
            assert check(certificate)
            assert all(certificate[key] == result[key] for key in ("name", "fairness", "lower_bound", "orientation"))
        assert client.certificate(results[0]["id"]) == certificates[0]
        assert len(list(client.certificates(None, fairness="efx-all"))) == 9
        assert client.certify("new") == 0
        assert f"/v1/jobs/{results[0]['id']}/certificate" in http.get(f"/jobs/{results[0]['id']}").text
        assert len(http.get("/v1/batches/new/certificates?certified=true&exists=no").content.splitlines()) == sum(
            result["exists"] is False for result in results
        )

        for batch in ("wrong", "copy", "proved"):
            (record,) = records(store, batch)
            assert (record["status"], record["lower_bound"], record["certified"]) == ("failed", 0, False)
            assert "REFUTED" in record["error"]

        no, yes = records(store, "always")
        assert client.certificate(no["id"])["edges"] == no["counterexample"]
        assert yes["certified"] and client.certificate(yes["id"])["always"] is True
    assert_consistent(store)
    store.delete("new")
    assert count(store, "certificates") == 7


@sqlite_only
def test_refuted_answer_is_withdrawn_from_an_earlier_job_of_the_same_pack(service):
    store, asked = service.store, [Question("efx", "exists")]
    store.submit("b", [Instance.from_edges(PATH.edges, name="unproved")], asked)
    store.submit("b", [PATH], asked, Options(prove=True))
    store.submit("wrong", [PATH], asked, priority=1)
    pack = take_pack(store)
    store.database.write(leases.settle, pack.lease, Ended([(pack.jobs[0], Outcome("solved", Findings(lower_bound=1)))]))
    store.database.write(lambda connection: connection.execute(delete(workers)))
    service.worker()
    wait_for(lambda: len(records(store, "b")) == 2)
    assert [record["status"] for record in records(store, "b")] == ["failed", "failed"]


@sqlite_only
def test_run_says_which_answers_lack_a_certificate_and_the_rest_download(service):
    service.store.submit("b", [PARTITION], [Question("ef", "exists")])
    drain(service.store)
    path = service.file([PATH, PARTITION])
    ran = service.call("run", path, "--batch", "b", "--goal", "exists", "--prove", "--time-limit", 2, status=1)
    assert "Certified: 1 of 2 results" in ran.out
    assert "not job 1 (partition): " in ran.out
    assert service.counts() == {"solved": 2}
    service.call("certificates", "--batch", "b", "--certified", "yes", "-o", "proofs.jsonl")
    assert service.call("check", "proofs.jsonl").out == 'a "path": holds: no EF orientation\n'
    assert json.loads(service.call("results", "--certified", "no", "--json").out)["name"] == "partition"


@sqlite_only
def test_answer_outlives_a_cancel_while_it_is_certified(service):
    service.store.submit("b", [PARTITION], [Question("ef", "exists")], Options(prove=True))
    service.worker()
    wait_for(lambda: service.store.job(1)["lower_bound"])
    service.store.cancel("b")
    job = service.store.job(1)
    assert (job["status"], job["exists"], job["certified"]) == ("solved", False, False)
    assert job["uncertified"] == "certifying ended: cancelled"


def test_stored_results_stay_in_place_while_they_wait_to_be_certified(store):
    store.submit("b", tiny(3))
    drain(store, lambda job: Outcome("timeout"))
    before = records(store, "b")
    store.submit("b", tiny(3), options=Options(prove=True))
    assert (store.certify("b"), store.status("b")["counts"]["queued"]) == (3, 3)
    assert records(store, "b") == before
    assert len(take_pack(store).stored) >= 1
    assert store.retry(job=1) == store.delete(job=2) == store.cancel(job=3) == 1
    assert records(store, "b") == [before[2] | {"uncertified": "certifying ended: cancelled"}]
    assert_consistent(store)


def test_job_that_was_running_when_certifying_was_asked_for_comes_back_for_it(store):
    store.submit("b", [PATH])
    running = take_pack(store)
    assert store.certify("b") == 1
    assert store.database.write(leases.settle, running.lease, Ended([(job, solved(job)) for job in running.jobs]))
    assert (store.job(1)["charity"], store.status("b")["done"]) == (2, False)
    assert take_pack(store).stored[1].findings.charity == 2
