#!/usr/bin/env python3
"""Put jobs, shared joins and time slicing through random SIGKILLs, and check that none is lost, doubled or wrong.

Two workers, a broker and the database run as real processes. The jobs arrive in waves: long ones that fill every
process, then small ones of every goal, for which some of the long ones are suspended. In each wave one victim is killed
while work is under way. The seed fixes the jobs, the victims and the delays; the scheduler does the rest. Every
orientation is then checked by the tests' referee, and every answer against a solve in this process.
"""

import argparse
import contextlib
import itertools
import json
import random
import sys
import time
from collections import Counter
from pathlib import Path

import psutil

from fairorient.solve import ask
from fairorient_db.options import questions_for

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance
from fairorient.model.fairness import ENVY_NOTIONS, Fairness
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from tests.service import Service, fresh_service
from tests.stores import tiny, wide
from tests.waiting import wait_for

VICTIMS = ["pool process"] * 4 + ["Celery main process", "keeper", "whole worker", "broker", "submitter", "everything"]
CHUNK_PAIRS = 20_000
TURN_SECONDS = 0.5
#: One for each process.
LONG_JOBS = 4
LARGE_WAVE = 50


class Chaos:
    def __init__(self, service: Service, rng: random.Random, goals: list[str], length: int) -> None:
        self.goals = goals
        self.length = length
        self.service = service
        self.rng = rng
        service.environment["OPENBLAS_NUM_THREADS"] = "1"
        service.set(chunk_pairs=CHUNK_PAIRS, checkpoint_seconds=0.1, lease_seconds=6, turn_seconds=TURN_SECONDS)
        self.compile()
        self.broker = service.broker()
        self.workers = [service.worker(2) for _ in range(2)]
        self.kills: Counter[str] = Counter()
        #: How many kills found a job suspended.
        self.while_suspended = 0
        self.expected: list[tuple[str, str]] = []

    def compile(self) -> None:
        """Here, since a kernel whose compiler is killed each time would never be ready."""
        ask(wide(0), Question("efx", method="treewidth"))
        for goal in self.goals:
            ask(self.few_goods(goal), self.question(goal))

    def submit(self, batch: str, instances: list[Instance], questions, priority: int = 0) -> None:
        self.service.store.submit(batch, instances, questions, priority=priority)
        self.expected += [(instance.name, question.key) for instance in instances for question in questions]

    def wave(self, number: int, small: list[Instance], victim: str) -> None:
        wait_for(lambda: all(self.pool(worker) for worker in self.workers))
        # Kills come no faster than work is done, so that no job is hit often enough to be blamed.
        wait_for(lambda: self.pending() <= LONG_JOBS, 900)
        if victim == "submitter":
            path = self.service.file(small)
            submitter = self.service.start("run", path, "--batch", "small", "--workers", 0)
            wait_for(lambda: submitter.poll() is not None or self.connected(submitter))
            time.sleep(self.rng.uniform(0, 0.3))
            self.kills[victim] += submitter.poll() is None
            submitter.kill_all()
        long = [wide(self.rng.randrange(10**9), length=self.length) for _ in range(LONG_JOBS)]
        self.submit("joins", long, questions_for("efx", method="treewidth"))
        wait_for(lambda: self.service.counts("joins").get("running", 0) >= LONG_JOBS - 1 or self.pending() < LONG_JOBS)
        self.submit("small", small, questions_for("ef"), priority=self.rng.randrange(2))
        for goal in self.goals:
            self.submit(goal, [self.few_goods(f"{goal}{number}")], [self.question(goal)])
        if victim != "submitter":
            if self.rng.random() < 0.5:
                wait_for(lambda: self.has_suspended() or self.pending() <= LONG_JOBS)
            time.sleep(self.rng.uniform(0, 0.3))
            if not self.done():
                self.while_suspended += self.has_suspended()
                self.kill(victim)
                self.kills[victim] += 1

    def few_goods(self, name: str) -> Instance:
        edges = [[*self.rng.sample(range(5), 2), self.rng.randint(0, 9), self.rng.randint(0, 9)] for _ in range(5)]
        return Instance.from_edges(edges, name=name)

    def question(self, goal: str) -> Question:
        row = GOALS[goal]
        fairness = self.rng.choice([name for name in ENVY_NOTIONS if row.refusal(Fairness.of(name)) is None])
        return Question.of(fairness, goal, values=[0, 1, 2] if row.takes_values else None)

    def has_suspended(self) -> bool:
        return any(worker["suspended"] for worker in self.service.store.workers())

    def pending(self) -> int:
        return sum(batch["counts"]["queued"] + batch["counts"]["running"] for batch in self.service.store.batches())

    def done(self) -> bool:
        return all(batch["done"] for batch in self.service.store.batches())

    @staticmethod
    def connected(submitter) -> bool:
        """It starts a thread just before it submits."""
        return psutil.Process(submitter.pid).num_threads() > 1

    @staticmethod
    def pool(worker) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return [process for main in psutil.Process(worker.pid).children() for process in main.children()]
        return []

    def kill(self, victim: str) -> None:
        service, chosen = self.service, self.rng.randrange(2)
        worker, pick = self.workers[chosen], self.rng.randrange(2)
        if victim in ("pool process", "Celery main process"):
            pool = wait_for(lambda: self.pool(worker))
            with contextlib.suppress(psutil.NoSuchProcess):
                process = pool[pick % len(pool)]
                (process if victim == "pool process" else process.parent()).kill()
        if victim == "keeper":
            worker.kill()
            wait_for(lambda: not worker.family())
        if victim in ("broker", "everything"):
            self.broker.kill_all()
        for doomed in self.workers if victim == "everything" else [worker] * (victim == "whole worker"):
            doomed.kill_all()
        if victim == "Postgres" or (victim == "everything" and service.server):
            service.server.stop()
            service.server.start()
        if self.broker.poll() is not None:
            self.broker = service.broker()
        self.workers = [each if each.poll() is None else service.worker(2) for each in self.workers]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=250_000)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite, and among the victims")
    parser.add_argument("--goals", nargs="*", choices=GOALS, default=list(GOALS), help="those in the mix")
    parser.add_argument("--length", type=int, default=30, help="of the grids that are the long jobs")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    began = time.monotonic()
    # Some waves are large enough for full packs.
    weights = [LARGE_WAVE if wave % 8 == 0 else 1 for wave in range(options.kills)]
    small = tiny(options.jobs, options.seed)
    shares = [list(itertools.islice(small, max(1, options.jobs * weight // sum(weights)))) for weight in weights]
    with fresh_service(options.postgres) as service:
        chaos = Chaos(service, rng, options.goals, options.length)
        wave = 0
        # A wave that is solved before its kill does not count, and one more follows.
        while wave < options.kills or chaos.kills.total() < options.kills:
            victim = rng.choice(VICTIMS + ["Postgres"] * options.postgres)
            extra = [chaos.few_goods(f"extra{wave}")]
            chaos.wave(wave, shares[wave] if wave < options.kills else extra, victim)
            wave += 1
            print(f"wave {wave}: {victim}; {service.counts('small')}, joins {service.counts('joins')}", file=sys.stderr)
        wait_for(chaos.done, 900)
        found = [row for row, _ in service.results()]
        assert sorted((row.name, row.question) for row in found) == sorted(chaos.expected), "a job is lost or doubled"
        service.assert_right(len(found))
        shared = sum(json.loads(row.stats).get("processes", 1) > 1 for row in found)
    print(f"{chaos.kills.total()} kills in {time.monotonic() - began:.0f} s: {dict(chaos.kills.most_common())}")
    print(f"{chaos.while_suspended} of them while a job was suspended; {shared} jobs were shared among processes")
    print(f"{len(found):,} jobs: none lost, doubled or wrong")
    if not shared or not chaos.while_suspended:
        sys.exit("sharing or time slicing was not put to the test; raise --kills or --length")


if __name__ == "__main__":
    main()
