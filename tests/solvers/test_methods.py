"""Every method against exhaustive search, and against the others where that is out of reach."""

import itertools
import random
from pathlib import Path

import pytest

from fairorient import Instance, MethodError, solve
from fairorient.engines.graph.tiny.driver import answer_many
from fairorient.engines.table import METHODS as NAMED
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.question import METHODS, Question
from tests import referee
from tests.solvers import samples
from tests.solvers.samples import check

CASES = Path(__file__).parent.parent / "cases"
GENERAL = ["auto", "treewidth", "sat", "cpsat"]


EVERY_QUESTION = list(itertools.product(ENVY_NOTIONS, samples.SIGNS))


def supported(method, fairness, signs):
    return method == "auto" or (fairness in NAMED[method].notions and (signs == "goods" or NAMED[method].chores))


@pytest.mark.parametrize(
    ("method", "fairness", "signs"),
    [(method, *question) for method in GENERAL for question in EVERY_QUESTION if supported(method, *question)],
)
def test_general_methods_agree_with_exhaustive_search(method, fairness, signs):
    for case in samples.judged(fairness, signs)[: 20 if method == "cpsat" else None]:
        for goal in ("charity", "exists"):
            check(case.edges, fairness, goal, method, case.minimum, case.isolated)


def test_cpsat_is_right_about_values_just_beyond_32_bits():
    assert solve(
        Instance.from_edges([(0, 1, -1, -(10**12)), (1, 2, 10**12, 1), (1, 3, 4 * 10**12)], signed=True),
        "ef1",
        "exists",
        "cpsat",
    ).exists
    rng = random.Random(1)
    for _ in range(400):
        units = [rng.choice((1, 10**10, 10**11, rng.randrange(10**12))) for _ in range(5)]
        pairs = [rng.sample(range(5), 2) for _ in range(rng.randint(3, 8))]
        edges = [[*pair, *(rng.choice((-4, -2, -1, 0, 1, 2, 4)) * units[end] for end in pair)] for pair in pairs]
        instance, fairness = Instance.from_edges(edges, signed=True), rng.choice(list(ENVY_NOTIONS))
        assert solve(instance, fairness, method="cpsat").charity == solve(instance, fairness).charity, edges


@pytest.mark.parametrize("method", ["auto", "sat"])
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_variants_get_their_known_answers(method, fairness):
    for case in referee.read_lines(CASES / "variants.jsonl")[:: 1 if method == "auto" else 4]:
        for goal in ("charity", "exists"):
            check(case["edges"], fairness, goal, method, case["expect"][fairness]["charity"], case.get("isolated", ()))


@pytest.mark.parametrize(("fairness", "signs"), EVERY_QUESTION)
def test_auto_agrees_with_sat_beyond_tiny_instances(fairness, signs):
    rng = random.Random(f"{fairness}{signs}")
    for _ in range(6):
        agents = rng.randint(10, 30)
        edges = samples.multigraph(rng, agents, rng.randint(25, 34), rng.choice(["small", "skewed"]), reach=2)
        edges = samples.with_signs(rng, edges, signs)
        minimum = samples.minimum_by_sat(edges, fairness)
        for goal in ("charity", "exists"):
            check(edges, fairness, goal, "auto", minimum)


@pytest.mark.parametrize("fairness", ["ef1", "efx-plus"])
@pytest.mark.parametrize("kind", samples.VALUES)
def test_goods_always_have_these_orientations(fairness, kind):
    edges = samples.multigraph(random.Random(kind), 12, 300, kind, reach=3)
    assert check(edges, fairness, "charity", "auto", 0).method == "cut-and-choose"


@pytest.mark.parametrize("method", NAMED)
def test_engine_refuses_what_it_does_not_declare(method):
    engine = NAMED[method]
    for fairness, goal, value in itertools.product(ENVY_NOTIONS, ("charity", "exists"), (1, -1)):
        if fairness not in engine.notions or goal not in engine.goals or (value < 0 and not engine.chores):
            with pytest.raises(MethodError, match=f"method {method}"):
                solve(Instance.from_edges([(0, 1, value)], signed=True), fairness, goal, method)


def test_every_method_has_an_engine():
    assert {"auto", *NAMED} == set(METHODS)


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize(("name", "stride"), [("traps", 1), ("exact", 1), ("small", 10), ("medium", 5)])
def test_known_cases_get_their_known_answers(method, name, stride):
    for case in referee.read_lines(CASES / f"{name}.jsonl")[:: {"auto": 1, "cpsat": 4 * stride}.get(method, stride)]:
        for fairness, goal in itertools.product(case["expect"], ("charity", "exists")):
            check(case["edges"], fairness, goal, method, case["expect"][fairness])


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_auto_and_treewidth_agree_with_sat_on_larger_graphs(fairness):
    for edges in samples.medium(fairness, 30):
        minimum = samples.minimum_by_sat(edges, fairness)
        for method in ("auto", "treewidth"):
            for goal in ("charity", "exists"):
                check(edges, fairness, goal, method, minimum)


def test_binary_agrees_with_exhaustive_search():
    rng = random.Random(1)
    for edges in samples.small(1, 300, ["binary"]):
        edges += [edges[0]] * rng.choice([0, 0, 2])
        check(edges, "ef", "charity", "binary")


