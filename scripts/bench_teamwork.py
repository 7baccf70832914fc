#!/usr/bin/env python3
"""Time hard questions under `auto` on one worker and on several, through `fairorient run`.

Instances of two kinds are drawn until enough of them take one worker a time within the given range: EFX charity with
a matching of precious goods, and the existence of EF for a random 3-SAT formula.
"""

import argparse
import itertools
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance
from fairorient.runtime.kernels import compile_kernels
from scripts.race.corpus import Task, from_cnf, regular, skewed
from scripts.race.hard_corpus import matched
from tests.service import fresh_service


def candidates(options: argparse.Namespace) -> Iterator[Task]:
    rng = Random(options.seed)
    for number in itertools.count():
        if options.regular:
            agents = 2 * rng.randint(options.agents // 2, options.agents)
            yield f"regular{number} of {agents}", "efx", "charity", skewed(rng, regular(rng, 5, agents))
            continue
        if number % 3 < 2:
            yield f"matching{number}", "efx", "charity", matched(rng, options.agents, 3 * options.agents, 1, 0)
            continue
        variables = range(1, options.variables + 1)
        clauses = [
            [x * rng.choice((1, -1)) for x in rng.sample(variables, 3)] for _ in range(int(4.4 * len(variables)))
        ]
        yield f"formula{number}", "ef", "exists", from_cnf(options.variables, clauses)


def measure(task: Task, workers: int, limit: float) -> Any:
    _, fairness, goal, edges = task
    with fresh_service(False) as service:
        question = ("--fairness", fairness, "--goal", goal, "--time-limit", limit)
        service.start("run", service.file([Instance.from_edges(edges)]), *question, "--workers", workers).wait()
        return service.store.job(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=5)
    parser.add_argument("--least", type=float, default=20, help="seconds on one worker")
    parser.add_argument("--most", type=float, default=60, help="seconds on one worker")
    parser.add_argument("--agents", type=int, default=326)
    parser.add_argument("--variables", type=int, default=270)
    parser.add_argument("--regular", action="store_true", help="only 5-regular graphs, of up to twice the agents")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    speed_ups: list[float] = []
    serial_shares = []
    for task in candidates(options):
        alone = measure(task, 1, options.most)
        if alone["status"] != "solved" or alone["seconds"] < options.least:
            print(f"{task[0]}: left out, {alone['status']} after {alone['seconds']:.1f} s", flush=True)
            continue
        shared = measure(task, options.workers, 2 * options.most)
        if any(shared[key] != alone[key] for key in ("status", "exists", "lower_bound")):
            sys.exit(f"{task[0]}: the answers differ")
        speed_ups.append(alone["seconds"] / shared["seconds"])
        serial_shares.append(1 - shared["stats"].get("chunk_seconds", 0) / shared["seconds"])
        print(
            f"{task[0]}: {alone['seconds']:.1f} s alone, {shared['seconds']:.1f} s shared, {speed_ups[-1]:.2f}",
            flush=True,
        )
        if len(speed_ups) == options.tasks:
            break
    mean = statistics.geometric_mean(speed_ups)
    serial = statistics.mean(serial_shares)
    print(f"speed-up {mean:.2f}; {serial:.1%} of the shared time lies outside rounds")
    # Only the time within rounds shrinks further, and at best in proportion.
    predicted = (f"{mean / (serial + (1 - serial) * options.workers / n):.1f} on {n}" for n in (8, 64))
    print(f"a prediction by Amdahl's law, with rounds taken to scale perfectly: {', '.join(predicted)}")


if __name__ == "__main__":
    main()
