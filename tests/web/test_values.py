"""Amounts keep every digit, and every goal its keys, from the store to each way out."""

import csv
import io
import random
from decimal import Decimal
from fractions import Fraction

import pyarrow.parquet
import pytest

from fairorient import Decomposition, InputError, Instance, jsontext, solve
from fairorient.integers import LongInteger
from fairorient.model.goals import GOALS
from fairorient_api import Client
from fairorient_api.cli.summary import table_of
from fairorient_db.results.amounts import parse_amount
from fairorient_db.results.queries import Record
from tests.commands import fairorient
from tests.service import sqlite_only
from tests.serving import lines
from tests.stores import drain, take_pack
from tests.varied import AMOUNTS, DETAILS, fill_goals, fill_values


@pytest.fixture
def client(http):
    with Client(http.url) as opened:
        yield opened


def values_of(records):
    return [record["value"] for record in records]


def test_filters_order_and_pages_are_exact(http, client):
    fill_values(http.store)
    ascending = sorted(AMOUNTS, key=Fraction)
    assert values_of(client.results("values", sort="value")) == [*ascending, None]
    for sort, expected in (("value", ascending), ("-value", ascending[::-1])):
        found, after = [], None
        while page := list(client.results("values", sort=sort, limit=2, after=after)):
            found += page
            after = page[-1]["id"]
        assert values_of(found) == [*expected, None]
    rng = random.Random(0)
    for place, amount in enumerate(ascending):
        limit = rng.choice([None, 100])
        assert values_of(client.results("values", value=amount, limit=limit)) == [amount]
        assert values_of(client.results("values", min_value=amount, sort="value", limit=limit)) == ascending[place:]
        assert len(list(client.results("values", min_value=-1, max_value=amount, limit=limit))) == place
    assert values_of(client.results("values", value=0.1)) == [Decimal("0.1")]


def test_summary_is_exact(http, client):
    fill_values(http.store)
    [group] = client.summary("values")
    total = sum(map(Fraction, AMOUNTS))
    assert (group["min_value"], group["max_value"]) == (min(AMOUNTS, key=Fraction), max(AMOUNTS, key=Fraction))
    assert abs(Fraction(group["mean_value"]) - total / len(AMOUNTS)) < Fraction(1, 10**14)
    assert group["total_value"] == total
    [small] = client.summary("values", min_value=0, max_value=1)
    assert small["total_value"] == sum(Fraction(each) for each in AMOUNTS if 0 <= each <= 1)
    by_value = client.summary("values", by="value")
    assert by_value == http.store.summary(["values"], by="value")
    assert [(each["value"], each["max_value"]) for each in by_value[:-1]] == [
        (a, a) for a in sorted(AMOUNTS, key=Fraction)
    ]


@sqlite_only
def test_no_format_loses_a_digit(http, client, tmp_path):
    fill_values(http.store)
    for ending in ("csv", "parquet"):
        client.export("values", tmp_path / f"values.{ending}", limit=len(AMOUNTS))
    with (tmp_path / "values.csv").open(encoding="utf-8-sig") as file:
        assert list(map(parse_amount, values_of(csv.DictReader(file)))) == AMOUNTS
    table = pyarrow.parquet.read_table(tmp_path / "values.parquet")
    assert list(map(parse_amount, table["value"].to_pylist())) == AMOUNTS
    assert table["value_float"][AMOUNTS.index(Fraction(1, 3))].as_py() == 1 / 3
    assert list(client.dataframe("values")["value"]) == [*AMOUNTS, None]
    sent = values_of(lines(http.get("/v1/batches/values/results")))[:-1]
    assert list(map(Fraction, sent)) == list(map(Fraction, AMOUNTS))
    assert [client.job(job + 1)["value"] for job in range(len(AMOUNTS))] == AMOUNTS


@sqlite_only
def test_command_line_keeps_the_digits(http, monkeypatch, tmp_path):
    fill_values(http.store)
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", http.store.url)
    largest = str(LongInteger(max(AMOUNTS, key=Fraction)))
    assert largest in fairorient("results", "--min-value", "1e900").out
    assert largest in fairorient("results", "--summary").out
    closing = table_of(http.store, "values")
    assert "least value" in closing[0]
    assert closing[1].replace(",", "").endswith(largest)
    fairorient("results", "--by", "value", "-o", tmp_path / "summary.parquet")
    assert largest in pyarrow.parquet.read_table(tmp_path / "summary.parquet")["max_value"].to_pylist()


