"""`export` and `import`: what travels, what is refused, and what is never trusted."""

import hashlib
import io
import random
import zipfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from fairorient import Decomposition, InputError, Instance, check, jsontext, prove
from fairorient.formats import ReadOptions
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.proofs.claims import has_claim
from fairorient.solve import ask
from fairorient_api import Client
from fairorient_db.archives import exporting, importing
from fairorient_db.archives.verifying import verify_certificate, verify_findings
from fairorient_db.errors import Conflict
from fairorient_db.options import Options, questions_for
from fairorient_db.queue import findings
from fairorient_db.queue.certificates import Certification
from fairorient_db.queue.leases import drop
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.results.queries import Filters, Query
from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.commands import fairorient
from tests.service import sqlite_only
from tests.serving import served
from tests.stores import assert_consistent, count, drain, take_pack, tiny
from tests.varied import EXACT

RELEASED = Path(__file__).with_name("released") / "format-1.zip"
PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)], name="path", metadata={"p": 1e-7, "k": [1]})
PAIR = Instance.from_edges([((0, 1), "bo", 3, 1), ((0, 1), "bo", Decimal("0.5"), 2), ("bo", "bo", 1)], name="pair")
EF = Question()


def answered(job):
    """As a worker would, with a certificate if one is asked for."""
    result = ask(Instance.from_content(job.content.encode()), job.question)
    outcome = Outcome.of(result)
    if not job.options.prove:
        return outcome
    if not has_claim(job.question.goal, result.findings):
        return outcome._replace(certification=Certification(shortfall="it has none"))
    certificate = prove(result)
    del certificate["name"]
    return outcome._replace(certification=Certification.of(certificate.to_json(), certificate.shortfall))


def fill(store):
    """Batch `b`, with goals of every kind and every way to end, and a job that is still queued."""
    for goal in ("charity", "exists", "count", "welfare", "subsidy", "always", "sweep"):
        asked = Question.of("ef", goal, values=[0, "1/3"] if goal == "sweep" else None)
        store.submit("b", [PATH, PAIR], [asked], Options(prove=True), priority=3)
    store.submit("b", [EXACT, *tiny(9)], questions_for(["ef", "efx"]), Options(60.0, 512.0, threads=2, seed=7))
    decomposition = Decomposition([["ann", "bo"], ["bo", "cy"]], [(0, 1)])
    store.submit("b", [PATH], [Question("efx", method="treewidth")], Options(decomposition=decomposition))
    drain(store, answered)
    store.submit("b", tiny(3, seed=1))
    pack = take_pack(store)
    store.database.write(
        findings.save, pack.lease, pack.jobs[0].id, Findings(), [findings.Point(0.5, 0, 9, None, None)]
    )
    store.database.write(drop, pack.lease)
    ends = [Outcome("timeout"), Outcome("failed", error="it \0 broke"), Outcome("cancelled")]
    drain(store, lambda job: ends.pop(0))
    store.submit("b", tiny(1, seed=2))


def everything(store, batch):
    """All that a user can see of a batch, but for ids, its name and that it is imported."""
    ids = [entry["id"] for entry in store.job_page(batch, 0, 1000)[0]]
    unnamed = {"id": None, "batch": None, "waiting": None, "imported": None}
    status = store.status(batch)
    return (
        [(store.job(job) | unnamed, store.bounds(job), store.instance(job).record()) for job in ids],
        [record | unnamed for record in store.select([batch], Query.of(edges=True))],
        list(store.select_certificates([batch], Filters.of())),
        len(store.select([batch], Query.of(meta={"p": 1e-7}))),
        [status[key] for key in ("priority", "total", "reused", "counts")],
    )


def exported(store, batch="b"):
    return b"".join(store.archive_blocks(batch))


def take_in(store, archive, batch=None, **limits):
    return store.import_archive(io.BytesIO(archive), "b.zip", batch, ReadOptions(**limits))


def rewritten(archive, change):
    """With true checksums. `change` gets the jobs, the certificates and the manifest."""
    with zipfile.ZipFile(io.BytesIO(archive)) as old:
        manifest = jsontext.loads(old.read("manifest.json"))
        members = {name: list(map(jsontext.loads, old.read(name).splitlines())) for name in manifest["members"]}
    change(members["jobs.jsonl"], members["certificates.jsonl"], manifest)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name, records in members.items():
            text = b"".join(jsontext.dumps(record) + b"\n" for record in records)
            manifest["members"][name] = {"bytes": len(text), "sha256": hashlib.sha256(text).hexdigest()}
            new.writestr(name, text)
        new.writestr("manifest.json", jsontext.dumps(manifest))
    return file.getvalue()


