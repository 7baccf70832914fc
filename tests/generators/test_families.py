from collections import Counter
from decimal import Decimal

import networkx as nx
import pytest
from networkx.algorithms.approximation import treewidth_min_degree

from fairorient import InputError, Instance, solve
from fairorient.generators import Values, random_instances, small_graphs, sweep


def graph_of(instance):
    graph = nx.MultiGraph(edge[:2] for edge in instance.edges)
    graph.add_nodes_from(instance.agents)
    return graph


def regular(degree):
    return lambda graph: {count for _, count in nx.Graph(graph).degree} == {degree}


SHAPES = [
    ("tree", {"n": 12}, 12, nx.is_tree),
    ("tree", {"n": 1}, 1, nx.is_tree),
    (
        "partial-k-tree",
        {"n": 12, "k": 3, "keep": 1},
        12,
        lambda g: (g.size(), treewidth_min_degree(nx.Graph(g))[0]) == (30, 3),
    ),
    ("partial-k-tree", {"n": 12, "k": 2, "keep": 0}, 12, nx.is_empty),
    ("grid", {"rows": 3, "columns": 4}, 12, lambda graph: nx.is_isomorphic(nx.Graph(graph), nx.grid_2d_graph(3, 4))),
    ("regular", {"n": 10, "degree": 3}, 10, regular(3)),
    ("regular", {"n": 30, "degree": 28}, 30, regular(28)),
    (
        "bipartite",
        {"left": 3, "right": 5, "m": 9},
        8,
        lambda graph: nx.is_bipartite(graph) and nx.Graph(graph).size() == 9,
    ),
    ("multigraph", {"n": 3, "m": 40}, 3, lambda graph: graph.size() == 40 and not nx.number_of_selfloops(graph)),
    ("multigraph", {"n": 3, "m": 40, "loops": True}, 3, nx.number_of_selfloops),
]


@pytest.mark.parametrize(("family", "shape", "n", "holds"), SHAPES)
def test_family_has_its_shape_and_parameters(family, shape, n, holds):
    for instance in random_instances(family, count=5, seed=7, **shape):
        assert instance.n == n
        assert holds(graph_of(instance))
        assert instance.metadata.items() >= {"generator": family, "seed": 7, **shape}.items()
        if "efx_exists" in instance.metadata:
            assert solve(instance, "efx", "exists").exists


def test_instance_depends_on_seed_and_index_alone():
    def drawn(**more):
        return [instance.to_dict() for instance in random_instances("regular", n=8, degree=3, **more)]

    assert drawn(count=5)[:3] == drawn(count=3)
    mixed = drawn(count=3) + drawn(count=3, seed=1)
    assert len({str(each["edges"]) for each in mixed}) == len({each["name"] for each in mixed}) == 6


def test_trees_are_uniform():
    trees = random_instances("tree", n=4, count=3200)
    counts = Counter(frozenset(frozenset(edge[:2]) for edge in tree.edges) for tree in trees)
    assert len(counts) == 16
    assert 150 < min(counts.values()) <= max(counts.values()) < 250


@pytest.mark.parametrize(
    ("values", "seen", "symmetric"),
    [
        (Values("binary"), {0, 1}, False),
        (Values("binary", symmetric=True), {0, 1}, True),
        (Values("uniform", 3, 5), {3, 4, 5}, False),
        (Values("symmetric", 3, 5), {3, 4, 5}, True),
        (Values("two-valued", 2, 7), {2, 7}, False),
        (Values("few-heavy", high=3, heavy=20), {1, 2, 3}, False),
    ],
)
def test_values_are_of_their_kind(values, seen, symmetric):
    (instance,) = random_instances("tree", n=200, values=values)
    assert {value for edge in instance.edges for value in edge[2:]} == seen
    assert all(edge[2] == edge[3] for edge in instance.edges) == symmetric
    if values.kind == "few-heavy":
        assert sum(max(edge[2:]) > 1 for edge in instance.edges) == 20


@pytest.mark.parametrize(
    ("family", "shape"),
    [
        ("regular", {"n": 5, "degree": 3}),
        ("tree", {"n": 0}),
        ("tree", {}),
        ("bipartite", {"left": 1, "right": 1, "m": 2}),
    ],
)
def test_impossible_shape_is_refused(family, shape):
    with pytest.raises(InputError):
        next(random_instances(family, **shape))


def test_small_graphs_have_the_known_counts():
    assert Counter(graph.n for graph in small_graphs(5, connected=True)) == {1: 1, 2: 1, 3: 2, 4: 6, 5: 21}


def test_sweep_gives_every_valuation_once():
    graph = Instance.from_edges([(1, 2), (2, 3), (3, 3)], agents=[4], name="g", metadata={"ef_exists": True})
    every = list(sweep(graph, [0, 0.5, Decimal("0.50"), 2]))
    assert len({each.edges for each in every}) == len({each.name for each in every}) == len(every) == 3**5
    assert every[0].n == 4
    assert "ef_exists" not in every[0].metadata
    assert len({each.edges for each in sweep(graph, [0, 1], symmetric=True)}) == 8


@pytest.mark.parametrize(("edges", "sample", "expected"), [(3, 5, 5), (3, 100, 64), (200, 5, 5)])
def test_sample_has_no_repeats_and_follows_its_seed(edges, sample, expected):
    path = Instance.from_edges([(i, i + 1) for i in range(edges)])
    first, again = ([each.edges for each in sweep(path, [0, 1], sample=sample)] for _ in range(2))
    assert first == again
    assert len(set(first)) == len(first) == expected


def test_sweep_knows_bipartite_graphs():
    for graph in small_graphs(5):
        assert next(sweep(graph, [1])).metadata["bipartite"] == nx.is_bipartite(graph_of(graph))
