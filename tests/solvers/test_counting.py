"""`count`, `welfare`, `subsidy` and `orientations`, against the definitions and against each other."""

import itertools
import json
import math
import random
import tracemalloc
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest

from fairorient import InputError, Instance, MethodError, jsontext, orientations, solve, verify
from fairorient.core.presolve import Parts
from fairorient.engines import enumeration
from fairorient.engines.answer import answer
from fairorient.engines.graph.tiny import driver as tiny
from fairorient.engines.graph.treewidth.tight_agents import TightAgents
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.payments import verify_payments
from fairorient.model.question import Question
from fairorient.runtime.supervision import Supervisor
from tests import definitions, referee
from tests.solvers import samples, variants
from tests.solvers.alone import CONTENDERS, keep_only, new_attempt

VARIANTS = Path(__file__).parents[1] / "cases" / "variants.jsonl"
VALUED_GOALS = ("count", "welfare", "subsidy")
QUESTIONS = [
    (fairness, goal) for goal in VALUED_GOALS for fairness in ENVY_NOTIONS if fairness == "ef" or goal != "subsidy"
]
WIDE = [(u, v) for u, v in itertools.combinations(range(70), 2)]


def without_shortcut(instance, fairness, goal, supervisor=None):
    """`auto`, as for an instance that is not tiny."""
    with mock.patch.object(tiny, "MOST_GOODS", -1):
        return answer(instance, Question.of(fairness, goal), supervisor or Supervisor())


class CancelAt(Supervisor):
    def __init__(self, polls):
        self._polls = polls

    def cancelled(self):
        self._polls -= 1
        return self._polls < 0


@pytest.mark.parametrize(("fairness", "goal"), QUESTIONS)
def test_known_cases(fairness, goal):
    for case in referee.read_lines(VARIANTS):
        instance = variants.instance_of(case["edges"], case.get("isolated", ()))
        expected = case["expect"]["subsidy"] if goal == "subsidy" else case["expect"][fairness][goal]
        assert variants.answer_of(solve(instance, fairness, goal)) == variants.exact(expected), case["name"]


@pytest.mark.parametrize("fairness", CONTENDERS["treewidth"].notions)
@pytest.mark.parametrize("goal", CONTENDERS["treewidth"].goals)
def test_dp_agrees_with_exhaustive_search(fairness, goal):
    for edges, isolated in [*variants.small(1, 50, most=6), *variants.small(2, 8, variants.OVERSIZED, most=5)]:
        variants.check(edges, isolated, fairness, goal, "treewidth")


@pytest.mark.parametrize(("fairness", "goal"), QUESTIONS)
def test_auto_is_exact_for_values_of_any_size(fairness, goal):
    for edges, isolated in [*variants.small(3, 30), *variants.small(4, 10, variants.OVERSIZED, most=5)]:
        variants.check(edges, isolated, fairness, goal)


@pytest.mark.parametrize("method", ["auto", "treewidth"])
def test_cycles_have_their_known_counts(method):
    def count(n, copies):
        cycle = Instance.from_edges([(v, (v + 1) % n) for v in range(n)] * copies)
        return solve(cycle, "efx", "count", method).value

    assert [count(n, 1) for n in range(3, 11)] == [2, 6, 12, 20, 30, 46, 74, 122]
    assert [count(n, 2) for n in range(3, 6)] == [22, 66, 184]


@pytest.mark.parametrize("goal", VALUED_GOALS)
def test_instance_without_goods_has_one_orientation(goal):
    instance = Instance.from_edges([], agents=["ann"])
    for result in (solve(instance, goal=goal), without_shortcut(instance, "ef", goal)):
        assert (result.value, result.orientation) == (int(goal == "count"), [])
    assert list(orientations(instance)) == [[]]


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_dp_and_search_agree_beyond_exhaustive_search(fairness):
    listed = 0
    for instance in variants.medium(5, 8, agents=(5, 6)):
        fair = list(orientations(instance, fairness))
        listed += len(fair)
        assert solve(instance, fairness, "count", "treewidth").value == len({tuple(owners) for owners in fair})
        assert solve(instance, fairness, "count").value == len(fair)
        best = max((definitions.welfare(instance.edges, owners) for owners in fair), default=None)
        assert solve(instance, fairness, "welfare", "treewidth").value == best
    assert listed > 0


