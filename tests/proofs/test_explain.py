import itertools
import random
import re
from fractions import Fraction

import pytest

from fairorient import Instance, LimitError, explain
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.proofs import graphs
from fairorient.proofs.arguments import argue
from fairorient.proofs.judges import Judging
from fairorient.runtime.budget import Stopped
from tests import definitions
from tests.proofs.cases import hub_of_fractions, instance_of, random_cases
from tests.proofs.markets import assignments, random_results, value_if_fair
from tests.solvers.samples import grid, partition

K4 = [["a", "b", 1, 1], ["c", "d", 1, 1], *([u, v, 0, 0] for u in "ab" for v in "cd")]


def satisfying(edges, isolated, fairness, judges):
    return [o for o in definitions.orientations(edges) if definitions.is_fair(edges, o, fairness, isolated, judges)]


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_obstruction_is_minimal_and_on_few_agents_the_smallest(fairness):
    for edges, isolated in random_cases(fairness, 150):
        found = explain(instance_of(edges, isolated), fairness)
        if found is None:
            assert satisfying(edges, isolated, fairness, None)
            continue
        assert found.minimal
        assert definitions.is_obstruction(edges, found.agents, fairness, isolated), (edges, isolated)
        for fewer in itertools.combinations(definitions.agents_of(edges), len(found.agents) - 1):
            assert satisfying(edges, isolated, fairness, fewer)


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_each_step_names_an_envy_that_no_orientation_escapes(fairness):
    told = 0
    for edges, isolated in random_cases(f"story {fairness}", 150):
        found = explain(instance_of(edges, isolated), fairness)
        given = []
        for step in found.steps if found else ():
            if not re.search(r"Suppose|had it|nobody else can\.", step):
                break  # It is a count or a parity.
            depth = len(step) - len(step.lstrip())
            given = [each for each in given if each[0] <= depth]
            good = int(re.search(r"good (\d+)", step)[1]) - 1
            for holder, judge in re.findall(r"if (\d+) had it, (\d+) would", step):
                premises = [*(each[1:] for each in given), (good, int(holder))]
                escapes = satisfying(edges, isolated, fairness, [int(judge)])
                assert not any(all(o[g] == owner for g, owner in premises) for o in escapes), (edges, step)
                told += 1
            if match := re.match(r" *(Suppose )?(\d+) (?:must get|gets)", step):
                given.append((depth + 2 * bool(match[1]), good, int(match[2])))
    assert told


def test_forced_steps_are_told_with_their_numbers():
    found = explain(Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)], name="path"))
    assert found.lines() == [
        "path: no EF orientation, since these 2 agents cannot all be satisfied: bo, cy",
        "  good 1 (ann-bo) is worth 3 to ann and 1 to bo",
        "  good 2 (bo-cy) is worth 2 to bo and 2 to cy",
        "  Nobody can get good 2 (bo-cy): if bo had it, cy would value bo's bundle at 2 or more and its own at 0 or"
        " less; and if cy had it, bo would value cy's bundle at 2 or more and its own at 1 or less.",
    ]


def test_small_obstruction_is_found_inside_a_large_graph():
    edges = [[u, v, 1, 1] for u, v, _, _ in grid(random.Random(1), 100, 100)]
    found = explain(Instance.from_edges([*edges, ["a", 700, 0, 0], *K4]), "efx")
    assert found.agents == list("abcd")
    assert found.steps[0].startswith("Suppose")


def test_long_obstruction_needs_every_agent():
    assert len(explain(Instance.from_edges([(v, v + 1) for v in range(3000)])).agents) == 3001


def test_limit_before_any_answer_is_not_taken_for_a_yes():
    with pytest.raises(LimitError) as caught:
        explain(Instance.from_edges(partition(random.Random(1), 45, 10**17)), time_limit=0)
    assert caught.value.status == "timeout"


def test_limit_during_the_search_leaves_agents_who_cannot_be_satisfied(monkeypatch):
    edges = [[v, v + 1, 1, 1] for v in range(5)] + [[5, 6, 0, 0], [6, 7, 0, 0]]
    satisfy = Judging.satisfy
    calls_left = 0

    def limited(*arguments):
        nonlocal calls_left
        calls_left -= 1
        if calls_left < 0:
            raise Stopped("timeout")
        return satisfy(*arguments)

    monkeypatch.setattr(Judging, "satisfy", limited)
    outcomes = set()
    for calls in range(0, 60, 3):
        calls_left = calls
        found = explain(Instance.from_edges(edges))
        assert not satisfying(edges, (), "ef", found.agents)
        assert found.minimal != ("a limit was reached" in found.summary)
        assert not found.minimal or definitions.is_obstruction(edges, found.agents, "ef", ())
        outcomes.add(found.minimal)
    assert outcomes == {True, False}


