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


def test_good_that_three_agents_want_is_refused():
    valuations = {agent: {"cake": 1} for agent in ("ann", "bo", "cy")}
    assert 'good "cake" is wanted by 3 agents ("ann", "bo", "cy")' in reading(json.dumps(valuations)).error
    with pytest.raises(InputError, match="cake"):
        Instance.from_valuations(valuations)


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