@pytest.fixture
def lab(tmp_path):
    """Somebody else's store."""
    with Store(sqlite_url(tmp_path / "lab.sqlite")) as other:
        yield other


def test_batch_travels_there_and_back_and_importing_twice_adds_nothing(lab, store, monkeypatch):
    monkeypatch.setattr(exporting, "_PORTION_SIZE", 300)
    monkeypatch.setattr(importing, "_PORTION_JOBS", 7)
    fill(lab)
    store.submit("other", [PATH, *tiny(2)])
    before = everything(lab, "b")
    imported = take_in(store, exported(lab))
    assert (imported["added"], imported["queued"], imported["certificates"]) == (len(before[0]), 1, len(before[2]))
    assert everything(store, "b") == before
    assert len(before[2]) >= 4 and all(map(check, before[2]))
    assert take_in(store, exported(lab))["added"] == take_in(lab, exported(store))["added"] == 0
    assert store.submit("b", [PATH, EXACT]).added == 0
    take_in(lab, exported(store), "back")
    assert everything(lab, "back") == before
    assert_consistent(store)
    assert_consistent(lab)


def test_manifest_says_how_the_results_came_about(lab):
    lab.submit("b", tiny(2), questions_for("efx"), Options(time_limit=60.0, seed=7))
    drain(lab)
    manifest = jsontext.loads(zipfile.ZipFile(io.BytesIO(exported(lab))).read("manifest.json"))
    [asked] = manifest["questions"]
    assert asked.items() >= {"question": "efx charity auto", "time_limit": 60, "seed": 7, "jobs": 2}.items()
    assert manifest["solved_by"] == [{"release": manifest["release"], "edition": manifest["edition"], "results": 2}]
    assert manifest["solvers"].keys() >= {"ortools", "python-sat", "z3-solver"}


def test_archive_of_the_first_format_is_still_read(lab):
    with open(RELEASED, "rb") as file:
        imported = take_in(lab, file.read())
    assert imported == {"name": "b", "jobs": 39, "added": 39, "queued": 1, "certificates": 8, "unproved": 15}
    assert_consistent(lab)


def test_bound_from_outside_is_reused_only_once_it_is_proved(lab, store):
    lab.submit("b", [PATH], [Question("efx")])
    drain(lab, lambda job: Outcome("solved", Findings(lower_bound=2, sides="--")))
    lab.submit("b", [PATH], [EF], Options(prove=True))
    lab.submit("b", [PATH], [Question("ef1"), Question("ef", "count"), Question("ef1", "welfare")])
    drain(lab, answered)
    assert take_in(store, exported(lab))["unproved"] == 3
    asked = [Question("efx"), EF, Question("ef1"), Question("ef", "count"), Question("ef1", "welfare")]
    store.submit("mine", [PATH], asked)
    statuses = [entry["status"] for entry in store.job_page("mine", 0, 9)[0]]
    assert statuses == ["queued", "solved", "solved", "queued", "queued"]
    drain(store)
    assert [record["charity"] for record in store.select([], Query.of(fairness="efx"))] == [2, 0]


def test_retry_of_an_imported_job_keeps_its_orientation_and_forgets_its_bound(lab, store):
    lab.submit("b", [PATH], [Question("efx")])
    drain(lab, lambda job: Outcome("timeout", Findings(lower_bound=1, sides="--")))
    take_in(store, exported(lab))
    assert store.job(1)["imported"] and not lab.job(1)["imported"]
    assert store.retry("b") == 1
    assert take_pack(store).jobs[0].findings == Findings(sides="--")


def result_of(jobs, goal, name="path"):
    return next(job["result"] for job in jobs if job["name"] == name and f" {goal} " in job["settings"]["question"])


def changed_result(goal, name="path", **changes):
    return lambda jobs, *_: result_of(jobs, goal, name).update(changes)


def changed_details(goal, name="path", **changes):
    return lambda jobs, *_: result_of(jobs, goal, name)["details"].update(changes)


