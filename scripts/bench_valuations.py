#!/usr/bin/env python3
"""Measure the goals `always` and `sweep`, each against its peer in the same run.

    cases        `always` against Z3 with CP-SAT, on the multigraphs of tests/cases/always.jsonl
    graphs       the same on the connected graphs with 7 vertices
    multigraphs  the same on the multigraphs that decide all on up to 4 agents with up to 3 goods a pair
    pipeline     all connected graphs on up to 9 vertices through `generate`, `run` and `minimal`
    sweep        `run` on all connected graphs on 6 vertices under three symmetric values, against bare CP-SAT processes

A peer that runs out of time is charged the limit, which understates the speed-up.
"""

import argparse
import json
import random
import shlex
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.generators import MinimalGraphs, small_graphs
from fairorient.runtime.kernels import compile_kernels
from scripts.race import always
from tests import referee
from tests.service import FAIRORIENT, fresh_service

CASES = Path(referee.__file__).with_name("cases") / "always.jsonl"
# One graph for each search, so that no clock sees an import.
WARM_UP = [[(0, 1), (0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0), (0, 0), (1, 1)]]


def race(graphs: list[Instance], options: argparse.Namespace) -> None:
    if options.sample:
        graphs = random.Random(options.seed).sample(graphs, min(options.sample, len(graphs)))
    for pairs in WARM_UP:
        solve(Instance.from_edges(pairs), "efx", "always")
        always.solve(pairs, options.time_limit)
    ours = []
    peers = []
    answers = Counter()
    for graph in graphs:
        pairs = [edge[:2] for edge in graph.edges]
        start = time.process_time()
        answer = solve(Instance.from_edges(pairs), "efx", "always").always
        middle = time.process_time()
        second = always.solve(pairs, options.time_limit)
        ours.append(middle - start)
        peers.append(min(time.process_time() - middle, options.time_limit))
        if second not in (None, answer) or graph.metadata.get("expect", {}).get("always", answer) != answer:
            sys.exit(f"{graph.name}: the answer {answer} is disputed")
        answers[answer] += 1
        answers[None] += second is None
    mean = statistics.geometric_mean(peer / our for our, peer in zip(ours, peers, strict=True))
    print(f"{len(graphs)} graphs, {answers[True]} always; the peer left {answers[None]} open and disputes none")
    print(f"{sum(ours):.2f} s of CPU against {sum(peers):.1f} s: {sum(peers) / sum(ours):,.0f} times in total")
    print(f"{mean:,.0f} times as a geometric mean")


def cases(options: argparse.Namespace) -> None:
    race(list(map(Instance.from_dict, referee.read_lines(CASES))), options)


def graphs(options: argparse.Namespace) -> None:
    n = options.n or 7
    race(list(small_graphs(n, min_n=n, connected=True)), options)


def multigraphs(options: argparse.Namespace) -> None:
    """The minimal failing ones, and the maximal ones of the others."""
    failing: MinimalGraphs[Instance] = MinimalGraphs()
    passing = []
    for graph in small_graphs(options.n or 4, connected=True, multiplicity=3):
        if solve(graph, "efx", "always").always:
            passing.append(graph)
        else:
            failing.add(graph, graph)
    maximal = []
    for graph in passing:
        alone: MinimalGraphs[None] = MinimalGraphs()
        alone.add(graph, None)
        if not any(other.m > graph.m and alone.any_within(other) for other in passing):
            maximal.append(graph)
    race([*failing.labels(), *maximal], options)


def pipeline(options: argparse.Namespace) -> None:
    command = shlex.join(FAIRORIENT)
    generate = f"{command} generate graphs --max-n {options.n or 9} --connected"
    run = f"{command} run - --batch b --goal always --fairness efx --workers {options.workers}"
    with fresh_service(options.postgres) as service:
        start = time.perf_counter()
        running = service.spawn(["bash", "-o", "pipefail", "-c", f"{generate} | {run}"])
        running.wait()
        running.finish()
        middle = time.perf_counter()
        minimal = service.call("minimal", "--batch", "b", "--json").out.splitlines()
        end = time.perf_counter()
        results = map(json.loads, service.call("results", "--batch", "b", "--json").out.splitlines())
        answers = Counter((result["stats"]["n"], result["always"]) for result in results)
    print(f"generate | run: {middle - start:.1f} s for {answers.total():,} graphs; minimal: {end - middle:.1f} s")
    sizes = Counter(json.loads(line)["stats"]["n"] for line in minimal)
    for n in sorted({n for n, _ in answers}):
        print(f"{n} vertices: {answers[n, True]:,} always, {answers[n, False]:,} fail, {sizes[n]} of them minimal")


def sweep(options: argparse.Namespace) -> None:
    n = options.n or 6
    shapes = list(small_graphs(n, min_n=n, connected=True))
    values = [int(word) for word in options.values.split(",")]
    question = "--goal", "sweep", "--values", options.values, "--symmetric", "--fairness", options.fairness
    with fresh_service(options.postgres) as service:
        path = service.file(shapes)
        start = time.perf_counter()
        run = service.start("run", path, "--batch", "b", "--workers", options.workers, *question)
        run.wait()
        seconds = time.perf_counter() - start
        run.finish()
        results = map(json.loads, service.call("results", "--batch", "b", "--json").out.splitlines())
        histogram = sum((Counter(result["histogram"]) for result in results), Counter())
        peers = baseline_rate(service.file(sample_valuations(shapes, values, options), "sample.jsonl"), options)
    rate = histogram.total() / seconds
    print(f"run: {histogram.total():,} valuations in {seconds:.1f} s, {rate:,.0f} a second; {dict(histogram)}")
    print(f"{options.workers} baseline processes: {peers:,.0f} a second; run is {rate / peers:,.0f} times as fast")


def sample_valuations(shapes: list[Instance], values: list[int], options: argparse.Namespace) -> list[Instance]:
    """Uniform among all that are swept."""
    rng = random.Random(options.seed)
    drawn = rng.choices(shapes, [len(values) ** shape.m for shape in shapes], k=options.sample or 3000)
    return [
        Instance.from_edges([(u, v, rng.choice(values)) for u, v, _, _ in shape.edges], name=shape.name)
        for shape in drawn
    ]


def baseline_rate(path: Path, options: argparse.Namespace) -> float:
    command = [sys.executable, always.baseline.__file__, path, "--fairness", options.fairness]
    start = time.perf_counter()
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(options.workers)]
    if {process.wait() for process in processes} != {0}:
        sys.exit("the baseline failed")
    return options.workers * len(path.read_bytes().splitlines()) / (time.perf_counter() - start)


def main() -> None:
    measurements = {each.__name__: each for each in (cases, graphs, multigraphs, pipeline, sweep)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measurement", choices=measurements)
    parser.add_argument("-n", type=int, help="another number of vertices")
    parser.add_argument(
        "--sample", type=int, help="race on only so many graphs, or time the peer on so many valuations"
    )
    parser.add_argument("--time-limit", type=float, default=60.0, help="of the peer, for each graph")
    parser.add_argument("--fairness", choices=["ef", "efx"], default="efx", help="of the sweep")
    parser.add_argument("--values", default="0,1,2", help="of the sweep")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    measurements[options.measurement](options)


if __name__ == "__main__":
    main()
