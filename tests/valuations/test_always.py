"""Goal `always` against exhaustive search, known counts and Zeng's criterion, and each search against the others."""

import itertools
import math
import random
from collections import Counter
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

from fairorient import Instance, MethodError, solve
from fairorient.engines.valuations import counterexamples, shape
from fairorient.engines.valuations.graphs import failing_subgraphs
from fairorient.engines.valuations.graphs.rankings import RankingSearch
from fairorient.generators import MinimalGraphs, small_graphs
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.question import Question
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor
from tests import definitions, referee
from tests.valuations.graphs import K4, always, exists, meets_zengs_criterion, multigraph, sparse_graph
from tests.valuations.shapes import uncovered

CASES = list(referee.read_lines(Path(__file__).parents[1] / "cases" / "always.jsonl"))
BUDGET = Budget(math.inf, None, Supervisor())
TRIANGLE_WITH_SQUARES = [(0, 1), (1, 2), (2, 0)] + [
    pair for v in range(3) for pair in itertools.pairwise([v, 3 + v, 6 + v, 9 + v, v])
]
VALUE_SETS = [(0, 1), (1, 2), (1, 3), (0, 1, 2), (2, 3, 7), (-1, 0), (-1, 1), (-2, -1), (-2, 0, 1), (1,), (0,)]


def alone(search):
    """The counterexample of one search, with no shortcut before it."""
    while search.propose():
        lemma = search.refute()
        if lemma is None:
            return search.counterexample()
        search.learn(lemma)
    return None


def linear(pairs, fairness, values=None, symmetric=False, isolated=0):
    question = Question(fairness, "always", values=values, symmetric=symmetric)
    return uncovered(Instance.from_edges(pairs, agents=["alone"] * isolated), question)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("cases", [CASES[:12], pytest.param(CASES[12:], marks=pytest.mark.thorough)])
def test_answers_on_multigraphs_are_the_peers(cases, symmetric):
    for case in cases:
        expected = case["expect"]["always_symmetric" if symmetric else "always"]
        assert always(case["edges"], symmetric=symmetric).always is expected, case["name"]


def test_connected_graphs_have_the_known_counts():
    qualifying = Counter()
    failing = MinimalGraphs()
    for graph in small_graphs(7, connected=True):
        if solve(graph, "efx", "always").always:
            qualifying[graph.n] += 1
        else:
            failing.add(graph, graph.n)
    assert list(qualifying.values()) == [1, 1, 2, 4, 10, 31, 108]
    assert Counter(failing.labels()) == {4: 1, 5: 1, 6: 2, 7: 4}


@pytest.mark.parametrize("symmetric", [False, True])
def test_sparse_graphs_agree_with_zengs_criterion(symmetric):
    rng = random.Random(symmetric)
    answers = Counter()
    for _ in range(60):
        pairs = sparse_graph(rng, rng.randint(6, 12), rng.randint(1, 4))
        expected = meets_zengs_criterion(pairs)
        assert always(pairs, symmetric=symmetric).always is expected, pairs
        assert (alone(RankingSearch(pairs, symmetric, BUDGET.poll)) is None) is expected, pairs
        answers[expected] += 1
    assert min(answers[True], answers[False]) > 10


@pytest.mark.parametrize("symmetric", [False, True])
def test_rankings_agree_with_linear_arithmetic_on_graphs_with_loops(symmetric):
    rng = random.Random(symmetric)
    answers = set()
    for _ in range(12):
        pairs = sparse_graph(rng, 4, rng.randint(0, 1)) + [(v, v) for v in rng.choices(range(4), k=rng.randint(1, 3))]
        failing = alone(RankingSearch(pairs, symmetric, BUDGET.poll))
        assert (failing is None) is (linear(pairs, "efx", symmetric=symmetric) is None), pairs
        assert failing is None or not exists(failing, "efx")
        answers.add(failing is None)
    assert answers == {True, False}


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_shortcuts_agree_with_linear_arithmetic_alone(fairness):
    rng = random.Random(fairness)
    for _ in range(8):
        pairs = multigraph(rng, rng.randint(2, 4), rng.randint(1, 5))
        symmetric = rng.random() < 0.5
        assert always(pairs, fairness, symmetric=symmetric).always is (linear(pairs, fairness, None, symmetric) is None)


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
@pytest.mark.parametrize("rounds", [1, pytest.param(25, marks=pytest.mark.thorough)])
def test_finite_sets_agree_with_exhaustive_search(fairness, rounds):
    rng = random.Random(f"{fairness}{rounds}")
    for values in VALUE_SETS * rounds:
        symmetric = rng.random() < 0.5
        pairs = multigraph(rng, rng.randint(2, 4), rng.randint(1, 6 - len(values) if symmetric else 3))
        isolated = ["alone"] * (rng.random() < 0.3)
        expected = all(exists(edges, fairness, isolated) for edges in definitions.valuations(pairs, values, symmetric))
        assert always(pairs, fairness, isolated, values=values, symmetric=symmetric).always is expected, (pairs, values)
        assert (linear(pairs, fairness, values, symmetric, len(isolated)) is None) is expected, (pairs, values)


