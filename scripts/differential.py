#!/usr/bin/env python3
"""Hold each engine alone against the others, on instances too large for exhaustive search.

A *case* is a seeded instance of more than 24 goods and a fairness notion. Each engine of `auto` and each named method
that supports it is asked for both goals, on the instance, on a relabelled copy and on a rescaled one. The slow methods
make a sample of the runs. An *answer* is a bound above 0 or a verified orientation from one such run. The seed fixes
the cases and the contenders' runs; how far a method gets in its time limit depends on the machine.

A fault is a lower bound above the charity of any orientation, an orientation that the verifier or the referee refuses,
or any error. The exit status is 1 if there is one, and `--case` runs that case again.
"""

import argparse
import json
import multiprocessing
import os
import sys
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, MethodError, solve
from fairorient.core.engine import Engine
from fairorient.engines.table import METHODS
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.runtime.kernels import load_kernels
from scripts.race import assorted
from scripts.race.corpus import Edges
from tests import definitions
from tests.solvers.alone import CONTENDERS, new_attempt, run_alone

GOALS = ("charity", "exists")
#: More engines take these two, so they are drawn more often.
FAIRNESS = (*ENVY_NOTIONS, "ef", "ef", "ef", "efx", "efx")
#: The share of the runs that a slow method makes, and of the methods' orientations that also go to the referee.
SAMPLED = {"sat": 0.02, "cpsat": 0.002, "treewidth": 0.1}
REFEREED = 0.02
#: What a contender may get, in units of some 30 ns. A run that is cut short must leave true bounds too.
WORK = (*[2000] * 10, *[8000] * 9, 150_000)
#: In seconds. A sampled method gets ten times as long.
TIME_LIMIT = 0.01
CASES_PER_BATCH = 50


class Answer(NamedTuple):
    engine: str
    goal: str
    copy: str
    lower: int
    charity: int | None
    solved: bool


class Tally(NamedTuple):
    counts: Counter[tuple[str, str]]  # by engine and column
    faults: list[str]


def contender_answer(engine: Engine, instance: Instance, fairness: str, goal: str, copy: str, rng: Random) -> Answer:
    work = WORK[-1] * 10 if engine.name == "cpsat" else rng.choice(WORK)
    attempt = run_alone(engine.name, instance, fairness, goal, reduced=rng.random() < 0.7, work=work)
    findings = attempt.findings
    if not attempt.stats["entered"]:
        return Answer(engine=engine.name, goal=goal, copy=copy, lower=0, charity=None, solved=False)
    lower = findings.lower_bound
    return Answer(
        engine=engine.name, goal=goal, copy=copy, lower=lower, charity=findings.charity, solved=attempt.settled
    )


def method_answers(instance: Instance, fairness: str, goal: str, copy: str, rng: Random) -> Iterator[Answer]:
    for method in ("auto", *METHODS):
        if rng.random() >= SAMPLED.get(method, 1):
            continue
        seed = rng.randrange(1000)
        limit = TIME_LIMIT * (10 if method in SAMPLED else 1)
        refereed = rng.random() < REFEREED
        try:
            result = solve(instance, fairness, goal, method, time_limit=limit, seed=seed)
        except MethodError:
            if method == "auto":
                raise
            continue
        if refereed and result.orientation and not definitions.is_fair(instance.edges, result.orientation, fairness):
            raise AssertionError(f"the referee refuses the orientation of method {method}")
        yield Answer(
            engine=f"method {method}",
            goal=goal,
            copy=copy,
            lower=result.lower_bound,
            charity=result.charity,
            solved=result.status == "solved",
        )


