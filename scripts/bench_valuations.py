#!/usr/bin/env python3
"""Measure the goals `always`, `worst` and `sweep`, each against its peer in the same run.

    cases        `always` against Z3 with CP-SAT, on the multigraphs of tests/cases/always.jsonl
    worst        `worst` against the same, on the shapes of tests/cases/worst.jsonl
    graphs       `always` against the same on the connected graphs with 7 vertices
    multigraphs  the same on the multigraphs that decide all on up to 4 agents with up to 3 goods a pair
    market       `always` for -n agents and -m goods, with no peer; with --prove also its certificate
    workers      that question through `run`, on one worker and on --workers
    census       the worst EFX charity of all connected graphs on up to 7 vertices, by their size
    pipeline     all connected graphs on up to 9 vertices through `generate`, `run` and `minimal`
    sweep        `run` on all connected graphs on 6 vertices under three symmetric values, against bare CP-SAT processes

A peer that runs out of time is charged the limit, which understates the speed-up.
"""

import argparse
import itertools
import json
import math
import random
import shlex
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, check, prove, solve
from fairorient.generators import MinimalGraphs, small_graphs
from fairorient.runtime.kernels import compile_kernels
from scripts.race import always, baseline
from tests import referee
from tests.service import FAIRORIENT, fresh_service

CASES = Path(referee.__file__).with_name("cases") / "always.jsonl"
# One shape for each search, so that no clock sees an import.
WARM_UP = [[(0, 1), (0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0), (0, 0), (1, 1)], [(0, 1), (0, 1)] * 3]


def answers_of(instance: Instance, goal: str, time_limit: float) -> tuple[int, int | None, float, float]:
    """Our worst charity and the peer's, where 1 stands for a "no" of `always`; and the seconds of each."""
    fairness = instance.metadata.get("fairness", "efx")
    owners = instance.metadata.get("owners", "ends")
    shape = [[agent for agent, _ in ends] for ends in instance.hyperedges]
    enough = 1 if goal == "always" else math.inf
    start = time.process_time()
    result = solve(instance, fairness, goal, owners=owners)
    middle = time.process_time()
    second = always.worst(shape, fairness, owners, time_limit, enough=enough)
    peers = min(time.process_time() - middle, time_limit)
    ours = int(not result.always) if goal == "always" else result.value
    return ours, second and min(second, enough), middle - start, peers


def race(instances: list[Instance], options: argparse.Namespace, goal: str = "always") -> None:
    if options.sample:
        instances = random.Random(options.seed).sample(instances, min(options.sample, len(instances)))
    for pairs, metadata in itertools.product(WARM_UP, [{}, {"fairness": "ef", "owners": "anyone"}]):
        answers_of(Instance.from_edges(pairs, metadata=metadata), goal, 1)
    ours = []
    peers = []
    counts = Counter()
    for instance in instances:
        answer, second, our_seconds, peer_seconds = answers_of(instance, goal, options.time_limit)
        ours.append(our_seconds)
        peers.append(peer_seconds)
        expected = instance.metadata.get("worst", answer)
        if "expect" in instance.metadata:
            expected = int(not instance.metadata["expect"]["always"])
        if second not in (None, answer) or expected != answer:
            sys.exit(f"{instance.name}: the answer {answer} is disputed")
        counts["always"] += answer == 0
        counts["open"] += second is None
    mean = statistics.geometric_mean(peer / our for our, peer in zip(ours, peers, strict=True))
    print(f"{len(instances)} shapes, {counts['always']} always; the peer left {counts['open']} open and disputes none")
    print(f"{sum(ours):.2f} s of CPU against {sum(peers):.1f} s: {sum(peers) / sum(ours):,.0f} times in total")
    print(f"{mean:,.0f} times as a geometric mean")


def cases(options: argparse.Namespace) -> None:
    race(list(map(Instance.from_dict, referee.read_lines(CASES))), options)


def worst(options: argparse.Namespace) -> None:
    race(list(map(Instance.from_dict, referee.read_lines(CASES.with_name("worst.jsonl")))), options, "worst")


def market_of(options: argparse.Namespace) -> Instance:
    return Instance.from_matrix([[1] * options.m] * (options.n or 3))


def market(options: argparse.Namespace) -> None:
    solve(Instance.from_matrix([[1] * 4] * 3), options.fairness, "always")
    start = time.process_time()
    result = solve(market_of(options), options.fairness, "always", seed=options.seed)
    solved = time.process_time()
    print(f"{solved - start:.1f} s of CPU: {result}")
    if options.prove:
        text = prove(result).to_json()
        proved = time.process_time()
        outcome = check(text)
        checked = time.process_time()
        print(f"{len(text) / 1e6:.1f} MB, proved in {proved - solved:.1f} s, checked in {checked - proved:.1f} s")
        print(outcome)


def workers(options: argparse.Namespace) -> None:
    seconds = []
    for count in (1, options.workers):
        with fresh_service(options.postgres) as service:
            question = "--goal", "always", "--fairness", options.fairness, "--batch", "b"
            run = service.start("run", service.file([market_of(options)]), *question, "--workers", count)
            run.wait()
            run.finish()
            result = json.loads(service.call("results", "--batch", "b", "--json").out)
        seconds.append(result["seconds"])
        print(f"{count} workers: always is {result['always']} after {result['seconds']:.1f} s; {result['stats']}")
    print(f"{seconds[0] / seconds[1]:.2f} times as fast")


def census(options: argparse.Namespace) -> None:
    charities = defaultdict(Counter)
    start = time.process_time()
    for graph in small_graphs(options.n or 7, connected=True):
        charities[graph.n, graph.m][solve(graph, "efx", "worst").value] += 1
    for (n, m), counts in sorted(charities.items()):
        print(f"{n} vertices, {m} edges: graphs by their worst charity: {dict(sorted(counts.items()))}")
    print(f"{time.process_time() - start:.1f} s of CPU")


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
    command = [sys.executable, baseline.__file__, path, "--fairness", options.fairness]
    start = time.perf_counter()
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(options.workers)]
    if {process.wait() for process in processes} != {0}:
        sys.exit("the baseline failed")
    return options.workers * len(path.read_bytes().splitlines()) / (time.perf_counter() - start)


def main() -> None:
    measurements = {
        each.__name__: each for each in (cases, worst, graphs, multigraphs, market, workers, census, pipeline, sweep)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measurement", choices=measurements)
    parser.add_argument("-n", type=int, help="another number of vertices or agents")
    parser.add_argument("-m", type=int, default=7, help="the goods of a market")
    parser.add_argument("--prove", action="store_true", help="certify the answer for a market")
    parser.add_argument(
        "--sample", type=int, help="race on only so many graphs, or time the peer on so many valuations"
    )
    parser.add_argument("--time-limit", type=float, default=60.0, help="of the peer, for each graph")
    parser.add_argument("--fairness", default="efx", help="of the sweep or the market")
    parser.add_argument("--values", default="0,1,2", help="of the sweep")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    measurements[options.measurement](options)


if __name__ == "__main__":
    main()