def test_k4_less_an_edge_fails_but_not_under_zeros_and_ones():
    assert not always(K4[1:]).always
    assert always(K4[1:], values=[0, 1]).always
    assert not always(K4[1:], values=[0, Decimal("0.5"), 1]).always


def test_failing_subgraph_decides_nothing_without_zeros():
    """Loops lift their agent above all envy, unless they may be worthless."""
    values = [1, 3]
    assert not always(K4, values=values, symmetric=True).always
    assert always(K4 + [(v, v) for v in range(4) for _ in range(3)], values=values, symmetric=True).always


def test_given_values_are_ignored():
    given = Instance.from_edges([(u, v, -3, Decimal("0.1")) for u, v in K4], signed=True)
    assert solve(given, "efx", "always").counterexample == always(K4).counterexample


def test_graph_without_goods_always_has_an_orientation():
    assert always([], "ef", ["alone"]).always
    assert always([], "ef", ["alone"], values=[-1, 1]).always


def test_learnt_subgraphs_change_no_answer():
    graphs = [list(graph.edges) for graph in nx.graph_atlas_g()[30:209:3] if graph.number_of_edges()]
    afresh = []
    for edges in graphs:
        failing_subgraphs.forget()
        afresh.append(always(edges).always)
    in_a_row = [always(edges) for edges in graphs]
    assert [result.always for result in in_a_row] == afresh
    assert sum(result.method == "subgraph" for result in in_a_row) > 10


@pytest.mark.parametrize("symmetric", [False, True])
def test_no_value_of_a_counterexample_can_be_made_zero(symmetric):
    rng = random.Random(3)
    graphs = [K4, K4[1:], *(multigraph(rng, 4, 7) for _ in range(6))]
    for edges in filter(None, (always(pairs, symmetric=symmetric).counterexample for pairs in graphs)):
        for good, zeros in itertools.product(range(len(edges)), [(2, 3)] if symmetric else [(2,), (3,), (2, 3)]):
            changed = [list(edge) for edge in edges]
            for column in (2, 3) if edges[good][0] == edges[good][1] else zeros:
                changed[good][column] = 0
            assert changed == edges or exists(changed, "efx")


def test_large_graphs_are_decided():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15))
    assert always(list(grid.edges)).always
    assert solve(Instance.from_edges(list(grid.edges)), "efx", "worst").value == 0
    far_apart = [(0, "a"), ("a", 1), (224, "b"), ("b", 223)]
    assert not always(list(grid.edges) + far_apart).always


def test_named_method_is_refused():
    with pytest.raises(MethodError, match=r"method sat .* not always"):
        solve(Instance.from_edges(K4), "efx", "always", "sat")


class Interrupting(Supervisor):
    """Cancels after a number of checkpoints."""

    def __init__(self, checkpoints, state=None):
        self.checkpoints = checkpoints
        self.state = state

    def cancelled(self):
        return self.checkpoints == 0

    def checkpoint_due(self):
        return True

    def save_checkpoint(self, state):
        self.checkpoints -= 1
        self.state = state

    def load_checkpoint(self):
        return self.state


def test_cancelled_search_over_rankings_goes_on_from_its_checkpoint(monkeypatch):
    graph = Instance.from_edges(TRIANGLE_WITH_SQUARES)
    first = Interrupting(2)
    stopped = solve(graph, "efx", "always", supervisor=first)
    assert (stopped.status, stopped.always, stopped.counterexample) == ("cancelled", None, None)
    resumed = solve(graph, "efx", "always", supervisor=Interrupting(-1, first.state))
    assert (resumed.always, resumed.stats["resumed_at_step"]) == (True, 2)
    other = solve(graph, "efx", "always", symmetric=True, supervisor=Interrupting(-1, first.state))
    assert "resumed_at_step" not in other.stats
    monkeypatch.setattr(shape, "EDITION", shape.EDITION + 1)
    assert "resumed_at_step" not in solve(graph, "efx", "always", supervisor=Interrupting(-1, first.state)).stats


@pytest.mark.parametrize("trials", [0, 5])
def test_limit_during_shrinking_keeps_the_counterexample_if_it_can_be_confirmed(trials, monkeypatch):
    shrunk = counterexamples.shrunk

    def stopped_early(part, valuation, fails):
        count = itertools.count()

        def limited(candidate):
            if next(count) == trials:
                raise Stopped("timeout")
            return fails(candidate)

        return shrunk(part, valuation, limited)

    monkeypatch.setattr(counterexamples, "shrunk", stopped_early)
    monkeypatch.setattr(counterexamples, "_kept", {})
    monkeypatch.setattr(counterexamples, "_GRACE_SECONDS", math.inf)
    pairs = [*K4, (3, 4)]
    assert always(pairs).stats["shrunk"] is False
    assert not counterexamples._kept
    monkeypatch.setattr(counterexamples, "_GRACE_SECONDS", 0)
    result = solve(Instance.from_edges(pairs), "efx", "always")
    assert (result.status, result.always) == ("timeout", None)


def test_time_limit_leaves_the_answer_open():
    result = solve(Instance.from_edges([(0, 1), (0, 2), (0, 3)] * 9), "efx-chores", "always", time_limit=0.2)
    assert (result.status, result.always) == ("timeout", None)