def test_long_count_is_the_product_of_its_components():
    rng = random.Random(6)
    grids = [samples.grid(rng, 3, 60) for _ in range(3)]
    together = [[(k, u), (k, v), a, b] for k, grid in enumerate(grids) for u, v, a, b in grid]
    counts = [solve(Instance.from_edges(edges), "efx", "count").value for edges in (*grids, together)]
    assert counts[-1] == math.prod(counts[:-1]) > 2**200


def test_count_of_a_long_path_follows_its_recurrence():
    """With all values 1, an agent that gets nothing needs neighbours that get just one good each.

    An arrow points to a good's owner, and the ends of the path are as if they had lost one more."""
    ways = {("<",): 1}
    for _ in range(3000):
        longer = {}
        for (last, number), step in itertools.product(ways.items(), "<>"):
            if "".join((*last, step))[-3:] not in ("<><", "><>"):
                key = (*last, step)[-2:]
                longer[key] = longer.get(key, 0) + number
        ways = longer
    path = Instance.from_edges([(v, v + 1) for v in range(3000)])
    assert solve(path, "efx", "count").value == sum(number for last, number in ways.items() if last != (">", "<"))


def test_amounts_go_through_the_json_module_without_loss():
    result = solve(Instance.from_edges([("ann", "bo", 0.1), ("bo", "cy", "1/3")]), goal="subsidy")
    written = json.loads(json.dumps(result.to_dict()))
    assert Fraction(str(written["value"])) == result.value == result.to_dict(exact=True)["value"]
    assert [Fraction(str(amount)) for _, amount in written["payments"]] == [amount for _, amount in result.payments]


def test_count_too_long_for_python_prints_exactly():
    result = solve(Instance.from_edges(WIDE + [(v, v + 1) for v in range(69, 15_000)]), "ef1", "count")
    assert result.value == 2**result.instance.m
    assert jsontext.loads(jsontext.dumps(result.to_dict()))["value"] == result.value
    assert str(result) == f"{result.value} EF1 orientations" and len(str(result.value)) > 4300


def test_wide_graph_is_counted_by_search_if_its_orientations_are_few():
    """Twelve worthless items go either way. Any other must go to the end that does not mind it."""
    chores = [(u, v, 0, 0 if k < 12 else -1) for k, (u, v) in enumerate(WIDE)]
    result = solve(variants.instance_of(chores, ["alone"]), "ef", "count")
    assert (result.value, result.method) == (2**12, "backtracking")


@pytest.mark.thorough
def test_wide_graph_with_many_orientations_is_an_honest_memout():
    result = solve(Instance.from_edges(WIDE), "efx", "count")
    assert (result.status, result.value, result.exists) == ("memout", None, True)
    assert "width" in result.error


@pytest.mark.parametrize("engine", ["cores", "branching", "cpsat"])
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_each_search_finds_the_greatest_welfare(monkeypatch, engine, fairness):
    larger = list(variants.lopsided(8, 3, agents=6))
    by_the_dp = [solve(instance, fairness, "welfare", "treewidth").value for instance in larger]
    keep_only(monkeypatch, "welfare", engine)
    used = set()
    cases = list(variants.small(7, 15, ("small", "skewed", "wide")))
    if engine != "branching":
        cases += variants.small(8, 6, ["stubborn"], most=5)
    for edges, isolated in cases:
        result = without_shortcut(variants.instance_of(edges, isolated), fairness, "welfare")
        assert variants.answer_of(result) == variants.expected(edges, isolated, fairness, "welfare"), edges
    for instance, best in zip(larger, by_the_dp, strict=True):
        result = without_shortcut(instance, fairness, "welfare")
        assert result.value == best
        used.update(result.stats["used"])
    assert engine in used


