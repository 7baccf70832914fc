"""Method `heavy`, on reductions from formulas, which have a heavy good for each variable."""

import random

from fairorient import Instance, solve
from fairorient.core.presolve import whole_problem
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.heavy import driver
from scripts.race.corpus import from_cnf
from tests.solvers.alone import new_attempt


def few_heavy(rng):
    """From a formula near the threshold."""
    clauses = [[x * rng.choice((1, -1)) for x in rng.sample(range(1, 6), 3)] for _ in range(24)]
    return Instance.from_edges(from_cnf(5, clauses))


def test_heavy_agrees_with_sat():
    rng = random.Random(1)
    answers = []
    for _ in range(40):
        instance = few_heavy(rng)
        answers.append(solve(instance, "ef", "exists", "heavy").exists)
        assert answers[-1] is solve(instance, "ef", "exists", "sat").exists, instance.edges
    assert min(answers.count(True), answers.count(False)) >= 5


def test_heavy_keeps_its_place_between_the_shortest_turns():
    rng = random.Random(2)
    for _ in range(10):
        attempt = new_attempt(few_heavy(rng), "ef", "exists")
        whole, paused = (Subproblem(attempt, whole_problem(attempt)) for _ in range(2))
        work = driver.enter(whole).run(1e9)
        branching = driver.enter(paused)
        steps = list(iter(lambda branching=branching: branching.run(1), 0))
        assert sum(steps) == work > 3 * max(steps)
        assert paused.settled and paused.bounds == whole.bounds
