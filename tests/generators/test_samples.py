"""The families for experiments: their distributions, their sizes, and the independence of their samples."""

import itertools
import math
from collections import Counter

import pytest

from fairorient.generators import Values, random_instances
from tests.commands import fairorient


def pairs(instance):
    return tuple(edge[:2] for edge in instance.edges)


def test_gnm_draws_every_simple_graph_about_as_often():
    drawn = Counter(map(pairs, random_instances("gnm", n=4, m=2, count=3000)))
    assert set(drawn) == set(itertools.combinations(itertools.combinations(range(4), 2), 2))
    assert all(150 < count < 250 for count in drawn.values())


def test_gnp_draws_each_pair_on_its_own():
    graphs = list(map(pairs, random_instances("gnp", n=4, p=0.3, count=4000)))
    often = Counter(pair for graph in graphs for pair in graph)
    assert set(often) == set(itertools.combinations(range(4), 2))
    assert all(1100 < count < 1300 for count in often.values())
    sizes = Counter(map(len, graphs))
    assert all(abs(sizes[m] - 4000 * math.comb(6, m) * 0.3**m * 0.7 ** (6 - m)) < 100 for m in range(7))
    assert [(each.n, each.m) for each in random_instances("gnp", n=5, p=[0, 1e-300, 1])] == [(5, 0), (5, 0), (5, 10)]


@pytest.mark.parametrize(
    ("family", "edges"),
    [
        ("complete", tuple(itertools.combinations(range(4), 2))),
        ("cycle", ((0, 1), (1, 2), (2, 3), (3, 0))),
        ("path", ((0, 1), (1, 2), (2, 3))),
    ],
)
def test_named_graph_has_its_edges(family, edges):
    assert pairs(next(random_instances(family, n=4))) == edges


def test_in_a_market_everyone_is_an_end_of_every_good():
    market = next(random_instances("market", agents=4, goods=6, values=Values("binary")))
    assert [[agent for agent, _ in ends] for ends in market.hyperedges] == [[0, 1, 2, 3]] * 6
    alike = next(random_instances("market", agents=4, goods=6, values=Values(symmetric=True)))
    assert {len({value for _, value in ends}) for ends in alike.hyperedges} == {1}


def test_samples_of_two_sizes_are_independent_but_in_the_nested_families():
    def same_first_value(family):
        drawn = [each.edges[0][2:] for each in random_instances(family, count=300, **shapes[family])]
        return sum(small == large for small, large in zip(drawn[:300], drawn[300:], strict=True))

    shapes = {"path": {"n": [5, 6]}, "grid": {"rows": 1, "columns": [5, 6]}}
    assert same_first_value("path") < 15
    assert same_first_value("grid") == 300


def test_instance_is_the_same_whatever_other_sizes_are_asked():
    assert list(random_instances("gnm", n=6, m=[3, 4], count=2))[2:] == list(random_instances("gnm", n=6, m=4, count=2))


@pytest.mark.parametrize(
    ("words", "key", "sizes"),
    [
        ("gnm -n 30 -m 15:60:15", "m", [15, 30, 45, 60]),
        ("gnp -n 3 -p 0.1:0.3:0.1,1", "p", [0.1, 0.2, 0.3, 1]),
        ("cycle -n 3:5,4,9", "n", [3, 4, 5, 9]),
        ("market --agents 3,4 --goods 2:3", "agents", [3, 3, 4, 4]),
        ("bipartite --left 2:3 --right 3", "m", [3, 5]),
    ],
)
def test_a_range_or_a_list_serves_for_any_size(words, key, sizes):
    records = fairorient("generate", *words.split()).records
    assert [record[key] for record in records] == sizes
    assert len({record["name"] for record in records}) == len(sizes)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("gnm -n 9,5 -m 20", "at most 10 edges"),
        ("gnm -m 9:3", "must rise"),
        ("gnm -m 1:2:0.5", "whole"),
        ("gnm -m many", "a range as in"),
        ("gnp -p 0.1:0.9", "its step of 1"),
        ("gnp -p 2", "probability"),
        ("path -n 1:1e30", "limit"),
    ],
)
def test_impossible_size_writes_nothing(words, cause):
    outcome = fairorient("generate", *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
