"""The contenders of `auto`, each alone: in a whole solve the first to finish would hide the faults of the others."""

import itertools
import random

import pytest

from fairorient import Instance, solve
from fairorient.core.presolve import Parts
from fairorient.engines.graph.independent_set.examination import Examination
from scripts.race import assorted
from tests.solvers import samples
from tests.solvers.alone import CONTENDERS, FITTING, new_attempt, run_alone

SUPPORTED = [
    (name, fairness, signs)
    for name, engine in CONTENDERS.items()
    for fairness in engine.notions
    for signs in (samples.SIGNS if engine.chores else ["goods"])
    if name != "chores" or signs == "chores"
]
DECIDING = ("learning", "treewidth", "sat", "cpsat")


def assert_bounds(attempt, minimum):
    findings = attempt.findings
    assert findings.lower_bound <= minimum, attempt.instance.edges
    assert findings.charity is None or findings.charity >= minimum


def cases_for(name, fairness, signs):
    """Small ones of the shape that the engine takes, with their minima by exhaustive search."""
    if name == "bundles":
        return samples.judged_large_pairs(fairness)
    return samples.judged(fairness, signs, FITTING)[: {"cpsat": 12, "sat": 30}.get(name, 60)]


@pytest.mark.parametrize(("name", "fairness", "signs"), SUPPORTED)
def test_contender_never_contradicts_exhaustive_search(name, fairness, signs):
    entered = 0
    for case in cases_for(name, fairness, signs):
        for goal in set(CONTENDERS[name].goals) & {"charity", "exists"}:
            attempt = run_alone(name, case.instance, fairness, goal, reduced=entered % 2 == 1)
            assert_bounds(attempt, case.minimum)
            entered += attempt.stats["entered"]
            if name in DECIDING and attempt.stats["entered"]:
                assert attempt.settled, case.instance.edges
    assert entered, "the engine took none of the cases, so nothing was tested"


@pytest.mark.parametrize("simple", [False, True])
@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_contenders_never_contradict_sat_on_larger_graphs(fairness, simple):
    for edges in samples.medium(7, 20, simple=simple):
        instance, minimum = Instance.from_edges(edges), samples.minimum_by_sat(edges, fairness)
        for (name, engine), goal in itertools.product(CONTENDERS.items(), ("charity", "exists")):
            if name != "cpsat" and fairness in engine.notions and goal in engine.goals:
                attempt = run_alone(name, instance, fairness, goal)
                assert_bounds(attempt, minimum)
                assert attempt.settled or name != "learning"


def test_formula_search_agrees_with_sat_on_dense_graphs():
    rng, answers = random.Random(8), []
    for _ in range(150):
        pairs = rng.sample(list(itertools.combinations(range(12), 2)), rng.randint(17, 24))
        edges = [[u, v, *[rng.choice([1, 1, 1, 2, 2, 3])] * 2] for u, v in pairs]
        attempt = run_alone("learning", Instance.from_edges(edges), "ef", "exists", reduced=False)
        assert attempt.findings.exists == (samples.minimum_by_sat(edges, "ef") == 0)
        answers.append(attempt.findings.exists)
    assert min(answers.count(True), answers.count(False)) > 10


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_cdcl_on_hubs_agrees_with_the_dp(fairness):
    """From a few hundred goods on, a hub is checked late and its literals share one reason."""
    rng, minima = random.Random(9), set()
    for _ in range(12):
        spokes = [[hub, v, rng.choice([0, 1, 1, 2]), rng.randint(0, 2)] for hub in "ab" for v in range(300)]
        rim = [[v, v + 1, *[rng.randint(1, 4)] * 2] for v in range(0, 300, 2) if rng.random() < 0.9]
        edges = [*spokes, *rim, *(["a", "b", *[rng.randint(100, 300)] * 2] for _ in range(rng.randint(1, 3)))]
        instance = Instance.from_edges(edges)
        minimum = solve(instance, fairness, method="treewidth").charity
        minima.add(minimum)
        for goal in ("charity", "exists"):
            assert_bounds(run_alone("learning", instance, fairness, goal, reduced=False, work=300_000), minimum)
    assert len(minima) > 1


@pytest.mark.parametrize("engine", ["walk", "neighbourhoods"])
@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_local_search_comes_near_the_minimum(engine, fairness):
    found = least = 0
    for edges in samples.medium(11, 25, ["skewed"]):
        minimum = samples.minimum_by_sat(edges, fairness)
        if minimum == 0 or engine != "walk":
            least += minimum
            found += run_alone(engine, Instance.from_edges(edges), fairness, "charity").findings.charity
    assert least <= found <= 1.25 * least + 2


@pytest.mark.parametrize("fairness", ["ef", "efx"])
@pytest.mark.parametrize(("cheap", "precious"), [([0], [1]), ([1], [7, 8, 9]), ([0, 1, 2], [5, 6, 8])])
def test_independent_set_bounds_precious_matchings_and_settles_most(fairness, cheap, precious):
    rng, settled, minima = random.Random(12), 0, set()
    for number in range(16):
        agents = 2 * rng.randint(4, 13)
        edges = samples.precious_matching(rng, agents, rng.randint(2 * agents, 3 * agents), cheap, precious, number % 3)
        minimum = samples.minimum_by_sat(edges, fairness)
        attempt = run_alone("independent-set", Instance.from_edges(edges), fairness, "charity", reduced=False)
        assert_bounds(attempt, minimum)
        settled += attempt.settled
        minima.add(minimum)
    assert settled >= 14
    assert len(minima) > 1


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_sat_in_short_turns_reaches_the_minimum(fairness):
    """Its calls are cut short at every stage: in the search, and while a core is trimmed or exhausted."""
    rng, turns = random.Random(17), 0
    for _ in range(12):
        instance = Instance.from_edges(assorted.precious(rng))
        attempt = new_attempt(instance, fairness, "charity")
        with Parts(attempt) as parts:
            contender = CONTENDERS["sat"].driver.enter(parts.add_whole(reduced=False))
            work = 1.0
            while contender.run(work):
                work *= rng.uniform(1, 1.5)
                turns += 1
        assert attempt.findings.lower_bound == attempt.findings.charity == solve(instance, fairness).charity
    assert turns > 200


