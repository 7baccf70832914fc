"""The coordinator's side of a shared round.

The coordinator computes chunks like any helper, and in the end computes whatever is lost or late. So it never
depends on another process, and no number of coordinators can deadlock.
"""

import contextlib
import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import Connection

from fairorient.engines.chunks import compute_chunk
from fairorient.runtime import clock
from fairorient.runtime.supervision import Poll
from fairorient_db.errors import StoreError
from fairorient_db.queue import capacity, rounds
from fairorient_db.queue.capacity import Capacity
from fairorient_db.queue.rounds import Claim
from fairorient_worker.context import Context, log

_FRESH_SECONDS = 0.25
# Sharing may lose this part of a job's time, beyond which rounds stay local unless they promise to take this long.
_LOSS_ALLOWED = 0.05
_PROMISING_SECONDS = 0.04
# Under so low a threshold, a job's first shared round waits for a helper: a process may wait so long in a whole
# batch for one to come free, and so long each time for one that is on its way.
_QUICK_PAIRS = 100_000
_CALL_SECONDS, _ARRIVAL_SECONDS = 3.0, 3.0


class Peers:
    """How many processes serve a batch and could help, looked up at most a few times a second."""

    def __init__(self, context: Context, batch_id: int) -> None:
        self.batch_id = batch_id
        self._database = context.database
        self._capacity = Capacity(processes=1, spare=0)
        self._stale = -math.inf

    def capacity(self, job: int) -> Capacity:
        if clock.now() > self._stale:
            with contextlib.suppress(StoreError):
                self._capacity = self._database.read(capacity.for_job, self.batch_id, job)
            self._stale = clock.now() + _FRESH_SECONDS + 4 * self._database.polling_pause
        return self._capacity


class Coordinator:
    """Maps the rounds of one job. `leave_pack` gives the job a lease of its own, by which helpers find it."""

    def __init__(self, context: Context, peers: Peers, lease: int, job: int, leave_pack: Callable[[int], None]) -> None:
        self._context = context
        self._database = context.database
        self._peers = peers
        self._lease = lease
        self._job = job
        self._leave_pack = leave_pack
        self._began = clock.now()
        self._processes: set[str] = set()
        self._bytes = 0
        self._shared = 0
        self._seconds = 0.0
        self._loss = 0.0
        # Of the round at hand:
        self._common = b""
        self._missing: dict[int, bytes] = {}
        self._outputs: dict[int, bytes] = {}
        self._own_times: list[float] = []

    def stats(self) -> dict[str, Any]:
        return {
            "processes": len(self._processes | {self._context.process}),
            "chunk_workers": len(self._processes),
            "chunk_bytes": self._bytes,
            "chunk_seconds": self._seconds,
        }

    def map(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        start = clock.now()
        tried = False
        self._common = common
        self._missing = dict(enumerate(chunks))
        self._own_times = []
        try:
            while self._missing:
                try:
                    if not tried and self._worth_sharing():
                        tried = True
                        self._share(poll)
                        continue
                except StoreError as error:
                    tried = True
                    log.warning("job %d computes a round by itself: %s", self._job, error)
                    continue
                self._compute(next(iter(self._missing)), poll)
            return [self._outputs[number] for number in range(len(chunks))]
        finally:
            self._common = b""
            self._missing = {}
            self._outputs = {}
            self._seconds += clock.now() - start

    def _worth_sharing(self) -> bool:
        if len(self._missing) < 2 or self._peers.capacity(self._job).processes < 2:
            return False
        if self._loss <= _LOSS_ALLOWED * (clock.now() - self._began):
            return True
        promising = self._own_times and self._own_times[-1] * len(self._missing) > _PROMISING_SECONDS
        return bool(promising) and self._peers.capacity(self._job).spare > 0

    def _compute(self, number: int, poll: Poll) -> None:
        start = clock.now()
        self._accept(number, self._context.process, compute_chunk(self._common, self._missing[number], poll))
        self._own_times.append(clock.now() - start)

    def _accept(self, number: int, process: str, output: bytes) -> None:
        self._outputs[number] = output
        self._processes.add(process)
        del self._missing[number]

    def _share(self, poll: Poll) -> None:
        start = clock.now()
        count = len(self._missing)
        self._leave_pack(self._job)
        round_id = self._database.write(rounds.publish, self._lease, self._common, self._missing)
        if round_id is None:
            return
        self._bytes += len(self._common) + sum(map(len, list(self._missing.values())[1:]))
        self._shared += 1
        for worker in self._database.read(capacity.idle_workers, self._peers.batch_id)[: count - 1]:
            self._context.dispatch(worker, chunks_first=True)
        claim: Claim | None = Claim(round_id, min(self._missing))
        if self._shared == 1 and self._context.settings.chunk_pairs < _QUICK_PAIRS:
            self._await_helper(round_id, poll)
        while claim:
            self._compute(claim.number, poll)
            claim = self._database.write(self._next_claim, claim)
        self._gather(round_id, poll)
        self._database.write(rounds.close, self._lease)
        alone = count * sum(self._own_times) / len(self._own_times)
        self._loss = max(0.0, self._loss + clock.now() - start - alone)

    def _next_claim(self, connection: Connection, done: Claim) -> Claim | None:
        rounds.deliver(connection, done, self._context.process, None)
        claim = rounds.claim(connection, self._lease, self._job)
        return claim if claim and claim.number in self._missing else None

    def _await_helper(self, round_id: int, poll: Poll) -> None:
        """Chunks quicker than a message would all be done before any helper came, however low the threshold.

        Of several coordinators only the first waits for a busy process, so that the others finish and come to help.
        """
        start = clock.now()
        waited = self._context.waited_for_help
        batch = self._peers.batch_id
        while self._database.read(rounds.has_open, self._job):
            survey = self._database.read(rounds.survey, round_id, self._job, ())
            patience = _ARRIVAL_SECONDS
            if not survey.helpers:
                first = self._database.read(rounds.oldest_round, batch) == round_id
                patience = _CALL_SECONDS - waited.get(batch, 0) if first else 0
            if survey.helped or clock.now() > start + patience:
                break
            poll()
            time.sleep(0.003)
        waited[batch] = waited.get(batch, 0) + clock.now() - start

    def _gather(self, round_id: int, poll: Poll) -> None:
        start = clock.now()
        late = start + 2 + 4 * max(self._own_times)
        while self._missing:
            survey = self._database.read(rounds.survey, round_id, self._job, self._missing)
            for number, (process, output) in survey.delivered.items():
                self._accept(number, process, output)
                self._bytes += len(output)
            if survey.lost or (self._missing and clock.now() > late):
                self._compute(survey.lost[0] if survey.lost else next(iter(self._missing)), poll)
            elif self._missing:
                poll()
                time.sleep(min(0.02, 0.001 + (clock.now() - start) / 20))
