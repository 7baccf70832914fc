"""One hard question on several processes, and across attempts."""

import contextlib
import math
import random
import threading

import numpy as np
import pytest

from fairorient import Instance, generators, solve, verify
from fairorient.core import team
from fairorient.core.checkpoints import Checkpoints
from fairorient.core.contender import Contender
from fairorient.core.presolve import whole_problem
from fairorient.core.problem import gather
from fairorient.core.subproblem import Subproblem
from fairorient.engines import answer
from fairorient.engines.chunks import compute_chunk
from fairorient.model.findings import Findings
from fairorient.runtime.array_bytes import thaw
from fairorient.runtime.supervision import Supervisor
from scripts.race import corpus
from tests.solvers import samples
from tests.solvers.alone import CONTENDERS, new_attempt, run_alone

HOPELESS = Instance.from_edges(samples.precious_matching(random.Random(1), 600, 1800, [0], [1]))


def conflicts(seed, agents=130):
    return Instance.from_edges(samples.precious_matching(random.Random(seed), agents, 3 * agents, [0], [1]))


def formula(seed, variables=70):
    rng = random.Random(seed)
    clauses = [
        [x * rng.choice((1, -1)) for x in rng.sample(range(1, variables + 1), 3)] for _ in range(int(4.3 * variables))
    ]
    return generators.from_sat(clauses)


def in_pieces(engine, instance, fairness, goal, work):
    """Cut the search anew after each short turn, and run each piece in a contender of its own."""
    attempt = new_attempt(instance, fairness, goal)
    problem = whole_problem(attempt)
    whole = Subproblem(attempt, problem)
    contender = CONTENDERS[engine].driver.enter(whole)
    contender.run(work)
    most_pieces = 0
    while not whole.settled:
        returned = []
        for piece in contender.pieces(3):
            helped = Subproblem(attempt, problem)
            helper = CONTENDERS[engine].driver.enter(helped)
            helper.take_up([piece], whole=False)
            helper.run(work)
            whole.raise_bound(helped.lower)
            if helped.sides is not None:
                whole.propose(helped.sides)
            returned += helper.pieces(1)
        most_pieces = max(most_pieces, len(returned))
        if not whole.settled:
            contender.take_up(returned, whole=True)
    return whole, most_pieces


@pytest.mark.parametrize("seed", range(4))
def test_branch_and_bound_in_pieces_proves_the_same_minimum(seed):
    instance = conflicts(seed)
    whole, pieces = in_pieces("independent-set", instance, "efx", "charity", 5000)
    assert (whole.lower, pieces) == (solve(instance, "efx").charity, 3)


def test_nogoods_travel_with_the_pieces():
    travelled = 0
    for rng in map(random.Random, range(4)):
        edges = corpus.skewed(rng, corpus.regular(rng, 5, 110))
        attempt = new_attempt(Instance.from_edges(edges), "efx", "charity")
        subproblem = Subproblem(attempt, whole_problem(attempt))
        pieces = CONTENDERS["independent-set"].driver.enter(subproblem).pieces(1)
        while not subproblem.settled:
            travelled += len(thaw(pieces[0])[0]) > 0
            contender = CONTENDERS["independent-set"].driver.enter(subproblem)
            contender.take_up(pieces, whole=True)
            assert contender.run(250_000)
            pieces = contender.pieces(2)
        assert subproblem.lower == run_alone("learning", attempt.instance, "efx", "charity").findings.charity
    assert travelled > 0


def test_cubes_decide_as_one_search_does():
    answers = set()
    for instance in map(formula, range(8)):
        whole, pieces = in_pieces("learning", instance, "ef", "exists", 1500)
        assert (whole.lower == 0) == solve(instance, "ef", "exists").exists
        answers.add((whole.lower, pieces))
    assert answers >= {(0, 3), (1, 3)}


def test_rival_searches_prove_the_same_minimum():
    instance = conflicts(5, agents=40)
    whole, pieces = in_pieces("learning", instance, "efx", "charity", 2000)
    assert (whole.lower, pieces) == (solve(instance, "efx", method="sat").charity, 3)


class Rounds(Supervisor):
    chunk_pairs = 10**6

    def __init__(self):
        self.rounds = 0

    def workers(self):
        return 3

    def map_chunks(self, common, chunks, poll):
        self.rounds += 1
        return [compute_chunk(common, chunk, poll) for chunk in chunks]


@pytest.fixture
def _eager_team(monkeypatch):
    monkeypatch.setattr(team, "_ALONE_SECONDS", 0)
    monkeypatch.setattr(team, "_SHORTEST_ROUND", 0.002)
    monkeypatch.setattr(CONTENDERS["independent-set"].driver, "_WORK_WORTH_DIVIDING", 0)


@pytest.mark.usefixtures("_eager_team")
def test_search_that_stays_at_home_goes_on_while_the_others_are_away(monkeypatch):
    monkeypatch.setattr(CONTENDERS["independent-set"].driver, "_WORK_WORTH_DIVIDING", math.inf)
    turns_at_home = []
    work_at_home = team.Team._work_at_home
    monkeypatch.setattr(team.Team, "_work_at_home", lambda *given: turns_at_home.append(work_at_home(*given)))
    instance = conflicts(6, agents=180)
    result = solve(instance, "efx", supervisor=Rounds())
    assert (result.status, result.charity) == ("solved", solve(instance, "efx").charity)
    assert turns_at_home


