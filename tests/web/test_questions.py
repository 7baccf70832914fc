"""The general questions through HTTP, the client, the store, queries and exports."""

import csv
import io
import json
import shlex
from fractions import Fraction

import pytest

from fairorient import InputError, Instance, verify
from fairorient.formats.options import READING_FLAGS, ReadOptions
from fairorient.model.findings import Findings
from fairorient_api import Client
from fairorient_db.options import questions_for
from fairorient_db.queue.outcomes import Outcome
from tests.commands import fairorient
from tests.questions import MARKET, TRIO, exhausted_job
from tests.service import sqlite_only
from tests.serving import body, lines
from tests.stores import assert_consistent, drain

CHORES = Instance.from_edges([("ann", "bo", -1)], name="chores", signed=True)


@pytest.fixture
def client(http):
    with Client(http.url) as opened:
        yield opened


@pytest.fixture
def mixed(http, client):
    """Jobs 1 and 2 are plain, 3 to 6 allocations, and 7 has nothing fair left."""
    client.submit("b", [MARKET, TRIO], goal="exists")
    client.submit("b", [MARKET, TRIO], goal=["third-party", "forced"], owners="anyone")
    client.submit("b", TRIO, fixed={0: "ann", 1: "ann"})
    drain(http.store, exhausted_job)


def test_each_instance_has_the_named_good_fixed_wherever_it_lists_it(http):
    turned = Instance.from_dict(MARKET.record() | {"name": "turned", "goods": ["sofa", "piano", "lamp"]})
    address = "/v1/batches?name=b&fairness=po+efx&goal=exists&goal=forced&fix=piano=bo"
    receipt = http.post(address, content=body([MARKET, TRIO, turned])).json()
    assert (receipt["new"], receipt["rejected"], receipt["added"]) == ([0, 2], [1], 4)
    assert receipt["errors"][0]["message"].startswith("trio: --fix piano=bo: none of the 4 goods")
    assert [job["question"] for job in http.get("/v1/batches/b/jobs").json()["jobs"]] == [
        f'efx+po {goal} auto fixed={{"{position}":"bo"}}' for position in (0, 1) for goal in ("exists", "forced")
    ]
    again = http.post('/v1/batches?name=b&fairness=efx+po&goal=exists&fixed={"0":"bo"}', content=body([MARKET]))
    assert again.json()["added"] == 0
    assert_consistent(http.store)


def test_large_submission_fixes_goods_in_its_readers(service):
    """Lines beyond the first 2,000 are stored in blocks."""
    names = [["piano", "sofa"], ["sofa", "piano"], ["harp", "sofa"]]
    instances = [Instance.from_edges([(0, 1, k), (1, 0)], metadata={"goods": names[k % 3]}) for k in range(2400)]
    command = service.call("submit", service.file(instances), "--batch", "b", "--fix", "piano=1", status=1)
    assert "1,600 new instances, 0 reused, 800 rejected" in command.out
    jobs = service.store.job_page("b", 0, 2000)[0]
    assert [job["question"].split()[-1] for job in jobs] == ['fixed={"0":1}', 'fixed={"1":1}'] * 800


@sqlite_only
def test_submission_refuses_what_makes_no_sense_of_an_instance(http, client):
    receipt = client.submit("b", [CHORES, TRIO], fairness=["ef", "2/3-efx"], goal="exists")
    assert (receipt.new, receipt.added) == ([1], 2)
    assert "for goods only" in str(receipt.rejected[0][1])
    refusals = [
        ({"fixed": {9: "ann"}}, "there are 4 goods"),
        ({"fixed": {0: "cy"}}, "not one of its ends"),
        ({"fairness": "mms"}, "ask for a goal such as exists"),
        ({"fairness": f"0.{'3' * 300}-efx"}, "shorter ratio"),
    ]
    for asked, cause in refusals:
        with pytest.raises(InputError, match=cause):
            client.submit("c", TRIO, **asked)
    assert [batch["name"] for batch in client.batches()] == ["b"]


