#!/usr/bin/env python3
"""Time one large count on one worker and on several, through `fairorient run --goal count` under `auto`.

The instance is a ring of agents with many goods between neighbours, at seeded symmetric values. No search can count
its orientations, and the tables of its DP are large on both sides of each join. After the two timed runs, a third
has a worker killed midway, and must give the same number. Last, independent solves run side by side, which tells
how much the cores of this machine can give at best.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.runtime.kernels import compile_kernels
from scripts.race.corpus import uniform
from tests.service import fresh_service


def ring(options: argparse.Namespace, goods: int) -> Instance:
    pairs = [(v, (v + 1) % options.agents) for v in range(options.agents)] * goods
    return Instance.from_edges(uniform(Random(options.seed), pairs, options.top, symmetric=True))


def measure(instance: Instance, workers: int, options: argparse.Namespace, kill_after: float | None = None) -> Any:
    """The finished job, with the seconds of the whole command as `wall`."""
    with fresh_service(options.postgres) as service:
        path = service.file([instance])
        start = time.perf_counter()
        run = service.start("run", path, "--fairness", options.fairness, "--goal", "count", "--workers", workers)
        if kill_after is not None:
            time.sleep(kill_after)
            kill_a_worker(run)
        run.wait()
        wall = time.perf_counter() - start
        run.finish()
        service.assert_sound()
        job = {**service.store.job(1), "wall": wall}
    stats = job["stats"]
    print(
        f"{workers} at work{'' if kill_after is None else ', one killed'}: "
        f"job {job['seconds']:.1f} s, command {wall:.1f} s, count {job['value']}; "
        f"{stats.get('chunks', 0)} chunks by {stats.get('chunk_workers', 0)} processes, "
        f"{stats.get('chunk_bytes', 0) / 2**20:.1f} MB moved",
        flush=True,
    )
    return job


def kill_a_worker(run: Any) -> None:
    """Of the processes that the command has started, the one that is busiest now."""
    started = [process for process in run.family() if process.pid != run.pid]
    before = {process: process.cpu_times().user for process in started}
    time.sleep(0.3)
    if run.poll() is not None:
        sys.exit("the count was over before a worker could be killed; choose a larger one")
    max(started, key=lambda process: process.cpu_times().user - before[process]).kill()


def side_by_side(instance: Instance, options: argparse.Namespace) -> float:
    """How many times as much several solves get done together as one alone."""

    def seconds(_: object) -> float:
        return solve(instance, options.fairness, "count").seconds

    alone = min(map(seconds, range(2)))
    with ThreadPoolExecutor(options.workers) as pool:
        return sum(alone / each for each in pool.map(seconds, range(options.workers)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=5)
    parser.add_argument("--goods", type=int, default=13, help="between two neighbours")
    parser.add_argument("--top", type=int, default=95, help="the greatest value")
    parser.add_argument("--fairness", default="efx")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    instance = ring(options, options.goods)
    print(f"{options.fairness.upper()} on a ring: {instance.n} agents, {instance.m} goods")
    alone = measure(instance, 1, options)
    shared = measure(instance, options.workers, options)
    disturbed = measure(instance, options.workers, options, kill_after=shared["wall"] / 2)
    if alone["value"] is None or not alone["value"] == shared["value"] == disturbed["value"]:
        sys.exit("the counts differ")
    job, wall = (alone[key] / shared[key] for key in ("seconds", "wall"))
    print(f"largest table {alone['stats']['max_rows']:,} rows")
    print(f"speed-up: {job:.2f} for the job, {wall:.2f} for the whole command")
    most = side_by_side(ring(options, max(1, options.goods - 3)), options)
    print(f"{options.workers} smaller solves side by side, sharing nothing, get {most:.2f} times as much done as one")
    serial = 1 - alone["stats"].get("chunk_seconds", 0) / alone["seconds"]
    predictions = ", ".join(f"{1 / (serial + (1 - serial) / n):.1f} on {n}" for n in (2, 8, 64))
    print(f"serial share {serial:.1%}; a prediction from it by Amdahl's law, with sharing taken as free: {predictions}")


if __name__ == "__main__":
    main()
