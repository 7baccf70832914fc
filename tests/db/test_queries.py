import functools
import operator
import random
from decimal import Decimal

import pytest

from fairorient import InputError, Instance
from fairorient_db.errors import Conflict, NotFound
from fairorient_db.results import selection
from fairorient_db.results.queries import Grouping, Query
from fairorient_db.results.selection import Selection
from fairorient_db.results.summaries import summarise
from tests.stores import tiny
from tests.varied import EXACT, HOSTILE, fill, fill_exact


def ask(store, batches=("b",), **query):
    return list(Selection(store.database, batches, Query.of(**query)))


def value(record, field):
    if field.startswith("meta."):
        return functools.reduce(lambda inner, key: (inner or {}).get(key), field.split(".")[1:], record["metadata"])
    return record["stats"].get(field) if field in ("n", "m", "width") else record[field]


def within(field, compare, bound):
    return lambda record: value(record, field) is not None and compare(value(record, field), bound)


FILTERS = [
    ({"status": "failed"}, within("status", operator.eq, "failed")),
    ({"status": "solved,TIMEOUT,memout"}, within("status", operator.ne, "failed")),
    ({"fairness": "efx"}, within("fairness", operator.eq, "efx")),
    ({"fairness": "efx", "exists": "no"}, lambda record: record["fairness"] == "efx" and record["exists"] is False),
    ({"fairness": "efx", "min_charity": 1}, lambda record: record["fairness"] == "efx" and record["charity"]),
    ({"goal": "charity"}, lambda record: True),
    ({"exists": False}, within("exists", operator.is_, False)),
    ({"exists": "yes"}, within("exists", operator.is_, True)),
    ({"exists": "unknown"}, lambda record: record["exists"] is None),
    ({"charity": 0}, within("charity", operator.eq, 0)),
    ({"min_charity": 1, "max_charity": 3}, lambda record: record["charity"] in (1, 2, 3)),
    ({"min_charity": 10, "max_charity": None}, within("charity", operator.ge, 10)),
    ({"method": ["sat", "binary"]}, lambda record: record["method"] in ("sat", "binary")),
    ({"max_n": 6}, within("n", operator.le, 6)),
    ({"min_m": 9, "max_m": 9}, within("m", operator.eq, 9)),
    ({"min_width": 3}, within("width", operator.ge, 3)),
    ({"min_seconds": 0.5}, within("seconds", operator.ge, 0.5)),
    ({"name": "tiny7"}, within("name", operator.eq, "tiny7")),
    ({"meta": {"family": "tree"}}, within("meta.family", operator.eq, "tree")),
    ({"meta": "k=7"}, within("meta.k", operator.eq, 7)),
    ({"meta": ["k >= 5", "k<30"]}, lambda record: 5 <= record["metadata"]["k"] < 30),
    ({"meta": "mixed=1"}, lambda record: record["metadata"]["mixed"] in (1, "1")),
    ({"meta": "mixed!=x"}, within("meta.mixed", operator.ne, "x")),
    ({"meta": f"mixed={2**70}"}, within("meta.mixed", operator.eq, 2**70)),
    ({"meta": {"deep.even": True}}, within("meta.deep.even", operator.is_, True)),
]
SORTS = ["id", "charity", "n", "m", "width", "seconds", "exists", "method", "name", "batch", "meta.k", "meta.deep.even"]


def expected(records, tests, sort):
    found = [record for record in records if all(test(record) for test in tests)]
    found.sort(key=lambda record: record["id"], reverse=bool(sort) and sort[-1][0] == "-")
    for key in reversed(sort):
        of = functools.partial(value, field=key.removeprefix("-"))
        known = sorted((record for record in found if of(record) is not None), key=of, reverse=key[0] == "-")
        found = known + [record for record in found if of(record) is None]
    return [record["id"] for record in found]


