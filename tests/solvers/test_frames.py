"""Containers that hold something else than they seem to."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from fairorient import InputError, Instance, solve, verify

PATH = nx.to_pandas_adjacency(nx.path_graph("abc"))
LONG = pd.DataFrame({"agent": [7, 8, 8, 9], "item": [1, 1, 2, 2], "value": [5, 3, 4, 1]})
WIDE = pd.DataFrame({"x": [5, 3, 0], "y": [0, 4, 1]}, index=[7, 8, 9])


@pytest.mark.parametrize(
    ("edges", "advice"),
    [
        (PATH.reset_index(drop=True), "from_pandas_adjacency"),
        (PATH.itertuples(), "from_pandas_adjacency"),
        (nx.to_pandas_adjacency(nx.path_graph(2)), "from_pandas_adjacency"),
        (nx.to_numpy_array(nx.path_graph(2)), "from_numpy_array"),
        (np.array([[1, 2, 0], [2, 0, 3], [0, 3, 0]]), "from_numpy_array"),
        (np.array([[0, 2, 0], [1, 0, 3], [0, 4, 0]]), "format='matrix'"),
        (nx.MultiGraph([(0, 1), (0, 1)]).edges(0, keys=True), "keys"),
        ([{"u": 1, "v": 2}, {"u": 2, "v": 3, "weight": 4}], "missing"),
    ],
)
def test_what_would_give_another_graph_is_refused(edges, advice):
    with pytest.raises(InputError, match=advice):
        Instance.from_edges(edges)


@pytest.mark.parametrize(
    "valuations",
    [
        LONG.set_index(["agent", "item"]),
        LONG.rename(columns={"agent": "i", "item": "g"}),
        LONG[["item", "agent", "value"]].rename(columns={"agent": "owner"}),
        LONG.pivot(index="item", columns="agent"),
        LONG.rename(columns={"item": "lot"}).pivot(index="lot", columns="agent", values="value"),
        WIDE.reset_index(names="Unnamed: 0"),
        WIDE.reset_index(names="name"),
        WIDE.reset_index(names="agent").reset_index(),
    ],
)
def test_labels_of_a_frame_are_no_goods(valuations):
    assert Instance.from_valuations(valuations).edges == ((7, 8, 5, 3), (8, 9, 4, 1))


def test_adjacency_frame_is_no_valuations_and_no_graph():
    with pytest.raises(InputError, match="adjacency"):
        Instance.from_valuations(PATH)
    with pytest.raises(InputError, match="no networkx graph"):
        Instance.from_networkx(PATH)


def test_every_form_of_a_result_is_verified():
    instance = Instance.from_edges([((0, 0), (0, 1), 2), ((0, 1), "b", 0.5), ((0, 0), (0, 1), 2)])
    result = solve(instance, "ef")
    for form in (result.to_networkx(), json.loads(json.dumps(result.to_dict()))):
        verdict = verify(instance, form, "ef")
        assert verdict
        assert verdict.charity == result.charity
    with pytest.raises(InputError, match="to_networkx"):
        verify(instance, nx.path_graph(3))
