"""An engine that lies must end the solve with a contradiction, and never with `solved`."""

import random
import sys
import types

import numpy as np
import pytest

from fairorient import Instance, solve
from fairorient.core.engine import Engine
from fairorient.engines import table
from fairorient.engines.general.cpsat import model
from fairorient.model.bounds import IMPOSSIBLE, Contradiction
from fairorient.model.goals.count import counted
from tests.solvers.alone import keep_only

GOODS = 40
#: Too large for the shortcut that tiny instances take. To pass each good on around the ring is fair.
RING = Instance.from_edges([(v, (v + 1) % GOODS, 2 + v % 2, 2 + (v + 1) % 2) for v in range(GOODS)])


def install(monkeypatch, goal, lie):
    """An engine that is the only one for the goal, and that does `lie(subproblem)` in its turn."""

    def enter(subproblem):
        return types.SimpleNamespace(run=lambda work: lie(subproblem) or 1)

    monkeypatch.setitem(sys.modules, "liar", types.SimpleNamespace(enter=enter))
    keep_only(monkeypatch, goal, "liar")
    monkeypatch.setattr(table, "ENGINES", (*table.ENGINES, Engine("liar", "liar", (goal,), ("ef1",))))
    monkeypatch.setattr("fairorient.core.checkpoints.code_digest", lambda engines: b"")


def around_the_ring(problem):
    return (problem.origin & 1).astype(np.int8)


def test_lower_bound_above_an_orientation_is_a_contradiction(monkeypatch):
    def lie(subproblem):
        subproblem.raise_bound(3)
        subproblem.propose(around_the_ring(subproblem.problem))

    install(monkeypatch, "charity", lie)
    with pytest.raises(Contradiction, match="at least 3, but 0"):
        solve(RING, "ef1")


def test_charity_cannot_be_impossible(monkeypatch):
    install(monkeypatch, "charity", lambda subproblem: subproblem.raise_bound(IMPOSSIBLE))
    with pytest.raises(Contradiction, match="nothing is fair"):
        solve(RING, "ef1")


def test_count_of_zero_does_not_outweigh_a_verified_orientation(monkeypatch):
    install(monkeypatch, "count", lambda subproblem: subproblem.attempt.record(counted(0)))
    with pytest.raises(Contradiction):
        solve(RING, "ef1", goal="count")


def test_unfair_orientation_is_never_returned(monkeypatch):
    pile = Instance.from_edges([("a", "b", 1 + random.Random(good).randrange(9)) for good in range(GOODS)])
    install(monkeypatch, "charity", lambda subproblem: subproblem.propose(np.zeros(GOODS, np.int8)))
    with pytest.raises(AssertionError, match="verifier refuses"):
        solve(pile, "ef1")


def test_cpsat_that_calls_a_charity_model_infeasible_is_a_contradiction(monkeypatch):
    monkeypatch.setattr(model, "search", lambda *_: model.Outcome(infeasible=True))
    with pytest.raises(Contradiction):
        solve(RING, "ef", method="cpsat")
