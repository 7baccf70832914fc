#!/usr/bin/env python3
"""Leave one engine out of `auto` at a time, and see what that costs in time and in the gap at a limit.

An engine is timed only on the tasks on which it had a turn. The tasks are the hard corpus, for which some engines were
built, and tasks from random recipes, for which none was. A task that is left open is charged twice the limit.
"""

import argparse
import statistics
import sys
import time
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance, solve
from fairorient.core.contender import Contender
from fairorient.core.engine import Engine
from fairorient.engines import table
from fairorient.runtime.kernels import load_kernels
from scripts.race import hard_corpus, recipes
from scripts.race.corpus import Task

ENGINES = table.ENGINES
# Tasks that take less tell nothing about a contender.
_QUICK_SECONDS = 0.003
_WARM_UP_SECONDS = 0.05


class Run(NamedTuple):
    is_solved: bool
    seconds: float
    #: One more than the distance between the bounds, or None if one of them is missing.
    gap: float | None
    value: object


def name_of(engine: Engine) -> str:
    module = engine.module.rpartition(".")[2]
    return engine.name if module in ("driver", engine.name) else f"{engine.name}/{module}"


def run(task: Task, limit: float, without: str | None = None) -> Run:
    _, fairness, goal, edges = task
    table.ENGINES = tuple(engine for engine in ENGINES if name_of(engine) != without)
    start = time.perf_counter()
    result = solve(Instance.from_edges(edges, signed=True), fairness, goal, time_limit=limit)
    seconds = time.perf_counter() - start
    answer = result.to_dict(exact=True)
    value = answer.get("value", answer["exists" if goal == "exists" else "charity"])
    bound = answer.get("bound", result.lower_bound)
    gap = None if value is None or bound is None else 1 + float(abs(Fraction(value) - Fraction(bound)))
    is_solved = result.status == "solved"
    return Run(is_solved, seconds if is_solved else 2 * limit, 1 if is_solved else gap, value)


def note_turns(names: set[str]) -> None:
    take_turn = Contender.take_turn

    def noted(contender: Contender, work: float) -> float:
        done = take_turn(contender, work)
        if done:
            names.add(name_of(contender.engine))
        return done

    Contender.take_turn = noted  # type: ignore[method-assign]


def summary(pairs: list[tuple[Run, Run]]) -> str:
    timed = [without.seconds / whole.seconds for whole, without in pairs if whole.is_solved or without.is_solved]
    gaps = [without.gap / whole.gap for whole, without in pairs if not whole.is_solved and whole.gap and without.gap]
    lost = sum(whole.is_solved and not without.is_solved for whole, without in pairs)
    won = sum(without.is_solved and not whole.is_solved for whole, without in pairs)
    times = f"{statistics.geometric_mean(timed):.2f}" if timed else "-"
    worst = f"{max(timed):.1f}" if timed else "-"
    gap = f"{statistics.geometric_mean(gaps):.2f}" if gaps else "-"
    return f"{len(pairs)} | {times} | {worst} | {lost} | {won} | {gap}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engines", nargs="*", metavar="ENGINE", help="by default, every contender")
    parser.add_argument("--recipes", type=int, default=150, help="how many tasks to draw")
    parser.add_argument("--families", nargs="*", default=list(hard_corpus.FAMILIES), help="of the hard corpus")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=1.0)
    options = parser.parse_args()
    load_kernels()
    corpora = {
        "hard": [task for family in options.families for task in hard_corpus.tasks(family, options.seed)],
        "recipes": recipes.tasks(options.recipes, options.seed),
    }
    had_turns: set[str] = set()
    note_turns(had_turns)
    pairs = defaultdict(list)
    for corpus, tasks in corpora.items():
        for task in tasks:
            run(task, _WARM_UP_SECONDS)
            had_turns.clear()
            whole = run(task, options.time_limit)
            for name in sorted(had_turns) if whole.seconds > _QUICK_SECONDS else ():
                if options.engines and name not in options.engines:
                    continue
                without = run(task, options.time_limit, name)
                if whole.is_solved and without.is_solved and whole.value != without.value:
                    sys.exit(f"{task[0]} {task[1]} {task[2]}: the answer differs without {name}")
                pairs[name, corpus].append((whole, without))
    print("| Left out | Corpus | Tasks | Time | Worst | Lost | Won | Gap |\n|---|---|---|---|---|---|---|---|")
    for (name, corpus), its_pairs in sorted(pairs.items()):
        print(f"| {name} | {corpus} | {summary(its_pairs)} |")


if __name__ == "__main__":
    main()
