"""`explain` asks about excerpts of an instance, which must keep its isolated agents and its exact values."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

from fairorient import Instance, explain
from fairorient.model.fairness import ENVY_NOTIONS
from tests import definitions
from tests.proofs.cases import instance_of


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_obstruction_is_minimal_where_only_an_isolated_agent_is_a_stranger(fairness):
    rng = random.Random(fairness)
    for _ in range(40):
        agents = range(rng.randint(1, 2))
        edges = [[*rng.choices(agents, k=2), *[rng.randint(-3, 1)] * 2] for _ in range(rng.randint(1, 4))]
        found = explain(instance_of(edges, ["alone"]), fairness)
        if found is None:
            assert definitions.min_charity(edges, fairness, ["alone"]) == 0
        else:
            assert definitions.is_obstruction(edges, found.agents, fairness, ["alone"]), edges


@pytest.mark.parametrize("values", [[Decimal("1e-1000")], [10**999, Fraction(1, 1000)]])
def test_values_that_are_too_long_once_scaled_are_explained(values):
    edges = [("a", "b", value, value) for value in values]
    assert explain(Instance.from_edges(edges)).agents == ["a", "b"]


def test_sum_with_more_digits_than_python_prints_is_told():
    crumbs = [("a", leaf, Fraction(1, 10**900 + leaf), 0) for leaf in range(5)]
    assert "Nobody can get good 1" in str(explain(Instance.from_edges([("a", "b", 9, 9), *crumbs])))
