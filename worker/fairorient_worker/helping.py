"""The helper's side of a shared round: compute one job's open chunks for a while."""

import math
import time

from sqlalchemy import Connection

from fairorient.portfolio.chunks import compute_chunk
from fairorient_db.errors import NotFound, StoreError
from fairorient_db.queue import leases, rounds
from fairorient_db.queue.rounds import Claim
from fairorient_db.storage.batches import find_job
from fairorient_worker.context import Context, log, most_bytes, resident_bytes

# After a turn the process chooses its work anew, so that no batch waits long behind a shared job.
_TURN_SECONDS = 1.0
# The next round often follows sooner than a new message could.
_LINGER_SECONDS = 0.1
_CHECK_SECONDS = 0.25


class _Unwanted(Exception):
    """The chunk is no longer needed, or is too large for the job's memory limit."""


def compute_chunks(context: Context, lease: int) -> str:
    with context.holding(lease) as row:
        if row is None:
            return "withdrawn"
        helper = _Helper(context, lease, row.job_id)
        try:
            helper.run()
        except (_Unwanted, NotFound):
            pass
        except (StoreError, MemoryError) as error:
            log.warning("a chunk of job %d is left to its coordinator: %r", row.job_id, error)
        finally:
            context.slot.job = 0
            context.insist(lambda: context.database.write(leases.drop, lease))
        return f"{helper.computed} chunks computed"


class _Helper:
    def __init__(self, context: Context, lease: int, job: int) -> None:
        self._context, self._database, self._lease, self._job = context, context.database, lease, job
        self._end = time.monotonic() + _TURN_SECONDS
        self._round, self._common = 0, b""
        self._ceiling = self._next_check = math.inf
        self.computed = 0

    def run(self) -> None:
        slot, resident = self._context.slot, resident_bytes()
        limit = self._database.read(find_job, self._job).memory_limit
        self._ceiling = math.inf if limit is None else resident + limit * 2**20
        slot.deadline, slot.most_bytes = 0, most_bytes(resident, limit)
        claim = None
        while claim := claim or self._await_claim():
            chunk = self._load(claim)
            slot.job, self._next_check = self._job, time.monotonic() + _CHECK_SECONDS
            output = compute_chunk(self._common, chunk, self._poll)
            slot.job = 0
            claim = self._database.write(self._deliver, claim, output)
            self.computed += 1

    def _has_turn(self) -> bool:
        return not self._context.slot.must_stop() and (time.monotonic() < self._end or not self.computed)

    def _await_claim(self) -> Claim | None:
        deadline = time.monotonic() + (_LINGER_SECONDS if self.computed else 0)
        while self._has_turn():
            is_open = self._database.read(rounds.has_open, self._job)
            if is_open and (claim := self._database.write(rounds.claim, self._lease, self._job)):
                return claim
            if time.monotonic() > deadline:
                break
            time.sleep(0.003)
        return None

    def _load(self, claim: Claim) -> bytes:
        with self._database.reading() as connection:
            chunk = rounds.get(connection, claim.round_id, "input", claim.number)
            if chunk is None:
                raise _Unwanted
            if claim.round_id != self._round:
                self._round, self._common = claim.round_id, rounds.get(connection, claim.round_id, "common") or b""
        return chunk

    def _deliver(self, connection: Connection, claim: Claim, output: bytes) -> Claim | None:
        rounds.deliver(connection, claim, self._context.process, output)
        return rounds.claim(connection, self._lease, self._job) if time.monotonic() < self._end else None

    def _poll(self) -> None:
        if self._context.slot.must_stop():
            raise _Unwanted
        if time.monotonic() > self._next_check:
            self._next_check = time.monotonic() + _CHECK_SECONDS
            if resident_bytes() > self._ceiling or not self._database.read(rounds.is_open, self._round):
                raise _Unwanted
