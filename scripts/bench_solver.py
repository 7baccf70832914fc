#!/usr/bin/env python3
"""Race fairorient against a tuned CP-SAT model, in one run and on one thread each, and judge every answer.

Both clocks run from a Python edge list to the answer, after a warm-up. A peer that runs out of time is charged the
limit, which understates the speed-up; fairorient is then charged twice the limit. A seed takes about three minutes.

The C library puts off tidying the memory that the peer has freed until somebody next asks for a large block. That time
is charged to fairorient, and a second speed-up leaves it out.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from scripts.race import baseline, corpus
from scripts.race.judging import fault_of, our_answer

_LARGE_BLOCK = 4096


class Lap(NamedTuple):
    family: str
    name: str
    ours: float | None  # seconds, if solved
    peers: float | None
    speedup: float
    without_tidying: float
    fault: str | None


def race(family: str, task: corpus.Task, method: str, limit: float) -> Lap:
    name, fairness, goal, edges = task
    peer = baseline.solve(edges, fairness, goal, limit)
    start = time.perf_counter()
    bytearray(_LARGE_BLOCK)
    tidying = time.perf_counter() - start
    ours = our_answer(task, method, limit)
    our_time, peer_time = (answer["seconds"] if answer["status"] == "solved" else None for answer in (ours, peer))
    charged = our_time or 2 * limit
    return Lap(
        family=family,
        name=f"{name} {fairness}",
        ours=our_time,
        peers=peer_time,
        speedup=(peer_time or limit) / (charged + tidying),
        without_tidying=(peer_time or limit) / charged,
        fault=fault_of(task, ours, peer),
    )


def speedup(laps: list[Lap]) -> float:
    return statistics.geometric_mean(lap.speedup for lap in laps)


def speedup_without_tidying(laps: list[Lap]) -> float:
    return statistics.geometric_mean(lap.without_tidying for lap in laps)


def report(family: str, by_seed: list[list[Lap]]) -> None:
    laps = [lap for seed in by_seed for lap in seed]
    names = {lap.name for lap in laps}
    weakest, name = min((speedup([lap for lap in laps if lap.name == name]), name) for name in names)
    solved = [sum(getattr(lap, side) is not None for lap in laps) for side in ("ours", "peers")]
    cells = [family, len(laps), *solved, f"{speedup(laps):.0f}", ", ".join(f"{speedup(seed):.0f}" for seed in by_seed)]
    print("|", " | ".join(map(str, cells)), f"| {name}: {weakest:.1f} |", flush=True)


def cactus(laps: list[Lap], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for side, label in (("ours", "fairorient"), ("peers", "CP-SAT model")):
        times = sorted(filter(None, (getattr(lap, side) for lap in laps)))
        axes.plot(range(1, len(times) + 1), times, marker=".", label=label)
    axes.set(yscale="log", xlabel=f"tasks solved, of {len(laps)} (family tiny left out)", ylabel="seconds for the task")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(corpus.FAMILIES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--fairness", choices=["ef", "efx"], help="only these tasks")
    parser.add_argument("--data", type=Path, help="the folder of public graphs, without which family real is left out")
    parser.add_argument("--plot", type=Path, help="write a cactus plot to this file")
    options = parser.parse_args()
    families = options.families or [family for family in corpus.FAMILIES if family != "real" or options.data]
    if set(families) - set(corpus.FAMILIES) or ("real" in families and not options.data):
        parser.error(f"the families are {', '.join(corpus.FAMILIES)}, and real needs --data")
    print("| Family | Tasks | Solved | Solved by CP-SAT | Speed-up | By seed | Weakest task |\n" + "|---" * 7 + "|")
    results: dict[str, list[Lap]] = {}
    means = []
    for family in families:
        seeds = [corpus.tasks(family, seed, options.data) for seed in options.seeds]
        seeds = [[task for task in tasks if options.fairness in (None, task[1])] for tasks in seeds]
        for task in seeds[0][:2]:
            our_answer(task, options.method, options.time_limit)
        if seeds[0]:
            by_seed = [[race(family, task, options.method, options.time_limit) for task in tasks] for tasks in seeds]
            report(family, by_seed)
            means.append([(speedup(seed), speedup_without_tidying(seed)) for seed in by_seed])
            results[family] = [lap for seed in by_seed for lap in seed]
    laps = [lap for family in results.values() for lap in family]
    wrong, lost = [lap for lap in laps if lap.fault], [lap for lap in laps if lap.peers and not lap.ours]
    overall = statistics.geometric_mean(map(speedup, results.values()))
    print(f"\n{overall:.0f} times as fast overall; {len(wrong)} wrong; {len(lost)} solved by CP-SAT alone")
    for place, seed in enumerate(options.seeds):
        charged, tidied = (statistics.geometric_mean(family[place][kind] for family in means) for kind in range(2))
        print(f"  seed {seed}: {charged:.0f}, and {tidied:.0f} without the tidying of the peer's memory")
    for lap in wrong + lost:
        print(f"  {lap.name}: {lap.fault or 'not solved'}")
    if options.plot:
        cactus([lap for lap in laps if lap.family != "tiny"], options.plot)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
