"""Cgroups as Slurm, Docker and systemd lay them out, in a folder that stands for /proc/self and /sys/fs/cgroup."""

import math
import os

import pytest

from fairorient.runtime import budget, machine
from fairorient.runtime.supervision import Supervisor
from fairorient_worker.settings import default_processes, recycling_bytes

MB = 2**20
UNLIMITED_V1 = 9223372036854771712


@pytest.fixture
def lay_out(tmp_path, monkeypatch):
    """A machine of 64 cores. `mounts` maps folders to the cgroup at their top and their controllers."""
    monkeypatch.setattr(machine, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(64)), raising=False)

    def lay(cgroup, mounts, files):
        lines = ["22 1 8:1 / / rw - ext4 /dev/sda1 rw"]
        for folder, (root, controllers) in mounts.items():
            source = f"cgroup cgroup rw,{controllers}" if controllers else "cgroup2 cgroup2 rw"
            escaped = str(tmp_path / folder).replace(" ", r"\040")
            lines.append(f"30 22 0:26 {root} {escaped} rw shared:4 - {source}")
        for name, text in {"cgroup": cgroup, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay


def container(lay_out, limit, used, quota="max 100000"):
    lay_out("0::/", {"v2": ("/", "")}, {"v2/memory.max": limit, "v2/memory.current": used, "v2/cpu.max": quota})


def test_version_2_takes_the_tightest_ancestor_and_counts_cached_files_as_free(lay_out):
    files = {
        "v 2/job/cpu.max": "250000 100000",
        "v 2/job/memory.max": 500 * MB,
        "v 2/job/memory.current": 450 * MB,
        "v 2/job/memory.stat": f"anon 1\nactive_file {20 * MB}\ninactive_file {30 * MB}",
        "v 2/job/step/cpu.max": "max 100000",
        "v 2/job/step/memory.max": "max",
        "v 2/job/step/memory.high": 400 * MB,
        "v 2/job/step/memory.current": 10 * MB,
        "v 2/other/memory.max": MB,
        "v 2/other/memory.current": 0,
    }
    lay_out("0::/job/step", {"v 2": ("/", "")}, files)
    assert machine.cores() == 3
    assert machine.memory() == (400 * MB, 100 * MB)


def test_version_1_beside_an_empty_version_2(lay_out):
    mounts = {"cpu": ("/", "cpu,cpuacct"), "set": ("/", "cpuset"), "memory": ("/", "memory"), "unified": ("/", "")}
    files = {
        "cpu/cpu.cfs_quota_us": -1,
        "cpu/cpu.cfs_period_us": 100000,
        "cpu/slurm/cpu.cfs_quota_us": 400000,
        "cpu/slurm/cpu.cfs_period_us": 100000,
        "memory/slurm/job:7/memory.limit_in_bytes": 300 * MB,
        "memory/slurm/job:7/memory.usage_in_bytes": 200 * MB,
        "memory/slurm/job:7/memory.stat": f"inactive_file 0\ntotal_inactive_file {50 * MB}",
        "memory/slurm/job:7/task/memory.limit_in_bytes": UNLIMITED_V1,
        "memory/slurm/job:7/task/memory.usage_in_bytes": MB,
    }
    lay_out("5:cpuset:/\n4:memory:/slurm/job:7/task\n3:cpu,cpuacct:/slurm/job\n0::/", mounts, files)
    assert machine.cores() == 4
    assert machine.memory() == (300 * MB, 150 * MB)


def test_container_that_sees_only_its_own_cgroup(lay_out):
    files = {
        "memory/memory.limit_in_bytes": UNLIMITED_V1,
        "memory/memory.usage_in_bytes": 56 * MB,
        "memory/memory.stat": f"hierarchical_memory_limit {256 * MB}",
    }
    lay_out("4:memory:/docker/abc", {"memory": ("/docker/abc", "memory")}, files)
    assert machine.memory() == (256 * MB, 200 * MB)


@pytest.mark.parametrize(("quota", "cores"), [("20000 100000", 1), ("9900000 100000", 64), ("", 64), ("x y", 64)])
def test_cores_lie_between_one_and_the_affinity(lay_out, quota, cores):
    container(lay_out, "max", 0, quota)
    assert machine.cores() == cores


def test_machine_without_cgroups_has_its_own_memory(lay_out):
    assert machine.cores() == 64
    assert machine.memory().total == os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def test_worker_starts_no_more_processes_than_fit(lay_out):
    container(lay_out, 1024 * MB, 0)
    assert default_processes() == 4
    assert recycling_bytes(4) == 512 * MB


def test_allocation_beyond_the_cgroup_is_a_memout(lay_out):
    container(lay_out, 500 * MB, 300 * MB)
    spending = budget.Budget(math.inf, None, Supervisor())
    spending.reserve(100 * MB)
    with pytest.raises(budget.Stopped, match="memout"):
        spending.reserve(190 * MB)


def test_only_a_solve_that_has_grown_stops_in_a_full_cgroup(lay_out, monkeypatch):
    container(lay_out, 500 * MB, 490 * MB)
    monkeypatch.setattr(budget, "_LOOK_SECONDS", -1)
    spending = budget.Budget(math.inf, None, Supervisor())
    spending.poll()
    spending.poll()
    table = b"x" * (100 * MB)
    with pytest.raises(budget.Stopped, match="memout"):
        spending.poll()
    del table