def with_weaker_certificate(jobs, certificates, manifest):
    certificates[0] = {key: certificates[0][key] for key in ("edges", "fairness", "orientation")} | {"lower_bound": 0}


def with_certificates_swapped(jobs, certificates, manifest):
    certificates[0], certificates[1] = certificates[1], certificates[0]


FORGERIES = {
    r"line 1 \(path\): its orientation is not EF: bo envies": changed_result("charity", sides="uv", lower_bound=0),
    "orientation is malformed": changed_result("charity", sides="x-"),
    "its orientation is malformed": changed_result("charity", sides="-"),
    "it is malformed": changed_details("subsidy", payments=7),
    "bounds do not meet": changed_result("charity", lower_bound=1),
    "contradicts": changed_result("charity", lower_bound=3),
    "does not follow": changed_result("charity", exists=True),
    "Expected `int": changed_result("charity", stats={"n": "<b>"}),
    "Invalid enum": changed_result("charity", status="won"),
    "`value` is not the one": changed_details("welfare", "pair", value=99, bound=99),
    "not an amount": changed_details("count", value=Decimal("1e999999999")),
    "line 9 .*`value` is not": changed_details("subsidy", value=0, bound=0),
    "envies": changed_details("subsidy", payments=[], value=0, bound=0),
    "another graph": changed_details("always", counterexample=[["ann", "cy", 1, 1]]),
    "does not allow": changed_details("sweep", counterexample=[["ann", "bo", 5, 5], ["bo", "cy", 0, 0]]),
    "certificate is refused": lambda jobs, certificates, _: certificates[0].pop("closed"),
    "proves a bound of 0": with_weaker_certificate,
    "another instance or notion": with_certificates_swapped,
    "has no certificate": changed_result("charity", has_certificate=False),
    "certificate is missing": lambda jobs, certificates, _: certificates.pop(),
    "belongs to no job": lambda jobs, certificates, _: certificates.append({}),
    "its manifest says": lambda jobs, *_: jobs.pop(),
    "is not a number": lambda jobs, *_: jobs[-1].update(instance={"edges": [[1, 2, "x", 1]]}),
    "nested more than 64": lambda jobs, *_: jobs[-1].update(metadata={"k": jsontext.loads("[" * 70 + "]" * 70)}),
    "fairness": lambda jobs, *_: jobs[-1]["settings"].update(question="nice charity auto"),
    "threads": lambda jobs, *_: jobs[-1]["settings"].update(threads=2**40),
    "upgrade fairorient": lambda *parts: parts[2].update(format_version=2),
    "cannot name a batch": lambda *parts: parts[2]["batch"].update(name="\0"),
}


@sqlite_only
def test_forged_archive_is_refused_with_its_cause_and_changes_nothing(lab, store):
    fill(lab)
    archive = exported(lab)
    for cause, change in FORGERIES.items():
        with pytest.raises(InputError, match=f"^b.zip: .*{cause}.*Nothing was imported"):
            take_in(store, rewritten(archive, change))
    assert count(store, "batches") == count(store, "instances") == 0
    assert take_in(store, rewritten(archive, lambda *_: None))["added"]


MARKET = Instance.from_matrix([[4, 1, 1], [2, 2, 1], [3, 1, 2]])
#: A question about it, and findings that are true.
ASSIGNMENTS = [
    (Question.of("ef1", "egalitarian"), Findings(0, "0 1 2", {"value": 2})),
    (Question.of("ef1", "nash"), Findings(0, "0 1 2", {"value": 16, "positive": 3})),
    (Question.of("ef+ef1", "ratio"), Findings(0, "0 1 2", {"value": Fraction(2, 3)})),
    (Question.of("prop1", "welfare"), Findings(0, "0 1 2", {"value": 8})),
    (Question.of("efx", "third-party", fixed={0: MARKET.agents[0]}), Findings(0, "0 1 2", {"value": 0})),
]


@pytest.mark.parametrize(("question", "true"), ASSIGNMENTS, ids=lambda each: getattr(each, "goal", ""))
def test_value_of_an_assignment_is_computed_anew(question, true):
    verify_findings(MARKET, question, "timeout", true)
    forged = [true._replace(details={**true.details, "value": 1}), true._replace(sides=None)]
    forged += [true._replace(sides=sides) for sides in ("0 0 0", "0 1", "0 1 -1", "0 1 3", "uvu", "0 1 -")]
    for each in forged:
        with pytest.raises(InputError):
            verify_findings(MARKET, question, "timeout", each)