def test_values_that_the_checker_would_refuse_are_explained(monkeypatch):
    assert explain(Instance.from_edges([*hub_of_fractions(monkeypatch), ("a", "b", 1, 1)])).agents == ["a", "b"]


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_obstruction_is_minimal_where_values_stay_fractions(fairness, monkeypatch):
    monkeypatch.setattr(graphs, "_LONGEST_SCALE_BITS", 0)
    for whole, isolated in random_cases(f"fractions {fairness}", 60):
        edges = [[u, v, Fraction(a, 101), Fraction(b, 101)] for u, v, a, b in whole]
        if found := explain(instance_of(edges, isolated), fairness):
            assert definitions.is_obstruction(whole, found.agents, fairness, isolated), (whole, isolated)


def pair_of(values):
    return Instance.from_edges([("ann", "bo", value, value) for value in values])


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([1] * 7, "The goods are all worth the same, and 7 is odd."),
        ([3, 4, 5, 6, 7, 8, 10], "To ann they are worth 43 in all, which is odd, and each is worth a whole number."),
        ([6, 8, 10, 12, 14, 16, 20], "which is an odd multiple of 2, and each is a multiple of that."),
        ([20, 21, 22, 23, 24, 25, 27], "of all ways to share them, the most even gives 76 and 86."),
    ],
)
def test_goods_that_cannot_be_halved_are_told_by_parity_or_by_the_nearest_split(values, reason):
    opening, ending = explain(pair_of(values)).steps
    assert opening.startswith("ann and bo must share 7 goods")
    assert ending.endswith(reason)


def test_pigeonholes_are_told_as_counts():
    edges = [[hub, f"agent {small}", 1, 1] for small in range(8) for hub in "ab"]
    hubs = explain(Instance.from_edges([*edges, ["a", "x", 5, 1], ["b", "y", 5, 1]]))
    assert hubs.steps[-1] == "So they need 17 such goods in all, and only 16 are of use to them."
    ring = [[v, (v + 1) % 50, -1, -1] for v in range(50)] + [[0, 25, -1, -1]]
    chores = explain(Instance.from_edges(ring, signed=True), "ef1")
    assert chores.steps[-1] == "So they can hold 50 chores in all, and there are 51 that nobody else can get."
    heirs = explain(Instance.from_matrix([[1, 1, 1, 1]] * 3), "prop")
    assert heirs.steps[-1] == "So they need 6 such goods in all, and only 4 are of use to them."
    assert heirs.lines()[1] == "  good 1 is worth 1 to 0, 1 to 1 and 1 to 2"


def can_satisfy(instance, question, judges):
    goods = [[(agent, value if agent in judges else 0) for agent, value in ends] for ends in instance.hyperedges]
    muted = Instance.from_dict({"hyperedges": goods, "isolated": instance.agents}, signed=True)
    return any(value_if_fair(muted, question, owners) is not None for owners in assignments(muted, question))


def test_obstruction_in_the_general_model_is_minimal():
    found_some = False
    for result in random_results("exists", 150, "explained", most_goods=4):
        question = result.question
        found = explain(result.instance, result.fairness, owners=question.owners, fixed=dict(question.fixed))
        assert (found is None) == result.exists
        if found is not None:
            found_some = found.minimal and bool(found.lines()) and bool(found.to_dict())
            assert not can_satisfy(result.instance, question, found.agents)
            for spared in found.agents:
                assert can_satisfy(result.instance, question, set(found.agents) - {spared})
    assert found_some


def test_no_count_and_no_parity_is_told_of_agents_who_can_be_satisfied():
    told = 0
    for result in random_results("exists", 600, "argued", most_goods=7):
        instance = result.instance
        labels = dict.fromkeys(range(instance.m), "a good")
        sentences = argue(instance, result.question, dict(result.question.fixed), instance.agents, labels)
        assert not (sentences and result.exists), (instance.record(), result.question, sentences)
        told += bool(sentences)
    assert told > 20
