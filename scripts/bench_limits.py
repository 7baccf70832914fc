#!/usr/bin/env python3
"""Time the shapes on which a time limit is easily overrun. Fails if one takes over 10% and half a second more."""

import argparse
import sys
import time
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.runtime.kernels import load_kernels
from scripts.race.hard_corpus import overruns


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help="by default all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=1.0)
    options = parser.parse_args()
    shapes = {task[0]: (task, method) for task, method in overruns(Random(options.seed))}
    if set(options.shapes) - set(shapes):
        parser.error(f"the shapes are {', '.join(shapes)}")
    load_kernels()
    late = 0
    print("| Shape | Status | Bounds | Seconds |\n" + "|---" * 4 + "|")
    for shape in options.shapes or shapes:
        (_, fairness, goal, edges), method = shapes[shape]
        instance = Instance.from_edges(edges)
        start = time.perf_counter()
        result = solve(instance, fairness, goal, method, time_limit=options.time_limit)
        seconds = time.perf_counter() - start
        late += seconds > 1.1 * options.time_limit + 0.5
        print(f"| {shape} | {result.status} | {result.lower_bound}, {result.charity} | {seconds:.2f} |", flush=True)
    print(f"\n{late} late")
    return int(late > 0)


if __name__ == "__main__":
    sys.exit(main())