def test_filters_sorting_and_pages_agree_with_plain_python(store):
    fill(store, "a", 20, seed=1)
    fill(store)
    everything, rng = ask(store, ()), random.Random(0)
    for turn in range(4 * len(FILTERS)):
        chosen = [FILTERS[turn % len(FILTERS)], *rng.sample(FILTERS, turn // len(FILTERS) % 2)]
        chosen = chosen[:1] if chosen[0][0].keys() & chosen[-1][0].keys() else chosen
        filters = {name: given for flags, _ in chosen for name, given in flags.items()}
        sort = [rng.choice(["", "-"]) + key for key in rng.sample(SORTS, rng.choice([0, 0, 1, 1, 2]))]
        batches = rng.choice([["b"], ["b"], ["b"], ["a", "b"]])
        ids = expected([each for each in everything if each["batch"] in batches], [test for _, test in chosen], sort)
        assert [record["id"] for record in ask(store, batches, **filters, sort=sort)] == ids, (filters, sort)
        for start in {0, len(ids) // 2, max(0, len(ids) - 4)}:
            limit, after = rng.choice([1, 7, 500]), ids[start - 1] if start else None
            page = ask(store, batches, **filters, sort=sort, limit=limit, after=after)
            assert [record["id"] for record in page] == ids[start : start + limit], (filters, sort, limit, after)


def test_a_record_is_the_result_of_its_job_with_names_and_values_as_given(store):
    fill_exact(store)
    [record] = ask(store, ["exact"], edges=True, name=HOSTILE, meta={"p": Decimal("0.3")})
    job = store.job(record["id"])
    assert {key: job[key] for key in record.keys() - {"edges", "isolated"}}.items() <= record.items()
    assert record["orientation"] == [7, HOSTILE, None]
    assert record["metadata"] == EXACT.metadata
    assert Instance.from_dict(record).content() == EXACT.content()
    assert "orientation" not in ask(store, ["exact"], orientation=False)[0]


def test_summaries_count_each_group(store):
    fill(store)
    records = ask(store, fairness="ef")
    for by in (["n", "exists"], ["meta.mixed"], ["batch", "meta.deep.even", "width"], []):
        rows = store.database.read(summarise, ["b"], Grouping.of(by=by, fairness="ef"))
        assert sum(row["jobs"] for row in rows) == len(records)
        for row in rows:
            group = [record for record in records if all(value(record, field) == row[field] for field in by)]
            minima = [record["charity"] for record in group if record["status"] == "solved"]
            assert (row["jobs"], row["solved"]) == (len(group), len(minima))
            assert row["no"] == sum(record["exists"] is False for record in group)
            assert row["max_charity"] == max(minima, default=None)
            assert row["mean_charity"] == (pytest.approx(sum(minima) / len(minima)) if minima else None)


def test_reading_fails_if_results_go_away_midway(store, monkeypatch):
    monkeypatch.setattr(selection, "_PORTION_SIZE", 100)
    fill(store, count=30)
    records = iter(Selection(store.database, ["b"], Query.of()))
    next(records)
    assert len(ask(store)) == 60
    store.delete("b")
    with pytest.raises(Conflict, match="retried or deleted"):
        list(records)


def test_queued_jobs_are_no_results(store):
    instances = list(tiny(3))
    instances[0].metadata = {"k": 1}
    store.submit("b", instances)
    assert ask(store) == ask(store, meta="k=1", limit=5) == []
    with pytest.raises(NotFound):
        ask(store, ["other"])


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"status": "good"}, "status 'good'"),
        ({"sort": "n; DROP TABLE jobs"}, "choose from"),
        ({"meta": "k<tree"}, "needs a number"),
        ({"meta": "k"}, "KEY=VALUE"),
        ({"min_n": 10**30}, "min_n"),
        ({"min_seconds": float("nan")}, "min_seconds"),
        ({"method": "a\0"}, "method"),
        ({"chraity": 1}, "'chraity' is not a known parameter"),
    ],
)
def test_a_wrong_query_names_its_cause(query, cause):
    with pytest.raises(InputError, match=cause):
        Query.of(**query)