def test_stored_results_have_their_owners_and_their_whole_question(http, client, mixed):
    records = list(client.results("b", edges=True))
    assert [record.get("owners") for record in records] == [None] * 2 + ["anyone"] * 4 + [None]
    for record in records:
        job, result = http.store.job_and_result(record["id"])
        assert result.question.key == job["question"] == client.job(record["id"])["question"]
        expected = json.loads(json.dumps(result.to_dict()))
        assert {key: record[key] for key in expected} == expected
        assert Instance.from_dict(record).content() == result.instance.content()
        assert result.orientation is None or verify(result.instance, result)
    assert (records[4]["orientation"][2], records[4]["value"]) == ("cy", 1)
    assert (records[6]["fixed"], records[6]["charity"], records[6]["exists"]) == ({"0": "ann", "1": "ann"}, None, False)
    said = [str(result) for _, result in http.store.answers("b", ("solved",), 9)]
    assert said[4] == "trio: fewest goods for third parties in an EF allocation 1"
    assert said[6] == "trio: with good 1 fixed to ann and good 2 to ann, no EF orientation, whatever is donated"
    assert len(client.summary("b")) == 4


def test_filters_take_ratios_conjunctions_and_owners(http, client):
    client.submit("b", TRIO, fairness=["mms+efx", "efx+mms", "2/3-efx"], goal="exists")
    client.submit("b", TRIO, fairness=["mms+efx", "efx+mms"], goal="ratio", owners="anyone")
    drain(http.store, lambda job: Outcome("failed", error="it broke"))

    def found(parameters):
        return [record["id"] for record in lines(http.get(f"/v1/batches/b/results?{parameters}"))]

    for limit in ("", "&limit=5"):
        assert found(f"fairness=efx+mms{limit}") == [1, 4]
        assert found(f"fairness=MMS%2Befx{limit}") == [1, 3]
        assert found(f"fairness=4/6-efx,ef{limit}") == [2]
    assert (found("owners=anyone"), found("owners=ends")) == ([3, 4], [1, 2])
    assert found("question=mms+efx+ratio+auto+owners=anyone") == [3]
    assert [record["id"] for record in client.results("b", fairness="mms+efx")] == [1, 3]
    assert "takes no ratio" in http.get("/v1/results?fairness=2/3-po").text


@sqlite_only
@pytest.mark.parametrize("per_edge", [False, True])
@pytest.mark.parametrize("ending", ["jsonl", "csv", "parquet"])
def test_export_is_verified_as_what_it_was_asked(client, mixed, tmp_path, ending, per_edge):
    path = tmp_path / f"export.{ending}"
    client.export("b", path, edges=not per_edge, per_edge=per_edge)
    instances = tmp_path / "instances.jsonl"
    instances.write_bytes(body([MARKET, TRIO]))
    given = [instances, path] if per_edge and ending == "jsonl" else [path]
    outcome = fairorient("verify", *given, "--json", "--strict")
    assert outcome.status == 0, outcome.err
    assert [verdict.get("owners") for verdict in outcome.records] == [None] + ["anyone"] * 4
    assert outcome.records[3]["third_parties"] == {"2": "cy"}


def test_tables_have_further_columns_only_where_a_result_needs_them(http, client, mixed):
    def rows(parameters):
        return list(csv.DictReader(io.StringIO(http.get(f"/v1/results?format=csv&{parameters}").text)))

    further = {"owners", "fixed", "hyperedges", "ends", "possible", "reading"}
    assert rows("edges=true&name=trio&goal=exists")[0].keys() & further == set()
    assert rows("edges=true")[0].keys() & further == {"owners", "fixed", "hyperedges", "possible"}
    assert json.loads(rows("per_edge=true")[1]["ends"]) == [["ann", 1], ["bo", "7/3"], ["cy", 1]]
    assert list(client.dataframe("b", edges=True)) == [name.lstrip("\ufeff") for name in rows("edges=true")[0]]
    assert client.dataframe("b", per_edge=True, name="market")["ends"][2] == [["bo", 1], ["cy", 5]]


