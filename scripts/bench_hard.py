#!/usr/bin/env python3
"""Race fairorient on hard shapes against whichever of five peers is fastest on each task, on one thread each.

The peers are CP-SAT with cores and with its LP, and the MaxSAT solvers UWrMaxSAT, CGSS and WMaxCDCL. Those three need
`pip install hermax`. Peers that all run out of time are charged the limit, which understates the speed-up; fairorient
is then charged twice the limit. A task that nobody solves counts as open, and not in the ratio. A seed takes about a
quarter of an hour, nearly all of it the peers'.
"""

import argparse
import functools
import importlib.util
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient.runtime.kernels import load_kernels
from scripts.race import baseline, hard_corpus, maxsat
from scripts.race.corpus import Task
from scripts.race.judging import Answer, fault_of, our_answer

PEERS: dict[str, Callable[..., Answer]] = {
    **{name: functools.partial(maxsat.solve, solver=name) for name in maxsat.SOLVERS},
    "cpsat-core": baseline.solve,
    "cpsat-lp": functools.partial(baseline.solve, lp=True),
}


class Lap(NamedTuple):
    solved: bool
    winner: str | None  # the fastest peer, if any solved it
    speedup: float | None
    fault: str | None


def fits_peers(task: Task) -> bool:
    """Their models take whole numbers whose sums fit 64 bits."""
    values = [value for edge in task[3] for value in edge[2:]]
    return all(isinstance(value, int) for value in values) and sum(values) < 2**62


def race(task: Task, peers: list[str], limit: float) -> Lap:
    """Each peer gets only as long as the fastest so far."""
    name, fairness, goal, edges = task
    ours = our_answer(task, "auto", limit)
    winner = None
    seconds = limit
    fault = fault_of(task, ours, ours)
    peers = peers if fits_peers(task) else []
    for peer in peers:
        answer = PEERS[peer](edges, fairness, goal, seconds)
        fault = fault or fault_of(task, ours, answer)
        if answer["status"] == "solved" and answer["seconds"] < seconds:
            winner = peer
            seconds = answer["seconds"]
    solved = ours["status"] == "solved"
    bounds = f"[{ours['lower_bound']}, {ours['charity']}] in {ours['seconds']:.4f} s"
    print(f"  {name} {fairness}: {bounds}; {winner or 'no peer'} {seconds:.3f} s {fault or ''}", flush=True)
    speedup = seconds / (ours["seconds"] if solved else 2 * limit)
    return Lap(solved=solved, winner=winner, speedup=speedup if winner or (solved and peers) else None, fault=fault)


def speedup_of(laps: list[Lap]) -> float | None:
    ratios = [lap.speedup for lap in laps if lap.speedup]
    return statistics.geometric_mean(ratios) if ratios else None


def report(families: dict[str, list[Lap]]) -> None:
    print("\n| Family | Tasks | Solved | Solved by a peer | Speed-up | Where a peer solves it |\n" + "|---" * 6 + "|")
    for family, laps in families.items():
        contested = [lap for lap in laps if lap.winner]
        counts = [len(laps), sum(lap.solved for lap in laps), len(contested)]
        ratios = [f"{ratio:.1f}" if ratio else "" for ratio in (speedup_of(laps), speedup_of(contested))]
        print("|", " | ".join(map(str, [family, *counts, *ratios])), "|")
    laps = [lap for family in families.values() for lap in family]
    unsolved = [lap for lap in laps if not lap.solved]
    lost = sum(lap.winner is not None for lap in unsolved)
    if raced := list(filter(None, map(speedup_of, families.values()))):
        print(f"\n{statistics.geometric_mean(raced):.1f} times as fast overall")
    wrong = sum(lap.fault is not None for lap in laps)
    left = len(unsolved) - lost
    print(f"{wrong} wrong; {lost} solved by a peer alone; {left} open")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(hard_corpus.FAMILIES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument(
        "--peers", nargs="*", choices=PEERS, default=list(PEERS), help="with none, only time fairorient"
    )
    options = parser.parse_args()
    if set(options.families) - set(hard_corpus.FAMILIES):
        parser.error(f"the families are {', '.join(hard_corpus.FAMILIES)}")
    if set(options.peers) & set(maxsat.SOLVERS) and not importlib.util.find_spec("hermax"):
        parser.error("the MaxSAT peers need `pip install hermax`; or leave them out with --peers cpsat-core cpsat-lp")
    load_kernels()
    our_answer(("warm-up", "ef", "charity", [[0, 1, k, k] for k in range(40)]), "auto", options.time_limit)
    families = {}
    for family in options.families or hard_corpus.FAMILIES:
        print(family, flush=True)
        tasks = [task for seed in options.seeds for task in hard_corpus.tasks(family, seed)]
        families[family] = [race(task, options.peers, options.time_limit) for task in tasks]
    report(families)
    return int(any(lap.fault for laps in families.values() for lap in laps))


if __name__ == "__main__":
    sys.exit(main())
