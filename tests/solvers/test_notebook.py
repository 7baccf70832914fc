"""What a notebook hands to the library, and does with what comes back."""

import io
import json
import multiprocessing
import os
import pickle
import subprocess
import sys
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest

import fairorient
from fairorient import InputError, Instance, Result, notebook, solve, solve_many, verify
from tests.files import reading

EDGES = pd.DataFrame({"weight": [0.5, 2.0], "source": [1, 2], "target": [2.0, 3.0], "id": [7, 8]}, index=[10, 11])
WIDE = pd.DataFrame({"lamp": [5, 3, None], "rug": [0, 4, 1]}, index=["ann", "bo", "cy"])
LONG = pd.DataFrame({"item": ["lamp", "lamp", "rug", "rug"], "agent": ["ann", "bo", "bo", "cy"], "value": [5, 3, 4, 1]})
AWKWARD = Instance.from_edges(
    [((0, 0), (0, (1, "x")), 0.5, Fraction(1, 3)), ((0, 0), "b", Decimal("0." + "1" * 30), 10**30)],
    agents=[(9, 9)],
    name="odd",
    metadata={"p": Decimal("0.1")},
)


@pytest.mark.parametrize(
    "edges",
    [
        EDGES,
        EDGES.itertuples(),
        list(EDGES.itertuples(index=False)),
        EDGES.to_records(),
        EDGES.to_dict("records"),
        EDGES.set_index(["source", "target"]),
        pd.DataFrame([(1, 2, 0.5), (2, 3, 2)]),
        pd.DataFrame([(1, 2, 0.5), (2, 3, 2)]).itertuples(),
        pd.DataFrame({"giver": [1, 2], "taker": [2, 3], "km": [0.5, 2]}).itertuples(),
        pd.read_csv(io.StringIO(",source,target,km\n0,1,2,0.5\n1,2,3,2\n")).itertuples(),
        pd.read_csv(io.StringIO(",from,to,km\n0,1,2,0.5\n1,2,3,2\n")).itertuples(),
        pd.read_csv(io.StringIO(",giver,taker,km\n0,1,2,0.5\n1,2,3,2\n")),
        pd.DataFrame({"instance": 7, "u": [1, 2], "v": [2, 3], "km": [0.5, 2]}),
        map(namedtuple("Edge", "u v mine yours")._make, [(1, 2, 0.5, 0.5), (2, 3, 2, 2)]),
    ],
)
def test_frame_gives_its_edges_and_not_its_index(edges):
    assert Instance.from_edges(edges).edges == ((1, 2, Decimal("0.5"), Decimal("0.5")), (2, 3, 2, 2))


def test_graph_gives_its_edges_and_not_its_nodes():
    grid = nx.grid_2d_graph(2, 3)
    assert Instance.from_edges(grid) == Instance.from_networkx(grid)


@pytest.mark.parametrize(
    ("edges", "advice"),
    [
        (nx.grid_2d_graph(2, 2).nodes, "from_networkx"),
        (nx.grid_2d_graph(2, 2).adj, "from_networkx"),
        (nx.to_numpy_array(nx.complete_graph(3)), "adjacency"),
        (nx.to_pandas_adjacency(nx.path_graph("abc")), "adjacency"),
        (WIDE, "from_valuations"),
        (LONG, "from_valuations"),
        (pd.DataFrame({"p": [1], "u": [1], "v": [2], "q": [3]}), "select"),
        (pd.DataFrame({"name": ["a"], "friend": ["b"], "km": [2]}), "select"),
        (pd.DataFrame({"id": [1], "neighbor": [2], "weight": [3]}), "select"),
        (pd.DataFrame({"km": [5], "giver": [1], "taker": [2]}), "select"),
        (pd.DataFrame({"source": [1], "target": [2], "cost": [3], "capacity": [4]}), "select"),
        (pd.DataFrame({"source": [1], "target": [2], "lat": [3], "lon": [4]}).itertuples(index=False), "select"),
        (pd.read_csv(io.StringIO(",giver,taker\n0,1,2\n1,2,3\n")).itertuples(), "index"),
        (pd.DataFrame({"u": [1, 1], "v": [2, 2], "instance": [1, 2]}), "groupby"),
        (pd.DataFrame({"u": [1], "v": [2], "km": ["3 km"]}), "3 km"),
        (pd.DataFrame({"u": [1, 2], "v": [2, 3], "km": [pd.NA, 3]}), "edge 1"),
    ],
)
def test_what_is_no_list_of_edges_is_refused(edges, advice):
    with pytest.raises(InputError, match=advice):
        Instance.from_edges(edges)


@pytest.mark.parametrize(
    "valuations",
    [
        WIDE.fillna(0),
        WIDE.fillna(0).rename_axis("agent").reset_index(),
        WIDE.fillna(0).T.rename_axis("item"),
        dict(WIDE.fillna(0).iterrows()),
        LONG,
    ],
)
def test_frame_gives_valuations(valuations):
    instance = Instance.from_valuations(valuations)
    assert instance.edges == (("ann", "bo", 5, 3), ("bo", "cy", 4, 1))
    assert instance.metadata["goods"] == ["lamp", "rug"]


