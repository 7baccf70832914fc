"""Certificates of the general model, from the result to the verdict, and their forgeries."""

import copy
import dataclasses
import itertools
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from fairorient import InputError, Instance, RefutedError, check, prove, solve
from fairorient.engines.general.searches import ByBranching, ByCores
from fairorient.proofs import checker, prover
from fairorient.proofs.claims import claim_of
from fairorient.proofs.export import check_and_export
from fairorient.proofs.linear import certification
from fairorient.proofs.linear import prover as linear
from fairorient.runtime.budget import Stopped
from tests.proofs.cases import export_is_accepted, through_json
from tests.proofs.markets import GOALS, assignments, random_results, value_if_fair

HEIRS = Instance.from_matrix([[8, 3, 1, 5], [7, 1, 2, 2], [9, 4, 4, 1]])


def certified(result):
    certificate = prove(result)
    outcome = check(certificate.to_json())
    assert outcome, (str(outcome), result.question, result.instance.record())
    claim = claim_of(result.instance, result.question, result.findings)
    assert (certificate[claim.key] is None, certificate.shortfall) == (claim.bound is None, None)
    assert claim.bound is None or Fraction(certificate[claim.key]) == claim.bound
    return certificate


def rules_of(certificate):
    return {step[0] for step in certificate.get("proof", [0, []])[1]}


@pytest.fixture
def linear_at_once(monkeypatch):
    """On a graph too."""

    def give_up(*_):
        raise Stopped("memout")

    monkeypatch.setattr(prover.Prover, "_prove", give_up)


def only(kind, monkeypatch):
    start = linear.LinearProver.__init__

    def start_one(self, *arguments):
        start(self, *arguments)
        if self._market.arithmetic.is_compiled and self._better.market.goal != "subsidy":
            self._unbuilt = [kind]

    monkeypatch.setattr(linear.LinearProver, "__init__", start_one)


