"""Certificates of "always" and of `worst`: true claims are certified, and no forgery of a false one holds."""

import copy
import itertools
import random

import pytest

from fairorient import Instance, RefutedError, Result, check, prove, solve
from fairorient.model.question import Question
from fairorient.proofs import checker
from fairorient.proofs.covers import stated_question
from tests.valuations.graphs import K4
from tests.valuations.shapes import judged, market, random_question
from tests.valuations.test_general import OF_ENVY, OTHERS, ROUNDS

DIAMOND = Instance.from_edges(K4[1:])


def certified(result):
    certificate = prove(result)
    outcome = check(certificate.to_json())
    assert outcome and certificate.shortfall is None, (outcome, certificate.shortfall)
    return certificate


def questions(fairness, rounds):
    rng = random.Random(f"{fairness}{rounds}")
    value_sets = [None, None, None, (0, 1), (1, 2, 4), ("1/2", "3/4")]
    if not any(letter in fairness for letter in "/."):
        value_sets += [(-1, 2), (-2, -1, 0)]
    for _ in range(rounds):
        instance, options = random_question(rng, 4 if "po" in fairness else 10)
        yield rng, instance, options | {"values": rng.choice(value_sets)}


@pytest.mark.parametrize("fairness", OF_ENVY + OTHERS)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_every_yes_is_certified_and_a_false_yes_is_refuted(fairness, rounds):
    for _, instance, options in questions(fairness, 2 * rounds):
        result = solve(instance, fairness, "always", signed=True, **options)
        if result.always:
            assert check(certified(result)).claim == result.answer
        else:
            with pytest.raises(RefutedError):
                prove(Result(instance, fairness, "always", "solved", details={"always": True}, asked=result.question))


@pytest.mark.parametrize("fairness", OF_ENVY + OTHERS)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_an_assignment_has_a_complaint_just_if_it_is_unfair(fairness, rounds):
    for rng, instance, options in questions(fairness, 2 * rounds):
        question = Question.of(fairness, "always", signed=True, **options)
        shape = checker.Shape(stated_question(instance, question))
        cover = checker.Cover(shape, 0, list(range(shape.slots)))
        point = [rng.choice(shape.values or range(4)) for _ in range(shape.slots)]
        if cover.is_generic:
            point = [rng.randrange(1, 10**9) ** rng.randint(1, 2) for _ in point]
        goods = [
            [[instance.agents[agent], point[shape.slot[agent][good]]] for agent in ends]
            for good, ends in enumerate(shape.ends)
        ]
        judge = judged(instance, goods, options)
        for assignment in itertools.islice(judge.assignments(), 0, 200, 7):
            shares = [judge.demand(assignment, agent, "mms") for agent in instance.agents]
            columns = [*point, 0, *(share - checker.Fraction(1, 1000) for share in shares)]

            parts = {}

            def is_true(literal, cover=cover, columns=columns, parts=parts):
                if literal < 0:
                    return not is_true(-literal)
                if literal in cover.meaning:
                    return sum(columns[column] * factor for column, factor in cover.meaning[literal][0]) > 0
                return literal == checker.TRUE or all(map(is_true, parts[literal]))

            complaints = []
            cover.formula.add = lambda clause, complaints=complaints: complaints.append(clause)
            cover.follow(["unfair", [instance.agents.index(owner) for owner in assignment]])
            parts |= {variable: each for each, variable in cover.conjunctions.items()}
            assert any(map(is_true, complaints[-1])) != judge.is_fair(assignment, fairness)


def test_both_bounds_of_worst_are_certified():
    k5 = Instance.from_edges(list(itertools.combinations(range(5), 2)))
    assert check(certified(solve(k5, "efx", "worst"))).claim == "the worst minimum EFX charity is 1"
    certificate = certified(solve(Instance.from_edges(K4), "ef", "worst", values=[0, 1, 2], symmetric=True))
    for change in ({"upper_bound": certificate["upper_bound"] - 1}, {"lower_bound": certificate["lower_bound"] + 1}):
        assert not check(certificate | change)
    assert "other values" in check(certificate | {"values": [0, 3]}).refusal
    assert "another shape" in check(certificate | {"counterexample": certificate["counterexample"][::-1]}).refusal
    assert "makes a claim" in check(certificate | {"counterexample_proof": {"goal": "always"}}).refusal


