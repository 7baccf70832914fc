"""Which sets of values the goals `always` and `sweep` take."""

from decimal import Decimal

import pytest

from fairorient import Instance, MethodError, solve
from tests.valuations.graphs import K4


@pytest.mark.parametrize("goal", ["always", "sweep"])
def test_values_without_a_common_unit_are_refused_by_name(goal):
    with pytest.raises(MethodError, match=f"goal {goal} needs values that are whole multiples of one unit"):
        solve(Instance.from_edges(K4), "efx", goal, values=[0, Decimal("1e-900"), 10**900])


def test_huge_values_are_not_tried_one_valuation_at_a_time():
    graph = Instance.from_edges([(0, 1), (0, 1), (1, 2), (1, 2)])
    result = solve(graph, "efx-chores", "always", values=[1, 2, 10**30])
    assert result.method == "linear"
    assert result.always is solve(graph, "efx-chores", "always", values=[1, 2, 100]).always
