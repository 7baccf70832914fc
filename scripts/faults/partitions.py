"""Silent partitions between the hosts of a cluster, and how long they keep anybody waiting."""

import contextlib
import itertools
import threading
import time
from typing import NamedTuple

from fairorient import Instance
from fairorient_db.options import questions_for
from faults.kills import Chaos
from tests.cluster import WORKER_HOSTS
from tests.waiting import wait_for

#: The table whose write a cut may interrupt, by what is going on.
ACTIVITIES = {"submission": "jobs", "upload": "jobs", "packs": "results", "shared work": "round_data"}
#: Seconds. A connection gives up after 10, a lease after 20, and the longest outlast the wait that is allowed.
LENGTHS = [(1, 9)] * 5 + [(9, 24)] * 3 + [(24, 44), (46, 52)]
_EF = questions_for("ef")
_URGENT = 5

# Leases on tiny jobs come and go too fast to be seen by polling.
_LOG_OF_LEASES = """
CREATE TABLE taken (worker text, moment timestamptz DEFAULT clock_timestamp());
CREATE FUNCTION note_taken() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN INSERT INTO taken VALUES (NEW.worker); RETURN NULL; END';
CREATE TRIGGER note_taken AFTER UPDATE OF process ON leases FOR EACH ROW EXECUTE FUNCTION note_taken();
"""
_HAS_TAKEN = "SELECT 1 FROM taken WHERE split_part(worker, '@', 2) = %s AND moment > to_timestamp(%s) LIMIT 1"
_OLD_PACKS = """
SELECT 1 FROM leases JOIN batches ON batches.id = batch_id
WHERE split_part(worker, '@', 2) = %s AND taken_at < %s AND name <> 'joins' AND NOT suspended
"""


class Partition(NamedTuple):
    activity: str
    #: The hosts that are cut off, and those from which they are.
    victims: tuple[str, ...]
    servers: tuple[str, ...]
    #: `outbound` drops what the victims send, `inbound` what they are sent, and `both` all.
    direction: str
    seconds: float

    @property
    def ways(self) -> list[tuple[str, str]]:
        outbound = list(itertools.product(self.victims, self.servers))
        inbound = [(server, victim) for victim, server in outbound]
        return {"outbound": outbound, "inbound": inbound, "both": outbound + inbound}[self.direction]

    def __str__(self) -> str:
        hosts = f"{' and '.join(self.victims)} from {' and '.join(self.servers)}"
        return f"{hosts}, {self.direction}, for {self.seconds:.0f} s during {self.activity}"


class Outcome(NamedTuple):
    partition: Partition
    #: Whether Postgres had an open transaction of a victim just after the cut.
    in_transaction: bool
    #: The longest that a client which was not cut off waited for a call, or for the answer to a job.
    others_waited: float
    #: From the heal until every victim was at work again.
    resumed_after: float
    health_seconds: float

    def __str__(self) -> str:
        return f"cut {self.partition}: others waited {self.others_waited:.1f} s, back in {self.resumed_after:.1f} s"


