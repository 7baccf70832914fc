"""Instances whose goods have any number of ends."""

import copy
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from fairorient import InputError, Instance, MethodError, drawing, solve, verify
from fairorient.model.goals import GOALS

GOODS = [[["ann", 2]], [["bo", 0.1], [7, "1/3"], [[1, 2], -(10**40)]]]
MARKET = Instance.from_dict({"name": "m", "hyperedges": GOODS, "isolated": ["dee", "bo"], "year": 1}, signed=True)
REFUSAL = "good 2 has 3 ends"


def test_names_and_values_are_kept_exactly():
    assert MARKET.hyperedges == ((("ann", 2),), (("bo", Decimal("0.1")), (7, Fraction(1, 3)), ((1, 2), -(10**40))))
    assert (MARKET.agents, MARKET.n, MARKET.m) == (["ann", "bo", 7, (1, 2), "dee"], 5, 2)
    assert (MARKET.metadata, repr(MARKET)) == ({"year": 1}, "<Instance 'm': 5 agents, 2 goods>")


@pytest.mark.parametrize(
    "again",
    [
        lambda instance: Instance.from_dict(json.loads(json.dumps(instance.to_dict())), signed=True),
        lambda instance: Instance.from_dict(instance.record(), signed=True),
        lambda instance: Instance.from_content(instance.content(), instance.name, instance.metadata),
        lambda instance: pickle.loads(pickle.dumps(instance)),
        copy.deepcopy,
    ],
)
def test_round_trip_gives_an_equal_instance(again):
    for instance in (MARKET, Instance.from_matrix([[1, 2], [3, 4], [5, 6]])):
        other = again(instance)
        assert (other, hash(other), other.content()) == (instance, hash(instance), instance.content())


def test_instances_differ_by_any_value_and_from_graphs():
    rows = ([[1], [2], [3]], [[1], [2], [4]], [[1], [2]])
    first, *others = map(Instance.from_matrix, rows)
    assert all(first != other and other != first and first.content() != other.content() for other in others)


@pytest.mark.parametrize(
    ("instance", "edges", "agents"),
    [
        (
            Instance.from_dict({"hyperedges": [[["a", 0.5], ["b", 1]], [["c", 2]]]}),
            [("a", "b", 0.5, 1), ("c", "c", 2)],
            [],
        ),
        (Instance.from_matrix(np.array([[1, 2], [3, 4]])), [(0, 1, 1, 3), (0, 1, 2, 4)], []),
        (Instance.from_matrix([[5]]), [(0, 0, 5)], []),
        (Instance.from_matrix([[], [], []]), [], [0, 1, 2]),
    ],
)
def test_instance_without_three_ends_is_a_graph(instance, edges, agents):
    graph = Instance.from_edges(edges, agents=agents)
    assert (instance, instance.content(), instance.to_dict()) == (graph, graph.content(), graph.to_dict())
    assert solve(instance, "efx").status == "solved"


def test_graph_has_hyperedges_too():
    assert Instance.from_edges([("a", "b", 3, 1), ("c", "c", 2, 9)]).hyperedges == ((("a", 3), ("b", 1)), (("c", 2),))


def test_hyperedges_beside_edges_are_metadata():
    instance = Instance.from_dict({"edges": [[0, 1]], "hyperedges": [[0, 1, 2]]})
    assert (instance.m, instance.metadata) == (1, {"hyperedges": [[0, 1, 2]]})


@pytest.mark.parametrize(
    ("good", "cause"),
    [
        ([], "it has no end"),
        ([["a", 1], ["a", 1]], "it lists agent 'a' twice"),
        (["a", "b", "c"], "'a' is not an end"),
        ([["a", 1, 2]], "is not an end"),
        ({"a": 1}, "is no list of ends"),
        ([["a", -1]], "--signed"),
        ([["a", None]], "a value is missing"),
        ([[None, 1]], "cannot name an agent"),
    ],
)
def test_bad_good_is_refused_with_its_position(good, cause):
    with pytest.raises(InputError, match=f"good 2: .*{cause}"):
        Instance.from_dict({"hyperedges": [[["a", 1]], good]})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[1, 2], [3]], "agent 1 has 1 values and agent 0 has 2"),
        ([1, 2], "the row of agent 0 must be a list"),
        ([{0: 5}], "must be a list"),
        (3, "a matrix must be a list"),
        (pd.DataFrame([[1]]), "from_valuations"),
    ],
)
def test_bad_matrix_is_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_matrix(rows)


def test_owner_must_be_an_end():
    assert verify(MARKET, ["ann", "dee"]).faults == ("good 2 cannot go to 'dee', who is not one of its ends",)
    assert verify(MARKET, ["ann"]).faults == ("1 owners are given for 2 goods",)
    assert verify(MARKET, {"ann": [0]}).charity == 1


@pytest.mark.parametrize("use", [lambda instance: instance.edges, lambda instance: instance.packed])
def test_whatever_needs_a_graph_names_the_good(use):
    with pytest.raises(InputError, match=REFUSAL):
        use(MARKET)


def test_notebook_shows_it_as_a_table():
    assert MARKET._repr_svg_() == drawing.svg(MARKET)


@pytest.mark.parametrize("method", ["binary", "heavy", "treewidth"])
def test_no_method_for_graphs_takes_it_for_one(method):
    for goal in GOALS.values():
        with pytest.raises((InputError, MethodError)):
            solve(MARKET, "ef", goal.name, method, values=[0, 1] if goal.takes_values else None, time_limit=0)
