#!/usr/bin/env python3
"""Time one hard instance on one worker and on several, through `fairorient run --method treewidth`.

The instance is a grid with seeded symmetric values from 1 to 100. One worker runs it twice: with every join whole,
and with joins cut as for sharing, which tells the serial share. Speed-ups are against the faster of the two.
Last, independent solves run side by side, which tells how much the cores of this machine can give at best.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.runtime.compiling import compile_kernels
from fairorient_worker.settings import Settings
from tests.service import fresh_service
from tests.stores import wide

NEVER = 10**18


def measure(instance: Instance, workers: int, chunk_pairs: float, options: argparse.Namespace) -> dict[str, Any]:
    with fresh_service(options.postgres) as service:
        service.set(chunk_pairs=chunk_pairs)
        question = "--fairness", options.fairness, "--method", "treewidth"
        path, start = service.file([instance]), time.perf_counter()
        run = service.start("run", path, *question, "--workers", workers)
        run.wait()
        wall = time.perf_counter() - start
        run.finish()
        service.assert_sound()
        job = service.store.job(1)
    stats = job["stats"]
    cut = "joins whole" if chunk_pairs == NEVER else f"joins cut above {chunk_pairs:,.0f} pairs"
    print(
        f"{workers} at work, {cut}: job {job['seconds']:.1f} s, command {wall:.1f} s, charity {job['charity']}; "
        f"{stats.get('chunks', 0)} chunks by {stats.get('chunk_workers', 0)} processes, "
        f"{stats.get('chunk_bytes', 0) / 2**20:.1f} MB moved"
    )
    return {**stats, "seconds": job["seconds"], "wall": wall, "charity": job["charity"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--width", type=int, default=16)
    parser.add_argument("--length", type=int, default=16)
    parser.add_argument("--fairness", choices=["ef", "efx"], default="efx")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--chunk-pairs", type=float, nargs="+", default=[Settings.chunk_pairs], help="to compare")
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    instance = wide(options.seed, options.length, options.width)
    grid = f"a {options.width} by {options.length} grid"
    print(f"{options.fairness.upper()} on {grid}: {instance.n} agents, {instance.m} goods")
    whole, cut = (measure(instance, 1, pairs, options) for pairs in (NEVER, options.chunk_pairs[0]))
    print(f"width {whole['width']}, largest table {whole['max_rows']:,} rows")
    for pairs in options.chunk_pairs:
        shared = measure(instance, options.workers, pairs, options)
        if not shared["charity"] == whole["charity"] == cut["charity"]:
            sys.exit("the answers differ")
        job, wall = (min(whole[key], cut[key]) / shared[key] for key in ("seconds", "wall"))
        print(f"  speed-up: {job:.2f} for the job, {wall:.2f} for the whole command")
    with ThreadPoolExecutor(options.workers) as pool:
        copies = list(pool.map(lambda _: solve(instance, options.fairness, method="treewidth"), range(options.workers)))
    most = sum(min(whole["seconds"], cut["seconds"]) / copy.seconds for copy in copies)
    print(f"{options.workers} solves side by side, sharing nothing, get {most:.2f} times as much done as one")
    serial = 1 - cut.get("chunk_seconds", 0) / cut["seconds"]
    predictions = ", ".join(f"{1 / (serial + (1 - serial) / n):.1f} on {n}" for n in (2, 8, 64))
    print(f"serial share {serial:.1%}; a prediction from it by Amdahl's law, with sharing taken as free: {predictions}")


if __name__ == "__main__":
    main()
