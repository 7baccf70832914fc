"""A hard search under `auto` on real workers: idle processes join it, and any of them may die."""

import os
import random
import signal

import pytest

from fairorient import Instance, solve
from tests.service import sqlite_only
from tests.solvers import samples

HARD = Instance.from_edges(samples.precious_matching(random.Random(3), 240, 720, [0], [1]))


@sqlite_only
@pytest.mark.parametrize("event", ["helper", pytest.param("checkpoint", marks=pytest.mark.thorough)])
def test_shared_search_survives_a_killed_worker(service, event):
    """The victim is a helper that holds a part of the search, or the coordinator after a checkpoint."""
    service.set(checkpoint_seconds=0.2)
    service.hold(f"hold-{event}")
    run = service.start("run", service.file([HARD]), "--fairness", "efx", "--workers", 2)
    os.kill(service.wait_event(event), signal.SIGKILL)
    service.release(f"hold-{event}")
    run.finish()
    service.assert_sound()
    job = service.store.job(1)
    assert (job["status"], job["charity"]) == ("solved", solve(HARD, "efx").charity)
    assert job["stats"]["chunks"] > 0
    assert event == "helper" or job["stats"]["resumed"]