def test_instance_survives_json_files_pickle_and_the_store():
    text = json.dumps(AWKWARD.to_dict())
    copies = [
        Instance.from_dict(json.loads(text)),
        reading(text).instance,
        pickle.loads(pickle.dumps(AWKWARD)),
        Instance.from_content(AWKWARD.content(), AWKWARD.name, AWKWARD.metadata),
    ]
    assert set(copies) == {AWKWARD}
    assert Instance.from_edges(AWKWARD.edges[::-1], agents=[(9, 9)], name="odd", metadata=AWKWARD.metadata) != AWKWARD


def test_networkx_writes_a_result_with_its_exact_values():
    instance = Instance.from_edges([("a", "b", 0.5, Fraction(1, 3)), ("b", "c", 2, Decimal("0." + "1" * 30))])
    nx.write_graphml(Result(instance, "ef", "charity", "timeout", sides="vv").to_networkx(), file := io.BytesIO())
    assert reading(file.getvalue()).instance.edges == instance.edges


def test_networkx_writes_a_result_on_a_grid():
    graph = Result(Instance.from_edges([((0, 0), (0, 1))]), "efx", "charity", "timeout", sides="v").to_networkx()
    assert nx.parse_graphml("".join(nx.generate_graphml(graph))).edges["(0, 0)", "(0, 1)"]["owner"] == "(0, 1)"


def test_verify_takes_what_a_result_gives():
    result = solve(AWKWARD, "efx")
    rows = pd.DataFrame({"edge": [0, 1], "owner": result.orientation})[::-1]
    forms = [result, result.to_allocation(), rows, json.loads(json.dumps(result.orientation))]
    assert {verify(AWKWARD, form, "efx") for form in forms} == {verify(AWKWARD, result.orientation, "efx")}
    assert verify(Instance.from_edges([(1, 2), (1, 2)]), pd.Series([1, None])).charity == 1


def test_result_is_true_but_points_to_exists():
    with pytest.warns(UserWarning, match=r"\.exists"):
        assert solve(Instance.from_edges([(1, 2)]))


PATHS = [Instance.from_edges([(i, i + 1, 2) for i in range(m)], name=str(m), metadata={"k": m}) for m in range(1, 7)]


def test_many_instances_give_a_frame_in_their_order(capsys):
    frame = solve_many(iter(PATHS), ["ef", "efx"], workers=1)
    assert frame["charity"].tolist() == [solve(path, notion).charity for path in PATHS for notion in ("ef", "efx")]
    assert frame["meta.k"].tolist() == frame["m"].tolist()
    assert frame["result"][2].instance is PATHS[1]
    assert "12/12" in capsys.readouterr().err


def test_script_without_a_guard_solves_in_other_processes(tmp_path):
    (tmp_path / "script.py").write_text(
        "import fairorient\n"
        "paths = [fairorient.Instance.from_edges([(i, i + 1) for i in range(m)]) for m in range(1, 7)]\n"
        "print(fairorient.solve_many(paths * 5, workers=2)['charity'].tolist())\n"
    )
    run = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=True)
    assert json.loads(run.stdout) == [1, 2, 3, 4, 5, 6] * 5


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.thorough
def test_job_that_kills_its_process_costs_no_other_its_result():
    fatal = Instance.from_edges([(1, 2)], metadata={"x": Fatal()})
    statuses = solve_many([*PATHS, fatal, *PATHS], workers=2, progress=False)["status"].tolist()
    assert statuses == ["solved"] * 6 + ["failed"] + ["solved"] * 6


def test_failure_and_interrupt_keep_the_other_results(monkeypatch):
    def ask(instance, question, **settings):
        if instance.m == 2:
            raise fairorient.MethodError("not for this one")
        if instance.m == 4:
            raise KeyboardInterrupt
        return solve(instance)

    monkeypatch.setattr(notebook, "ask", ask)
    frame = solve_many(PATHS, workers=1, progress=False)
    assert frame["status"].tolist() == ["solved", "failed", "solved", "cancelled", "cancelled", "cancelled"]
    assert frame["error"][1] == "not for this one"


@pytest.mark.parametrize(
    "arguments", [{"instances": [[(1, 2)]]}, {"workers": 0}, {"fairness": "fair"}, {"time_limit": -1}]
)
def test_wrong_argument_is_refused_before_any_work(arguments):
    with pytest.raises(InputError):
        solve_many(**{"instances": PATHS} | arguments)


def test_any_exception_fails_only_its_own_row(monkeypatch):
    def ask(instance, question, **settings):
        if instance is PATHS[0]:
            raise MemoryError("no room")
        return Result(instance, "ef", "charity", "timeout")

    monkeypatch.setattr(notebook, "ask", ask)
    frame = solve_many(PATHS[:2], workers=1, progress=False)
    assert frame["status"].tolist() == ["failed", "timeout"]
    assert frame["error"][0] == "MemoryError: no room"


def charities(edge_lists):
    return fairorient.solve_many(map(Instance.from_edges, edge_lists), workers=2)["charity"].tolist()


def test_solve_many_works_inside_another_pool():
    edge_lists = [[("a", "b", 1)], [("a", "b", 1), ("a", "b", 1)]] * 2000
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(charities, [edge_lists]) == [1, 0] * 2000


@pytest.mark.parametrize(
    "error", [fairorient.LimitError("timeout", "too slow"), fairorient.InputError("no number", source="a.csv", line=3)]
)
def test_errors_survive_pickling(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
