"""Decompositions, large joins, chunks and checkpoints."""

import itertools
import math
import random

import pytest

from fairorient import Decomposition, InputError, Instance, solve
from fairorient.core.attempt import Attempt
from fairorient.core.presolve import whole_problem
from fairorient.core.subproblem import Subproblem
from fairorient.engines.chunks import compute_chunk
from fairorient.engines.graph.treewidth import driver
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.question import Question
from fairorient.runtime.budget import Budget
from fairorient.runtime.supervision import Supervisor
from tests.solvers import samples, variants

PATH = Instance.from_edges([("a", "b", 1), ("b", "c", 2), ("c", "d", 1)])


class Sharing(Supervisor):
    def __init__(self, chunk_pairs, workers=2):
        self.chunk_pairs, self._workers, self.chunks = chunk_pairs, workers, []

    def workers(self):
        return self._workers

    def map_chunks(self, common, chunks, poll):
        self.chunks += chunks
        return [compute_chunk(common, chunk, poll) for chunk in reversed(chunks)][::-1]


class Checkpointing(Supervisor):
    chunk_pairs = 50

    def __init__(self, saved=None, stop_after=None):
        self.saved, self._left = saved, stop_after

    def map_chunks(self, common, chunks, poll):
        return [compute_chunk(common, chunk, poll) for chunk in chunks]

    def checkpoint_due(self):
        return self._left is not None

    def save_checkpoint(self, state):
        self.saved, self._left = state, self._left - 1

    def load_checkpoint(self):
        return self.saved

    def cancelled(self):
        return self._left == 0


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
@pytest.mark.parametrize("threshold", [1, 6])
def test_shared_joins_give_the_very_same_orientation(fairness, threshold):
    supervisor = Sharing(threshold)
    counted = 0
    for number, edges in enumerate(samples.medium(1, 6)):
        signs = "mixed" if number % 3 == 0 else "goods"
        instance = Instance.from_edges(samples.with_signs(random.Random(number), edges, signs), signed=True)
        shared = solve(instance, fairness, method="treewidth", supervisor=supervisor)
        assert shared.sides == solve(instance, fairness, method="treewidth").sides
        counted += shared.stats.get("chunks", 0)
    assert counted == len(supervisor.chunks) > 0


@pytest.mark.parametrize("fairness", ["ef", "efx"])
def test_large_tables_are_the_same_however_they_are_cut(fairness):
    rng = random.Random(2)
    bundles = [[u, v, *[rng.randint(1, 5000)] * 2] for u, v in [(0, 1)] * 11 + [(0, 2), (1, 2)] * 4]
    instance = Instance.from_edges(bundles if fairness == "ef" else samples.grid(random.Random(2), 8, 12))
    alone = solve(instance, fairness, method="treewidth")
    assert alone.stats["max_rows"] > 1000
    assert alone.charity == solve(instance, fairness).charity
    for workers in (1, 5):
        shared = solve(instance, fairness, method="treewidth", supervisor=Sharing(20_000, workers))
        assert (shared.sides, shared.stats["max_rows"]) == (alone.sides, alone.stats["max_rows"])


def test_successor_goes_on_from_a_checkpoint_and_ignores_a_foreign_one():
    instance, other = (Instance.from_edges(samples.grid(random.Random(seed), 4, 12)) for seed in (3, 4))
    first = Checkpointing(stop_after=10)
    question = "efx", "exists", "treewidth"
    assert solve(instance, *question, supervisor=first).stats["max_rows"] > 1
    resumed = solve(instance, *question, supervisor=Checkpointing(first.saved))
    assert resumed.stats["resumed_at_step"] > 10
    assert resumed.sides == solve(instance, *question).sides
    assert "resumed_at_step" not in solve(other, *question, supervisor=Checkpointing(first.saved)).stats


def test_long_path_needs_no_recursion():
    result = solve(Instance.from_edges([(v, v + 1, 1 + v % 3) for v in range(200_000)]), "efx", method="treewidth")
    assert (result.status, result.charity, result.stats["width"]) == ("solved", 0, 1)


def test_given_decomposition_is_the_one_used():
    rng = random.Random(5)
    for edges in samples.small(5, 40):
        agents = Instance.from_edges(edges).agents
        rng.shuffle(agents)
        samples.check(edges, "efx", "charity", "treewidth", decomposition=Decomposition([agents], []))
    star = Instance.from_edges([(0, leaf) for leaf in range(1, 5)])
    assert solve(star, method="treewidth").stats["width"] == 1
    hub_first = Decomposition([[1, 2, 3, 4], [0, 1, 2, 3, 4]], [(0, 1)])
    assert solve(star, method="treewidth", decomposition=hub_first).stats["width"] == 4


@pytest.mark.parametrize(
    ("bags", "tree", "reason"),
    [
        (["ab", "bc"], [(0, 1)], "'d' is in no bag"),
        (["ab", "cd"], [(0, 1)], "no bag holds both ends"),
        (["ab", "cd", "bc"], [(0, 1), (1, 2)], "hold vertex 'b' are not connected"),
        (["ab", "bc", "cd"], [(0, 1)], "not connected"),
        (["ab", "bc", "cd"], [(0, 1), (1, 2), (2, 0)], "cycle"),
        (["abcdx"], [], "not a vertex"),
        (["abcd"], [(0, 3)], "there are 1 bags"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "treewidth"])
def test_wrong_decomposition_is_refused_with_the_reason(bags, tree, reason, method):
    with pytest.raises(InputError, match=reason):
        solve(PATH, method=method, decomposition=Decomposition(bags, tree))


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
@pytest.mark.parametrize("goal", ["count", "welfare"])
def test_shared_joins_give_the_same_count_and_welfare(fairness, goal):
    supervisor = Sharing(30, workers=3)
    for instance in [*variants.medium(6, 3), *variants.lopsided(6, 1, agents=20)]:
        shared = solve(instance, fairness, goal, "treewidth", supervisor=supervisor)
        assert shared.findings == solve(instance, fairness, goal, "treewidth").findings
    assert supervisor.chunks


def test_count_under_auto_is_shared_and_goes_on_from_a_checkpoint():
    instance = Instance.from_edges(samples.grid(random.Random(7), 4, 30))
    first = Checkpointing(stop_after=40)
    stopped = solve(instance, "efx", "count", supervisor=first)
    assert (stopped.status, stopped.value, stopped.exists) == ("cancelled", None, True)
    resumed = solve(instance, "efx", "count", supervisor=Checkpointing(first.saved))
    assert resumed.stats["resumed_at_step"] > 10 and resumed.stats["chunks"] > 0
    assert resumed.value == solve(instance, "efx", "count").value


def test_contender_keeps_to_its_work_also_inside_a_large_join():
    edges = [(u, v, 11 if v == u + 1 and u % 2 == 0 else 1) for u, v in itertools.combinations(range(14), 2)]
    supervisor = Supervisor()
    attempt = Attempt(
        instance=Instance.from_edges(edges),
        question=Question.of("efx"),
        budget=Budget(math.inf, None, supervisor),
        supervisor=supervisor,
    )
    contender = driver.enter(Subproblem(attempt, whole_problem(attempt)))
    assert contender.expected_work > 10**7
    assert all(10**6 <= contender.run(10**6) < 1.5 * 10**6 for _ in range(10))
    assert attempt.stats["max_rows"] > 1000
