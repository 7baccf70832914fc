"""The verifier's judges of shares, efficiency and third parties against the definitions."""

import itertools
import pickle
import random
from fractions import Fraction

import pytest

from fairorient import InputError, Instance, verify
from fairorient.model.fairness import NOTIONS
from fairorient.model.question import Question
from fairorient.model.shares import maximin
from tests import allocations
from tests.solvers import markets


@pytest.mark.parametrize("signs", markets.SIGNS)
@pytest.mark.parametrize("fairness", NOTIONS)
def test_verdicts_agree_with_the_definitions(fairness, signs):
    rng = random.Random(fairness + signs)
    for _ in range(25):
        case = markets.draw(rng, signs, most_assignments=200, fixes=False)
        for owners in rng.choices(list(case.market.assignments()), k=8) + case.market.fair_assignments(fairness)[:3]:
            verdict = verify(case.instance, owners, fairness, owners=case.owners)
            assert bool(verdict) == case.market.is_fair(owners, fairness), (case, owners)
            away = {at for at, good in enumerate(case.market.goods) if owners[at] not in good}
            assert set(verdict.third_parties) == away


@pytest.mark.parametrize("fairness", [name for name, notion in NOTIONS.items() if notion.takes_ratio])
def test_verdict_has_the_ratio_that_is_reached(fairness):
    rng = random.Random(fairness)
    for _ in range(40):
        case = markets.draw(rng, "goods", most_assignments=200, fixes=False)
        owners = rng.choice(list(case.market.assignments()))
        demands = [case.market.demand(owners, agent, fairness) for agent in case.market.agents]
        ratios = [
            Fraction(own) / demand
            for own, demand in zip(case.market.revenues(owners), demands, strict=True)
            if demand > 0
        ]
        verdict = verify(case.instance, owners, f"1/2-{fairness}", owners=case.owners)
        assert Fraction(pickle.loads(pickle.dumps(verdict)).ratio) == min([1, *ratios])
        assert bool(verdict) == (min([1, *ratios]) >= Fraction(1, 2))


def test_maximin_share_agrees_with_exhaustive_search():
    rng = random.Random(1)
    for low, high, parts in itertools.product((-9, 0), (0, 9, 10**9), (1, 2, 3, 4)):
        for _ in range(15):
            values = tuple(rng.randint(low, high) for _ in range(rng.randint(0, 7)))
            share = allocations.maximin(values, parts)
            assert maximin(values, parts, lambda: None) == share
            for revenue in (share - 1, share, share + 1):
                assert maximin(values, parts, lambda: None, revenue) == max(share, revenue)


def test_third_party_and_broken_fix_are_faults_unless_allowed():
    instance = Instance.from_edges([("a", "b", 0)], agents=["c"])
    assert "cannot go to 'c'" in str(verify(instance, ["c"]))
    assert verify(instance, ["c"], owners="anyone").third_parties == {0: "c"}
    assert "good 1 is fixed to 'a'" in str(verify(instance, ["b"], fixed={0: "a"}))


def test_key_holds_owners_fixed_goods_and_the_first_notion_of_a_ratio():
    question = Question.of("po + EFX", owners="anyone", goal="exists", fixed={3: "a b%20", 0: (1, "x")})
    assert question.key.startswith("efx+po exists auto owners=anyone fixed=")
    assert Question.from_key(question.key) == question
    assert Question.from_key(Question.of("mms+ef1", "ratio").key).fairness == "mms+ef1"
    assert Question.of("efx", "third-party").owners == "anyone"


@pytest.mark.parametrize(
    ("fairness", "goal", "advice"),
    [
        ("mms", "charity", "exists"),
        ("efx+po", "charity", "exists"),
        ("prop1", "ratio", "mms"),
        ("1/2-ef", "ratio", "ef"),
    ],
)
def test_senseless_question_is_refused_with_what_would_fit(fairness, goal, advice):
    with pytest.raises(InputError, match=f"goal {goal} does not apply .*; .*{advice}"):
        Question.of(fairness, goal)
