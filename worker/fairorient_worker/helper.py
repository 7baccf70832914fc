"""The helper's side of a shared round: compute one job's open chunks for a while."""

import math
import time

from sqlalchemy import Connection

from fairorient.engines.chunks import compute_chunk
from fairorient.runtime.machine import resident_bytes
from fairorient_db.errors import NotFound, StoreError
from fairorient_db.queue import leases, offers, rounds
from fairorient_db.queue.limits import Limits, policy_of
from fairorient_db.queue.rounds import Claim
from fairorient_db.storage.batches import find_job
from fairorient_worker.context import Context, log

# So often the process looks whether other work waits, so that no batch waits long behind a shared job.
_REVIEW_SECONDS = 0.5
# The next round often follows sooner than a new message could.
_LINGER_SECONDS = 0.3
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
        self._context = context
        self._database = context.database
        self._slot = context.slot
        self._lease = lease
        self._job = job
        self._next_review = time.monotonic() + _REVIEW_SECONDS
        self._round = 0
        self._common = b""
        self._next_check = math.inf
        self.computed = 0

    def _limits(self, connection: Connection) -> Limits:
        """The job's time is its coordinator's concern."""
        asked = Limits(memory_limit=find_job(connection, self._job).memory_limit)
        return policy_of(connection, self._context.worker).applied(asked)._replace(time_limit=None)

    def run(self) -> None:
        slot = self._slot
        slot.first_limits.set(self._database.read(self._limits))
        slot.resident = resident_bytes()
        slot.goods = 0
        claim = None
        while claim := claim or self._await_claim():
            chunk = self._load(claim)
            slot.job = self._job
            self._next_check = time.monotonic() + _CHECK_SECONDS
            output = compute_chunk(self._common, chunk, self._poll)
            slot.job = 0
            claim = self._database.write(self._deliver, claim, output)
            self.computed += 1

    def _may_go_on(self) -> bool:
        if self._slot.must_stop():
            return False
        if self.computed and time.monotonic() > self._next_review:
            context = self._context
            if self._database.read(offers.is_helper_wanted, context.worker, self._job, context.settings.periods):
                return False
            self._next_review = time.monotonic() + _REVIEW_SECONDS
        return True

    def _await_claim(self) -> Claim | None:
        start = time.monotonic()
        while self._may_go_on():
            is_open = self._database.read(rounds.has_open, self._job)
            if is_open and (claim := self._database.write(rounds.claim, self._lease, self._job)):
                return claim
            waited = time.monotonic() - start
            if not self.computed or waited > _LINGER_SECONDS:
                break
            time.sleep(0.002 + waited / 20)
        return None

    def _load(self, claim: Claim) -> bytes:
        with self._database.reading() as connection:
            chunk = rounds.get(connection, claim.round_id, "input", claim.number)
            if chunk is None:
                raise _Unwanted
            if claim.round_id != self._round:
                self._round = claim.round_id
                self._common = rounds.get(connection, claim.round_id, "common") or b""
        return chunk

    def _deliver(self, connection: Connection, claim: Claim, output: bytes) -> Claim | None:
        rounds.deliver(connection, claim, self._context.process, output)
        return rounds.claim(connection, self._lease, self._job) if time.monotonic() < self._next_review else None

    def _poll(self) -> None:
        if self._slot.must_stop():
            raise _Unwanted
        if time.monotonic() > self._next_check:
            self._next_check = time.monotonic() + _CHECK_SECONDS
            if resident_bytes() - self._slot.resident > self._slot.limits.megabytes * 2**20 or not self._database.read(
                rounds.is_open, self._round
            ):
                raise _Unwanted
