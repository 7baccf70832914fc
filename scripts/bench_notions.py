#!/usr/bin/env python3
"""Time each notion against EFX on tiny instances, and the engine for chores on graphs of two sizes."""

import argparse
import statistics
import sys
import time
from pathlib import Path
from random import Random

import networkx

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.model.fairness import ENVY_NOTIONS
from scripts.race import corpus
from scripts.race.corpus import Edges

NEGATIVE_SHARES = {"goods": 0, "mixed": 0.3, "chores": 1}


def seconds(instances: list[Edges], fairness: str, goal: str) -> float:
    """From edge lists to answers."""
    start = time.perf_counter()
    for edges in instances:
        if solve(Instance.from_edges(edges, signed=True), fairness, goal).status != "solved":
            sys.exit("an instance was not solved")
    return time.perf_counter() - start


def tiny(rng: Random, seed: int, repeats: int) -> None:
    goods = [edges for *_, edges in corpus.tasks("tiny", seed)[::2]]
    for kind, share in NEGATIVE_SHARES.items():
        instances = [[[u, v, *(-w if rng.random() < share else w for w in ws)] for u, v, *ws in e] for e in goods]
        for goal in ("charity", "exists"):
            rounds = [{notion: seconds(instances, notion, goal) for notion in ENVY_NOTIONS} for _ in range(repeats)]
            ratios = {
                notion: statistics.median(times[notion] / times["efx"] for times in rounds) for notion in ENVY_NOTIONS
            }
            print(f"tiny {kind}, {goal}:", ", ".join(f"{notion} {ratio:.1f}" for notion, ratio in ratios.items()))


def chores(rng: Random, m: int, agents_per_chore: float, least: int) -> Edges:
    graph = networkx.gnm_random_graph(int(agents_per_chore * m), m, seed=rng.randrange(2**31))
    return [[u, v, -rng.randint(least, 9), -rng.randint(least, 9)] for u, v in graph.edges]


def growth(rng: Random, repeats: int) -> None:
    for agents_per_chore, least in ((0.5, 1), (1, 0), (2.5, 1), (4, 0)):
        small, large = (chores(rng, m, agents_per_chore, least) for m in (10_000, 100_000))
        for fairness in ("ef1", "efx-chores"):
            rounds = [[seconds([edges], fairness, "exists") for edges in (small, large)] for _ in range(repeats)]
            ratio = statistics.median(slow / quick for quick, slow in rounds)
            print(f"{agents_per_chore} agents a chore, values -9 to {-least}, {fairness}: {ratio:.1f} times the time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    tiny(Random(options.seed), options.seed, options.repeats)
    growth(Random(options.seed), 2 * options.repeats)


if __name__ == "__main__":
    main()
