"""Notions with a ratio and in conjunction: their names, their verdicts, and who refuses them."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

from fairorient import Envy, InputError, Instance, MethodError, solve, verify
from fairorient.model.fairness import ENVY_NOTIONS, NOTIONS, Fairness
from fairorient.model.question import Question
from tests.allocations import Market

PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)])
WITH_RATIO = [name for name, notion in NOTIONS.items() if notion.takes_ratio and name in ENVY_NOTIONS]
GOODS = [[0, 1], [0, 0, 1, 2, 3], [0, Decimal("0.1"), Fraction(1, 3), Decimal("0.2"), 1], [10**30, 10**30 + 1, 1]]
CHORES = [[-1, 0], [-2, -1, 0, 0, 1, 2], [Decimal("-0.5"), Fraction(1, 3), 0, 1]]


@pytest.mark.parametrize(
    ("spellings", "name", "label"),
    [
        (["efx-plus", "EFX-Plus", "1-efx-plus", "3/3-efx-plus", "efx-plus+efx-plus"], "efx-plus", "EFX-plus"),
        (["2/3-efx", "4/6-EFX", "0.5-efx+2/3-efx"], "2/3-efx", "2/3-EFX"),
        (["0.9-ef1+efx", "efx+9/10-ef1", "efx .90-ef1", "EFX + 0.9-ef1"], "0.9-ef1+efx", "0.9-EF1+EFX"),
        (["1/10000000-ef"], "0.0000001-ef", "0.0000001-EF"),
    ],
)
def test_order_and_spelling_do_not_change_the_name_or_the_key(spellings, name, label):
    for text in [*spellings, name]:
        question = Question.of(text)
        assert (question.key, question.notion.label) == (f"{name} charity auto", label)
        assert Question.from_key(question.key) == question


def test_first_condition_can_be_kept_first_and_apart():
    assert Fairness.of("efx+ef1+1/2-efx+ef", keep_first=True).name == "efx+ef+ef1+0.5-efx"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0-efx", "'0-efx': the ratio must be above 0"),
        ("-1/2-efx", "above 0"),
        ("ef+1.01-efx", "'1.01-efx': .* at most 1"),
        ("1/0-efx", "1/0 is no ratio"),
        ("0.5.1-efx", "is no ratio"),
        (f"0.{'1' * 2000}-efx", "digits"),
        ("2/3-efx-chores", "efx-chores takes no ratio; those that do are ef, ef1, efx, efx-plus"),
        ("efx+ef9", "'ef9' is unknown"),
        ("efx+", "'' is unknown"),
        (["efx"], "is unknown"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_wrong_fairness_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        Question.of(text)


def random_case(rng, values):
    """Goods of one to five ends, the isolated agents, and an owner for each good."""
    n = rng.randint(2, 6)
    most_ends = rng.randint(2, min(n, 5))
    goods = []
    for _ in range(rng.randint(1, 9)):
        goods.append([[agent, rng.choice(values)] for agent in rng.sample(range(n), rng.randint(1, most_ends))])
    donated = rng.choice([0, 0.3, 0.7])
    owners = [None if rng.random() < donated else rng.choice(good)[0] for good in goods]
    return goods, ["alone"] * rng.randint(0, 1), owners


def is_judged_fair(goods, isolated, owners, fairness):
    """By the verifier, whose verdict must be that of the definition."""
    instance = Instance.from_dict({"hyperedges": goods, "isolated": isolated}, signed=True)
    market = Market([[[agent, Fraction(value)] for agent, value in good] for good in goods], isolated)
    verdict = verify(instance, owners, fairness)
    assert bool(verdict) == market.is_fair(owners, fairness), (goods, isolated, owners, fairness)
    assert verdict.charity == owners.count(None)
    for envy in verdict.envies:
        assert envy.own == sum(market.view(owners, envy.agent, envy.agent)) < envy.other
    return bool(verdict)


@pytest.mark.parametrize("values", [GOODS, CHORES], ids=["goods", "chores"])
@pytest.mark.parametrize("fairness", [*ENVY_NOTIONS, "efx+efx-chores", "ef1+efx-plus"])
def test_any_number_of_ends_is_judged_as_defined(fairness, values):
    rng = random.Random(fairness)
    verdicts = [is_judged_fair(*random_case(rng, rng.choice(values)), fairness) for _ in range(500)]
    assert min(verdicts.count(True), verdicts.count(False)) > 30


@pytest.mark.parametrize("notion", WITH_RATIO)
def test_ratios_and_their_conjunctions_are_judged_as_defined(notion):
    rng = random.Random(notion)
    saved_by_ratio = 0
    for _ in range(1500):
        case = random_case(rng, rng.choice(GOODS))
        fairness = f"{rng.choice(['1/3', '0.5', '2/3', '0.999'])}-{notion}"
        saved_by_ratio += is_judged_fair(*case, fairness) and not is_judged_fair(*case, notion)
        is_judged_fair(*case, f"{fairness}+{rng.choice([*ENVY_NOTIONS, '1/4-ef', '3/4-efx'])}")
    assert saved_by_ratio > 10


def test_envy_is_listed_once_with_the_greatest_demand():
    instance = Instance.from_matrix([[1, 4, 5], [0, 1, 1], [0, 0, 0]])
    verdict = verify(instance, [0, 1, 1], "ef1+2/3-ef")
    assert verdict.envies == (Envy(0, 1, own=1, other=6),)
    assert str(verdict).startswith("not 2/3-EF+EF1: 0 envies 1 by 5")


def test_ratio_is_refused_with_chores():
    for rows in ([[1, -1], [1, 1]], [[1, 1], [1, 1], [1, -1]]):
        with pytest.raises(InputError, match=r"0\.5-ef1 has a ratio, which is for goods only"):
            verify(Instance.from_matrix(rows, signed=True), [0, 1], "1/2-ef1")


def test_many_agents_are_judged_without_looking_at_each_pair():
    n = 30_000
    goods = [[[v, -1], [(v + 1) % n, 0], [(v + 2) % n, 0]] for v in range(n)]
    instance = Instance.from_dict({"hyperedges": goods}, signed=True)
    assert verify(instance, list(range(n)), "ef1+efx-plus")


@pytest.mark.parametrize("fairness", ["2/3-efx", "ef1+efx"])
def test_no_method_for_graphs_takes_a_ratio_or_a_conjunction_for_a_plain_notion(fairness):
    for method in ("binary", "heavy", "treewidth", "sat"):
        with pytest.raises(MethodError, match=f"method {method} decides"):
            solve(PATH, fairness, "exists", method)