def test_sat_takes_no_turns_where_its_diagrams_would_be_huge():
    rng = random.Random(19)
    for values, enters in ((range(1, 10**9), False), ([10**9, 10**9 + 1], True), (range(1, 4), True)):
        instance = Instance.from_edges([(0, 1, rng.choice(values)) for _ in range(30)])
        assert run_alone("sat", instance, "ef", "charity", work=1).stats["entered"] == enters


def test_with_chores_the_dp_has_a_trial_on_a_wide_graph():
    rng = random.Random(18)
    pairs = rng.sample(list(itertools.combinations(range(60), 2)), 240)
    for sign, enters in ((-1, True), (1, False)):
        instance = Instance.from_edges([(u, v, sign * rng.randint(1, 9)) for u, v in pairs], signed=True)
        attempt = run_alone("treewidth", instance, "efx", "exists", reduced=False)
        assert (attempt.stats["entered"], attempt.settled) == (enters, enters)


@pytest.mark.parametrize("fairness", CONTENDERS["independent-set"].notions)
def test_nogoods_raise_the_bound_and_never_past_the_minimum(fairness, monkeypatch):
    rng, raised = random.Random(15), 0
    for _ in range(60):
        agents = 2 * rng.randint(8, 24)
        edges = samples.precious_matching(rng, agents, rng.randint(agents, 3 * agents), [0, 0, 1, 2, 3], [6, 9, 12])
        edges = [[u, v, a, b + (rng.random() < 0.1)] for u, v, a, b in edges]
        instance = Instance.from_edges(rng.sample(edges, len(edges) - rng.randint(0, 6)))
        attempt = run_alone("independent-set", instance, fairness, "charity", reduced=False, work=2e6)
        assert_bounds(attempt, solve(instance, fairness, method="sat").charity)
        with monkeypatch.context() as patch:
            patch.setattr(Examination, "conclude", lambda _: False)
            plain = run_alone("independent-set", instance, fairness, "charity", reduced=False, work=2e6)
        raised += attempt.findings.lower_bound > plain.findings.lower_bound
    assert raised >= 3


def test_good_whose_one_open_end_is_refuted_does_not_go_to_the_closed_one():
    edges = [(0, 1, 2), (2, 3, 3), (4, 5, 1), (6, 4, 3), (2, 7, 4), (4, 8, 5), (9, 7, 4)]
    edges += [(6, 1, 2), (6, 2, 2), (10, 3, 4), (8, 3, 4), (9, 11, 1), (5, 7, 2), (10, 8, 4)]
    attempt = run_alone("independent-set", Instance.from_edges(edges), "ef", "charity", work=150_000)
    assert_bounds(attempt, solve(attempt.instance, "ef", method="sat").charity)


@pytest.mark.parametrize("unit", [False, True])
def test_hall_bound_counts_what_hubs_lack(unit):
    rng, tight = random.Random(13), 0
    for _ in range(60):
        hubs, agents = rng.randint(2, 4), rng.randint(4, 9)
        edges = [[f"hub{h}", v, *[1 if unit else rng.randint(1, 3)] * 2] for h in range(hubs) for v in range(agents)]
        for h in range(hubs):
            within_reach = sum(edge[2] for edge in edges if edge[0] == f"hub{h}")
            edges.append([f"hub{h}", f"leaf{h}", within_reach - rng.randint(0, 2), 1])
        minimum = samples.minimum_by_sat(edges, "ef")
        attempt = run_alone("hall", Instance.from_edges(edges), "ef", "charity")
        assert_bounds(attempt, minimum)
        tight += 0 < minimum == attempt.findings.lower_bound
    assert tight >= 20


@pytest.mark.parametrize("fairness", CONTENDERS["chores"].notions)
def test_chores_are_decided_without_a_search(fairness):
    rng, answers = random.Random(14), set()
    for _ in range(60):
        agents = rng.randint(4, 24)
        edges = samples.multigraph(rng, agents, rng.randint(agents // 2, 3 * agents), "small", simple=True)
        edges = [[u, v, -a * (rng.random() < 0.7), -b * (rng.random() < 0.7)] for u, v, a, b in edges]
        instance = Instance.from_edges([*edges, ["u", "v", -1, 0]], signed=True)
        minimum = solve(instance, fairness, method="sat").charity
        assert run_alone("chores", instance, fairness, "exists").findings.exists == (minimum == 0)
        attempt = run_alone("chores", instance, fairness, "charity")
        assert_bounds(attempt, minimum)
        assert attempt.settled or (fairness == "efx-chores" and minimum > 0)
        answers.add(minimum == 0)
    assert answers == {True, False}


def test_stubborn_components_are_isolated_among_easy_ones():
    rng, edges, minimum = random.Random(12), [], 0
    for copy in range(12):
        piece = samples.partition(rng, 20, 10**6) if copy % 4 == 0 else samples.grid(rng, 3, 6)
        minimum += solve(Instance.from_edges(piece)).charity
        edges += [[f"{copy}.{u}", f"{copy}.{v}", a, b] for u, v, a, b in piece]
    assert "bundles" in samples.check(edges, "ef", "charity", "auto", minimum).stats["used"]
