"""The three goals on hyperedges, with third parties and fixed goods, against exhaustive search."""

import itertools
import random
from collections import Counter
from pathlib import Path

import pytest

from fairorient import InputError, Instance, solve
from fairorient.engines.valuations.cover import search
from fairorient.engines.valuations.shape import Shape
from fairorient.engines.valuations.symmetries import group_on_slots
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.runtime.supervision import Supervisor
from tests import referee
from tests.valuations.graphs import K4
from tests.valuations.shapes import all_markets, has_fair, judged, market, of_ends, random_question, uncovered
from tests.valuations.supervisors import Sharing

K7 = list(itertools.combinations(range(7), 2))
CASES = list(referee.read_lines(Path(__file__).parents[1] / "cases" / "worst.jsonl"))
OF_ENVY = [*ENVY_NOTIONS, "2/3-efx", "1/2-ef", "0.9-ef1+1/2-efx-plus"]
OTHERS = ["prop", "prop1", "mms", "pmms", "3/4-mms", "1/2-prop", "4/5-pmms", "ef1+mms", "efx+po", "prop1+po", "none"]
ROUNDS = [3, pytest.param(40, marks=pytest.mark.thorough)]


def finite_questions(fairness, rounds):
    rng = random.Random(f"{fairness}{rounds}")
    value_sets = [(0, 1), (1, 2), (1, 3), (0, 1, 2), (2, 3, 7)]
    if not any(letter in fairness for letter in "/."):
        value_sets += [(-1, 0), (-1, 1), (-2, -1), (-2, 0, 1)]
    for _ in range(rounds):
        values = rng.choice(value_sets)
        instance, options = random_question(rng, (8 if "po" in fairness else 11) - 2 * len(values))
        yield instance, values, options


@pytest.mark.parametrize("fairness", OF_ENVY + OTHERS)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_always_over_finite_sets_agrees_with_exhaustive_search(fairness, rounds):
    for instance, values, options in finite_questions(fairness, rounds):
        expected = all(has_fair(judge, fairness) for judge in all_markets(instance, values, options))
        result = solve(instance, fairness, "always", values=values, signed=True, **options)
        alone = uncovered(instance, result.question)
        assert (result.always, alone is None) == (expected, expected), (instance.hyperedges, values, options)
        for goods in filter(None, [result.counterexample, alone]):
            judge = judged(instance, goods, options)
            assert not has_fair(judge, fairness)
            assert {value for good in judge.goods for value in good.values()} <= set(values)


@pytest.mark.parametrize("fairness", OF_ENVY)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_sweep_and_worst_agree_with_exhaustive_search(fairness, rounds):
    for instance, values, options in finite_questions(fairness, rounds):
        expected = Counter(judge.min_charity(fairness) for judge in all_markets(instance, values, options))
        worst = None if None in expected else max(expected)
        swept = solve(instance, fairness, "sweep", values=values, signed=True, **options)
        assert swept.histogram == {str(charity).replace("None", "null"): n for charity, n in expected.items()}
        for result in (swept, solve(instance, fairness, "worst", values=values, signed=True, **options)):
            assert (result.status, result.value) == ("solved", worst), (instance.hyperedges, values, options)
            if worst != 0:
                assert judged(instance, result.counterexample, options).min_charity(fairness) == worst
        for donations in range(instance.m):
            is_covered = uncovered(instance, result.question, donations) is None
            assert is_covered == (worst is not None and donations >= worst)


@pytest.mark.parametrize("fairness", OF_ENVY + OTHERS)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_real_values_agree_with_samples_and_with_a_search_that_keeps_all_symmetry(fairness, rounds, monkeypatch):
    rng = random.Random(f"{fairness}{rounds}")
    for _ in range(rounds):
        instance, options = random_question(rng, 5 if "po" in fairness else 11)
        result = solve(instance, fairness, "always", **options)
        assert (uncovered(instance, result.question) is None) is result.always
        with monkeypatch.context() as patch:
            patch.setattr(search, "break_symmetries", lambda *arguments, **named: None)
            assert (uncovered(instance, result.question) is None) is result.always
        if not result.always:
            assert not has_fair(judged(instance, result.counterexample, options), fairness)
            continue
        for _ in range(10):
            goods = [[[agent, rng.randrange(5)] for agent, _ in ends] for ends in instance.hyperedges]
            if options["symmetric"]:
                goods = [[[agent, ends[0][1]] for agent, _ in ends] for ends in goods]
            assert has_fair(judged(instance, goods, options), fairness)


def test_worst_charities_are_the_peers():
    for case in CASES:
        instance = Instance.from_dict(case)
        result = solve(instance, case["fairness"], "worst", owners=case["owners"])
        assert (result.value, result.bound, result.upper_bound) == (case["worst"],) * 3, case["name"]
        assert (result.counterexample is None) == (case["worst"] == 0)
        if case["worst"] == 1:
            assert judged(instance, result.counterexample, case).min_charity(case["fairness"]) == 1