def test_every_key_of_every_goal_is_exported_and_documented(http, client):
    fill_goals(http.store)
    exported = csv.DictReader(io.StringIO(http.get("/v1/batches/goals/results?format=csv").text))
    for record, row in zip(client.results("goals"), exported, strict=True):
        job = client.job(record["id"])
        for key in GOALS[record["goal"]].keys:
            assert record[key] == job[key] == DETAILS[key]
            assert row[key] in (jsontext.dumps(DETAILS[key]).decode(), str(DETAILS[key]))
            assert key in Record.__annotations__
    ranging = [goal.name for goal in GOALS.values() if goal.takes_values]
    assert [record["goal"] for record in client.results("goals", always=False)] == ranging
    assert list(client.results("goals", always="yes")) == list(client.results("goals", always="unknown")) == []
    assert [record["values"] for record in client.results("goals", goal="sweep")] == [[0, Fraction(1, 3)]]
    assert {each["no"] for each in client.summary("goals", goal="always,sweep", by="goal")} == {1}
    assert [each["always"] for each in client.summary("goals", by="always", goal="always,sweep")] == [False, False]
    assert "value" not in client.dataframe("goals", goal="charity")


@sqlite_only
def test_notions_and_goals_come_from_the_tables(http, client):
    paths = http.get("/openapi.json").json()["paths"]
    for route in (paths["/v1/batches"]["post"], paths["/v1/results"]["get"]):
        schemas = {parameter["name"]: parameter["schema"] for parameter in route["parameters"]}
        assert "efx" in schemas["fairness"]["items"]["examples"] and "enum" not in schemas["fairness"]["items"]
        assert schemas["goal"].get("items", schemas["goal"])["enum"] == list(GOALS)
    for wrong in ({"fairness": "ef2"}, {"goal": "profit"}, {"value": "much"}, {"value": "1/0"}, {"max_value": "nan"}):
        assert http.get("/v1/results", params=wrong).status_code == 422
        with pytest.raises(InputError, match=next(iter(wrong))):
            client.results(**wrong)


@sqlite_only
def test_question_and_options_reach_the_job(http, client):
    path = {"edges": [[1, 2, -1, 2], [2, 3, 1, 1]]}
    with pytest.raises(InputError, match="signed"):
        client.submit("b", path)
    assert "signed" in http.post("/v1/batches", content=jsontext.dumps(path)).text
    decomposition = Decomposition([[1, 2], [2, 3]], [(0, 1)])
    asked = {"goal": "sweep", "values": [-1, Fraction(1, 3), 0.5], "symmetric": True, "signed": True}
    options = {"threads": 2, "seed": 7, "fresh": True}
    receipt = client.submit("b", [path, {"edges": [[1, 3]]}], **asked, **options, decomposition=decomposition)
    assert [position for position, _ in receipt.rejected] == [1]
    [job] = take_pack(http.store).jobs
    assert job.question.key == "ef sweep auto values=-1,1/3,0.5 symmetric"
    assert options.items() <= job.options._asdict().items()
    assert job.options.decomposition.bags == decomposition.bags
    assert client.submit("c", Instance.from_dict(path, signed=True)).new == [0]
    assert http.post("/v1/batches?decomposition=true", content=jsontext.dumps(path)).status_code == 422


@sqlite_only
@pytest.mark.parametrize("goal", GOALS.values(), ids=GOALS)
def test_client_gets_what_the_library_answers(http, client, goal):
    instance = Instance.from_edges([("ann", "bo", "1/3", 2), ("bo", "cy", Decimal("0.5"), 1)], name="path")
    values = [0, 1] if goal.needs_values else None
    client.submit("b", instance, goal=goal.name, values=values)
    drain(http.store)
    [record] = client.results("b")
    expected = solve(instance, goal=goal.name, values=values).to_dict(exact=True)
    assert expected["status"] == "solved"
    for key in ("status", "exists", "orientation", *goal.keys):
        assert jsontext.dumps(record[key]) == jsontext.dumps(expected[key]), key
    assert http.get("/jobs/1").status_code == http.get("/batches/b?by=value").status_code == 200
