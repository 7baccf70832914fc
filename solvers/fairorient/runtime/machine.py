"""The cores and the memory that this process may use, which Slurm, Docker and systemd limit through cgroups.

A limit on any ancestor of a cgroup holds for it too. Version 1 has a tree for each controller, version 2 one tree
for all, and a machine may mount both. What cannot be read counts as no limit.
"""

import functools
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

#: Where Linux tells a process its cgroups and its mounts.
PROCESS = Path("/proc/self")


class _MemoryFiles(NamedTuple):
    limits: tuple[str, ...]
    usage: str
    #: The keys of `memory.stat` for cached files, which count as used although the kernel frees them on demand.
    cache: tuple[str, ...]


_MEMORY_FILES = (
    _MemoryFiles(limits=("memory.max", "memory.high"), usage="memory.current", cache=("active_file", "inactive_file")),
    _MemoryFiles(
        limits=("memory.limit_in_bytes",),
        usage="memory.usage_in_bytes",
        cache=("total_active_file", "total_inactive_file"),
    ),
)


class Memory(NamedTuple):
    """In bytes."""

    total: float
    available: float


def cores() -> int:
    """Those of the process's affinity, which reflects a cpuset, or fewer under a quota of processor time."""
    count = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    return math.ceil(min([count, *map(_quota, _cgroups(PROCESS, "cpu"))]))


def memory() -> Memory:
    """The least that the machine and each cgroup around this process have."""
    import psutil

    machine = psutil.virtual_memory()
    found = [Memory(total=machine.total, available=machine.available)]
    for folder in _cgroups(PROCESS, "memory"):
        found += (_cgroup_memory(folder, files) for files in _MEMORY_FILES if (folder / files.usage).exists())
    return Memory(total=min(each.total for each in found), available=min(each.available for each in found))


def _quota(folder: Path) -> float:
    """In cores. No quota is written as `max` or -1."""
    words = _text(folder / "cpu.max").split()
    if not words:
        words = _text(folder / "cpu.cfs_quota_us").split() + _text(folder / "cpu.cfs_period_us").split()
    if len(words) == 2 and all(word.isdecimal() and int(word) > 0 for word in words):
        return int(words[0]) / int(words[1])
    return math.inf


def _cgroup_memory(folder: Path, files: _MemoryFiles) -> Memory:
    stat = {key: int(number) for key, number in re.findall(r"(\w+) (\d+)", _text(folder / "memory.stat"))}
    limits = [_number(folder / name, math.inf) for name in files.limits]
    # In version 1 this also covers the ancestors that a container cannot see.
    limit = min(*limits, stat.get("hierarchical_memory_limit", math.inf))
    used = _number(folder / files.usage, 0) - sum(stat.get(key, 0) for key in files.cache)
    return Memory(total=limit, available=max(0, limit - max(0, used)))


@functools.cache
def _cgroups(process: Path, controller: str) -> list[Path]:
    """The folders of the process's cgroup and its ancestors, in each tree that may have the controller."""
    folders = []
    for line in _text(process / "cgroup").splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        cgroup = PurePosixPath(name)
        for root, mount in _mounts(process, controller if controllers else None):
            # A container may be told its cgroup's full name, while its mount shows only that cgroup.
            inner = PurePosixPath()
            if cgroup.is_relative_to(root) and ".." not in cgroup.parts:
                inner = cgroup.relative_to(root)
            folders += [mount / level for level in (inner, *inner.parents)]
    return folders


def _mounts(process: Path, controller: str | None) -> Iterator[tuple[str, Path]]:
    """Of each mount of a controller's tree, or of version 2's for None: the cgroup at its top, and its folder."""
    for line in _text(process / "mountinfo").splitlines():
        place, _, source = line.partition(" - ")
        kind, *_, options = source.split(" ")
        if (kind == "cgroup2" and controller is None) or (kind == "cgroup" and controller in options.split(",")):
            root, mount = map(_unescaped, place.split(" ")[3:5])
            yield root, Path(mount)


def _unescaped(field: str) -> str:
    """The table of mounts writes spaces and backslashes in octal."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _number(path: Path, default: float) -> float:
    text = _text(path).strip()
    return int(text) if text.isdecimal() else default


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def resident_bytes() -> int:
    """What this process holds."""
    import psutil

    return int(psutil.Process().memory_info().rss)