def answers(edges: Edges, fairness: str, rng: Random) -> Iterator[Answer]:
    copies = {"given": edges, "relabelled": assorted.relabelled(rng, edges), "rescaled": assorted.rescaled(rng, edges)}
    for copy, its_edges in copies.items():
        instance = Instance.from_edges(its_edges, signed=True)
        for goal in GOALS:
            yield from method_answers(instance, fairness, goal, copy, rng)
            attempt = new_attempt(instance, fairness, goal)
            for name, engine in CONTENDERS.items():
                is_sampled = name not in ("cpsat", "sat") or rng.random() < SAMPLED[name]
                if is_sampled and attempt.admits(engine):
                    yield contender_answer(engine, instance, fairness, goal, copy, rng)


def contradiction(given: list[Answer]) -> str | None:
    oriented = [answer for answer in given if answer.charity is not None]
    if not oriented:
        return None
    highest = max(given, key=lambda answer: answer.lower)
    lowest = min(oriented, key=lambda answer: answer.charity or 0)
    return f"{highest} contradicts {lowest}" if highest.lower > (lowest.charity or 0) else None


def drawn(seed: int, case: int) -> tuple[Random, str, str, Edges]:
    rng = Random(f"{seed}:{case}")
    return rng, rng.choice(FAIRNESS), *assorted.draw(rng)


def run_cases(seed: int, cases: range) -> Tally:
    tally = Tally(counts=Counter(), faults=[])
    for case in cases:
        rng, fairness, shape, edges = drawn(seed, case)
        given: list[Answer] = []
        try:
            given += (answer for answer in answers(edges, fairness, rng) if answer.lower or answer.charity is not None)
            fault = contradiction(given)
        except Exception:
            fault = traceback.format_exc(-3)
        if fault:
            tally.faults.append(f"--seed {seed} --case {case} ({shape}, {fairness}): {fault}")
        for answer in given:
            for engine in (answer.engine, "all"):
                tally.counts[engine, "answers"] += 1
                tally.counts[engine, "solved"] += answer.solved
                tally.counts[engine, "bounds"] += answer.lower > 0
    return tally


def run_batch(batch: tuple[int, int]) -> Tally:
    seed, first = batch
    return run_cases(seed, range(first, first + CASES_PER_BATCH))


def run_until(wanted: int, seed: int, processes: int) -> tuple[Tally, int]:
    """Also returns how many cases it took."""
    total = Tally(counts=Counter(), faults=[])
    cases = 0
    with multiprocessing.Pool(processes, initializer=load_kernels) as pool:
        for tally in pool.imap(run_batch, ((seed, first) for first in range(0, wanted, CASES_PER_BATCH))):
            cases += CASES_PER_BATCH
            total.counts.update(tally.counts)
            total.faults.extend(tally.faults)
            for fault in tally.faults:
                print(fault, flush=True)
            if total.counts["all", "answers"] >= wanted:
                break
    return total, cases


def report(tally: Tally) -> None:
    print("| Engine | Answers | Settle the question | Prove a bound above 0 |\n" + "|---" * 4 + "|")
    for engine in sorted({engine for engine, _ in tally.counts}, key=lambda engine: (engine == "all", engine)):
        cells = (f"{tally.counts[engine, column]:,}" for column in ("answers", "solved", "bounds"))
        print(f"| {engine} | {' | '.join(cells)} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--answers", type=int, default=20_000, help="stop after so many")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument("--case", type=int, help="run this case alone, and print its instance")
    options = parser.parse_args()
    if options.answers < 1 or options.processes < 1:
        parser.error("--answers and --processes must be at least 1")
    load_kernels()
    start = time.perf_counter()
    if options.case is None:
        tally, cases = run_until(options.answers, options.seed, options.processes)
    else:
        _, fairness, shape, edges = drawn(options.seed, options.case)
        print(json.dumps({"name": f"{shape} under {fairness}", "edges": edges}))
        tally = run_cases(options.seed, range(options.case, options.case + 1))
        cases = 1
        print(*tally.faults, sep="\n")
    report(tally)
    print(f"\n{cases:,} cases in {time.perf_counter() - start:.0f} s; {len(tally.faults)} with a fault")
    return int(bool(tally.faults))


if __name__ == "__main__":
    sys.exit(main())
