import dataclasses
import itertools
import random

import pytest

from fairorient import InputError, Instance, RefutedError, Result, check, prove, solve, verify
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.proofs import checker, export, groups, prover, views
from tests.proofs.cases import (
    export_is_accepted,
    hub_of_fractions,
    instance_of,
    random_cases,
    stored_cases,
    stored_minima,
)
from tests.solvers.samples import medium, partition

ODD_PAIR = Instance.from_edges([("a", "b")] * 3)


@pytest.fixture(autouse=True)
def clauses_alone(monkeypatch):
    """These tests are of the prover by clauses. Its linear rival is in test_optima.py."""
    monkeypatch.setattr(prover.Prover, "_take_linear_turn", lambda self: setattr(self._budget, "rival", None))


def certified(result):
    certificate = prove(result)
    assert check(certificate.to_json()), result.instance.to_dict()
    assert (certificate["lower_bound"], certificate.shortfall) == (result.lower_bound, None)
    return certificate


@pytest.mark.parametrize("goal", ["charity", "exists"])
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_every_answer_is_certified_in_full(fairness, goal, tmp_path):
    for case in random_cases(fairness + goal, 50, most_agents=7, most_goods=10):
        assert export_is_accepted(certified(solve(instance_of(*case), fairness, goal)), tmp_path)