def test_worst_charity_of_complete_graphs():
    assert solve(Instance.from_edges(K4), "ef", "worst", values=[0, 1, 2]).value == 5
    assert solve(Instance.from_edges(K4), "ef", "worst").value == 6
    graphs = [Instance.from_edges(list(itertools.combinations(range(n), 2))) for n in range(3, 7)]
    assert [solve(graph, "efx", "worst").value for graph in graphs] == [0, 1, 1, 3]


def test_known_theorems_on_markets():
    assert solve(market(3, 6), "efx", "always").always
    assert solve(market(3, 6), "mms", "always").always
    assert solve(market(2, 4), "ef1+po", "always").always
    assert not solve(market(2, 3), "efx+po", "always").always
    assert solve(market(3, 5), "ef", "worst").value == 5


class UntilBothBoundsMove(Supervisor):
    findings = Findings()

    def improved(self, findings):
        self.findings = findings

    def cancelled(self):
        return bool(self.findings.details.get("bound")) and self.findings.details["upper_bound"] < len(K7)


def test_stop_leaves_both_bounds_and_a_counterexample():
    result = solve(Instance.from_edges(K7), "efx", "worst", supervisor=UntilBothBoundsMove())
    assert (result.status, result.value) == ("cancelled", None)
    assert 0 < result.bound < result.upper_bound < len(K7)
    assert solve(Instance.from_edges(result.counterexample), "efx").charity == result.bound
    assert f"is between {result.bound} and {result.upper_bound}: " in result.answer


def test_sweep_samples_first():
    graph = Instance.from_edges(list(itertools.combinations(range(6), 2)))
    result = solve(graph, "efx", "sweep", values=range(6), symmetric=True, supervisor=Sharing(1))
    assert (result.status, result.bound) == ("cancelled", 3)


def test_numbers_beyond_64_bits_are_exact():
    almost = f"{10**30 - 1}/{10**30}"
    assert solve(of_ends([[0, 1]] * 3), f"{almost}-efx", "always").always
    assert uncovered(Instance.from_edges(K4), Question.of(f"{almost}-efx", "always")) is not None
    assert solve(market(3, 4), "999/1000-efx", "always").always


@pytest.mark.parametrize("goal", ["worst", "sweep"])
def test_charity_is_refused_for_shares(goal):
    with pytest.raises(InputError, match="notions of envy alone"):
        solve(market(3, 3), "mms", goal, values=[0, 1])


def test_sentences_name_the_whole_question():
    def sentence(goal, details, **options):
        return Question.of("efx", goal, **options).describe(Findings(details=details))

    assert sentence("always", {"always": True}) == "always has an EFX orientation"
    assert sentence("always", {"always": True}, values=[1, 2]) == "has an EFX orientation under all values from {1, 2}"
    assert (
        sentence("always", {"always": True}, symmetric=True, owners="anyone", fixed={0: "a"})
        == "with good 1 fixed to a, has an EFX allocation under all symmetric values"
    )
    assert (
        sentence(
            "worst", {"value": 1, "bound": 1, "counterexample": [[["a", 1], ["b", 2], ["c", 0]]]}, values=[0, 1, 2]
        )
        == "the worst minimum EFX charity under values from {0, 1, 2} is 1: a-b-c (1, 2, 0)"
    )
    assert (
        sentence("sweep", {"histogram": {"0": 3, "null": 1}}, values=[0, 1], owners="anyone")
        == "minimum EFX charity of an allocation 0 under 3, nothing fair under 1 of 4 valuations "
        "with values from {0, 1}"
    )


def test_automorphisms_are_all_that_keep_the_shape():
    rng = random.Random(1)
    for _ in range(40):
        instance, options = random_question(rng, 12)
        shape = Shape.of(instance, Question.of("efx", "always", **options))
        expected = set()
        kinds = [(frozenset(ends), shape.fixed.get(good)) for good, ends in enumerate(shape.ends)]
        for agents in itertools.permutations(range(shape.n)):
            moved = [
                (frozenset(agents[end] for end in ends), owner is not None and agents[owner] + 1)
                for ends, owner in kinds
            ]
            kept = [(ends, owner is not None and owner + 1) for ends, owner in kinds]
            for goods in itertools.permutations(range(shape.m)):
                if moved == [kept[good] for good in goods]:
                    images = {
                        slot: shape.slots_of[agents[agent]][goods[good]]
                        for agent, slots in enumerate(shape.slots_of)
                        for good, slot in slots.items()
                    }
                    expected.add(tuple(images[slot] for slot in range(shape.slot_count)))
        assert sorted(map(tuple, group_on_slots(shape, 5040))) == sorted(expected)