class Partitions:
    def __init__(self, chaos: Chaos) -> None:
        self._chaos = chaos
        self._cluster = chaos.service
        self._rng = chaos.rng
        self._numbers = itertools.count(1)
        self._cluster.ask(_LOG_OF_LEASES)
        self._cluster.api()

    def _draw(self) -> Partition:
        rng = self._rng
        activity = rng.choice(["submission"] * 3 + ["upload"] * 2 + ["packs"] * 5 + ["shared work"] * 5)
        if activity == "submission":
            victims, servers = ("submitter",), ("database",)
        elif activity == "upload":
            victims, servers = rng.choice([(("submitter",), ("api",)), (("api",), ("database", "broker"))])
        else:
            victims = rng.choice([WORKER_HOSTS[:1], WORKER_HOSTS[1:], WORKER_HOSTS[:1], WORKER_HOSTS[1:], WORKER_HOSTS])
            servers = rng.choice([("database",), ("broker",), ("database", "broker")])
        direction = rng.choice(["outbound", "inbound", "both"])
        return Partition(activity, victims, servers, direction, seconds=rng.uniform(*rng.choice(LENGTHS)))

    def wave(self, small: list[Instance]) -> Outcome:
        cluster = self._cluster
        wait_for(lambda: self._chaos.done() and len(cluster.store.workers()) == len(WORKER_HOSTS), 900)
        partition = self._draw()
        submitter = self._cut_during_work(partition, small)
        heal_at = time.monotonic() + partition.seconds
        is_open = any(cluster.sessions(host, "xact_start IS NOT NULL") for host in partition.victims)
        in_transaction = is_open and "database" in partition.servers
        healed = threading.Event()
        waits: list[float] = []
        healths: list[float] = []
        watchers = [
            threading.Thread(target=self._stand_by, args=(partition, healed, waits), daemon=True),
            threading.Thread(target=self._watch_health, args=(healed, healths), daemon=True),
        ]
        for watcher in watchers:
            watcher.start()
        time.sleep(max(0, heal_at - time.monotonic()))
        cluster.network.heal()
        healed.set()
        resumed_after = self._await_victims(partition, submitter, time.time())
        for watcher in watchers:
            watcher.join()
        if submitter is not None:
            submitter.finish()
        if partition.activity == "shared work":
            self._chaos.submit("small", small, _EF)
        return Outcome(partition, in_transaction, max(waits), resumed_after, max(healths))

    def _cut_during_work(self, partition: Partition, small: list[Instance]):
        """Two cuts in three fall in the middle of a write. Returns the submitting command, if there is one."""
        chaos = self._chaos
        cluster = self._cluster
        submitter = None
        writer = "api" if partition.activity == "upload" else partition.victims[0]
        is_aimed = self._rng.random() < 2 / 3 or partition.activity == "upload"
        delay = self._rng.uniform(0, 0.3)
        with cluster.holding_up(ACTIVITIES[partition.activity]) if is_aimed else contextlib.nullcontext():
            if partition.activity == "packs":
                chaos.submit("small", small, _EF)
            elif partition.activity == "shared work":
                chaos.submit_long(2)
            else:
                submitter = self._start_submitter(small, over_http=partition.activity == "upload")
            if is_aimed:
                # The other worker may have got all the work. Nobody is held up for long.
                until = time.monotonic() + (60 if submitter else 3)
                wait_for(lambda: cluster.is_held_up(writer) or time.monotonic() > until)
            elif submitter:
                # It has opened the store once it has written, and would before that take a silence for a wrong URL.
                wait_for(lambda: cluster.sessions(writer, "backend_xid IS NOT NULL") or submitter.poll() is not None)
            else:
                time.sleep(delay)
            cluster.network.drop(partition.ways)
        return submitter

    def _start_submitter(self, small: list[Instance], *, over_http: bool):
        cluster = self._cluster
        environment = dict(cluster.environment)
        if over_http:
            environment["FAIRORIENT_URL"] = cluster.api_url
        self._chaos.expect(small, _EF)
        return cluster.start("submit", cluster.file(small), "--batch", "small", env=environment)

    def _one_job(self) -> list[Instance]:
        """It is new to the store, so a worker must answer it."""
        number = next(self._numbers)
        instances = [Instance.from_edges([(0, 1, number), (1, 2, 1)], name=f"probe{number}")]
        self._chaos.expect(instances, _EF)
        return instances

    def _stand_by(self, partition: Partition, healed: threading.Event, waits: list[float]) -> None:
        """Use the batches that the victims were using. Changing limits takes the lock that a cancel does."""

        def timed(call, *arguments, **options) -> None:
            # A call that fails stays at infinity.
            waits.append(float("inf"))
            began = time.monotonic()
            call(*arguments, **options)
            waits[-1] = time.monotonic() - began

        def get_answer() -> None:
            store.submit("bystander", self._one_job(), _EF, priority=_URGENT)
            while not store.status("bystander")["done"]:
                time.sleep(0.2)

        with self._cluster.bystander() as store:
            while not waits or not healed.wait(2):
                timed(store.submit, "small", self._one_job(), _EF)
                for batch in store.batches():
                    if batch["name"] in ("small", "joins"):
                        timed(store.set_limits, batch["name"], time_limit=3600)
                if partition.victims != WORKER_HOSTS:
                    timed(get_answer)

    def _watch_health(self, healed: threading.Event, seconds: list[float]) -> None:
        while not seconds or not healed.wait(5):
            seconds.append(float("inf"))
            seconds[-1] = self._cluster.health()["seconds"]

    def _await_victims(self, partition: Partition, submitter, healed_at: float) -> float:
        """A submitter must have finished. A worker must have taken new work, and be rid of the packs that it had."""
        cluster = self._cluster
        if submitter is not None:
            wait_for(lambda: submitter.poll() is not None)
            return time.time() - healed_at

        def is_back(host: str) -> bool:
            return bool(cluster.ask(_HAS_TAKEN, host, healed_at)) and not cluster.ask(_OLD_PACKS, host, healed_at)

        def feed() -> None:
            while not back.wait(0.15):
                cluster.store.submit("after", self._one_job(), _EF, priority=_URGENT)

        back = threading.Event()
        feeder = threading.Thread(target=feed, daemon=True)
        feeder.start()
        while not all(map(is_back, partition.victims)):
            assert time.time() < healed_at + 120, f"work does not go on after cutting {partition}"
            time.sleep(0.2)
        seconds = time.time() - healed_at
        back.set()
        feeder.join()
        return seconds