@pytest.mark.usefixtures("_eager_team")
def test_rounds_of_chunks_give_the_same_answer():
    instance, supervisor = conflicts(6, agents=160), Rounds()
    result = solve(instance, "efx", supervisor=supervisor)
    assert (result.status, result.charity) == ("solved", solve(instance, "efx").charity)
    assert supervisor.rounds > 0


@pytest.mark.usefixtures("_eager_team")
def test_threads_take_part_and_give_the_same_answer(monkeypatch):
    both_there = threading.Barrier(2)

    def compute_together(common, chunk, poll):
        """A busy machine might leave both chunks of a short round to one thread."""
        with contextlib.suppress(threading.BrokenBarrierError):
            both_there.wait(5)
        return compute_chunk(common, chunk, poll)

    monkeypatch.setattr(answer, "compute_chunk", compute_together)
    instance = conflicts(7, agents=180)
    result = solve(instance, "efx", threads=2)
    assert (result.status, result.charity) == ("solved", solve(instance, "efx").charity)
    assert result.stats["processes"] >= 2


@pytest.mark.usefixtures("_eager_team")
def test_engine_that_outgrows_the_memory_in_a_chunk_leaves_and_proves_nothing(monkeypatch):
    def refuse(*_, **__):
        raise MemoryError

    monkeypatch.setattr(CONTENDERS["independent-set"].driver.BranchAndBound, "take_up", refuse)
    supervisor = Rounds()
    result = solve(HOPELESS, "efx", supervisor=supervisor, time_limit=1)
    assert (result.status, supervisor.rounds > 1) == ("timeout", True)


def test_threads_heed_the_time_limit_and_keep_their_bounds():
    result = solve(HOPELESS, "efx", threads=2, time_limit=1)
    assert result.status == "timeout"
    assert 0 < result.lower_bound < result.charity
    assert verify(HOPELESS, result.orientation, "efx")


class Keeping(Supervisor):
    """Stops a solve at its first checkpoint."""

    def __init__(self, checkpoint=None, earlier=None):
        self.checkpoint, self._earlier, self.news = checkpoint, earlier, []
        self._stops = checkpoint is None

    def earlier_findings(self):
        return self._earlier

    def improved(self, findings):
        self.news.append(findings)

    def checkpoint_due(self):
        return self._stops and len(self.news) > 1

    def save_checkpoint(self, state):
        self.checkpoint = state

    def load_checkpoint(self):
        return self.checkpoint

    def cancelled(self):
        return self._stops and self.checkpoint is not None


def test_next_attempt_goes_on_from_the_checkpoint_and_ignores_a_foreign_one():
    instance, first = conflicts(8, agents=200), Keeping()
    assert solve(instance, "efx", supervisor=first).status == "cancelled"
    assert all(verify(instance, instance.owners(news.sides), "efx") for news in first.news if news.sides)
    resumed = solve(instance, "efx", supervisor=Keeping(first.checkpoint))
    assert (resumed.stats["resumed"], resumed.charity) == (True, solve(instance, "efx").charity)
    assert "resumed" not in solve(conflicts(9), "efx", supervisor=Keeping(first.checkpoint)).stats


def scheduled(components, supervisor):
    """Subproblems for some of two components, and their checkpoints."""
    second = [(f"b{u}", f"b{v}", *values) for u, v, *values in conflicts(2).edges]
    attempt = new_attempt(Instance.from_edges([*conflicts(1).edges, *second]), "efx", "charity")
    attempt.supervisor = supervisor
    problem = whole_problem(attempt)
    component_of = np.searchsorted(problem.components, np.arange(problem.m), side="right") - 1
    subproblems = [Subproblem(attempt, gather(problem, (component_of == c).view(np.int8))) for c in components]
    return subproblems, Checkpoints(
        attempt, [Contender(subproblem, CONTENDERS["learning"]) for subproblem in subproblems]
    )


def test_checkpoint_serves_a_schedule_that_has_fewer_subproblems():
    store = Keeping()
    (first, second), checkpoints = scheduled([0, 1], store)
    first.raise_bound(2)
    second.raise_bound(3)
    checkpoints.save()
    (second,), checkpoints = scheduled([1], store)
    checkpoints.restore()
    assert second.lower == 3


def test_checkpoint_of_a_dp_goes_inside_that_of_the_scheduler():
    store = Keeping()
    (subproblem,), checkpoints = scheduled([0], store)
    checkpoints.save_checkpoint(b"tables")
    subproblem.raise_bound(3)
    checkpoints.save()
    (subproblem,), checkpoints = scheduled([0], store)
    checkpoints.restore()
    assert (subproblem.lower, checkpoints.load_checkpoint()) == (3, b"tables")


def test_next_attempt_is_no_worse_than_the_earlier_findings():
    earlier = solve(HOPELESS, "efx", time_limit=0.3).findings
    result = solve(HOPELESS, "efx", time_limit=0, supervisor=Keeping(b"", earlier))
    assert result.findings == Findings(earlier.lower_bound, earlier.sides, {})
