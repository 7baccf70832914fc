"""`heavy` as a contender: after the reductions, in short turns, and with the portfolio to itself."""

import random

from fairorient import Instance, solve
from fairorient.core import contest, turns
from fairorient.core.contenders import CONTENDERS
from fairorient.core.subproblem import Subproblem, whole_problem
from fairorient.engines.graph import heavy
from scripts.race.corpus import from_cnf
from tests.solvers.alone import new_attempt


def few_heavy(rng):
    """A formula near the threshold, with a heavy good for each variable. The reductions leave floors and bases."""
    clauses = [[x * rng.choice((1, -1)) for x in rng.sample(range(1, 6), 3)] for _ in range(24)]
    return from_cnf(5, clauses)


def test_heavy_with_the_portfolio_to_itself_agrees_with_sat(monkeypatch):
    monkeypatch.setattr(turns, "CONTENDERS", [terms for terms in CONTENDERS if terms.engine is heavy.ENGINE])
    rng = random.Random(1)
    answers = []
    for _ in range(40):
        edges = [*few_heavy(rng), ["x", "y", 2, 2], ["y", "z", 2, 2], ["z", "x", 2, 2]]
        attempt = new_attempt(Instance.from_edges(edges), "ef", "exists")
        used = {}
        contest.hold_contest(attempt, used)
        assert attempt.settled
        assert attempt.findings.lower_bound == solve(attempt.instance, "ef", "exists", "sat").lower_bound, edges
        if "heavy" in used:
            answers.append(attempt.findings.lower_bound)
    assert min(answers.count(0), answers.count(1)) >= 5


def test_heavy_keeps_its_place_between_the_shortest_turns():
    rng = random.Random(2)
    for _ in range(10):
        attempt = new_attempt(Instance.from_edges(few_heavy(rng)), "ef", "exists")
        whole, sliced = (Subproblem(attempt, whole_problem(attempt)) for _ in range(2))
        work = heavy.ENGINE.driver.enter(whole).run(1e9)
        branching = heavy.ENGINE.driver.enter(sliced)
        steps = list(iter(lambda branching=branching: branching.run(1), 0))
        assert sum(steps) == work > 3 * max(steps)
        assert sliced.settled and (sliced.lower, sliced.upper) == (whole.lower, whole.upper)


def test_heavy_refuses_parallel_goods_many_heavy_ones_and_other_questions():
    def enters(edges, fairness="ef", goal="exists"):
        attempt = new_attempt(Instance.from_edges(edges, signed=True), fairness, goal)
        return heavy.ENGINE.driver.enter(Subproblem(attempt, whole_problem(attempt))) is not None

    ring = [[v, (v + 1) % 50, 1, 1] for v in range(50)]
    assert enters(ring)
    assert not enters([*ring, [0, 1, 1, 1]])
    assert not enters([[u, v, 2, 3] for u, v, _, _ in ring])
    assert not enters([*ring, [0, 2, -1, 1]])
    assert not enters(ring, "efx")
    assert not enters(ring, goal="charity")
