"""The exact search in cubes: on several workers, through stops, and from checkpoints."""

import itertools

import pytest

from fairorient import Instance, solve
from fairorient.engines.valuations import bounds
from fairorient.engines.valuations.cover import cubes
from tests.valuations.shapes import market
from tests.valuations.supervisors import Sharing

K6 = Instance.from_edges(list(itertools.combinations(range(6), 2)))


@pytest.fixture(autouse=True)
def small_cubes(monkeypatch):
    """And no local search, so that the cubes must find every counterexample."""
    monkeypatch.setattr(cubes, "_CONFLICTS_A_CUBE", 10)
    monkeypatch.setattr(cubes, "_WORK_BETWEEN_LOOKS", 300_000)
    monkeypatch.setattr(cubes, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(bounds.WorstCharity, "_climb", lambda *arguments: None)
    monkeypatch.setattr(bounds.WorstCharity, "_lower_upper_bound", lambda *arguments: None)


@pytest.mark.parametrize(("instance", "worst"), [(K6, 3), (market(3, 6), 0)])
def test_stops_and_workers_change_no_answer(instance, worst):
    supervisor = Sharing(4)
    attempts = 1
    while (result := solve(instance, "efx", "worst", supervisor=supervisor)).status == "cancelled":
        assert result.value is None and result.bound <= worst <= result.upper_bound
        assert supervisor.steps == sorted(supervisor.steps)
        supervisor = Sharing(4, supervisor.state)
        attempts += 1
    assert (result.status, result.value) == ("solved", worst)
    assert attempts > 1 and result.stats["resumed_at_step"] > 0


def test_checkpoint_of_another_question_is_ignored():
    first = Sharing(2)
    assert solve(market(3, 6), "efx", "always", supervisor=first).status == "cancelled"
    other = solve(market(3, 6), "ef", "always", supervisor=Sharing(-1, first.state))
    assert other.always is False and "resumed_at_step" not in other.stats


def test_threads_share_the_cubes(monkeypatch):
    monkeypatch.setattr(bounds, "_MOST_WORK", 100_000)
    result = solve(K6, "efx", "worst", threads=2)
    assert result.value == 3 and result.stats["chunks"] > 1
