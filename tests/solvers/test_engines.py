"""The parts of `auto`, each alone: in a whole solve the first to finish would hide the faults of the others."""

import itertools
import math
import random

import pytest

from fairorient import Instance
from fairorient.engines.attempt import Attempt
from fairorient.engines.cdcl.driver import Learner
from fairorient.engines.local_search import driver as local
from fairorient.engines.meet_in_middle import driver as bundles
from fairorient.engines.problem import gather
from fairorient.engines.reduction.rules import reduce_ef
from fairorient.engines.subproblem import Assembly, Subproblem, whole_problem
from fairorient.engines.treewidth import driver as treewidth
from fairorient.model.question import Question
from fairorient.portfolio import auto
from fairorient.portfolio.turns import Portfolio
from fairorient.runtime.budget import Budget
from fairorient.runtime.supervision import Supervisor
from tests import referee
from tests.solvers import samples

FITTING = ["binary", "small", "skewed", "wide"]


def ask(edges, fairness, goal):
    budget = Budget(math.inf, None, Supervisor())
    return Attempt(Instance.from_edges(edges), Question.of(fairness, goal), budget, Supervisor(), "test")


def after_reduction(edges, fairness, goal, engine):
    """The question, once the engine has run on what the reductions leave. Its orientation passes the verifier."""
    attempt = ask(edges, fairness, goal)
    with Assembly(attempt) as assembly:
        subproblem = auto.reduced(attempt, assembly)
        if subproblem and subproblem.problem.m:
            engine(subproblem)
    return attempt


def assert_right(attempt, minimum):
    assert attempt.settled
    assert attempt.findings.lower_bound == (min(minimum, 1) if attempt.complete else minimum)


def learn(subproblem):
    Learner(subproblem, local.first_draft(subproblem)).run(math.inf)


def learn_formula(subproblem):
    learner = Learner.of_formula(subproblem)
    (learner or Learner(subproblem, local.first_draft(subproblem))).run(math.inf)


def tabulate(subproblem):
    treewidth.enter(subproblem).run(math.inf)


def cpsat(subproblem):
    Portfolio(subproblem, []).call_cpsat(math.inf)


@pytest.mark.parametrize("engine", [learn, learn_formula, tabulate, cpsat])
@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_engine_after_reduction_agrees_with_exhaustive_search(engine, fairness):
    for edges in samples.small(engine.__name__, 200, FITTING):
        minimum = referee.min_charity(edges, fairness)
        for goal in ("charity", "exists"):
            assert_right(after_reduction(edges, fairness, goal, engine), minimum)


@pytest.mark.parametrize("simple", [False, True])
@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_engines_after_reduction_agree_with_sat_on_larger_graphs(fairness, simple):
    for edges in samples.medium(7, 60, simple=simple):
        minimum = samples.minimum_by_sat(edges, fairness)
        for goal, engine in itertools.product(("charity", "exists"), (learn, learn_formula, tabulate)):
            assert_right(after_reduction(edges, fairness, goal, engine), minimum)


def test_formula_search_agrees_with_sat_on_dense_graphs():
    rng, answers = random.Random(8), []
    for _ in range(200):
        pairs = rng.sample(list(itertools.combinations(range(12), 2)), rng.randint(17, 24))
        edges = [[u, v, *[rng.choice([1, 1, 1, 2, 2, 3])] * 2] for u, v in pairs]
        attempt = ask(edges, "ef", "exists")
        with Subproblem.whole(attempt) as subproblem:
            if learner := Learner.of_formula(subproblem):
                learner.run(math.inf)
        if learner:
            assert_right(attempt, samples.minimum_by_sat(edges, "ef"))
            answers.append(attempt.findings.lower_bound)
    assert min(answers.count(0), answers.count(1)) > 10


def meet(subproblem):
    if meeting := bundles.enter(subproblem):
        meeting.run(math.inf)
        subproblem.attempt.stats["met"] = subproblem.settled
    learn(subproblem)


def test_meeting_in_the_middle_agrees_with_exhaustive_search():
    rng, met = random.Random(9), 0
    for _ in range(120):
        values = [rng.randint(1, rng.choice([9, 60])) for _ in range(rng.randint(5, 8))]
        edges = [[0, 1, value, value + rng.choice([0, 0, 0, 1])] for value in values] + [[0, 0, 1, 1]] * rng.randint(
            0, 1
        )
        minimum = referee.min_charity(edges, "ef")
        for goal in ("charity", "exists"):
            attempt = after_reduction(edges, "ef", goal, meet)
            assert_right(attempt, minimum)
            met += attempt.stats.get("met", 0)
    assert met > 150


@pytest.mark.parametrize("bins", [2, 3])
def test_meeting_in_the_middle_agrees_with_sat_on_coverings(bins):
    rng, answers = random.Random(bins), []
    for _ in range(60):
        sizes = [rng.randint(1, 60) for _ in range(rng.randint(5, 7))]
        need = sum(sizes) * (bins - 1) // bins - rng.randint(0, 1)
        edges = [[b, f"lid{b}", need, need] for b in range(bins)]
        edges += [[f"item{i}", b, size, size] for i, size in enumerate(sizes) for b in range(bins)]
        attempt = after_reduction(edges, "ef", "exists", meet)
        assert_right(attempt, samples.minimum_by_sat(edges, "ef"))
        answers += [attempt.findings.lower_bound] * attempt.stats.get("met", 0)
    assert min(answers.count(0), answers.count(1)) > 3


def test_meeting_in_the_middle_agrees_with_the_dp_on_three_large_bundles():
    rng = random.Random(10)
    for _ in range(30):
        edges = [
            [u, v, *[rng.randint(1, 40)] * 2] for u, v in [(0, 1)] * 7 + [(1, 2)] * 5 + [(0, 2)] * rng.randint(0, 2)
        ]
        assert_right(
            after_reduction(edges, "ef", "charity", meet),
            after_reduction(edges, "ef", "charity", tabulate).findings.charity,
        )


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_local_search_gives_fair_orientations_and_finds_most_complete_ones(fairness):
    found = possible = 0
    for edges in samples.small(11, 200, FITTING):
        minimum, attempt = referee.min_charity(edges, fairness), ask(edges, fairness, "charity")
        with Subproblem.whole(attempt) as subproblem:
            draft = local.first_draft(subproblem)
            local.improve(subproblem, draft, 200)
            local.propose_repaired(subproblem, draft)
        assert attempt.findings.charity >= minimum
        possible, found = possible + (minimum == 0), found + (attempt.findings.charity == 0)
    assert found >= 0.9 * possible > 0


def test_reductions_donate_a_path_of_rising_values_whole():
    problem = whole_problem(ask([(v, v + 1, 2**v) for v in range(40)], "ef", "charity"))
    reduction = reduce_ef(problem, False)
    assert reduction.donated == 40
    assert gather(problem, reduction.keep).m == 0


def test_stubborn_components_are_isolated_among_easy_ones():
    rng, edges, minimum = random.Random(12), [], 0
    for copy in range(12):
        piece = samples.partition(rng, 20, 10**6) if copy % 4 == 0 else samples.grid(rng, 3, 6)
        minimum += samples.solve(Instance.from_edges(piece)).charity
        edges += [[f"{copy}.{u}", f"{copy}.{v}", a, b] for u, v, a, b in piece]
    assert "bundles" in samples.check(edges, "ef", "charity", "auto", minimum).stats["used"]
