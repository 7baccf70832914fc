"""All small graphs, each once, and the minimal ones among any."""

import itertools
import random
from collections import Counter

import networkx as nx
import pytest

from fairorient import InputError, Instance
from fairorient.engines.valuations import subgraphs
from fairorient.generators import MinimalGraphs, small_graphs
from fairorient.generators.graphs import canonical_graphs
from tests.valuations.graphs import multigraph


def shape(pairs, order):
    return Counter(tuple(sorted((order[u], order[v]))) for u, v, *_ in pairs)


@pytest.mark.parametrize(
    ("base", "connected", "counts"),
    [
        (2, False, [1, 2, 4, 11, 34, 156, 1044, 12346]),
        (2, True, [1, 1, 2, 6, 21, 112, 853, 11117]),
        (3, False, [1, 3, 10, 66, 792, 25506]),
    ],
)
def test_counts_are_the_known_ones(base, connected, counts):
    assert [sum(1 for _ in canonical_graphs(n, base, connected)) for n in range(1, len(counts) + 1)] == counts


@pytest.mark.parametrize("connected", [False, True])
def test_multigraphs_are_those_of_exhaustive_search(connected):
    def form(pairs):
        return min(tuple(sorted(shape(pairs, order).items())) for order in itertools.permutations(range(4)))

    expected = set()
    for counts in itertools.product(range(3), repeat=6):
        pairs = list(Counter(dict(zip(itertools.combinations(range(4), 2), counts, strict=True))).elements())
        if not connected or (len(nx.Graph(pairs)) == 4 and nx.is_connected(nx.Graph(pairs))):
            expected.add(form(pairs))
    graphs = list(small_graphs(4, min_n=4, connected=connected, multiplicity=2))
    assert sorted(form(graph.edges) for graph in graphs) == sorted(expected)
    assert {graph.n for graph in graphs} == {4} and len({graph.name for graph in graphs}) == len(graphs)


@pytest.mark.parametrize("n", [8, 10])
def test_graphs_beyond_the_atlas_have_their_graph6_code(n):
    for graph in itertools.islice(small_graphs(n, min_n=n), 0, 2000, 50):
        decoded = nx.from_graph6_bytes(graph.metadata["graph6"].encode())
        assert len(decoded) == graph.n == n
        assert sorted(decoded.edges) == sorted(edge[:2] for edge in graph.edges)


@pytest.mark.parametrize(
    "arguments", [{"max_n": 70}, {"max_n": 3, "multiplicity": 0}, {"max_n": 3, "multiplicity": 36}]
)
def test_sizes_out_of_range_are_refused(arguments):
    with pytest.raises(InputError):
        next(small_graphs(**arguments))


@pytest.mark.parametrize("steps", [1, 1000])
def test_minimal_graphs_are_those_of_exhaustive_search(steps, monkeypatch):
    def contains(graph, part):
        goods = shape(graph, range(5))
        return any(shape(part, order) <= goods for order in itertools.permutations(range(5)))

    monkeypatch.setattr(subgraphs, "_STEPS_A_CALL", steps)
    rng = random.Random(steps)
    graphs = [multigraph(rng, 5, rng.randint(4, 8), loops=0.2) for _ in range(20)]
    minimal = MinimalGraphs()
    for number, pairs in enumerate(graphs):
        minimal.add(Instance.from_edges(pairs), number)
    expected = [
        number
        for number, graph in enumerate(graphs)
        if not any((len(part), at) < (len(graph), number) and contains(graph, part) for at, part in enumerate(graphs))
    ]
    assert sorted(minimal.labels()) == expected and 2 < len(expected) < len(graphs)
