"""Seeded graphs without values, and the judgement of a counterexample."""

import itertools

import networkx as nx

from fairorient import Instance, solve
from tests import definitions

K4 = list(itertools.combinations(range(4), 2))


def multigraph(rng, agents, goods, loops=0.1):
    return [(u, u if rng.random() < loops else (u + rng.randrange(1, agents)) % agents)
            for u in (rng.randrange(agents) for _ in range(goods))]  # fmt: skip


def sparse_graph(rng, agents, extra):
    """Connected and simple."""
    tree = [(rng.randrange(v), v) for v in range(1, agents)]
    return tree + rng.sample(sorted(set(itertools.combinations(range(agents), 2)) - set(tree)), extra)


def meets_zengs_criterion(pairs):
    """Of a connected simple graph, as reported from arXiv 2609.36498."""
    graph = nx.Graph(pairs)
    odd = [block for block in map(graph.subgraph, nx.biconnected_components(graph)) if not nx.is_bipartite(block)]
    if len(odd) != 1:
        return not odd
    return any(degree == 2 and nx.is_bipartite(graph.subgraph(set(graph) - {v})) for v, degree in odd[0].degree)


def exists(edges, fairness, isolated=()):
    return any(definitions.is_fair(edges, owners, fairness, isolated) for owners in definitions.orientations(edges))


def always(pairs, fairness="efx", isolated=(), **options):
    """Solve, and have any counterexample judged: by exhaustive search if it is small, and else by method sat."""
    result = solve(Instance.from_edges(pairs, agents=isolated), fairness, "always", signed=True, **options)
    assert result.status == "solved"
    assert (result.exists, result.orientation) == (None, None)
    edges = result.counterexample
    assert result.always is (edges is None)
    if edges is not None:
        assert [tuple(edge[:2]) for edge in edges] == [tuple(pair[:2]) for pair in pairs]
        assert all(a == b for u, v, a, b in edges if u == v or options.get("symmetric"))
        used = {value for edge in edges for value in edge[2:]}
        assert used <= set(options.get("values", range(20)))
        if len(edges) <= 7:
            assert not exists(edges, fairness, isolated)
        else:
            assert solve(Instance.from_edges(edges), fairness, "exists", "sat").exists is False
    return result
