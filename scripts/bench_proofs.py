#!/usr/bin/env python3
"""Certify the stored cases, the benchmark corpus, the hard shapes and a road graph.

cases: each is certified at its minimum, and dratify accepts what is exported.
corpus, hard: solving, proving and checking together, against the CP-SAT model that only solves. A model that runs
out of time is charged the limit. The corpus takes about four minutes a seed, and the hard shapes about ten.
optima: welfare and subsidy on seeded graphs of 300 goods, against the CP-SAT models that only solve.
roads: a large graph with seeded values from 1 to 10, and the most memory that this process has held.
explain: small obstructions inside a grid of 100,000 edges.
"""

import argparse
import itertools
import resource
import statistics
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, check, explain, prove, solve
from fairorient.formats import read
from fairorient.model.fairness import ENVY_NOTIONS
from scripts.race import baseline, corpus, goals, hard_corpus
from tests.proofs.cases import export_is_accepted, instance_of, stored_cases, stored_minima
from tests.solvers.samples import grid

# Its subset sums may be beyond what the checker recomputes, so this family is reported but not required.
_EXCUSED = "numbers"
_OPTIMA = (("ef", "welfare"), ("efx", "welfare"), ("ef", "subsidy"))


class Lap(NamedTuple):
    name: str
    solved: bool
    bound: int
    proved: int
    solving: float
    proving: float
    checking: float
    size: int

    @property
    def seconds(self) -> float:
        return self.solving + self.proving + self.checking

    def __str__(self) -> str:
        times = f"{self.solving:.2f} + {self.proving:.2f} + {self.checking:.2f} s"
        answer = f"proved {self.proved} of {self.bound}" + " (not solved)" * (not self.solved)
        return f"{self.name}: {answer} in {times}, {self.size / 1000:,.1f} kB"


def certify(task: corpus.Task, limit: float) -> Lap:
    """From a Python edge list to the verdict on the certificate's text."""
    name, fairness, goal, edges = task
    start = time.perf_counter()
    result = solve(Instance.from_edges(edges), fairness, goal, time_limit=limit)
    solved = time.perf_counter()
    certificate = prove(result, time_limit=3 * limit)
    text = certificate.to_json()
    proved = time.perf_counter()
    if not (outcome := check(text)):
        sys.exit(f"{name} {fairness}: {outcome}")
    return Lap(
        name=f"{name} {fairness}",
        solved=result.status == "solved",
        bound=result.lower_bound,
        proved=certificate["lower_bound"],
        solving=solved - start,
        proving=proved - solved,
        checking=time.perf_counter() - proved,
        size=len(text),
    )


def cases() -> int:
    faults = 0
    for name in ("small", "medium", "traps", "exact", "variants"):
        passed = []
        for case in stored_cases(name):
            for fairness, minimum in stored_minima(case, ENVY_NOTIONS).items():
                certificate = prove(solve(instance_of(case["edges"], case.get("isolated")), fairness))
                tight = certificate["lower_bound"] == certificate["orientation"].count(None) == minimum
                with tempfile.TemporaryDirectory() as folder:
                    passed.append(tight and export_is_accepted(certificate, Path(folder)))
        print(f"{name}: {sum(passed)} of {len(passed)} certified at the minimum, and accepted by dratify", flush=True)
        faults += passed.count(False)
    return faults


def race(families: dict[str, list[corpus.Task]], limit: float) -> int:
    """Returns how many solved tasks were not certified in full, apart from the excused family."""
    print("| Family | Tasks | Solved | Certified | Speed-up | Median kB | Largest kB |\n" + "|---" * 7 + "|")
    speedups = {}
    short = []
    faults = 0
    for family, tasks in families.items():
        laps = [certify(task, limit) for task in tasks]
        solved = [(task, lap) for task, lap in zip(tasks, laps, strict=True) if lap.solved]
        peers = [baseline.solve(edges, fairness, goal, limit)["seconds"] for (_, fairness, goal, edges), _ in solved]
        ratios = [min(peer, limit) / lap.seconds for peer, (_, lap) in zip(peers, solved, strict=True)]
        certified = sum(lap.proved == lap.bound for _, lap in solved)
        speedups[family] = statistics.geometric_mean(ratios or [1])
        sizes = [lap.size / 1000 for lap in laps]
        cells = (len(laps), len(solved), certified, f"{speedups[family]:.1f}", f"{statistics.median(sizes):,.1f}")
        print(f"| {family} |", " | ".join(map(str, cells)), f"| {max(sizes):,.1f} |", flush=True)
        short += [lap for lap in laps if lap.proved < lap.bound or not lap.solved]
        faults += (len(solved) - certified) * (family != _EXCUSED)
    speedups.pop(_EXCUSED, None)
    print(f"\n{statistics.geometric_mean(speedups.values() or [1]):.1f} times as fast over {', '.join(speedups)}")
    for lap in short:
        print(f"  {lap}")
    return faults


