#!/usr/bin/env python3
"""Time `fairorient run` on many tiny instances, from start to exit, with every result stored.

Prints the rate at each size, the largest process, and the ratios between the sizes. With --baseline, two bare
processes of that program solve a sample of the same instances in the same run.
"""

import argparse
import contextlib
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient.runtime.compiling import compile_kernels
from tests.service import Command, fresh_service

SAMPLE = 3000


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


def largest_process(command: Command) -> float:
    """In megabytes, sampled until the command ends."""
    largest = 0
    while command.poll() is None:
        with contextlib.suppress(psutil.Error):
            parent = psutil.Process(command.pid)
            largest = max(largest, *(each.memory_info().rss for each in [parent, *parent.children(recursive=True)]))
        with contextlib.suppress(subprocess.TimeoutExpired):
            command.wait(0.5)
    return largest / 2**20


def service_rate(count: int, options: argparse.Namespace) -> float:
    with fresh_service(options.postgres) as service:
        path = write(service.folder / "tiny.jsonl", count, options.seed)
        start = time.perf_counter()
        run = service.start("run", path, "--batch", "b", "--workers", options.workers, "--fairness", options.fairness)
        megabytes = largest_process(run)
        seconds = time.perf_counter() - start
        run.finish()
        if service.counts() != {"solved": count}:
            sys.exit(f"not all were solved: {service.counts()}")
    rate = count / seconds
    print(f"run, {count:>9,} instances: {seconds:6.1f} s, {rate:7,.0f} a second, largest process {megabytes:.0f} MB")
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--fairness", choices=["ef", "efx"], default="ef")
    parser.add_argument("--baseline", metavar="PROGRAM", help="called as: python PROGRAM FILE --fairness F")
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    rates = {size: service_rate(size, options) for size in options.sizes}
    first = options.sizes[0]
    for size in options.sizes[1:]:
        print(f"rate at {size:,} / rate at {first:,}: {rates[size] / rates[first]:.2f}")
    if options.baseline:
        print(f"rate at {first:,} / baseline: {rates[first] / baseline_rate(options):.1f}")


if __name__ == "__main__":
    main()