def test_markets_are_certified_with_both_kinds_of_symmetry():
    certificate = certified(solve(market(3, 5), "efx", "always"))
    assert {"symmetry", "twins", "unfair", "lemma"} <= {rule[0] for rule in certificate["cover"][1]}
    certified(solve(market(3, 5), "mms", "always"))


def test_limit_leaves_a_certificate_that_claims_nothing():
    certificate = prove(Result(market(4, 8), "efx", "always", "solved", details={"always": True}), time_limit=0.05)
    assert certificate["always"] is None and "(timeout)" in certificate.shortfall
    assert check(certificate).claim.endswith("is unknown")
    assert not check(certificate | {"always": True})


def test_a_cover_holds_for_no_other_question():
    certificate = certified(solve(DIAMOND, "efx", "always", values=[0, 1]))
    for change in ({"values": None}, {"values": [0, 1, 2]}, {"fairness": "ef"}, {"fixed": {"0": 0, "1": 0, "2": 1}}):
        assert not check(certificate | change)
    allocation = certified(solve(DIAMOND, "efx", "always", owners="anyone"))
    assert not check(allocation | {"owners": "ends"})


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (["unfair", [0, 0, 1, 1, -1]], "donates too much"),
        (["unfair", [1, 0, 1, 1, 2]], "may not own"),
        (["symmetry", [0, 1, 2, 3], [1, 0, 2, 3, 4]], "does not keep the ends"),
        (["symmetry", [0, 1, 2, 3], [0, 0, 2, 3, 4]], "does not permute"),
        (["symmetry", [0, 1, 2, 3], [0, 1, 2, 3, 4]], "moves no slot"),
        (["twins", [0, 3], [[0, 1]]], "not ends of the same goods"),
        (["twins", [0, 0], [[0, 1]]], "named twice"),
        (["lemma", [2], [1]], "does not add up"),
        (["lemma", [2, 2], [1, -1]], "out of range"),
        (["lemma", [], []], "no strict inequality"),
        (["lemma", [1], [1]], "without a form"),
        (["clause", []], "no known kind"),
    ],
)
def test_each_unsound_rule_is_refused(rule, cause):
    forged = stated_question(DIAMOND, Question("efx", "always")) | {"always": True}
    forged["cover"] = [list(range(10)), [["form", [0, 2], [1, -1]], rule], []]
    assert cause in check(forged).refusal


def test_twins_that_a_symmetry_has_ordered_are_refused():
    forged = stated_question(market(3, 2), Question("ef", "always")) | {"always": True}
    rules = [["symmetry", [0, 1, 2], [1, 0]], ["twins", [0, 1], [[1, 0]]]]
    assert "ordered by a symmetry" in check(forged | {"cover": [list(range(6)), rules, []]}).refusal
    assert "after twins" in check(forged | {"cover": [list(range(6)), rules[::-1], []]}).refusal


def test_no_mutation_makes_a_false_claim_hold():
    """K4 needs one donation, so each of these certificates is false."""
    certificate = certified(solve(Instance.from_edges(K4), "efx", "worst"))
    rng = random.Random(1)
    for _ in range(300):
        forged = copy.deepcopy(dict(certificate)) | {"upper_bound": 0}
        for rule in forged["cover"][1]:
            if rule[0] == "unfair":
                rule[1] = [rng.choice(ends) if owner == -1 else owner for owner, ends in zip(rule[1], K4, strict=True)]
        for _ in range(rng.randrange(3)):
            holder = forged["cover"]
            while isinstance(holder[place := rng.randrange(len(holder))], list) and holder[place]:
                holder = holder[place]
            holder[place] = rng.choice([0, 1, -1, 2, 5, None, True, "x", [], {}, 10**30])
        assert not check(forged)


def test_junk_in_any_key_raises_nothing():
    certificate = certified(solve(Instance.from_edges(K4), "efx", "worst"))
    junk = [None, True, -1, 1.5, "x", "1/0-efx", [], [[]], [[[]]], [None], {}, {"0": []}, {"9": 0}, 10**5000]
    for key, value in itertools.product([*certificate, *checker.SHAPE_KEYS], junk):
        outcome = check(certificate | {key: value})
        is_needed = key in ("goal", "edges", "fairness", "cover", "counterexample", "counterexample_proof")
        assert not (outcome and is_needed), (key, value)
