"""The parts of `auto`, each alone: in a whole solve the first to finish would hide the faults of the others."""

import itertools
import math
import random

import pytest

from fairorient import Instance
from fairorient.budget import Budget
from fairorient.kernels.problem import gather
from fairorient.kernels.reduction import reduce_ef, start_reduction
from fairorient.methods import auto, bundles, local
from fairorient.methods.learning import Learner
from fairorient.methods.part import Ledger, Part, whole_problem
from fairorient.methods.portfolio import Portfolio
from fairorient.question import Question
from fairorient.supervision import Supervisor
from tests import referee
from tests.solvers import samples

FITTING = ["binary", "small", "skewed", "wide"]


def ask(edges, fairness, goal):
    budget = Budget(math.inf, None, Supervisor())
    return Question(Instance.from_edges(edges), fairness == "efx", goal == "exists", budget, Supervisor(), "test")


def after_reduction(edges, fairness, goal, engine):
    """The question, once the engine has run on what the reductions leave. Its orientation passes the verifier."""
    question = ask(edges, fairness, goal)
    with Ledger(question) as ledger:
        part = auto.reduced(question, ledger)
        if part and part.problem.m:
            engine(part)
    return question


def assert_right(question, minimum):
    assert question.settled
    assert question.lower_bound == (min(minimum, 1) if question.complete else minimum)


def learn(part):
    Learner(part, local.first_draft(part)).run(math.inf)


def learn_formula(part):
    learner = Learner.of_formula(part)
    (learner or Learner(part, local.first_draft(part))).run(math.inf)


def tabulate(part):
    Portfolio(part, []).tabulate(math.inf)


def cpsat(part):
    Portfolio(part, []).call_cpsat(math.inf)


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
        question = ask(edges, "ef", "exists")
        with Part.whole(question) as part:
            if learner := Learner.of_formula(part):
                learner.run(math.inf)
        if learner:
            assert_right(question, samples.minimum_by_sat(edges, "ef"))
            answers.append(question.lower_bound)
    assert min(answers.count(0), answers.count(1)) > 10


def meet(part):
    if covering := bundles.covering_of(part):
        bundles.meet_in_the_middle(part, covering, math.inf)
        part.question.stats["met"] = part.settled
    learn(part)


def test_meeting_in_the_middle_agrees_with_exhaustive_search():
    rng, met = random.Random(9), 0
    for _ in range(120):
        values = [rng.randint(1, rng.choice([9, 60])) for _ in range(rng.randint(5, 8))]
        edges = [[0, 1, value, value + rng.choice([0, 0, 0, 1])] for value in values] + [[0, 0, 1, 1]] * rng.randint(
            0, 1
        )
        minimum = referee.min_charity(edges, "ef")
        for goal in ("charity", "exists"):
            question = after_reduction(edges, "ef", goal, meet)
            assert_right(question, minimum)
            met += question.stats.get("met", 0)
    assert met > 150


@pytest.mark.parametrize("bins", [2, 3])
def test_meeting_in_the_middle_agrees_with_sat_on_coverings(bins):
    rng, answers = random.Random(bins), []
    for _ in range(60):
        sizes = [rng.randint(1, 60) for _ in range(rng.randint(5, 7))]
        need = sum(sizes) * (bins - 1) // bins - rng.randint(0, 1)
        edges = [[b, f"lid{b}", need, need] for b in range(bins)]
        edges += [[f"item{i}", b, size, size] for i, size in enumerate(sizes) for b in range(bins)]
        question = after_reduction(edges, "ef", "exists", meet)
        assert_right(question, samples.minimum_by_sat(edges, "ef"))
        answers += [question.lower_bound] * question.stats.get("met", 0)
    assert min(answers.count(0), answers.count(1)) > 3


def test_meeting_in_the_middle_agrees_with_the_dp_on_three_large_bundles():
    rng = random.Random(10)
    for _ in range(30):
        edges = [
            [u, v, *[rng.randint(1, 40)] * 2] for u, v in [(0, 1)] * 7 + [(1, 2)] * 5 + [(0, 2)] * rng.randint(0, 2)
        ]
        assert_right(
            after_reduction(edges, "ef", "charity", meet), after_reduction(edges, "ef", "charity", tabulate).charity
        )


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_local_search_gives_fair_orientations_and_finds_most_complete_ones(fairness):
    found = possible = 0
    for edges in samples.small(11, 200, FITTING):
        minimum, question = referee.min_charity(edges, fairness), ask(edges, fairness, "charity")
        with Part.whole(question) as part:
            draft = local.first_draft(part)
            local.improve(part, draft, 200)
            local.offer_repaired(part, draft)
        assert question.charity >= minimum
        possible, found = possible + (minimum == 0), found + (question.charity == 0)
    assert found >= 0.9 * possible > 0


def test_reductions_donate_a_path_of_rising_values_whole():
    problem = whole_problem(ask([(v, v + 1, 2**v) for v in range(40)], "ef", "charity"))
    reduction = start_reduction(problem)
    assert reduce_ef(problem, reduction, False, True) == 40
    assert gather(problem, reduction.keep).m == 0


def test_stubborn_components_are_isolated_among_easy_ones():
    rng, edges, minimum = random.Random(12), [], 0
    for copy in range(12):
        piece = samples.partition(rng, 20, 10**6) if copy % 4 == 0 else samples.grid(rng, 3, 6)
        minimum += samples.solve(Instance.from_edges(piece)).charity
        edges += [[f"{copy}.{u}", f"{copy}.{v}", a, b] for u, v, a, b in piece]
    assert "bundles" in samples.check(edges, "ef", "charity", "auto", minimum).stats["used"]
