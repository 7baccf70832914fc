#!/usr/bin/env python3
"""Race `welfare`, `count` and `subsidy` against CP-SAT, in one run and on one thread each, and compare the answers.

Both clocks run from a Python edge list to the answer, after a warm-up. A peer that runs out of time is charged the
limit, which understates the speed-up. Where fairorient does, it is charged twice the limit, unless both do: such an
instance is listed as open and left out of the ratios.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.runtime.kernels import load_kernels
from scripts.race import corpus, goals
from scripts.race.corpus import Edges

#: Enumerations that take the peer less than a tenth of its limit are not raced.
SHORTEST_ENUMERATION = 0.1


class Answer(NamedTuple):
    solved: bool
    value: Any
    seconds: float


class Lap(NamedTuple):
    name: str
    ours: Answer
    peers: Answer


def timed(work: Callable[..., tuple[bool, Any]], *arguments: Any) -> Answer:
    start = time.process_time()
    solved, value = work(*arguments)
    return Answer(solved=solved, value=value, seconds=time.process_time() - start)


def ours(edges: Edges, fairness: str, goal: str, limit: float) -> Answer:
    def work() -> tuple[bool, Any]:
        result = solve(Instance.from_edges(edges), fairness, goal, time_limit=limit)
        return result.status == "solved", result.value

    return timed(work)


def narrow_graphs(rng: Random, n: int, symmetric: bool) -> Iterator[tuple[str, Edges]]:
    """The shapes of the family `narrow` that have EFX orientations, with about n agents."""
    yield "multitree", corpus.uniform(rng, corpus.partial_k_tree(rng, n, 1, 1), 20, symmetric=symmetric, parallel=3)
    yield "2tree", corpus.uniform(rng, corpus.partial_k_tree(rng, n, 2, 0.8), 100, symmetric=symmetric)
    yield "3tree", corpus.uniform(rng, corpus.partial_k_tree(rng, n // 2 + 3, 3, 0.9), 8, symmetric=symmetric)
    yield "band3", corpus.uniform(rng, corpus.band(rng, n // 2 + 3, 3, 0.9), 8, symmetric=symmetric)
    yield "grid4", corpus.uniform(rng, corpus.grid(4, n // 5 + 1), 10, symmetric=symmetric)


def welfare(rng: Random, limit: float, scale: float) -> Iterator[Lap]:
    """With symmetric values all orientations have one welfare, so the values here also differ between the ends."""
    for symmetric in (True, False):
        for name, edges in narrow_graphs(rng, int(2000 * scale), symmetric):
            peers = timed(goals.welfare, edges, "efx", limit)
            kind = "symmetric" if symmetric else "asymmetric"
            yield Lap(f"{name}, {kind}", ours(edges, "efx", "welfare", limit), peers)


def count(rng: Random, limit: float, scale: float) -> Iterator[Lap]:
    """Each shape grows until the peer runs out of time."""
    growing = {name for name, _ in narrow_graphs(rng, 4, symmetric=True)}
    for n in range(6, 200, 2):
        for name, edges in narrow_graphs(rng, n, symmetric=True):
            if name not in growing:
                continue
            peers = timed(goals.efx_count, edges, limit)
            if not peers.solved:
                growing.remove(name)
            elif peers.seconds >= SHORTEST_ENUMERATION * limit:
                yield Lap(f"{name}, {len(edges)} goods", ours(edges, "efx", "count", limit), peers)
    grid = ours(corpus.uniform(rng, corpus.grid(4, 400), 10, symmetric=True), "efx", "count", 10 * limit)
    print(f"The 4 by 400 grid has a count of {len(str(grid.value))} digits, in {grid.seconds:.2f} s.")


def subsidy(rng: Random, limit: float, scale: float) -> Iterator[Lap]:
    for m in (10, 20, 40, 100, 300, 1000):
        if m > 1000 * scale:
            return
        shapes = {
            "tree": corpus.uniform(rng, corpus.partial_k_tree(rng, m + 1, 1, 1), 20),
            "2tree": corpus.uniform(rng, corpus.partial_k_tree(rng, 5 * m // 8, 2, 0.8), 20, symmetric=True),
            "grid4": corpus.uniform(rng, corpus.grid(4, m // 7 + 1), 10, symmetric=True),
            "sparse": corpus.uniform(rng, corpus.random_pairs(rng, 2 * m // 3, m), 10, symmetric=True),
            "random": corpus.uniform(rng, corpus.random_pairs(rng, m // 2, m), 100),
            "dense": corpus.uniform(rng, corpus.random_pairs(rng, m // 4 + 1, m), 100, symmetric=True),
            "skewed": corpus.skewed(rng, corpus.regular(rng, 4, m // 2)),
        }
        for name, edges in shapes.items():
            peers = timed(goals.subsidy, edges, limit)
            yield Lap(f"{name}, {len(edges)} goods", ours(edges, "ef", "subsidy", limit), peers)


RACES = {race.__name__: race for race in (welfare, count, subsidy)}


def report(goal: str, laps: Iterator[Lap], limit: float) -> None:
    speedups = []
    for lap in laps:
        if lap.ours.solved and lap.peers.solved and lap.ours.value != lap.peers.value:
            sys.exit(f"{goal} of {lap.name}: fairorient says {lap.ours.value}, and CP-SAT {lap.peers.value}")
        if not lap.ours.solved and not lap.peers.solved:
            print(f"  {lap.name}: open", flush=True)
            continue
        speedups.append(lap.peers.seconds / (lap.ours.seconds if lap.ours.solved else 2 * limit))
        times = [f"{side.seconds:.4f} s{'' if side.solved else ' (unsolved)'}" for side in (lap.ours, lap.peers)]
        print(f"  {lap.name}: {times[0]} against {times[1]}, {speedups[-1]:.1f} times as fast", flush=True)
    if speedups:
        mean = statistics.geometric_mean(speedups)
        slower = sum(speedup < 1 for speedup in speedups)
        print(f"{goal}: geometric mean {mean:.1f}, least {min(speedups):.1f}; slower on {slower} of {len(speedups)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("goals", nargs="*", metavar="GOAL", help=f"of {', '.join(RACES)}; by default all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each side and instance")
    parser.add_argument("--scale", type=float, default=1, help="below 1 for smaller instances")
    options = parser.parse_args()
    if unknown := set(options.goals) - set(RACES):
        parser.error(f"unknown goal {min(unknown)}")
    load_kernels()
    warm_up = corpus.uniform(Random(0), corpus.grid(3, 20), 10)
    goals.subsidy(warm_up, 1)
    for goal in options.goals or RACES:
        ours(warm_up, "ef" if goal == "subsidy" else "efx", goal, 10)
        ours(warm_up[:5], "ef", goal, 10)
        report(
            goal, RACES[goal](Random(f"{goal}{options.seed}"), options.time_limit, options.scale), options.time_limit
        )


if __name__ == "__main__":
    main()
