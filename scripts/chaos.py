#!/usr/bin/env python3
"""Put jobs and shared joins through random SIGKILLs, and check that none is lost, doubled or wrong.

Two workers, a broker and the database run as real processes. The jobs arrive in waves, and in each wave one victim
is killed while work is under way. The seed fixes the jobs, the victims and the delays; the scheduler does the rest.
Every orientation is then checked by the tests' referee, and every charity against a solve in this process.
"""

import argparse
import contextlib
import json
import random
import sys
import time
from collections import Counter
from pathlib import Path

import psutil

from fairorient_db.options import questions_for

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient import Instance
from fairorient.runtime.compiling import compile_kernels
from tests.service import Service, fresh_service
from tests.stores import tiny, wide
from tests.waiting import wait_for

VICTIMS = ["pool process"] * 4 + ["Celery main process", "keeper", "whole worker", "broker", "submitter", "everything"]
CHUNK_PAIRS = 20_000


class Chaos:
    def __init__(self, service: Service, rng: random.Random) -> None:
        self.service, self.rng = service, rng
        service.environment["OPENBLAS_NUM_THREADS"] = "1"
        service.set(chunk_pairs=CHUNK_PAIRS, checkpoint_seconds=0.1, lease_seconds=6)
        self.broker = service.broker()
        self.workers = [service.worker(2) for _ in range(2)]
        self.kills: Counter[str] = Counter()

    def wave(self, small: list[Instance], hard: Instance, victim: str) -> None:
        store = self.service.store
        wait_for(lambda: all(self.pool(worker) for worker in self.workers))
        if victim == "submitter":
            path = self.service.file(small)
            submitter = self.service.start("run", path, "--batch", "small", "--workers", 0)
            wait_for(lambda: submitter.poll() is not None or self.connected(submitter))
            time.sleep(self.rng.uniform(0, 0.3))
            self.kills[victim] += submitter.poll() is None
            submitter.kill_all()
        store.submit("joins", [hard], questions_for(("efx",), method="treewidth"))
        store.submit("small", small)
        if victim != "submitter":
            wait_for(lambda: any(batch["counts"]["running"] for batch in store.batches()) or self.done())
            time.sleep(self.rng.uniform(0, 0.3))
            if not self.done():
                self.kill(victim)
                self.kills[victim] += 1

    def done(self) -> bool:
        return all(batch["done"] for batch in self.service.store.batches())

    @staticmethod
    def connected(submitter) -> bool:
        """It starts its reaper's thread just before it submits."""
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
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite, and among the victims")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    compile_kernels()
    rng, began = random.Random(options.seed), time.monotonic()
    small = list(tiny(options.jobs, options.seed))
    names = [instance.name for instance in small]
    with fresh_service(options.postgres) as service:
        chaos, wave = Chaos(service, rng), 0
        # A wave that is solved before its kill does not count, and one more follows.
        while wave < options.kills or chaos.kills.total() < options.kills:
            hard = wide(options.seed * 1000 + wave)
            names.append(hard.name)
            victim = rng.choice(VICTIMS + ["Postgres"] * options.postgres)
            chaos.wave(small[wave :: options.kills] if wave < options.kills else small[:1], hard, victim)
            wave += 1
            print(f"wave {wave}: {victim}; {service.counts('small')}, joins {service.counts('joins')}", file=sys.stderr)
        wait_for(chaos.done, 900)
        found = [row for row, _ in service.results()]
        assert sorted(row.name for row in found) == sorted(names), "a job is lost or doubled"
        service.assert_right(len(names))
        shared = sum(json.loads(row.stats).get("chunk_workers", 0) > 1 for row in found)
        assert shared, "no join was shared"
    print(f"{chaos.kills.total()} kills in {time.monotonic() - began:.0f} s: {dict(chaos.kills.most_common())}")
    print(f"{len(names):,} jobs, {shared} with joins shared among processes: none lost, doubled or wrong")


if __name__ == "__main__":
    main()