def test_binary_agrees_with_the_dp_on_forests_of_bundles():
    rng = random.Random(2)
    for _ in range(200):
        pairs = [(v, rng.randrange(v)) for v in range(1, 30) if rng.random() < 0.8]
        edges = [[u, v, 1, 1] for u, v in pairs for _ in range(rng.choice([1] * 12 + [2, 3, 3, 5]))]
        rng.shuffle(edges)
        check(edges, "ef", "charity", "binary", solve(Instance.from_edges(edges), method="treewidth").charity)


def test_binary_counts_the_components_that_each_property_settles():
    triangle, chain = [(0, 1), (1, 2), (2, 0)], [(3, 4)] * 3 + [(4, 5)] * 3
    edges = [*triangle, *chain, (6, 7), (7, 8, 1, 0), (9, 10), (9, 10), (11, 12), *[(13, 14)] * 3]
    result = solve(Instance.from_edges(edges, agents=["alone"]), method="binary")
    assert result.stats["properties"] == {"circuit": 2, "private_good": 1, "even_pair": 1, "single_agent": 2}
    assert (result.stats["components"], result.charity) == (8, 2)


def test_heavy_agrees_with_exhaustive_search():
    for edges in samples.small(3, 400, simple=True):
        check(edges, "ef", "exists", "heavy")


def test_heavy_agrees_with_sat_where_it_must_branch():
    rng, answers = random.Random(4), set()
    for _ in range(150):
        edges = [[u, v, 1, 1] for u, v, _, _ in samples.multigraph(rng, 16, rng.randint(36, 60), "small", simple=True)]
        for edge in rng.sample(edges, 12):
            edge[2:] = rng.randint(2, 4), rng.randint(1, 4)
        answers.add(check(edges, "ef", "exists", "heavy", samples.minimum_by_sat(edges, "ef")).exists)
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("method", "edges", "fairness", "goal", "reason"),
    [
        ("binary", [(0, 1)], "efx", "charity", "EF only"),
        ("binary", [(0, 1, 2), (1, 2, 1)], "ef", "charity", "0/1 values"),
        ("heavy", [(0, 1), (1, 0)], "ef", "exists", "simple graph"),
        ("heavy", [(0, 1)], "ef", "charity", "goal exists"),
        ("heavy", [(0, 1)], "efx", "exists", "EF only"),
    ],
)
def test_named_method_says_why_it_does_not_apply(method, edges, fairness, goal, reason):
    with pytest.raises(MethodError, match=reason):
        solve(Instance.from_edges(edges), fairness, goal, method)


@pytest.mark.parametrize("method", ["binary", "heavy", "treewidth", "sat", "cpsat"])
@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2), (2, 0)]])
def test_named_method_is_the_one_reported(method, edges):
    result = solve(Instance.from_edges(edges), "ef", "exists", method)
    assert (result.method, result.exists) == (method, True)


@pytest.mark.parametrize("fairness", ["ef", "efx"])
@pytest.mark.parametrize(
    "draw", [lambda r: r.random() * 10 ** r.randint(-4, 0), lambda r: r.choice([3, 7, 170, 173]) * 0.1]
)
def test_long_floats_on_a_large_graph_are_solved_exactly(fairness, draw):
    rng = random.Random(5)
    edges = [(u, v, draw(rng)) for u, v, _, _ in samples.grid(rng, 3, 200)]
    instance = Instance.from_edges(edges)
    assert instance.packed.exact is not None
    assert solve(instance, fairness).charity == solve(instance, fairness, method="sat").charity


def test_rounding_that_misleads_in_one_component_costs_only_that_one():
    large, a, b = samples.grid(random.Random(6), 40, 40), 3**50, 5**34
    misleading = [["x", "y", value, value] for value in (a, b, a + b + 3, 1, 1)]
    minimum = solve(Instance.from_edges(large)).charity + referee.min_charity(misleading, "ef")
    check(large + misleading, "ef", "charity", "auto", minimum)


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_two_agents_with_thousands_of_goods_are_solved(fairness):
    edges = samples.partition(random.Random(7), 6000, 10**6)
    odd = sum(edge[2] for edge in edges) % 2
    check(edges, fairness, "charity", "auto", odd if fairness == "ef" else 0, time_limit=60)


@pytest.mark.parametrize(("fairness", "signs"), EVERY_QUESTION)
def test_many_tiny_instances_get_the_answers_of_single_ones(fairness, signs):
    instances = [case.instance for case in samples.judged(fairness, signs)]
    instances += [Instance.from_edges(edges) for edges in ([("Łukasz", "bo")], [(1, 2, 0.5)], [(0, 1), (1, 2)])]
    contents, sizes = [each.content().decode() for each in instances], [each.m for each in instances]
    for goal in ("charity", "exists"):
        answers = [findings for findings, _ in answer_many(contents, sizes, Question.of(fairness, goal))]
        for instance, findings in zip(instances, answers, strict=True):
            assert findings in (None, solve(instance, fairness, goal).findings)
        assert sum(findings is not None for findings in answers) > 10 and answers[-1] is not None
    assert not list(answer_many(contents, sizes, Question.of(fairness, method="sat")))
    assert not list(answer_many(contents, sizes, Question.of(fairness, "count")))
