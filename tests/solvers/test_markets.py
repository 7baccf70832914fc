"""Every notion and goal of the general model against exhaustive search, by each engine that can answer alone."""

import dataclasses
import itertools
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from fairorient import Instance, MethodError, orientations, solve, verify
from fairorient.core.part import whole_part
from fairorient.core.rules import RULES
from fairorient.core.table_verification import is_fair_table
from fairorient.engines import table
from fairorient.engines.general import driver, enumeration, formulation, small
from fairorient.model.fairness import ENVY_NOTIONS, NOTIONS, Fairness
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from tests import allocations, referee
from tests.solvers import markets, samples
from tests.solvers.alone import new_attempt

FAIRNESS = (*NOTIONS, "2/3-efx", "1/2-ef", "0.9-pmms", "3/4-mms", "0.9-prop", "efx+po", "ef1+mms", "3/4-ef1+efx-plus")
ANSWERS = {
    "exists": lambda market, fairness: bool(market.fair_assignments(fairness)),
    "charity": lambda market, fairness: market.min_charity(fairness),
    "count": lambda market, fairness: len(market.fair_assignments(fairness)),
    "welfare": lambda market, fairness: market.best(fairness, "welfare"),
    "egalitarian": lambda market, fairness: market.best(fairness, "egalitarian"),
    "nash": lambda market, fairness: market.best(fairness, "nash"),
    "ratio": lambda market, fairness: market.best_ratio(fairness),
    "third-party": lambda market, fairness: market.min_third_party(fairness),
    "forced": lambda market, fairness: market.possible_owners(fairness),
    "subsidy": lambda market, fairness: markets.least_subsidy(market),
}
SHORT = ("ties", "small", "positive", "fractions")


def answer_of(result):
    assert result.status == "solved"
    if result.goal in ("exists", "charity"):
        return getattr(result, result.goal)
    if result.goal == "forced":
        return [set(owners) for owners in result.possible]
    return None if result.value is None else Fraction(result.value)


def questions(goal, count, kinds=SHORT):
    """Cases, each with a fairness that the goal applies to. The notions take turns."""
    rng = random.Random(f"{goal}{kinds}")
    row = GOALS[goal]
    fitting = [name for name in FAIRNESS if row.refusal(Fairness.of(name, keep_first=True)) is None]
    for fairness in itertools.islice(itertools.cycle(fitting), count):
        signs = "goods" if row.is_for_goods or fairness[0].isdigit() else rng.choice(list(markets.SIGNS))
        case = markets.draw(rng, signs, 60 if goal == "charity" else 150, kinds=kinds)
        if case.owners == "anyone" or not row.implies_anyone:
            yield case, fairness


def check(case, fairness, goal, method="auto"):
    result = solve(case.instance, fairness, goal, method, owners=case.owners, fixed=case.fixed, time_limit=60)
    assert answer_of(result) == ANSWERS[goal](case.market, fairness), (case, fairness)
    assert str(result) and result.to_dict()["goal"] == goal
    return result


def keep_only(monkeypatch, name):
    engines = [engine for engine in table.ENGINES if engine.name in (name, "ratios")]
    monkeypatch.setattr(table, "ENGINES", tuple(engines))


@pytest.mark.parametrize("goal", ANSWERS)
def test_auto_agrees_with_exhaustive_search(goal):
    for case, fairness in [*questions(goal, 60), *questions(goal, 6, ("long",))]:
        check(case, fairness, goal)


@pytest.mark.parametrize("name", ["cores", "branching"])
@pytest.mark.parametrize("goal", [goal for goal in ANSWERS if goal != "count"])
def test_general_search_alone_agrees_with_exhaustive_search(monkeypatch, name, goal):
    keep_only(monkeypatch, name)
    if (name, goal) == ("cores", "subsidy"):
        cases = [each for each in questions(goal, 8, ("long",)) if each[0].instance.m > 1]
        cases = [
            each for each in cases if not new_attempt(each[0].instance, "ef", goal).cost.market.arithmetic.is_compiled
        ]
    else:
        cases = [*questions(goal, 60), *questions(goal, 3 * (name == "cores"), ("long",))]
    used = [check(case, fairness, goal).stats["used"] for case, fairness in cases]
    assert any(name in each for each in used)


@pytest.mark.parametrize("goal", ["charity", "welfare", "subsidy"])
def test_views_that_enter_only_when_broken_give_the_same_answers(monkeypatch, goal):
    keep_only(monkeypatch, "branching")
    monkeypatch.setattr(formulation, "_EAGER_SIZE", -(10**9))
    for case, fairness in questions(goal, 60):
        check(case, fairness, goal)


@pytest.mark.parametrize("goal", [goal for goal in ANSWERS if goal != "count"])
def test_cpsat_gives_a_second_opinion(goal):
    for case, fairness in questions(goal, 12, ("ties", "small")):
        check(case, fairness, goal, "cpsat")


def test_methods_for_graphs_refuse_the_general_model_by_name():
    with pytest.raises(MethodError, match="method treewidth orients graphs only"):
        solve(Instance.from_matrix([[1], [2], [3]]), method="treewidth")


@pytest.mark.parametrize("most", [0, 24])
def test_enumeration_lists_each_fair_assignment_once(monkeypatch, most):
    monkeypatch.setattr(enumeration, "_MOST_ASSIGNMENTS_TO_EXHAUST", most)
    for case, fairness in questions("count", 25):
        listed = list(map(tuple, orientations(case.instance, fairness, owners=case.owners, fixed=case.fixed)))
        assert sorted(listed, key=repr) == sorted(case.market.fair_assignments(fairness), key=repr)