@pytest.mark.parametrize("engine", ["treewidth", "branching", "cpsat"])
def test_each_engine_finds_the_least_subsidy(monkeypatch, engine):
    keep_only(monkeypatch, "subsidy", engine)
    used = set()
    kinds = (*variants.NATIVE, "stubborn", "decimal") if engine == "treewidth" else ("small", "skewed")
    for edges, isolated in variants.small(9, 80, kinds, most=6):
        if engine == "treewidth":
            edges = [[u, v, abs(a), abs(b)] for u, v, a, b in edges]
        result = without_shortcut(variants.instance_of(edges, isolated), "ef", "subsidy")
        assert variants.answer_of(result) == variants.expected(edges, isolated, "ef", "subsidy"), (edges, isolated)
        used.update(result.stats["used"])
    assert engine in used


def test_tight_agents_bound_the_subsidy_and_mostly_reach_it():
    rng, settled = random.Random(11), 0
    for number in range(40):
        agents = rng.randint(8, 24)
        edges = samples.multigraph(rng, agents, int(agents * rng.uniform(1.2, 2.2)), "small", reach=4)
        instance = Instance.from_edges(edges, agents=["alone"] * (number % 4 == 0))
        attempt = new_attempt(instance, "ef", "subsidy")
        attempt.propose_takers(attempt.cost.cheapest())
        whole = Parts(attempt).add_whole(reduced=False)
        TightAgents(whole).run(math.inf)
        least = solve(instance, goal="subsidy").value
        assert whole.lower <= least <= whole.upper
        settled += 0 < whole.lower == whole.upper
    assert settled >= 15


def test_subsidy_ends_with_its_bounds_when_the_last_contender_has_no_more_to_try(monkeypatch):
    keep_only(monkeypatch, "subsidy", "treewidth")
    rng = random.Random(3)
    edges = [(u, v, rng.randint(1, 9)) for u, v in itertools.combinations(range(40), 2) if (u + v) % 2]
    instance = Instance.from_edges([*edges, *((v, v + 1, 1000) for v in range(0, 40, 2))])
    result = without_shortcut(instance, "ef", "subsidy")
    assert result.status == "memout"
    assert 0 < result.bound < result.value


def test_dp_and_the_searches_agree_on_larger_subsidies(monkeypatch):
    rng = random.Random(10)
    instances = [Instance.from_edges(samples.multigraph(rng, 26, 34, "skewed", reach=3)) for _ in range(10)]
    values = []
    for engine in ("treewidth", "branching", "cpsat"):
        with monkeypatch.context() as patch:
            keep_only(patch, "subsidy", engine)
            values.append([variants.answer_of(solve(instance, goal="subsidy")) for instance in instances])
    assert values[0] == values[1] == values[2] and max(values[0]) > 10


def test_strangers_envy_payments():
    result = solve(Instance.from_edges([("ann", "bo", 1)], agents=["cy", "di"]), goal="subsidy")
    assert (result.value, result.exists) == (3, False)
    assert dict(result.payments) == {agent: int(agent != result.orientation[0]) for agent in ("ann", "bo", "cy", "di")}


def test_agents_values_are_not_scaled_apart():
    instance = Instance.from_edges([("ann", "bo", Fraction(1, 3), 0.5), ("bo", "cy", 0.25, 200)])
    edges = [[u, v, Fraction(a), Fraction(b)] for u, v, a, b in instance.edges]
    assert solve(instance, goal="subsidy").value == definitions.min_subsidy(edges) == Fraction(1, 3)
    assert solve(instance, "efx", "welfare").value == 200.5


