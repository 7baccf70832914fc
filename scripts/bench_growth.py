#!/usr/bin/env python3
"""How the solvers' time and memory grow with the input, what a command's start costs, and how promptly limits hold."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from fairorient import Instance, solve  # noqa: E402
from fairorient.formats import read  # noqa: E402
from scripts.race import corpus  # noqa: E402


def seconds(work: Callable[..., object], *arguments: Any, **options: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def from_list(edges: corpus.Edges, fairness: str, method: str = "auto") -> None:
    if solve(Instance.from_edges(edges), fairness, method=method).status != "solved":
        sys.exit("a task was not solved")


def time_ratio(small: corpus.Edges, large: corpus.Edges, *question: str) -> tuple[float, float]:
    """Medians of five turns each, taken alternately so that both meet the same noise."""
    turns = [[seconds(from_list, edges, *question) for edges in (small, large)] for _ in range(5)]
    short, long = (statistics.median(times) for times in zip(*turns, strict=True))
    return long / short, long


def peak_bytes(edges: corpus.Edges, fairness: str) -> int:
    """NumPy and numba both report their arrays to tracemalloc."""
    tracemalloc.start()
    from_list(edges, fairness)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def binary(rng: Random) -> None:
    shapes = {
        "random": lambda m: corpus.uniform(rng, corpus.random_pairs(rng, m, m), 1),
        "mixed": lambda m: corpus.uniform(rng, corpus.random_pairs(rng, m // 2, m), 1, low=0),
        "tree": lambda m: corpus.uniform(rng, [(v + 1, rng.randrange(v + 1)) for v in range(m)], 1),
    }
    for name, make in shapes.items():
        ratio, long = time_ratio(make(100_000), make(1_000_000), "ef", "binary")
        print(f"binary, {name}: a million edges take {ratio:.1f} times as long as 100,000 ({long:.2f} s)")


def narrow(rng: Random) -> None:
    times, memories = [], []
    for (name, fairness, _, small), (*_, large) in zip(corpus.narrow(rng), corpus.narrow(rng, 10), strict=True):
        times.append(time_ratio(small, large, fairness)[0])
        memories.append(peak_bytes(large, fairness) / peak_bytes(small, fairness))
        print(f"narrow ten times larger, {name} {fairness}: time {times[-1]:.1f}, memory {memories[-1]:.1f}")
    print("geometric means: time {:.1f}, memory {:.1f}".format(*map(statistics.geometric_mean, (times, memories))))


def start(rng: Random) -> None:
    for goods in (10, 100):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "small.jsonl")
            edges = corpus.uniform(rng, corpus.random_pairs(rng, goods // 2, goods), 10, symmetric=True)
            file.write_text(json.dumps({"name": "small", "edges": edges}))
            ours = [Path(sys.executable).with_name("fairorient"), "solve", file]
            peer = [sys.executable, ROOT / "scripts/race/baseline.py", file, "--fairness", "ef"]
            turns = [
                [seconds(subprocess.run, c, check=True, capture_output=True) for c in (ours, peer)] for _ in range(7)
            ]
        our_time, peer_time = (statistics.median(times) for times in zip(*turns, strict=True))
        print(f"a process that solves {goods} goods: {our_time:.2f} s, {our_time / peer_time:.2f} times the peer's")


def limits(rng: Random) -> None:
    hard = {
        "a partition": (corpus.uniform(rng, [(0, 1)] * 90, 2**54, symmetric=True), "ef"),
        "a random graph": (corpus.skewed(rng, corpus.regular(rng, 5, 400)), "efx"),
        "a long band": (corpus.skewed(rng, corpus.band(rng, 30_000, 12, 0.3)), "efx"),
    }
    for method in ("auto", "treewidth", "sat", "cpsat"):
        late = max(
            seconds(solve, Instance.from_edges(edges), fairness, method=method, time_limit=limit) - limit
            for edges, fairness in hard.values()
            for limit in (0.5, 4)
        )
        print(f"{method} returns at most {late:.2f} s after a limit of 0.5 s or 4 s, on {', '.join(hard)}")


def roads(rng: Random, file: Path) -> None:
    (graph,) = (item for item in read([file]) if isinstance(item, Instance))
    for symmetric in (True, False):
        edges = corpus.uniform(rng, [edge[:2] for edge in graph.edges], 10, symmetric=symmetric)
        for fairness in ("ef", "efx"):
            result = solve(Instance.from_edges(edges), fairness, time_limit=120, memory_limit="4G")
            cost = f"{result.seconds:.2f} s, {peak_bytes(edges, fairness) >> 20} MB"
            print(f"{file.name} with {'' if symmetric else 'a'}symmetric values 1 to 10: {result} ({cost})")


def main() -> None:
    parts = {part.__name__: part for part in (binary, narrow, start, limits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--graph", type=Path, help="instead, solve this large graph with seeded values")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    from_list([[v, v + 1, v, v] for v in range(50)], "ef")
    if options.graph:
        roads(Random(options.seed), options.graph)
    for name in options.parts or ([] if options.graph else parts):
        parts[name](Random(options.seed))


if __name__ == "__main__":
    main()