@pytest.mark.parametrize(
    "case", referee.read_lines(Path(__file__).parents[1] / "cases" / "published.jsonl"), ids=lambda case: case["name"]
)
def test_published_answers(case):
    result = solve(Instance.from_matrix(case["valuations"], signed=True), case["fairness"], case["goal"])
    assert answer_of(result) == Fraction(case["answer"])


def test_every_multigraph_of_goods_has_an_orientation_that_is_mms_and_pmms():
    """A theorem of arXiv 2506.20317."""
    rng = random.Random(1)
    for _ in range(60):
        edges = samples.multigraph(rng, rng.randint(2, 6), rng.randint(1, 14), "small")
        assert solve(Instance.from_edges(edges), "mms+pmms", "exists").exists


def medium_table(rng, signs):
    n = rng.randint(3, 5)
    goods = [
        [
            [agent, rng.randint(0, 30) * rng.choice(markets.SIGNS[signs])]
            for agent in rng.sample(range(n), rng.randint(2, 3))
        ]
        for _ in range(rng.randint(10, 14))
    ]
    return Instance.from_dict({"hyperedges": goods}, signed=True)


@pytest.mark.parametrize("goal", ["charity", "welfare", "egalitarian"])
def test_general_search_agrees_with_the_exhaustive_engine_where_it_needs_cuts_and_cores(monkeypatch, goal):
    rng = random.Random(goal)
    engines = table.ENGINES
    for fairness in ("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all") * 6:
        instance = medium_table(rng, rng.choice(list(markets.SIGNS)))
        answers = set()
        for name in ("exhaustive", "cores", "branching"):
            monkeypatch.setattr(table, "ENGINES", tuple(each for each in engines if each.name == name))
            answers.add(
                answer_of(solve(instance, fairness, goal, owners="ends", fixed={0: instance.hyperedges[0][0][0]}))
            )
        assert len(answers) == 1, (instance.to_dict(), fairness)


@pytest.mark.parametrize(
    ("enter", "fairness", "goal"),
    [
        (driver.by_branching, "ef1", "egalitarian"),
        (driver.by_cores, "ef1", "egalitarian"),
        (driver.by_cores, "ef", "charity"),
    ],
)
def test_cubes_in_other_processes_prove_the_same_optimum(enter, fairness, goal):
    rng = random.Random(3)
    instance = Instance.from_matrix([[rng.randint(30, 90) for _ in range(9)] for _ in range(4)])
    attempt = new_attempt(instance, fairness, goal)
    whole = whole_part(attempt)
    search = enter(whole)
    search.run(20_000)
    most_pieces = 0
    while not whole.settled:
        returned = []
        for piece in search.pieces(3):
            helped = whole_part(dataclasses.replace(attempt))
            helped.learn(whole.known())
            helper = enter(helped)
            helper.take_up([piece], whole=False)
            helper.run(100_000)
            assert helped.lower <= whole.lower or helped.settled
            whole.learn(helped.known())
            returned += helper.pieces(1)
        most_pieces = max(most_pieces, len(returned))
        search.take_up(returned, whole=True)
    reference = dataclasses.replace(attempt)
    assert whole.upper == reference.cost.of(
        whole.market, reference.cost.takers_of(solve(instance, fairness, goal).sides)
    )
    assert most_pieces == (1 if goal == "charity" else 3)


def test_large_graph_with_a_ratio_and_a_fixed_good_is_oriented():
    edges = samples.grid(random.Random(1), 60, 60)
    instance = Instance.from_edges(edges)
    result = solve(instance, "ef1+1/2-efx", "exists", fixed={0: edges[0][0]})
    assert result.exists and verify(instance, result, "ef1+1/2-efx", fixed={0: edges[0][0]})


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_stored_tables_are_answered_at_once_or_declined(fairness):
    rng = random.Random(fairness)
    answered = 0
    for _ in range(150):
        case = markets.draw(rng, rng.choice(list(markets.SIGNS)), 80, fixes=False)
        goal = rng.choice(["charity", "exists"])
        if case.instance.is_graph:
            continue
        question = Question.of(fairness, goal, owners=case.owners)
        content = case.instance.content().decode()
        _, (findings, _) = small.answer_many([content] * 2, [case.instance.m] * 2, question)
        is_plain = not case.isolated and all(
            type(value) is int and abs(value) < 99 for ends in case.instance.hyperedges for _, value in ends
        )
        assert (findings is not None) == is_plain, case
        if findings is not None:
            answered += 1
            assert getattr(findings, goal) == ANSWERS[goal](case.market, fairness), case
            assert findings.sides is None or case.market.is_fair(case.instance.owners(findings.sides), fairness)
    assert answered > 15


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_compiled_verifier_of_tables_agrees_with_the_definition(fairness):
    rng = random.Random(fairness)
    verdicts = set()
    for _ in range(300):
        rows = [[rng.randint(-2, 3) for _ in range(4)] for _ in range(3)]
        owners = [rng.randint(-1, 2) for _ in range(4)]
        verdict = is_fair_table(np.array(rows).T, 3, np.array(owners), RULES[fairness])
        market = allocations.Market(allocations.from_matrix(rows))
        assert verdict == market.is_fair([None if owner < 0 else owner for owner in owners], fairness)
        verdicts.add(bool(verdict))
    assert verdicts == {True, False}
