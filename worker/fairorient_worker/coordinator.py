"""The coordinator's side of a shared round.

The coordinator computes chunks like any helper, and in the end computes whatever is lost or late. So it never
depends on another process, and no number of coordinators can deadlock.
"""

import contextlib
import time
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import Connection

from fairorient.portfolio.chunks import compute_chunk
from fairorient.runtime.supervision import Poll
from fairorient_db.errors import StoreError
from fairorient_db.queue import offers, rounds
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
    """How many processes serve a batch, looked up at most a few times a second."""

    def __init__(self, context: Context, batch_id: int) -> None:
        self.batch_id = batch_id
        self._database = context.database
        self._count, self._stale = 1, 0.0

    def count(self) -> int:
        if time.monotonic() > self._stale:
            with contextlib.suppress(StoreError):
                self._count = max(1, self._database.read(offers.processes, self.batch_id))
            self._stale = time.monotonic() + _FRESH_SECONDS
        return self._count


class Coordinator:
    """Maps the rounds of one job. `leave_pack` gives the job a lease of its own, by which helpers find it."""

    def __init__(self, context: Context, peers: Peers, lease: int, job: int, leave_pack: Callable[[], None]) -> None:
        self._context, self._database, self._peers = context, context.database, peers
        self._lease, self._job, self._leave_pack = lease, job, leave_pack
        self._began = time.monotonic()
        self._processes: set[str] = set()
        self._bytes = self._shared = 0
        self._seconds = self._loss = 0.0
        # Of the round at hand:
        self._common = b""
        self._missing: dict[int, bytes] = {}
        self._outputs: dict[int, bytes] = {}
        self._own_times: list[float] = []

    def stats(self) -> dict[str, Any]:
        return {"chunk_workers": len(self._processes), "chunk_bytes": self._bytes, "chunk_seconds": self._seconds}

    def map(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        start, tried = time.monotonic(), False
        self._common, self._missing, self._own_times = common, dict(enumerate(chunks)), []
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
            self._common, self._missing, self._outputs = b"", {}, {}
            self._seconds += time.monotonic() - start

    def _worth_sharing(self) -> bool:
        if len(self._missing) < 2 or self._peers.count() < 2:
            return False
        if self._loss <= _LOSS_ALLOWED * (time.monotonic() - self._began):
            return True
        promising = self._own_times and self._own_times[-1] * len(self._missing) > _PROMISING_SECONDS
        return bool(promising) and self._database.read(offers.has_spare_process, self._peers.batch_id)

    def _compute(self, number: int, poll: Poll) -> None:
        start = time.monotonic()
        self._accept(number, self._context.process, compute_chunk(self._common, self._missing[number], poll))
        self._own_times.append(time.monotonic() - start)

    def _accept(self, number: int, process: str, output: bytes) -> None:
        self._outputs[number] = output
        self._processes.add(process)
        del self._missing[number]

    def _share(self, poll: Poll) -> None:
        start, count = time.monotonic(), len(self._missing)
        self._leave_pack()
        round_id = self._database.write(rounds.publish, self._lease, self._common, self._missing)
        if round_id is None:
            return
        self._bytes += len(self._common) + sum(map(len, list(self._missing.values())[1:]))
        self._shared += 1
        for worker in self._database.read(offers.idle_workers, self._peers.batch_id)[: count - 1]:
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
        self._loss = max(0.0, self._loss + time.monotonic() - start - alone)

    def _next_claim(self, connection: Connection, done: Claim) -> Claim | None:
        rounds.deliver(connection, done, self._context.process, None)
        claim = rounds.claim(connection, self._lease, self._job)
        return claim if claim and claim.number in self._missing else None

    def _await_helper(self, round_id: int, poll: Poll) -> None:
        """Chunks quicker than a message would all be done before any helper came, however low the threshold.

        Of several coordinators only the first waits for a busy process, so that the others finish and come to help.
        """
        start, waited, batch = time.monotonic(), self._context.waited_for_help, self._peers.batch_id
        while self._database.read(rounds.has_open, self._job):
            survey = self._database.read(rounds.survey, round_id, self._job, ())
            patience = _ARRIVAL_SECONDS
            if not survey.helpers:
                first = self._database.read(rounds.oldest_round, batch) == round_id
                patience = _CALL_SECONDS - waited.get(batch, 0) if first else 0
            if survey.helped or time.monotonic() > start + patience:
                break
            poll()
            time.sleep(0.003)
        waited[batch] = waited.get(batch, 0) + time.monotonic() - start

    def _gather(self, round_id: int, poll: Poll) -> None:
        start = time.monotonic()
        late = start + 2 + 4 * max(self._own_times)
        while self._missing:
            survey = self._database.read(rounds.survey, round_id, self._job, self._missing)
            for number, (process, output) in survey.delivered.items():
                self._accept(number, process, output)
                self._bytes += len(output)
            if survey.lost or (self._missing and time.monotonic() > late):
                self._compute(survey.lost[0] if survey.lost else next(iter(self._missing)), poll)
            elif self._missing:
                poll()
                time.sleep(min(0.05, 0.001 + (time.monotonic() - start) / 20))