def test_fixed_goods_and_third_parties_are_judged_as_asked():
    given = Findings(sides=PATH.sides(["cy", "bo"], anyone=True))
    verify_findings(PATH, Question.of("ef1", "exists", owners="anyone"), "solved", given)
    for question in (Question.of("ef1", "exists"), Question.of("ef1", "exists", owners="anyone", fixed={0: "bo"})):
        with pytest.raises(InputError, match=r"cannot go to|is fixed to"):
            verify_findings(PATH, question, "solved", given)
    certificate = dict(prove(ask(PATH, EF)))
    with pytest.raises(InputError, match="another"):
        verify_certificate(PATH, Question.of(owners="anyone"), Findings(2, "--"), certificate, is_whole=True)


@sqlite_only
def test_damaged_or_oversized_archive_is_refused_or_loses_nothing(lab, store):
    lab.submit("b", [PATH, *tiny(3)], options=Options(prove=True))
    drain(lab, answered)
    archive = exported(lab)
    limits = {"max_unpacked_bytes": "--max-unpacked", "max_line_length": "longer than 9", "max_edges": "--max-edges"}
    for limit, cause in limits.items():
        with pytest.raises(InputError, match=cause):
            take_in(store, archive, **{limit: 9})
    for length in range(0, len(archive), 37):
        with pytest.raises(InputError):
            take_in(store, archive[:length])
    assert count(store, "batches") == 0
    rng = random.Random(0)
    whole = everything(lab, "b")
    for place in range(0, len(archive), 7):
        damaged = bytearray(archive)
        damaged[place] ^= 1 << rng.randrange(8)
        try:
            take_in(store, damaged)
        except InputError:
            assert count(store, "batches") == 0
        else:
            assert everything(store, "b") == whole
            store.delete("b")


def test_import_that_is_stopped_is_finished_by_the_same_again(lab, store, monkeypatch):
    def stop():
        raise KeyboardInterrupt

    lab.submit("b", tiny(10))
    drain(lab)
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(importing, "_PORTION_JOBS", 4)
        patched.setattr(store.database, "make_way", stop)
        take_in(store, exported(lab))
    assert take_in(store, exported(lab))["added"] == 6
    assert everything(store, "b") == everything(lab, "b")


def test_export_of_a_batch_that_is_deleted_meanwhile_breaks_off(lab, monkeypatch):
    monkeypatch.setattr(exporting, "_PORTION_JOBS", 2)
    lab.submit("b", tiny(5))
    blocks = lab.archive_blocks("b")
    next(blocks)
    lab.delete("b")
    with pytest.raises(Conflict, match="deleted"):
        list(blocks)


@sqlite_only
def test_commands_work_on_a_store_and_over_http(lab, database_url, tmp_path, monkeypatch):
    lab.submit("a/b", tiny(40))
    drain(lab)
    file = tmp_path / "b.zip"
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", lab.url)
    assert "no batch" in fairorient("export", "--batch", "c", "-o", file).err and not file.exists()
    assert fairorient("export", "--batch", "a/b", "-o", file).status == 0
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", sqlite_url(tmp_path / "new" / "store.sqlite"))
    assert fairorient("import", file, "--max-unpacked", "0.001").status == 2 and not (tmp_path / "new").exists()
    assert "Batch a/b: 40 jobs added" in fairorient("import", file).out
    with served(database_url, tmp_path, max_body=50_000) as http, Client(http.url) as client:
        monkeypatch.setenv("FAIRORIENT_URL", http.url)
        assert fairorient("import", file, "--batch", "sent", "--json").records[0]["added"] == 40
        assert fairorient("export", "--batch", "sent", "-o", file).status == 0
        assert client.import_batch(file)["added"] == 0
        client.export_batch("sent", file)
        take_in(lab, file.read_bytes())
        assert everything(lab, "sent") == everything(lab, "a/b")
        assert http.post("/v1/import", content=b"PK").status_code == 422
        assert http.get("/v1/batches/c/export").status_code == 404
        file.write_bytes(bytes(5_000_000))
        with pytest.raises(InputError, match="FAIRORIENT_MAX_BODY"):
            client.import_batch(file)