def optima(seeds: list[int], limit: float) -> int:
    """Returns how many solved tasks were not certified in full."""
    faults = 0
    ratios = []
    for seed, (fairness, goal) in itertools.product(seeds, _OPTIMA):
        rng = Random(seed)
        edges = corpus.uniform(rng, corpus.regular(rng, 4, 150), 100, symmetric=goal == "subsidy")
        start = time.perf_counter()
        result = solve(Instance.from_edges(edges), fairness, goal, time_limit=limit)
        certificate = prove(result, time_limit=3 * limit)
        text = certificate.to_json()
        outcome = check(text)
        ours = time.perf_counter() - start
        if goal == "welfare":
            goals.welfare(edges, fairness, limit)
        else:
            goals.subsidy(edges, limit)
        peer = min(time.perf_counter() - start - ours, limit)
        print(
            f"{fairness} {goal}: {outcome}; {ours:.2f} s against {peer:.2f} s, {len(text) / 1000:,.1f} kB", flush=True
        )
        if result.status == "solved":
            ratios.append(peer / ours)
            faults += not outcome or certificate.shortfall is not None
    print(f"{statistics.geometric_mean(ratios or [1]):.1f} times as fast")
    return faults


def roads(file: Path, seed: int) -> int:
    (graph,) = (item for item in read([file]) if isinstance(item, Instance))
    faults = 0
    for symmetric in (True, False):
        edges = corpus.uniform(Random(seed), [edge[:2] for edge in graph.edges], 10, symmetric=symmetric)
        for fairness in ("ef", "efx"):
            name = f"{file.name} with {'' if symmetric else 'a'}symmetric values,"
            lap = certify((name, fairness, "charity", edges), 300)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
            print(f"{lap}; at most {peak} MB so far", flush=True)
            faults += not lap.solved or lap.proved < lap.bound or peak > 4096
    return faults


def obstructions(seed: int) -> int:
    """The grid is bipartite, so for EFX the only obstruction is the K4 that hangs from it."""
    edges = grid(Random(seed), 225, 225)
    k4 = [[u, v, *[int(u + v in ("ab", "cd"))] * 2] for u, v in itertools.combinations("abcd", 2)]
    instance = Instance.from_edges([*edges, ["a", len(edges) // 4, 0, 0], *k4])
    faults = 0
    for fairness in ("ef", "efx"):
        start = time.perf_counter()
        found = explain(instance, fairness, time_limit=60)
        print(f"{instance.m:,} edges in {time.perf_counter() - start:.2f} s: {found and found.summary}", flush=True)
        faults += found is None or not found.minimal or len(found.agents) > 4
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=["cases", "corpus", "hard", "optima", "roads", "explain"])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="only these")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--time-limit", type=float, default=10.0, help="for solving; proving gets three times as long")
    parser.add_argument("--data", type=Path, help="the folder of public graphs, without which family real is left out")
    parser.add_argument("--graph", type=Path, help="for roads")
    options = parser.parse_args()
    for fairness in ("ef", "efx"):
        certify(("warm-up", fairness, "charity", corpus.skewed(Random(1), corpus.band(Random(1), 200, 3, 0.9))), 60)
    if options.part == "cases":
        return cases()
    if options.part == "explain":
        return obstructions(options.seeds[0])
    if options.part == "optima":
        return optima(options.seeds, options.time_limit)
    if options.part == "roads":
        return roads(options.graph or parser.error("roads needs --graph"), options.seeds[0])
    seeds = options.seeds
    if options.part == "hard":
        names = options.families or hard_corpus.FAMILIES
        race({name: [t for seed in seeds for t in hard_corpus.tasks(name, seed)] for name in names}, options.time_limit)
        return 0
    names = options.families or [name for name in corpus.FAMILIES if name != "real" or options.data]
    tasks = {name: [task for seed in seeds for task in corpus.tasks(name, seed, options.data)] for name in names}
    return race(tasks, options.time_limit)


if __name__ == "__main__":
    sys.exit(bool(main()))