@sqlite_only
def test_listing_names_the_question_and_the_goods(http, mixed, monkeypatch):
    monkeypatch.setenv("FAIRORIENT_URL", http.url)
    listed = fairorient("results", "--batch", "b", "--edges").out
    assert "owners" in listed.splitlines()[0]
    for words in ("lamp (bo: 1, cy: 5) to cy", "possible: piano to ann;", "with good 1 fixed to ann and good 2 to ann"):
        assert words in listed
    assert "piano" in fairorient("results", "--batch", "b", "--per-edge").out
    assert "good 1 fixed to ann" in fairorient("status", "7").out


@sqlite_only
def test_counterexample_of_a_table_comes_back_exact(http, client):
    goods = [[[agent, Fraction(1, 3)] for agent, _ in ends] for ends in MARKET.hyperedges]
    client.submit("b", MARKET, goal="always")
    drain(http.store, lambda job: Outcome("solved", Findings(details={"always": False, "counterexample": goods})))
    assert client.job(1)["counterexample"] == next(client.results("b"))["counterexample"] == goods


def test_two_readings_of_one_file_are_told_apart(http, client, tmp_path, monkeypatch):
    table = tmp_path / "village.csv"
    table.write_text("source,target,value\nann,bo,3\nbo,ann,2\n")
    http.post("/v1/batches?name=b&filename=village.csv", content=table.read_bytes())
    http.post("/v1/batches?name=b&filename=village.csv&unweighted=true", content=table.read_bytes())
    monkeypatch.setenv("FAIRORIENT_URL", http.url)
    fairorient("submit", table, "--batch", "b", "--repeats", "pair", "--header")
    drain(http.store)
    readings = [None, "--unweighted", "--header --repeats pair"]
    assert [record.get("reading") for record in client.results("b")] == readings
    assert [record["id"] for record in client.results("b", reading="--unweighted")] == [2]
    assert {group["reading"]: group["yes"] for group in client.summary("b", by="reading")}.keys() == set(readings)
    client.export_batch("b", tmp_path / "b.zip")
    client.import_batch(tmp_path / "b.zip", "copy")
    assert [record.get("reading") for record in client.results("copy")] == readings


def test_reading_flags_are_recorded_as_a_command_takes_them():
    options = ReadOptions(header=False, signed=True, value_columns=("a b", "c"), category_values=(3, Fraction(1, 3)))
    words = shlex.split(options.in_words())
    assert words[:5] == ["--no-header", "--value-column", "a b", "--value-column", "c"]
    assert words[5:] == [READING_FLAGS["category_values"].option, "3,1/3"]


def test_general_batch_travels_in_an_archive(client, mixed, tmp_path):
    client.export_batch("b", tmp_path / "b.zip")
    assert client.import_batch(tmp_path / "b.zip", "copy")["added"] == 7
    unnamed = {"id": 0, "batch": ""}
    assert [each | unnamed for each in client.results("copy")] == [each | unnamed for each in client.results("b")]


@sqlite_only
def test_worker_certifies_the_general_model_and_says_what_it_cannot(service):
    """A prover that took job 1 for an orientation of the goods as they are would refute it."""
    store = service.store
    pair = Instance.from_edges([("ann", "bo"), ("ann", "bo")])
    store.submit("b", [pair], questions_for("ef", "exists", fixed={0: "ann", 1: "ann"}))
    store.submit("b", [TRIO], questions_for("ef", "exists", owners="anyone"))
    store.submit("b", [MARKET], questions_for("ef", "exists"))
    drain(store, exhausted_job)
    store.submit("b", [MARKET], questions_for("ef1", "egalitarian"))
    store.submit("b", [MARKET], questions_for("ef1+po", "exists"))
    service.worker()
    service.wait_done()
    store.certify("b")
    assert service.wait_done() == {"solved": 5}
    assert [store.job(job)["certified"] for job in range(1, 6)] == [True] * 4 + [False]
    assert "notion po" in store.job(5)["uncertified"]
