"""The engine for large pairs and coverings, alone, against methods that share nothing with it."""

import math
import random

import pytest

from fairorient import Instance, solve
from fairorient.core.presolve import Parts
from fairorient.engines.graph.bundles import driver
from scripts.race.hard_corpus import spoiler, tail
from tests import referee
from tests.solvers import samples
from tests.solvers.alone import CONTENDERS, new_attempt

PAIR_VALUES = {
    "spread": lambda rng: rng.randint(1, 3000),
    "near-equal": lambda rng: rng.randint(100, 108),
    "sparse": lambda rng: rng.randint(10**4, 10**6),
    "lumpy": lambda rng: rng.choice([0, 60, 60, 120, 127, 500]),
}
VIEWS = {
    "alike": lambda rng, value: value,
    "scaled": lambda rng, value: 3 * value,
    "nearly alike": lambda rng, value: value + rng.randint(0, 2),
    "scaled and nearly alike": lambda rng, value: 7 * value + rng.randint(0, 30),
}


def alone(edges, fairness, goal, work=math.inf):
    """The attempt, once the engine has nothing left to try. Whatever it proposes has passed the verifier."""
    attempt = new_attempt(Instance.from_edges(edges), fairness, goal)
    with Parts(attempt) as parts:
        subproblem = parts.add_whole(reduced=True)
        search = subproblem and driver.enter(subproblem)
        while search and search.run(work):
            pass
    return attempt


def settles(edges, fairness, minimum):
    """For how many of the goals. The bounds must hold in any case."""
    settled = 0
    for goal in CONTENDERS["bundles"].goals:
        attempt = alone(edges, fairness, goal, 500)
        findings = attempt.findings
        assert findings.lower_bound <= minimum, (edges, goal)
        assert findings.charity is None or findings.charity >= minimum, (edges, goal)
        settled += attempt.settled
    return settled


def pair(rng, u, v, goods):
    draw = rng.choice(list(PAIR_VALUES.values()))
    view = rng.choice([VIEWS["alike"], *VIEWS.values()])
    return [[u, v, value, view(rng, value)] for value in (draw(rng) for _ in range(goods))]


def surroundings(rng, agents, goods):
    top = rng.choice([1, 4, 30, 100, 100, 2000])
    edges = samples.multigraph(rng, agents, goods, "skewed")
    return [[u, v, a * rng.randint(1, top), b * rng.randint(1, top)] for u, v, a, b in edges]


@pytest.mark.parametrize("fairness", CONTENDERS["bundles"].notions)
def test_a_pair_with_a_neighbour_agrees_with_exhaustive_search(fairness):
    rng = random.Random(fairness)
    settled = 0
    for _ in range(5):
        edges = [*pair(rng, 0, 1, 8), [0, 2, rng.randint(0, 40), rng.randint(0, 1)]]
        settled += settles(edges, fairness, referee.min_charity(edges, fairness))
    assert settled >= 8


@pytest.mark.parametrize("fairness", CONTENDERS["bundles"].notions)
@pytest.mark.parametrize("count", [40, pytest.param(500, marks=pytest.mark.thorough)])
def test_pairs_inside_a_graph_agree_with_sat(fairness, count):
    rng = random.Random(f"{fairness}{count}")
    settled = positive = 0
    for _ in range(count):
        edges = pair(rng, 0, 1, rng.randint(8, 9)) + surroundings(rng, rng.randint(3, 7), rng.randint(1, 7))
        if rng.random() < 0.3:
            edges += pair(rng, 2, 3, 8)
        if fairness == "efx" and rng.random() < 0.6:
            edges += spoiler(0) + spoiler(1)
        minimum = samples.minimum_by_sat(edges, fairness)
        positive += minimum > 0
        settled += settles(edges, fairness, minimum)
    assert settled > 1.5 * count
    assert positive > count / 5


def test_a_pair_with_a_smaller_one_hanging_off_agrees_with_the_dp():
    rng = random.Random(1)
    settled = 0
    for _ in range(40):
        edges = [[0, 1, *[rng.randint(300, 310)] * 2] for _ in range(9)]
        edges += [[1, 2, value, value + rng.randint(0, 1)] for value in rng.choices(range(40, 90), k=8)]
        settled += settles(edges, "ef", solve(Instance.from_edges(edges), method="treewidth").charity)
    assert settled > 70


@pytest.mark.parametrize("fairness", CONTENDERS["bundles"].notions)
def test_values_beyond_64_bits_agree_with_sat(fairness):
    rng = random.Random(fairness)
    settled = 0
    for _ in range(12):
        values = [rng.choice([3**50, 5**34, 3**50 + 5**34]) + rng.randint(0, 2) for _ in range(8)]
        edges = [[0, 1, value, value] for value in values] + surroundings(rng, 4, rng.randint(0, 4))
        if fairness == "efx":
            edges += spoiler(0) + spoiler(1)
        minimum = samples.minimum_by_sat(edges, fairness)
        settled += settles(edges, fairness, minimum)
        samples.check(edges, fairness, "charity", "auto", minimum)
    assert settled > 6


def test_a_pair_of_unrelated_huge_values_is_donated_and_its_tail_is_not():
    edges = samples.partition(random.Random(3), 16, 10**30) + tail("a")
    attempt = alone(edges, "ef", "charity")
    assert (attempt.settled, attempt.findings.charity) == (True, 16)


def bins(rng, sizes, count, spare):
    need = sum(sizes) * (count - 1) // count - spare
    edges = [[b, f"lid{b}", need, need] for b in range(count)]
    return edges + [[f"item{i}", b, size, size] for i, size in enumerate(sizes) for b in range(count)]


@pytest.mark.parametrize("first_round", [1, 1 << 14])
def test_a_covering_with_a_fringe_agrees_with_the_dp(monkeypatch, first_round):
    monkeypatch.setattr("fairorient.engines.graph.bundles.hubs._MOST_SUMS_BY_ROUND", (first_round, 1 << 14))
    rng = random.Random(first_round)
    answers = []
    for _ in range(50):
        sizes = [rng.choice([1, 5]) * rng.randint(400, 440) for _ in range(12)]
        edges = bins(rng, sizes, 2, rng.choice([-3, -1, 0, 2, 100]))
        edges += [[rng.choice([0, 1, "item0"]), "x", rng.randint(1, 5), 1], ["x", "y", 1, 1], ["y", "z", 1, 1]]
        edges += [["z", "x", 1, rng.choice([1, 1, 1, 2])]]
        minimum = solve(Instance.from_edges(edges), method="treewidth").charity
        if settles(edges, "ef", minimum):
            answers.append(minimum > 0)
    assert min(answers.count(True), answers.count(False)) > 8


def test_a_partition_that_runs_out_of_work_still_keeps_most_goods():
    rng = random.Random(2)
    edges = samples.partition(rng, 44, 10**15)
    attempt = new_attempt(Instance.from_edges(edges), "ef", "charity")
    with Parts(attempt) as parts:
        assert 1e7 <= driver.enter(parts.add_whole(reduced=True)).run(1e7) < 1.2e7
    assert attempt.findings.charity < 20
