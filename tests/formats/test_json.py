import json
from decimal import Decimal

import networkx as nx
import pytest

import fairorient
from fairorient import InputError, Instance, Result
from fairorient.formats.json import files
from tests.files import reading

GOOD = '{"edges": [["a", 2, 0.1], [2, 3]], "tag": {"x": 1}}\n'
EDGES = (("a", 2, Decimal("0.1"), Decimal("0.1")), (2, 3, 1, 1))


@pytest.mark.parametrize("name", ["batch.jsonl", "batch"])
@pytest.mark.parametrize("at", [0, 1, 2])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (b"not json", "not valid JSON"),
        (b'{"edges": [[1, 2,', "not valid JSON"),
        (b'{"edges": [[1, 2, -1]]}', "negative"),
        (b'{"edges": [[1, 2, NaN]]}', "finite"),
        (b'{"edges": [[1, 2, 1e99999999999999999999]]}', "digits"),
        (b'{"name": "x"}', '"edges"'),
        (b"[1, 2]", '"edges"'),
        (b'{"edges": [["\xc0\xed\xff\xc0", 1]]}', "--encoding"),
        (b'{"edges": [], "deep": ' + b"[" * 70 + b"]" * 70 + b"}", "nested"),
        (b'{"edges": ' + b"[" * 20_000 + b"}", "nested"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_line_is_reported_while_good_lines_go_on(bad, cause, at, name):
    lines = [GOOD.encode()] * 2
    lines.insert(at, bad + b"\n")
    read = reading(b"".join(lines), name)
    assert [instance.edges for instance in read.instances] == [EDGES] * 2
    (error,) = read.errors
    assert (error.source, error.line) == (name, at + 1)
    assert cause in error.cause


@pytest.mark.parametrize(
    ("text", "name", "names"),
    [
        (GOOD, "a.json", ["a"]),
        (GOOD + "\n// more\n" + GOOD, "a.jsonl", ["a:1", "a:4"]),
        (GOOD + GOOD, "a.json", ["a:1", "a:2"]),
        (f"[\n{GOOD},\n{GOOD}]", "a.jsonl", ["a:1", "a:2"]),
        (json.dumps(json.loads(GOOD), indent=2) * 2, "stdin", ["stdin:1", "stdin:2"]),
        (("\ufeff" + GOOD) * 2, "a.jsonl", ["a:1", "a:2"]),
    ],
)
def test_records_come_as_lines_lists_or_documents(text, name, names):
    read = reading(text, name)
    assert read.names == names
    assert all(each.edges == EDGES and each.metadata == {"tag": {"x": 1}} for each in read.instances)


def test_error_in_a_document_has_the_line_of_its_edge():
    read = reading('[{"edges": [[1, 2]]},\n {"edges": [\n  [1, 2, 3],\n  [2, 3, -3]\n]}]', "a.json")
    assert (read.names, [error.line for error in read.errors]) == (["a:1"], [4])


def test_repeated_key_in_a_document_is_refused():
    assert '"ann" twice' in reading('{"ann": {"x": 1}, "ann": {"y": 2}}', "v.json").error


VALUATIONS = {"ann": {"x": 3, "y": 0, "z": 1}, "bo": {"x": 1, "y": 2}, "cy": {"x": 0}}


@pytest.mark.parametrize("record", [VALUATIONS, {"valuations": VALUATIONS}])
def test_valuations_become_edges(record):
    read = reading(json.dumps(record), "v.json")
    assert read.edges == [("ann", "bo", 3, 1), ("ann", "bo", 0, 2), ("ann", "ann", 1, 1)]
    assert (read.instance.n, read.instance.metadata["goods"]) == (3, ["x", "y", "z"])
    assert 'loop, which no other can get: "z"' in read.notes


def test_result_converts_to_an_allocation():
    result = fairorient.solve(Instance.from_valuations(VALUATIONS))
    assert result.to_allocation() == {"ann": ["x", "z"], "bo": ["y"], "cy": []}
    unnamed = Result(Instance.from_edges([(1, 2), (2, 3)]), "ef", "charity", "timeout", sides="-u")
    assert unnamed.to_allocation() == {1: [], 2: [1], 3: []}
    with pytest.raises(InputError, match="no orientation"):
        Result(unnamed.instance, "ef", "exists", "solved", 1).to_allocation()


def test_result_converts_to_arcs_towards_the_owners():
    instance = Instance.from_edges([("a", "b", 3, 1), ("a", "b", 2, 5), ("b", "c", 4, 6)], agents=["d"])
    graph = Result(instance, "ef", "charity", "timeout", sides="uv-").to_networkx()
    assert type(graph) is nx.MultiDiGraph
    assert set(graph) == set("abcd")
    assert graph.edges["b", "a", 0] == {"value_u": 1, "value_v": 3, "donated": False, "owner": "a"}
    assert graph.edges["a", "b", 1]["owner"] == "b"
    assert graph.edges["b", "c", 2] == {"value_u": 4, "value_v": 6, "donated": True}


def test_a_long_line_with_too_many_edges_is_rejected_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(files, "_COUNTED_FIRST", 0)
    lines = '{"edges": [[1, 2], [2, 3] ], "x": [[1], [2]]}\n{"edges": [[1, 2], [2, 3], [3, 4]], unparsable\n'
    found = reading(lines, format="jsonl", max_edges=2)
    assert [instance.m for instance in found.instances] == [2]
    assert ["limit of 2 edges" in str(error) for error in found.errors] == [True]


def test_result_is_read_as_its_counterexample():
    failing = {"name": "k4", "fairness": "efx", "goal": "always", "orientation": None, "counterexample": [[0, 1, 2, 0]]}
    results = [failing | {"counterexample": None}, failing, failing | {"edges": [[0, 1, 1, 1]]}]
    read = reading("".join(json.dumps(result) + "\n" for result in results))
    assert not read.errors
    assert [(each.name, each.edges) for each in read.instances] == [("k4", ((0, 1, 2, 0),))] * 2


def test_counterexample_with_chores_keeps_an_isolated_agent():
    result = {"goal": "sweep", "counterexample": [[0, 0, -1, -1]], "stats": {"n": 2}}
    assert reading(json.dumps(result), signed=True).instance.n == 2


def test_key_that_the_first_record_lacks_is_a_column():
    records = [{"agent": "ann", "house": 3, "boat": 1}, {"agent": "bo", "house": 1, "boat": 2, "hat": 5}]
    assert reading(json.dumps(records)).edges == [("ann", "bo", 3, 1), ("ann", "bo", 1, 2), ("bo", "bo", 5, 5)]


@pytest.mark.parametrize("count", [2, 150])
@pytest.mark.parametrize("as_lines", [False, True])
def test_records_of_any_width_keep_every_good(count, as_lines):
    records = [{"agent": agent} | {f"g{i}": i for i in range(1, count + 1)} for agent in ("ann", "bo")]
    text = "\n".join(map(json.dumps, records)) if as_lines else json.dumps(records)
    assert reading(text).edges == [("ann", "bo", i, i) for i in range(1, count + 1)]


def test_records_are_valuations_if_a_flag_says_so():
    records = '[{"name": "ann", "a": 3, "b": 1}, {"name": "bo", "a": 1, "b": 2}]'
    assert reading(records, agents_in="rows").edges == [("ann", "bo", 3, 1), ("ann", "bo", 1, 2)]


def test_records_with_keys_of_their_own_stay_within_the_limit():
    records = [{"agent": f"a{i}", f"g{i}": 1} for i in range(500)]
    assert "--max-unpacked" in reading(json.dumps(records), max_unpacked_bytes=2**20).error


@pytest.mark.parametrize(
    "record",
    [
        {"valuations": {"x": {"0": 5, "1": 3}, "y": {"1": 4, "2": 1}}},
        {"valuations": [[5, 3, 0], [0, 4, 1]]},
        {"x": [5, 3, 0], "y": [0, 4, 1]},
    ],
)
def test_agents_in_columns_holds_for_every_form_of_valuations(record):
    edges = reading(json.dumps(record), agents_in="columns").edges
    assert [(int(u), int(v), a, b) for u, v, a, b in edges] == [(0, 1, 5, 3), (1, 2, 4, 1)]


@pytest.mark.parametrize(("u", "v"), [("u", "v"), ("source", "target"), ("giver", "taker")])
def test_value_stays_with_its_end_when_flags_swap_the_ends(u, v):
    link = {u: "ann", v: "bo", f"value_{u}": 3, f"value_{v}": 1}
    for text in (json.dumps([link]), json.dumps({"links": [link]}), ",".join(link) + "\nann,bo,3,1\n"):
        assert reading(text, source_column=v, target_column=u).edges == [("bo", "ann", 1, 3)]
