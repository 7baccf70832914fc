#!/usr/bin/env python3
"""Time `fairorient run` on many tiny instances, from start to exit, with every result stored.

Prints the rate at each size, the largest process, and the ratios between the sizes. With --baseline, two bare
processes of that program solve a sample of the same instances in the same run.

On Postgres it also prints the share of all CPU time that only one process can do, however many there are: the
command's main process, the server's background processes, and confirming new instances, which is done under one lock.
"""

import argparse
import contextlib
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import psycopg
from sqlalchemy import Connection

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient.formats import read
from fairorient.runtime.kernels import compile_kernels
from fairorient_db.queue.entries import entry_of
from fairorient_db.queue.instances import Instances
from tests.postgres import Postgres
from tests.service import Command, Service, fresh_service

SAMPLE = 3000
LOCKED_SAMPLE = 20_000


def tiny_edges(rng: random.Random, skewed: bool) -> list[list[int]]:
    """4 to 9 agents and 6 to 14 goods: values 0 to 10, or a matching of precious goods among cheap ones."""
    n = rng.randint(4, 9)
    edges, matched = [], set()
    for _ in range(rng.randint(6, 14)):
        u, v = rng.sample(range(n), 2)
        if not skewed:
            edges.append([u, v, rng.randint(0, 10), rng.randint(0, 10)])
        elif matched & {u, v}:
            edges.append([u, v, *[rng.randint(0, 2)] * 2])
        else:
            matched |= {u, v}
            edges.append([u, v, *[rng.randint(5, 8)] * 2])
    return edges


def write(path: Path, count: int, seed: int) -> Path:
    rng = random.Random(seed)
    with path.open("w") as file:
        for number in range(count):
            print(json.dumps({"name": f"tiny{number}", "edges": tiny_edges(rng, number % 2 == 1)}), file=file)
    return path


class Usage(NamedTuple):
    largest_megabytes: float
    main_seconds: float
    seconds: float


def cpu_seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def watch(command: Command) -> Usage:
    """Sampled until the command ends."""
    largest = 0
    seconds: dict[int, float] = {}
    while command.poll() is None:
        with contextlib.suppress(psutil.Error):
            parent = psutil.Process(command.pid)
            for process in [parent, *parent.children(recursive=True)]:
                largest = max(largest, process.memory_info().rss)
                seconds[process.pid] = cpu_seconds(process)
        with contextlib.suppress(subprocess.TimeoutExpired):
            command.wait(0.25)
    return Usage(largest / 2**20, main_seconds=seconds[command.pid], seconds=sum(seconds.values()))


def server_seconds(server: Postgres) -> tuple[float, float]:
    """The CPU time of all its processes, ended ones included, and that of those that serve no client."""
    with psycopg.connect(server.url("postgres")) as connection:
        query = "SELECT pid FROM pg_stat_activity WHERE backend_type NOT IN ('client backend', 'autovacuum worker')"
        background = {pid for (pid,) in connection.execute(query)}
        main = psutil.Process(server.process.pid)
        alive = {}
        for process in main.children():
            with contextlib.suppress(psutil.Error):
                alive[process.pid] = cpu_seconds(process)
    return sum(main.cpu_times()[:4]) + sum(alive.values()), cpu_seconds(main) + sum(
        alive.get(pid, 0) for pid in background
    )


def locked_seconds(service: Service, seed: int) -> float:
    """For each instance, how long the lock on instances is held, measured on the full store."""
    path = write(service.folder / "more.jsonl", LOCKED_SAMPLE, seed + 1)
    more = Instances(entry_of(position, instance) for position, instance in enumerate(read(path)))

    def insert_and_confirm(connection: Connection) -> float:
        more.insert(connection)
        start = time.perf_counter()
        more.confirm(connection)
        return start

    service.store.database.write(more.reserve)
    start = service.store.database.write(insert_and_confirm)
    return (time.perf_counter() - start) / LOCKED_SAMPLE


def print_serial_share(service: Service, usage: Usage, before: tuple[float, float], count: int, seed: int) -> None:
    server, background = (
        after - earlier for after, earlier in zip(server_seconds(service.server), before, strict=True)
    )
    total = usage.seconds + server
    serial = {
        "main process": usage.main_seconds,
        "server's background": background,
        "confirming instances": count * locked_seconds(service, seed),
    }
    parts = ", ".join(f"{name} {seconds / total:.1%}" for name, seconds in serial.items())
    print(
        f"  {total:.1f} s of CPU, {server:.1f} s of it in Postgres; serial {sum(serial.values()) / total:.1%}: {parts}"
    )


def service_rate(count: int, options: argparse.Namespace) -> float:
    with fresh_service(options.postgres) as service:
        path = write(service.folder / "tiny.jsonl", count, options.seed)
        before = service.server and server_seconds(service.server)
        start = time.perf_counter()
        run = service.start("run", path, "--batch", "b", "--workers", options.workers, "--fairness", options.fairness)
        usage = watch(run)
        seconds = time.perf_counter() - start
        run.finish()
        if service.counts() != {"solved": count}:
            sys.exit(f"not all were solved: {service.counts()}")
        rate = count / seconds
        print(f"run, {count:>9,} instances: {seconds:6.1f} s, {rate:7,.0f} a second")
        print(f"  {usage.seconds:.1f} s of CPU, largest process {usage.largest_megabytes:.0f} MB")
        if before:
            print_serial_share(service, usage, before, count, options.seed)
    return rate


def baseline_rate(options: argparse.Namespace) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder, "sample.jsonl"), SAMPLE, options.seed)
        command = [sys.executable, options.baseline, path, "--fairness", options.fairness]
        start = time.perf_counter()
        processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(options.workers)]
        if {process.wait() for process in processes} != {0}:
            sys.exit("the baseline failed")
        rate = options.workers * SAMPLE / (time.perf_counter() - start)
    print(f"{options.workers} baseline processes: {rate:,.0f} a second")
    return rate


def race(count: int, options: argparse.Namespace) -> float:
    """The two take turns, since the machine's speed drifts. Returns the rate of `run`."""
    theirs = [baseline_rate(options)]
    ours = []
    for _ in range(options.rounds):
        ours.append(service_rate(count, options))
        theirs.append(baseline_rate(options))
    rate = statistics.geometric_mean(ours)
    print(f"rate at {count:,} / baseline: {rate / statistics.geometric_mean(theirs):.1f}")
    return rate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[500_000])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--fairness", choices=["ef", "efx"], default="ef")
    parser.add_argument("--baseline", metavar="PROGRAM", help="called as: python PROGRAM FILE --fairness F")
    parser.add_argument("--rounds", type=int, default=3, help="against the baseline")
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    first, *others = options.sizes
    rate = race(first, options) if options.baseline else service_rate(first, options)
    for size in others:
        print(f"rate at {size:,} / rate at {first:,}: {service_rate(size, options) / rate:.2f}")


if __name__ == "__main__":
    main()
