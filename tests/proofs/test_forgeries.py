"""No false claim is accepted, and no certificate makes the checker raise or run away."""

import copy
import random

import pytest

from fairorient import check, prove, solve
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.proofs import checker, views
from tests import definitions
from tests.proofs.cases import instance_of, random_cases, through_json

JUNK = (None, True, -1, 0, 1, 1.5, 10**30, "x", "group", [], [[]], {}, [0, 1], float("nan"))


def certificate_of(edges, isolated=(), fairness="ef"):
    return through_json(prove(solve(instance_of(edges, isolated), fairness)))


def places(item):
    """Each list inside it, with each of its positions."""
    if isinstance(item, list):
        for at, inner in enumerate(item):
            yield item, at
            yield from places(inner)


def a_place(rng, certificate):
    return rng.choice([*places(certificate["steps"]), *places(certificate["closed"])] or [([0], 0)])


def change_values(rng, certificate, _):
    edge = rng.choice(certificate["edges"])
    edge[rng.choice((2, 3))] = rng.choice((-2, 0, 1, 3, 50))


def change_instance(rng, certificate, _):
    edges = certificate["edges"]
    rng.choice(edges)[rng.randrange(2)] = rng.choice(edges)[rng.randrange(2)]
    certificate.pop("isolated", None)


def change_notion(rng, certificate, _):
    certificate["fairness"] = rng.choice(list(ENVY_NOTIONS))


def drop_a_step(rng, certificate, _):
    items, at = a_place(rng, certificate)
    del items[at]


def alter_a_step(rng, certificate, _):
    items, at = a_place(rng, certificate)
    items[at] = rng.choice((-items[at], items[at] + 1)) if type(items[at]) is int else rng.choice(JUNK)


def repeat_a_step(rng, certificate, _):
    items, at = a_place(rng, certificate)
    items.insert(at, copy.deepcopy(items[at]))


def overlap_groups(rng, certificate, _):
    certificate["steps"] += [step for step in certificate["steps"] if step[0] == "group"]


def borrow_a_proof(rng, certificate, others):
    other = rng.choice(others)
    certificate.update({key: other.get(key, []) for key in ("closed", "steps", "lower_bound")})


def change_nothing(rng, certificate, _):
    pass


FORGERIES = (
    *(change_values, change_instance, change_notion, borrow_a_proof, change_nothing),
    *(drop_a_step, alter_a_step, repeat_a_step, overlap_groups),
)


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_no_forgery_proves_more_than_the_minimum(fairness):
    rng = random.Random(fairness)
    honest = [certificate_of(*case, fairness) for case in random_cases(fairness, 200, most_goods=5)]
    honest = [{"closed": [], "steps": []} | each for each in honest if each["lower_bound"]][:25]
    assert_forgeries_fail(rng, honest)


@pytest.mark.parametrize("fairness", ["ef", "efx", "ef1", "efx-all"])
def test_no_forgery_of_a_weakened_view_proves_more_than_the_minimum(fairness, monkeypatch):
    monkeypatch.setattr(views, "_FEW_GOODS", 0)
    monkeypatch.setattr(views, "_MOST_WIDTH", 0)
    honest = [{"closed": [], "steps": []} | certificate_of(*case, fairness) for case in random_cases(fairness, 200)]
    weakened = [each for each in honest if any(step[0] == "rule" and step[3] for step in each["steps"])]
    assert_forgeries_fail(random.Random(fairness), weakened[:12])


def assert_forgeries_fail(rng, honest):
    assert honest
    for certificate in honest:
        for forge in FORGERIES * 3:
            forged = copy.deepcopy(certificate) | {"orientation": None}
            forge(rng, forged, honest)
            minimum = solve(instance_of(forged["edges"], forged.get("isolated", ())), forged["fairness"]).charity
            assert not check(forged | {"lower_bound": minimum + 1}), forged


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_junk_anywhere_is_refused_or_leaves_a_true_claim(fairness):
    rng = random.Random(fairness)
    for case in random_cases(f"junk {fairness}", 40, most_goods=4):
        certificate = certificate_of(*case, fairness)
        for _ in range(10):
            forged = copy.deepcopy(certificate)
            spots = [(forged, key) for key in forged] + [spot for item in forged.values() for spot in places(item)]
            items, at = rng.choice(spots)
            items[at] = rng.choice(JUNK)
            if check(forged) and all(forged.get(key) == certificate.get(key) for key in ("edges", "isolated")):
                assert forged["lower_bound"] <= certificate["lower_bound"]
                owners = forged["orientation"]
                assert owners is None or definitions.is_fair(case[0], owners, fairness, case[1])