def test_payments_are_checked_by_the_definition():
    rng = random.Random(11)
    verdicts = set()
    for edges, isolated in variants.small(11, 300, ["small"]):
        agents = definitions.agents_of(edges, isolated)
        owners = [rng.choice(edge[:2]) for edge in edges]
        paid = {agent: rng.randint(0, 3) for agent in agents}
        sees = {(i, j): sum(definitions.view(edges, owners, i, j)) + paid[j] for i in agents for j in agents}
        verdict = bool(verify_payments(variants.instance_of(edges, isolated), owners, paid))
        assert verdict == all(sees[i, i] >= seen for (i, _), seen in sees.items())
        verdicts.add(verdict)
    assert verdicts == {True, False}
    pair = Instance.from_edges([("ann", "bo", 0)])
    for owners, paid in [(["ann"], {"ann": -1, "bo": -1}), (["ann"], {"cy": 1}), ([None], {}), ([], {})]:
        assert verify_payments(pair, owners, paid).faults


@pytest.mark.parametrize(("fairness", "goal"), [("efx", "welfare"), ("ef", "subsidy")])
def test_bounds_hold_wherever_a_solve_is_stopped(fairness, goal):
    statuses = set()
    for instance in [*variants.medium(12, 2, agents=(20, 24), share=[0]), *variants.lopsided(12, 2, agents=9)]:
        best = solve(instance, fairness, goal).value
        for polls in (0, 1, 2, 3, 5, 8, 13, 21, 34, 10**6):
            result = without_shortcut(instance, fairness, goal, CancelAt(polls))
            statuses.add(result.status)
            low, high = (result.value, result.bound) if goal == "welfare" else (result.bound, result.value)
            assert best is not None or result.value is None
            assert best is None or ((low is None or low <= best) and (high is None or best <= high))
    assert statuses == {"cancelled", "solved"}


def test_named_method_refuses_a_goal_that_it_does_not_answer():
    with pytest.raises(MethodError, match="not subsidy"):
        solve(Instance.from_edges([(0, 1)]), goal="subsidy", method="treewidth")


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_orientations_are_the_fair_ones_each_once(fairness):
    for edges, isolated in [*variants.small(13, 40), *variants.small(14, 10, variants.OVERSIZED, most=6)]:
        found = [tuple(owners) for owners in orientations(variants.instance_of(edges, isolated), fairness)]
        assert sorted(found) == sorted(definitions.fair_orientations(edges, fairness, isolated))


@pytest.mark.parametrize("adviser", ["treewidth", "branching"])
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_advice_from_an_exact_engine_loses_and_repeats_nothing(monkeypatch, fairness, adviser):
    monkeypatch.setattr(enumeration, "_PATIENCE", 1)
    monkeypatch.setattr(enumeration, "_PATIENCE_PER_GOOD", 2)
    monkeypatch.setattr(enumeration, "_TAKE_CLOSED_ENDS", (CONTENDERS[adviser],))
    for edges, isolated in variants.small(15, 25, ("small", "skewed")):
        found = [tuple(owners) for owners in orientations(variants.instance_of(edges, isolated), fairness)]
        assert sorted(found) == sorted(definitions.fair_orientations(edges, fairness, isolated))


def test_orientations_stream_in_bounded_memory():
    instance = Instance.from_edges(samples.grid(random.Random(16), 4, 60))
    stream = orientations(instance, "efx")
    assert verify(instance, next(stream), "efx")
    tracemalloc.start()
    assert sum(1 for _ in itertools.islice(stream, 2000)) == 2000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * instance.m


def test_conflict_at_the_far_end_of_a_graph_does_not_stall_the_enumeration():
    rings = [(v, (v + step) % 80, 1) for v in range(80) for step in (1, 2)]
    assert list(orientations(Instance.from_edges([*rings, ("a", "b"), ("a", "b"), ("a", "b")]), "ef")) == []


def test_orientations_refuses_wrong_arguments_at_once():
    with pytest.raises(InputError, match="unknown"):
        orientations(Instance.from_edges([(0, 1)]), "ef9")
    with pytest.raises(InputError, match="Instance"):
        orientations([(0, 1)])