@pytest.mark.parametrize("count", [50, pytest.param(1000, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("kind", [ByCores, ByBranching])
@pytest.mark.parametrize("goal", GOALS)
def test_every_answer_is_certified_by_either_search(goal, kind, count, monkeypatch, linear_at_once):
    only(kind, monkeypatch)
    proofs = 0
    for result in random_results(goal, count, kind.__name__, most_agents=5, most_goods=9):
        proofs += "proof" in certified(result)
    assert proofs


def test_claim_reads_as_the_result_does():
    for goal, fairness in [("egalitarian", "ef1"), ("subsidy", "ef"), ("ratio", "ef"), ("exists", "ef")]:
        result = solve(HEIRS, fairness, goal, fixed={1: 2})
        assert check(certified(result)).claim == result.answer


def is_true(certificate, instance, question):
    """Its bound, by exhaustive search."""
    values = [value_if_fair(instance, question, owners) for owners in assignments(instance, question)]
    values = [value for value in values if value is not None]
    bound = certificate.get("bound", certificate.get("lower_bound"))
    if bound is None or not values:
        return not values
    if checker.OPTIMA.get(question.goal, True):
        return min(values) >= Fraction(bound)
    return max(values) <= Fraction(bound)


def with_bound(certificate, bound):
    """In its claim and in its proof."""
    if isinstance(bound, Fraction):
        bound = int(bound) if bound.denominator == 1 else str(bound)
    key = "bound" if "bound" in certificate else "lower_bound"
    return certificate | {key: bound, "proof": [bound, certificate.get("proof", [0, []])[1]]}


def mutated(rng, certificate):
    """With one step dropped, repeated, or changed in one number."""
    bound, steps = copy.deepcopy(certificate["proof"])
    at = rng.randrange(len(steps))
    numbers = rng.choice([steps[at], *(part for part in steps[at] if isinstance(part, list))])
    places = [place for place, number in enumerate(numbers) if isinstance(number, int)]
    if places and rng.random() < 0.8:
        numbers[rng.choice(places)] += rng.choice((-2, -1, 1, 2))
    else:
        steps[at : at + 1] = [steps[at]] * rng.choice((0, 2))
    return certificate | {"proof": [bound, steps]}


@pytest.mark.parametrize("goal", GOALS)
def test_bound_that_is_too_good_is_refused_whatever_is_done_to_the_steps(goal, linear_at_once):
    rng = random.Random(goal)
    forged = 0
    for result in random_results(goal, 40, "forged"):
        honest = through_json(certified(result)) | {"orientation": None}
        honest.pop("payments", None)
        bound = honest.get("bound", honest.get("lower_bound"))
        if result.sides is None or honest["goal"] != goal:
            continue
        step = 1 if "lower_bound" in honest else Fraction(1, 1000)
        better = Fraction(str(bound)) + (step if checker.OPTIMA.get(goal, True) else -step)
        for claimed in (better, None):
            false = with_bound(honest, claimed)
            assert not check(false)
            assert not check(false | {"proof": honest.get("proof")})
            for _ in range(10 * bool(false["proof"][1])):
                assert not check(mutated(rng, false))
            forged += 1
    assert forged


@pytest.mark.parametrize("goal", GOALS)
def test_proof_holds_for_another_question_only_if_that_has_the_same_bound(goal, linear_at_once):
    rng = random.Random(goal)
    verdicts = set()
    for result in random_results(goal, 60, "moved", most_goods=4):
        honest = certified(result)
        if "proof" not in honest or honest["goal"] != goal:
            continue
        for _ in range(4):
            goods = [list(map(list, ends)) for ends in result.instance.hyperedges]
            rng.choice(rng.choice(goods))[1] += rng.randint(1, 4)
            instance = Instance.from_dict({"hyperedges": goods, "isolated": result.instance.agents}, signed=True)
            question = result.question._replace(fixed=result.question.fixed[rng.randrange(2) :])
            stated = claim_of(instance, question, result.findings)._replace(sides=None, payments=None).stated()
            moved = stated | {key: honest[key] for key in ("bound", "lower_bound", "proof") if key in honest}
            holds = bool(check(moved))
            assert not holds or is_true(moved, instance, question)
            verdicts.add(holds)
    assert False in verdicts


def test_weaker_bound_and_no_orientation_hold_and_other_changes_do_not():
    honest = through_json(certified(solve(HEIRS, "ef", "subsidy")))
    assert check(honest | {"bound": 0})
    assert check(honest | {"orientation": None, "payments": None})
    unpaid = [[agent, 0] for agent, _ in honest["payments"]]
    changes = [{"payments": unpaid}, {"payments": None}, {"payments": honest["payments"] * 2}, {"orientation": None}]
    changes += [{"value": 0}, {"lower_bound": 3}, {"goal": "nash"}, {"fairness": "ef+po"}, {"fixed": {"9": 0}}]
    changes += [{"fixed": {"0": (honest["orientation"][0] + 1) % 3}}, {"orientation": [None] * 4}, {"edges": []}]
    for change in changes:
        assert not check(honest | change), change


@pytest.mark.parametrize("junk", [None, True, -1, 10**5000, 0.5, "x", [], [[]], {}, [0, 0, 0]], ids=lambda _: "")
def test_junk_anywhere_raises_nothing(junk):
    honest = through_json(certified(solve(HEIRS, "ef", "subsidy")))
    bound, steps = honest["proof"]
    for key in [*honest, "owners", "fixed", "isolated"]:
        check(honest | {key: junk})
    refused = 0
    for at, step in list({step[0]: (at, step) for at, step in enumerate(steps)}.values()):
        for place in range(len(step)):
            changed = [*steps[:at], [*step[:place], junk, *step[place + 1 :]], *steps[at + 1 :]]
            refused += not check(honest | {"proof": [bound, changed]})
    assert refused


@pytest.mark.parametrize("goal", GOALS[2:])
def test_wrong_result_is_refuted_with_a_better_assignment(goal):
    refuted = 0
    for result in random_results(goal, 25, "wrong"):
        if result.sides is None:
            continue
        better = Fraction(result.bound) + (1 if checker.OPTIMA[goal] else -Fraction(1, 100))
        if goal == "ratio" and better < 0:
            continue
        with pytest.raises(RefutedError):
            prove(dataclasses.replace(result, details=result.details | {"bound": better}))
        with pytest.raises(RefutedError) as caught:
            prove(dataclasses.replace(result, sides=None, details={"bound": better}))
        assert value_if_fair(result.instance, result.question, caught.value.orientation) is not None
        refuted += 1
    assert refuted


def test_pigeonhole_takes_a_few_sums(linear_at_once):
    edges = [[hub, f"agent {small}", 1, 1] for small in range(30) for hub in range(3)]
    edges += [[hub, f"leaf {hub}", 21, 1] for hub in range(3)]
    certificate = certified(solve(Instance.from_edges(edges)))
    assert "combine" in rules_of(certificate)
    assert len(certificate["proof"][1]) < 20 * len(edges)


def test_more_chores_than_agents_are_counted(linear_at_once):
    rng = random.Random(1)
    pairs = rng.sample(list(itertools.combinations(range(40), 2)), 120)
    edges = [[u, v, -rng.randint(1, 5), -rng.randint(1, 5)] for u, v in pairs]
    assert certified(solve(Instance.from_edges(edges, signed=True), "ef1"))["lower_bound"] >= 80


@pytest.mark.parametrize(("goods", "low", "high"), [(61, 10_000, 10_100), (26, 10**11, 10**12)])
def test_goods_that_cannot_be_halved_are_certified(goods, low, high, monkeypatch):
    only(ByCores, monkeypatch)
    rng = random.Random(goods)
    edges = [["ann", "bo", value, 2 * value] for value in (rng.randint(low, high) for _ in range(goods))]
    certificate = certified(solve(Instance.from_edges([*edges, ["ann", "cy", 1, 0]]), "ef", "exists"))
    assert "subset" in rules_of(certificate)


def test_linear_proof_of_a_graph_is_exported_by_clauses_and_any_other_is_noted(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(prover, "_HEAD_START_SECONDS", -1)
        patch.setattr(prover.Prover, "_prove", lambda self, *_: [self._budget.poll() for _ in itertools.count()])
        certificate = certified(solve(Instance.from_edges([("a", "b")] * 5 + [("c", "d")] * 3)))
    assert "proof" in certificate
    assert export_is_accepted(certificate, tmp_path)
    notes = []
    assert check_and_export(certified(solve(HEIRS, "ef", "subsidy")), tmp_path, 1, notes.append)
    assert (len(notes), list(tmp_path.iterdir())) == (1, [])


def test_at_a_limit_the_bound_of_the_cores_is_certified(monkeypatch):
    rng = random.Random(3)
    rows = [[rng.randint(1, 20) * (1 + agent) for _ in range(12)] for agent in range(4)]
    result = solve(Instance.from_matrix(rows), "efx", "welfare")
    take_turn = linear.LinearProver.take_turn
    turns = itertools.count()

    def one_long_turn(self):
        """It ends as soon as the cores have a bound."""
        if next(turns):
            raise Stopped("timeout")
        while not (self._searches and self._searches[0].lower > 0):
            assert take_turn(self) is None

    only(ByCores, monkeypatch)
    monkeypatch.setattr(linear, "_LONGEST_TURN", 1000)
    monkeypatch.setattr(linear.LinearProver, "take_turn", one_long_turn)
    monkeypatch.setattr(certification, "_TIME_FOR_SEARCH", 0)
    certificate = prove(result, time_limit=1000)
    assert check(certificate)
    assert result.value < certificate["bound"] < result.unconstrained
    assert f"not the solver's {result.value} (timeout)" in certificate.shortfall


def test_proof_that_is_too_long_leaves_the_evident_bound(monkeypatch):
    result = solve(HEIRS, "ef", "subsidy")
    monkeypatch.setattr(checker, "MOST_BYTES", 500)
    certificate = prove(result)
    assert check(certificate.to_json())
    assert (certificate["bound"], "too large" in certificate.shortfall) == (0, True)


def test_no_of_any_goal_is_certified_and_pareto_optimality_is_refused():
    for goal in ("count", "nash", "forced"):
        assert check(certified(solve(HEIRS, "ef", goal))).claim == "no EF orientation"
    with pytest.raises(InputError, match="no certificate"):
        prove(solve(HEIRS, "ef1", "nash"))
    with pytest.raises(InputError, match="do not cover the notion po"):
        prove(solve(HEIRS, "ef1+po", "exists"))


def test_checker_runs_alone_on_an_optimum(tmp_path):
    certified(solve(HEIRS, "ef1+mms", "egalitarian")).save(tmp_path / "proof.jsonl")
    command = [sys.executable, "-I", "-S", checker.__file__, tmp_path / "proof.jsonl"]
    assert "holds (1)" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