@pytest.mark.parametrize("step", [30, pytest.param(1, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("name", ["small", "medium", "traps", "exact", "variants"])
def test_stored_cases_are_certified_at_their_minima(name, step, tmp_path):
    for case in stored_cases(name)[:: 1 if name == "traps" else step]:
        for fairness, minimum in stored_minima(case, ENVY_NOTIONS).items():
            certificate = certified(solve(instance_of(case["edges"], case.get("isolated")), fairness))
            assert certificate["lower_bound"] == certificate["orientation"].count(None) == minimum
            assert export_is_accepted(certificate, tmp_path)


def test_bound_is_reached_where_disjoint_groups_do_not_add_up():
    edges = [[u, v, *[8 if v == u + 1 and u % 2 == 0 else 1] * 2] for u, v in itertools.combinations(range(10), 2)]
    certificate = certified(solve(Instance.from_edges(edges), "efx"))
    assert any(step[0] == "group" and step[2] for step in certificate["steps"])


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_views_too_large_for_a_diagram_are_cut_down(fairness, monkeypatch):
    monkeypatch.setattr(views, "_FEW_GOODS", 0)
    monkeypatch.setattr(views, "_MOST_WIDTH", 0)
    for case in random_cases(f"cuts {fairness}", 50, most_goods=8):
        certified(solve(instance_of(*case), fairness))


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_result_with_a_poor_orientation_is_certified_and_a_raised_bound_is_refuted(fairness):
    cases = random_cases(f"poor {fairness}", 30, most_goods=9)
    cases += [(edges, ()) for edges in medium(1, 2)]
    for instance in itertools.starmap(instance_of, cases):
        minimum = solve(instance, fairness).charity
        result = Result(instance, fairness, "charity", "timeout", minimum, "-" * instance.m)
        certified(result)
        with pytest.raises(RefutedError) as caught:
            prove(dataclasses.replace(result, lower_bound=minimum + 1))
        assert verify(instance, caught.value.orientation, fairness)
        assert caught.value.orientation.count(None) == minimum


def test_false_no_and_unfair_orientation_are_refuted():
    with pytest.raises(RefutedError, match="donates 0"):
        prove(Result(ODD_PAIR, "efx", "exists", "solved", lower_bound=1))
    with pytest.raises(RefutedError, match="not EF"):
        prove(Result(ODD_PAIR, "ef", "charity", "solved", sides="uuv"))


def test_at_a_limit_the_certificate_claims_only_what_is_proved():
    edges = [*partition(random.Random(1), 24, 10**12), ["c", "d", 1, 1]]
    result = Result(Instance.from_edges(edges), "ef", "charity", "timeout", 2, "-" * 25)
    certificate = prove(result, time_limit=0.3)
    assert check(certificate)
    assert certificate["lower_bound"] <= 1
    assert "not the solver's 2 (timeout)" in certificate.shortfall


def test_counterexample_of_always_is_certified():
    graph = Instance.from_edges([("a", "b")], agents=["c"])
    details = {"always": False, "counterexample": [["a", "b", 2, 3]]}
    certificate = prove(Result(graph, "ef", "always", "solved", details=details))
    assert (certificate["edges"], certificate["isolated"]) == (details["counterexample"], ["c"])
    assert check(certificate).claim == "no EF orientation"


def test_fractions_and_tuples_survive_the_file(tmp_path):
    instance = Instance.from_edges([((0, 0), (0, 1), "1/3", 0.1), ((0, 0), (0, 1), "2/3", 0.2)])
    certified(solve(instance)).save(tmp_path / "proof.jsonl")
    assert check((tmp_path / "proof.jsonl").read_text()).claim == "no EF orientation; minimum charity 2"


def test_result_that_knows_nothing_has_no_certificate():
    with pytest.raises(InputError, match="nothing to certify"):
        prove(Result(ODD_PAIR, "ef", "exists", "timeout"))


def test_closed_ends_of_agents_with_many_goods_are_exported(monkeypatch, tmp_path):
    for few in (0, 2):
        monkeypatch.setattr(export, "_FEW_GOODS", few)
        for case in random_cases(few, 40, most_agents=7, most_goods=8):
            assert export_is_accepted(certified(solve(instance_of(*case))), tmp_path)


def test_proof_is_cut_to_the_longest_line_that_is_checked(monkeypatch):
    result = solve(Instance.from_edges([(v, v + 1) for v in (0, 2, 4, 6)] * 3 + [(8, 9)]))
    bounds = set()
    for most in range(len(prove(result).to_json()), 0, -37):
        monkeypatch.setattr(checker, "MOST_BYTES", most)
        certificate = prove(result)
        assert (certificate.shortfall is None) == (certificate["lower_bound"] == 5)
        assert bool(check(certificate.to_json())) != ("cannot be checked" in (certificate.shortfall or ""))
        bounds.add(certificate["lower_bound"])
    assert {0, 1, 5} < bounds


def test_prover_pays_for_long_hints_as_the_checker_will(monkeypatch):
    formula = checker.Formula(checker.Graph([], []), "ef")
    formula.variables = 1300
    wide = tuple(range(2, 1300))
    formula.clauses = [wide, *((-literal,) for literal in wide)]
    steps = [[list(wide), [0]], [[], [*range(1, len(formula.clauses)), -1]]]
    before = formula.graph.allowance
    checker.refute(formula, [], steps)
    assert groups._cost_of_long_hints(formula, groups.Refutation([], steps)) == before - formula.graph.allowance == 4
    monkeypatch.setattr(groups, "_cost_of_long_hints", lambda *_: 10**7)
    assert "too large to check" in prove(solve(ODD_PAIR)).shortfall


@pytest.mark.parametrize("bound", [0, 1])
def test_instance_that_the_checker_would_refuse_is_a_shortfall(bound, monkeypatch):
    instance = Instance.from_edges([*hub_of_fractions(monkeypatch), ("a", "b", 1, 1)])
    certificate = prove(Result(instance, "ef", "charity", "timeout", bound, "-" * instance.m))
    assert "cannot be checked (oversized" in certificate.shortfall


def test_solve_on_the_side_has_the_memory_limit(monkeypatch):
    limits = []

    def spy(*arguments, **options):
        limits.append(options["memory_limit"])
        return solve(*arguments, **options)

    monkeypatch.setattr(prover, "solve", spy)
    assert check(prove(solve(ODD_PAIR, "ef", "exists"), memory_limit=4000))
    assert limits == [4000]
