"""Goal `sweep` against plain enumeration, whole and in ranges."""

import itertools
import random
from collections import Counter
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

from fairorient import InputError, Instance, MethodError, generators, solve
from fairorient.engines.valuations.sweep import ranges
from fairorient.engines.valuations.sweep.automorphisms import automorphisms
from fairorient.model.fairness import ENVY_NOTIONS
from tests import definitions
from tests.valuations.graphs import K4, multigraph
from tests.valuations.supervisors import Sharing

K5 = list(itertools.combinations(range(5), 2))
VALUE_SETS = [(0, 1), (1, 2), (0, 1, 2), (2, 3, 7), (-1, 0), (-1, 1), (-2, -1), (-2, 0, 1), (1,)]


def sweep(pairs, fairness, values, symmetric, isolated=(), **options):
    graph = Instance.from_edges(pairs, agents=isolated)
    return solve(graph, fairness, "sweep", values=values, symmetric=symmetric, signed=True, **options)


def check(pairs, fairness, values, symmetric, isolated=()):
    result = sweep(pairs, fairness, values, symmetric, isolated)
    valuations = list(definitions.valuations(pairs, values, symmetric))
    expected = Counter(definitions.min_charity(edges, fairness, isolated) for edges in valuations)
    assert result.histogram == {str(charity): count for charity, count in expected.items()}, (pairs, values)
    assert (result.status, result.value) == ("solved", max(expected))
    if result.value:
        assert result.counterexample in valuations
        assert definitions.min_charity(result.counterexample, fairness, isolated) == result.value
    else:
        assert result.counterexample is None


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
@pytest.mark.parametrize("rounds", [1, pytest.param(20, marks=pytest.mark.thorough)])
def test_histograms_are_those_of_exhaustive_search(fairness, rounds):
    rng = random.Random(f"{fairness}{rounds}")
    for values in VALUE_SETS * rounds:
        symmetric = rng.random() < 0.5
        goods = rng.randint(2, 7 - max(2, len(values))) if symmetric else 5 - max(2, len(values))
        check(multigraph(rng, rng.randint(2, 4), goods), fairness, values, symmetric, ["alone"] * (rng.random() < 0.3))


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_histograms_of_symmetric_graphs_are_those_of_plain_enumeration(fairness):
    shapes = [
        (K4, [0, 1, 2], True),
        (K5, [-1, 2], True),
        ([(0, 1), (1, 0), (1, 2), (2, 1), (2, 0)], [0, 1], False),
        ([(0, v) for v in range(1, 10)], [0, 1], True),
    ]
    for pairs, values, symmetric in shapes:
        instances = (
            Instance.from_edges(each, signed=True) for each in definitions.valuations(pairs, values, symmetric)
        )
        expected = Counter(str(solve(instance, fairness).charity) for instance in instances)
        assert sweep(pairs, fairness, values, symmetric).histogram == expected


@pytest.mark.parametrize("values", [[Decimal("0.1"), Decimal("0.2"), Decimal("0.3")], [1, 3**50, 3**50 + 1]])
def test_values_are_exact(values):
    check([(0, 1), (0, 1), (0, 1), (1, 2)], "ef", values, True)


def test_valuations_too_hard_for_the_kernel_are_solved_outside_it(monkeypatch):
    expected = sweep(K4, "efx", [0, 1, 2], True)
    monkeypatch.setattr(ranges, "_NODES", 12)
    result = sweep(K4, "efx", [0, 1, 2], True)
    assert (result.histogram, result.counterexample) == (expected.histogram, expected.counterexample)


def test_graph_without_goods_has_one_valuation():
    assert sweep([], "ef", [0, 1], False, ["alone"]).histogram == {"0": 1}


def test_sweep_needs_values():
    with pytest.raises(InputError, match="--values"):
        solve(Instance.from_edges(K4), "efx", "sweep")


def test_automorphisms_are_those_of_networkx():
    for graph in generators.small_graphs(5, min_n=3, connected=True):
        plain = nx.Graph(edge[:2] for edge in graph.edges)
        found = automorphisms(graph.packed.goods, graph.n, 1000)
        assert len(np.unique(found, axis=0)) == len(found) == len(list(nx.vf2pp_all_isomorphisms(plain, plain)))


def test_too_many_automorphisms_leave_a_subgroup():
    star = Instance.from_edges([(0, v) for v in range(1, 10)])
    found = {tuple(row) for row in (automorphisms(star.packed.goods, star.n, 100) // 2).tolist()}
    assert len(found) == 24
    assert all(tuple(first[good] for good in second) in found for first in found for second in found)


def test_ranges_and_restarts_count_each_valuation_once(monkeypatch):
    whole = sweep(K5, "ef", [0, 1, 2], True)
    supervisor = Sharing(2)
    attempts = 1
    while (result := sweep(K5, "ef", [0, 1, 2], True, supervisor=supervisor)).status == "cancelled":
        assert (result.histogram, result.value) == (None, None)
        assert supervisor.steps == sorted(supervisor.steps) and supervisor.steps[-1][1] == 3**10
        supervisor = Sharing(2, supervisor.state)
        attempts += 1
    assert attempts > 2 and result.stats["resumed_at_step"] > 0
    assert (result.histogram, result.counterexample) == (whole.histogram, whole.counterexample)
    assert "resumed_at_step" not in sweep(K5, "ef", [0, 1], True, supervisor=Sharing(-1, supervisor.state)).stats
    monkeypatch.setattr("fairorient.engines.valuations.shape.EDITION", 0)
    assert "resumed_at_step" not in sweep(K5, "ef", [0, 1, 2], True, supervisor=Sharing(-1, supervisor.state)).stats


def test_endless_sweep_is_refused_without_a_time_limit():
    with pytest.raises(MethodError, match=r"could never finish: it has 3\^56 valuations"):
        sweep(list(itertools.combinations(range(8), 2)), "ef", [0, 1, 2], False)


def test_endless_sweep_warns_and_gives_a_bound_at_its_time_limit(caplog):
    result = sweep(list(itertools.combinations(range(8), 2)), "ef", [1, 2, 30], False, time_limit=0.2)
    assert "could never finish" in caplog.text and "could never finish" in result.error
    assert (result.status, result.histogram, result.value) == ("timeout", None, None)
    worst = result.counterexample and solve(Instance.from_edges(result.counterexample)).charity
    assert result.bound == (worst or 0)
