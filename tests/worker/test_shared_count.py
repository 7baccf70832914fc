"""A count under `auto` on real workers: it is shared, and a killed worker does not change it."""

import os
import random
import signal

import pytest

from fairorient import Instance, solve
from tests.service import sqlite_only
from tests.solvers import samples

GRID = Instance.from_edges(samples.grid(random.Random(1), 5, 20))
COUNT = ("--fairness", "efx", "--goal", "count", "--workers", 2)


@sqlite_only
@pytest.mark.parametrize("event", ["helper", "checkpoint"])
def test_count_survives_a_killed_worker(service, event):
    """The victim is a helper in the middle of a chunk, or the coordinator after a checkpoint."""
    service.set(chunk_pairs=2000, checkpoint_seconds=0.02)
    service.hold(f"hold-{event}")
    run = service.start("run", service.file([GRID]), *COUNT)
    os.kill(service.wait_event(event), signal.SIGKILL)
    service.release(f"hold-{event}")
    run.finish()
    service.assert_sound()
    job = service.store.job(1)
    assert (job["status"], job["value"]) == ("solved", solve(GRID, "efx", "count").value)
    assert job["stats"]["chunks"] > 0
    assert event == "helper" or job["stats"]["resumed_at_step"] > 0
