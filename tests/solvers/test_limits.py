"""Out of budget is said as such, with a fair orientation and an honest bound."""

import itertools
import math
import random
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from fairorient import InputError, Instance, solve, verify
from fairorient.core.problem import Problem, unarranged
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.runtime.budget import Budget
from fairorient.runtime.supervision import Supervisor
from tests.solvers import samples

# So few numbers of 54 bits have hardly any even split, and showing that takes every method hours.
HOPELESS = samples.partition(random.Random(1), 56, 2**54)


class CancelAt(Supervisor):
    def __init__(self, polls):
        self._polls = polls

    def cancelled(self):
        self._polls -= 1
        return self._polls < 0


@pytest.mark.parametrize("method", ["auto", "treewidth", "sat", "cpsat"])
def test_timeout_gives_a_fair_orientation_and_bounds(method):
    instance = Instance.from_edges(HOPELESS)
    result = solve(instance, method=method, time_limit=0.3)
    assert result.status == "timeout"
    assert verify(instance, result.orientation)
    assert result.lower_bound < result.charity


def test_timeout_on_existence_claims_nothing():
    edges = [*HOPELESS, ["a", "b", *[sum(edge[2] for edge in HOPELESS) % 2] * 2]]
    result = solve(Instance.from_edges(edges), goal="exists", time_limit=0.2)
    assert (result.status, result.exists, result.orientation, result.charity) == ("timeout", None, None, None)


@pytest.mark.parametrize("method", ["treewidth", "sat"])
def test_memory_limit_ends_as_memout(method):
    assert solve(Instance.from_edges(HOPELESS), method=method, memory_limit="12M").status == "memout"


def test_graph_too_wide_for_the_dp_says_so():
    rng = random.Random(2)
    edges = [(u, v, rng.randint(1, 9)) for u, v in itertools.combinations(range(70), 2)] + [(0, "leaf", 999)]
    result = solve(Instance.from_edges(edges), method="treewidth")
    assert result.status == "memout"
    assert "width" in result.error


@pytest.mark.parametrize("method", ["auto", "treewidth", "sat", "cpsat"])
@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_bounds_hold_wherever_a_solve_is_stopped(method, fairness):
    statuses = set()
    for edges in samples.medium(3, 6, ["skewed"]):
        instance, minimum = Instance.from_edges(edges), samples.minimum_by_sat(edges, fairness)
        for polls in (0, 1, 2, 3, 4, 6, 200, 10**6):
            result = solve(instance, fairness, method=method, supervisor=CancelAt(polls))
            assert result.lower_bound <= minimum <= result.charity
            assert verify(instance, result.orientation, fairness)
            statuses.add(result.status)
    assert statuses == {"cancelled", "solved"}


def test_ctrl_c_at_any_moment_of_a_contest_is_a_keyboard_interrupt():
    program = f"""
import _thread, fairorient, random, signal, threading
from fairorient.runtime.supervision import Supervisor
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupt(Supervisor):
    def began(self, budget):
        threading.Timer(random.uniform(0, 0.005), _thread.interrupt_main).start()
instance = fairorient.Instance.from_edges({HOPELESS})
fairorient.solve(instance, time_limit=0.3)
for _ in range(200):
    try:
        fairorient.solve(instance, time_limit=2, supervisor=Interrupt())
    except KeyboardInterrupt:
        print("interrupted")
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    # Python drops an interrupt that comes within a finaliser.
    assert ran.stdout.count("interrupted") > 150


def test_kernel_runs_no_python_code_in_which_ctrl_c_could_be_raised():
    arguments = (Instance.from_edges(HOPELESS).packed.goods, 2, np.zeros(2, np.int64))
    unarranged(*arguments)
    called = []
    sys.setprofile(lambda frame, event, _: event == "call" and called.append(frame.f_code.co_name))
    try:
        problem = unarranged(*arguments)
    finally:
        sys.setprofile(None)
    assert set(called) <= {"unarranged"}  # On Python 3.11, numba reports the kernel itself as a call.
    assert (type(problem), problem.m, problem.origin[-1]) == (Problem, 56, 110)


def test_ctrl_c_while_a_native_search_starts_interrupts_it(monkeypatch):
    searching, interrupted = threading.Event(), threading.Event()
    start = threading.Thread.start

    def search():
        searching.set()
        interrupted.wait(60)

    def start_and_be_interrupted(thread):
        start(thread)
        if thread.name == "fairorient-search":
            searching.wait()
            raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", start_and_be_interrupted)
    with pytest.raises(KeyboardInterrupt):
        Budget(math.inf, None, Supervisor()).watch(search, interrupted.set)
    assert interrupted.wait(30)


@pytest.mark.parametrize("method", ["auto", "treewidth", "cpsat"])
def test_ctrl_c_ends_a_solve_that_has_no_limit(method):
    program = f"""
import fairorient, signal
from fairorient.runtime.supervision import Supervisor
signal.signal(signal.SIGINT, signal.default_int_handler)
class Announce(Supervisor):
    polls = 0
    def cancelled(self):
        self.polls += 1
        self.polls == (110 if {method!r} == "cpsat" else 12) and print("solving", flush=True)
fairorient.solve(fairorient.Instance.from_edges({HOPELESS}), method={method!r}, supervisor=Announce())
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"solving\n"
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_same_input_and_seed_give_the_same_answer(fairness):
    edges = samples.multigraph(random.Random(4), 300, 700, "skewed", reach=4)
    first, second = (solve(Instance.from_edges(edges), fairness, seed=7) for _ in range(2))
    assert (first.sides, first.stats) == (second.sides, second.stats)


@pytest.mark.parametrize(
    "options",
    [{"fairness": "ef9"}, {"goal": "any"}, {"method": "magic"}, {"time_limit": -1}, {"time_limit": float("nan")},
     {"memory_limit": "lots"}, {"memory_limit": 0}, {"threads": 0}, {"seed": 1.5}],
)  # fmt: skip
def test_wrong_argument_is_refused(options):
    with pytest.raises(InputError):
        solve(Instance.from_edges([(0, 1)]), **options)