ODD_PAIR = [["a", "b", 1, 1]] * 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lower_bound": 2}, "claims a lower bound of 2, and proves 1"),
        ({"lower_bound": True}, "not whole numbers"),
        ({"orientation": ["a", "a", "b"]}, "not fair"),
        ({"orientation": ["a", "c", None]}, "not one of its ends"),
        ({"orientation": ["a"]}, "right length"),
        ({"charity": 0}, "a key that is not checked"),
        ({"closed": [0]}, "without cause"),
        ({"closed": [0], "fairness": "efx"}, "only EF"),
        ({"steps": [["group", [], [], []]]}, "without a contradiction"),
        ({"steps": [["group", [0], [], [[[], []], [[], [-1]]]]]}, "out of range"),
        ({"steps": [["group", [0], [], [[[2], [-1]]]]]}, "out of range"),
        ({"steps": [["group", [0, 0], [], []]]}, "overlap"),
        ({"steps": [["limit", 0]]}, "out of range"),
        ({"steps": [["rule", 0, 0, []]]}, "two agents"),
    ],
)
def test_refusal_names_its_cause(change, cause):
    assert cause in check(certificate_of(ODD_PAIR) | change).refusal


def test_end_closed_twice_does_not_lower_a_potential_twice():
    edges = [["a", "b", 1, 1], ["b", "c", 1, 1], ["b", "b", 1, 1]]
    claim = {"edges": edges, "fairness": "ef", "lower_bound": 0, "orientation": None}
    assert check(claim | {"closed": [1, 2]})
    assert not check(claim | {"closed": [1, 1]})


def test_limit_counts_once():
    triangle = [[v, v + 1, 9, 9] for v in (0, 2, 4)] + [
        [u, v, 0, 0] for u in range(6) for v in range(u // 2 * 2 + 2, 6)
    ]
    certificate = certificate_of(triangle, fairness="efx")
    step = next(step for step in reversed(certificate["steps"]) if step[0] == "group" and step[2])
    certificate["steps"].append(["group", [], step[2], step[3]])
    assert "overlap" in check(certificate).refusal


def test_every_cut_of_a_line_is_refused():
    line = prove(solve(instance_of(ODD_PAIR))).to_json().rstrip()
    assert check(line)
    assert not any(check(line[:length]) for length in range(len(line)))


@pytest.mark.parametrize(
    "text",
    [
        '"lower_bound": 0, "lower_bound": 0, "edges": []',
        '"lower_bound": 0, "edges": [[0, 1, 1e999999999, 1]]',
        '"lower_bound": 0, "edges": [[0, 1, 1e-99999999999999999999999, 1]]',
        '"lower_bound": 0, "edges": [[0, 1, NaN, 1]]',
        '"lower_bound": 0, "edges": [[0, 1, "1/0", 1]]',
        '"lower_bound": 0, "edges": [[0, 1.0, 1, 1]]',
        f'"lower_bound": 0, "edges": [[0, 1, {"9" * 5000}, 1]]',
        f'"lower_bound": 0, "edges": {"[" * 100_000}',
        f'"lower_bound": 0, "edges": [[{"[" * 2000}{"]" * 2000}, 1, 1, 1]]',
    ],
    ids=range(9),
)
def test_hostile_text_is_refused(text):
    assert not check(f'{{"fairness": "ef", "orientation": null, {text}}}')


def test_formula_that_would_explode_is_refused():
    rng = random.Random(1)
    edges = [[0, 1, rng.getrandbits(2**14), 1] for _ in range(100)]
    claim = {"edges": edges, "fairness": "ef", "lower_bound": 1, "orientation": None, "steps": [["rule", 0, 1, []]]}
    assert "oversized" in check(claim).refusal


def test_overlong_line_is_refused_unread(monkeypatch):
    monkeypatch.setattr(checker, "MOST_BYTES", 10)
    assert "oversized" in check(b"[" * 11).refusal


def test_text_with_lone_surrogates_is_refused_rather_than_read_with_two_agents_as_one():
    text = '{"edges": [["\ud800", "\ud801", 1, 1]], "fairness": "ef", "lower_bound": 0, "orientation": ["\ud800"]}'
    assert "surrogate" in check(text).refusal
