"""Waves of jobs on a real service, each with one SIGKILL."""

import contextlib
import random
import time
from collections import Counter

import psutil

from fairorient import Instance
from fairorient.model.fairness import ENVY_NOTIONS, Fairness
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from fairorient.solve import ask
from fairorient_db.options import questions_for
from tests.service import Service
from tests.stores import wide
from tests.waiting import wait_for

VICTIMS = ["pool process"] * 4 + ["Celery main process", "keeper", "whole worker", "broker", "submitter", "everything"]
CHUNK_PAIRS = 20_000
TIME_SLICE_SECONDS = 0.5
#: One for each process.
LONG_JOBS = 4


class Chaos:
    def __init__(self, service: Service, rng: random.Random, goals: list[str], length: int) -> None:
        self.goals = goals
        self.length = length
        self.service = service
        self.rng = rng
        service.environment["OPENBLAS_NUM_THREADS"] = "1"
        service.set(chunk_pairs=CHUNK_PAIRS, checkpoint_seconds=0.1, turn_seconds=TIME_SLICE_SECONDS)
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
        self.expect(instances, questions)

    def submit_long(self, count: int) -> None:
        long = [wide(self.rng.randrange(10**9), length=self.length) for _ in range(count)]
        self.submit("joins", long, questions_for("efx", method="treewidth"))

    def expect(self, instances: list[Instance], questions) -> None:
        self.expected.extend([(instance.name, question.key) for instance in instances for question in questions])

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
        self.submit_long(LONG_JOBS)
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
