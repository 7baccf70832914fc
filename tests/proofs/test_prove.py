import dataclasses
import itertools
import random

import pytest

from fairorient import InputError, Instance, RefutedError, Result, check, prove, solve, verify
from fairorient.model.fairness import NOTIONS
from fairorient.proofs import rules
from tests.proofs.cases import export_is_accepted, instance_of, random_cases, stored_cases, stored_minima
from tests.solvers.samples import medium, partition

ODD_PAIR = Instance.from_edges([("a", "b")] * 3)


def certified(result):
    certificate = prove(result)
    assert check(certificate.to_json()), result.instance.to_dict()
    assert (certificate["lower_bound"], certificate.shortfall) == (result.lower_bound, None)
    return certificate


@pytest.mark.parametrize("goal", ["charity", "exists"])
@pytest.mark.parametrize("fairness", NOTIONS)
def test_every_answer_is_certified_in_full(fairness, goal, tmp_path):
    for case in random_cases(fairness + goal, 50, most_agents=7, most_goods=10):
        assert export_is_accepted(certified(solve(instance_of(*case), fairness, goal)), tmp_path)


@pytest.mark.parametrize("step", [30, pytest.param(1, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("name", ["small", "medium", "traps", "exact", "variants"])
def test_stored_cases_are_certified_at_their_minima(name, step, tmp_path):
    for case in stored_cases(name)[:: 1 if name == "traps" else step]:
        for fairness, minimum in stored_minima(case, NOTIONS).items():
            certificate = certified(solve(instance_of(case["edges"], case.get("isolated")), fairness))
            assert certificate["lower_bound"] == certificate["orientation"].count(None) == minimum
            assert export_is_accepted(certificate, tmp_path)


def test_bound_is_reached_where_disjoint_groups_do_not_add_up():
    edges = [[u, v, *[8 if v == u + 1 and u % 2 == 0 else 1] * 2] for u, v in itertools.combinations(range(10), 2)]
    certificate = certified(solve(Instance.from_edges(edges), "efx"))
    assert any(step[0] == "group" and step[2] for step in certificate["steps"])


@pytest.mark.parametrize("fairness", NOTIONS)
def test_rules_too_large_for_a_diagram_are_cut_down(fairness, monkeypatch):
    monkeypatch.setattr(rules, "_FEW_GOODS", 0)
    monkeypatch.setattr(rules, "_MOST_WIDTH", 0)
    for case in random_cases(f"cuts {fairness}", 50, most_goods=8):
        certified(solve(instance_of(*case), fairness))


@pytest.mark.parametrize("fairness", NOTIONS)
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


def test_counterexample_of_always_is_certified_and_a_yes_is_not():
    graph = Instance.from_edges([("a", "b")], agents=["c"])
    details = {"always": False, "counterexample": [["a", "b", 2, 3]]}
    certificate = prove(Result(graph, "ef", "always", "solved", details=details))
    assert (certificate["edges"], certificate["isolated"]) == (details["counterexample"], ["c"])
    assert check(certificate).claim == "no EF orientation"
    with pytest.raises(InputError, match="no certificate"):
        prove(Result(graph, "efx", "always", "solved", details={"always": True}))


def test_fractions_and_tuples_survive_the_file(tmp_path):
    instance = Instance.from_edges([((0, 0), (0, 1), "1/3", 0.1), ((0, 0), (0, 1), "2/3", 0.2)])
    certified(solve(instance)).save(tmp_path / "proof.jsonl")
    assert check((tmp_path / "proof.jsonl").read_text()).claim == "no EF orientation; minimum charity 2"
