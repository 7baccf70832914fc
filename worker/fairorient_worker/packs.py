"""Solve a pack of jobs under one lease.

A pack is cut to take about a quarter of a second. When one of its jobs proves slow, the results so far are
stored and the rest goes back to the queue, while the slow job keeps the lease and loses none of its work.

SQLite has one lock, and processes that queue for it three times a pack fall into step and idle together. So there a
process that stores a large pack takes its next one in the same transaction, for a few seconds in a row.
"""

import functools
import time
from typing import Any

from sqlalchemy import Connection, Row

from fairorient import FairOrientError, Instance, RefutedError
from fairorient.model.bounds import Contradiction
from fairorient.runtime.machine import resident_bytes
from fairorient.solve import ask
from fairorient_db.options import Options
from fairorient_db.queue import leases, offers, reuse
from fairorient_db.queue.certificates import ANSWERED
from fairorient_db.queue.demand import Work
from fairorient_db.queue.jobs import NOTHING_FOUND, Job
from fairorient_db.queue.leases import Pack
from fairorient_db.queue.limits import Limits
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_worker import tiny_jobs
from fairorient_worker.certifier import certify, load_prover
from fairorient_worker.context import Context, log
from fairorient_worker.supervisor import JobSupervisor

_AIM_SECONDS = 0.25
_MOST_SECONDS = 0.75
_MOST_JOBS = 5000
_MANY_JOBS = 500
# More than a pack has after a loss, so that the jobs of a lost run go one by one.
_RUN_OF_JOBS = 125
_SECONDS_IN_A_ROW = 3.0
# Loading more goods than this takes memory that is no part of the solve.
_FEW_GOODS = 1000


def solve_pack(context: Context, lease: int) -> str:
    """And those that follow it at once. Returns what became of each."""
    until = time.monotonic() + _SECONDS_IN_A_ROW
    summaries = []
    taken = None
    while True:
        with context.holding(lease, taken) as row:
            if row is None:
                return "withdrawn"
            load = functools.partial(context.database.read, leases.load_pack, lease, row.batch_id, context.worker)
            run = _PackRun(context, context.insist(load), may_go_on=time.monotonic() < until)
            summaries.append(run.run())
        if (taken := run.next_lease) is None:
            return "; ".join(summaries)
        lease = taken.id


class _PackRun:
    def __init__(self, context: Context, pack: Pack, *, may_go_on: bool) -> None:
        self._context = context
        self._database = context.database
        self._slot = context.slot
        self._pack = pack
        self._supervisor = JobSupervisor(context, pack, self._shrink)
        self._began = self._slot.now()
        self._ended: list[tuple[Job, Outcome]] = []
        self._shrunk = False
        self._may_go_on = may_go_on and self._database.path is not None
        #: That of the pack which was taken as this one was stored.
        self.next_lease: Row[Any] | None = None
        # Of the job at hand, and mostly of the whole pack:
        self._options: Options | None = None
        self._keywords: dict[str, Any] = {}
        self._slot.resident = resident_bytes()

    def run(self) -> str:
        interrupted = None
        answers = self._pack.answers
        stored = self._pack.stored
        has_repeats = len({job.instance_id for job in self._pack.jobs}) < len(self._pack.jobs)
        deadline = time.monotonic() + _MOST_SECONDS
        ready: dict[int, Outcome] = {}
        for number, job in enumerate(self._pack.jobs):
            is_quick = job.id in ready and not job.options.prove
            if self._shrunk or (not is_quick and self._must_stop(deadline)):
                break
            if number % _RUN_OF_JOBS == 0 and len(self._pack.jobs) >= _RUN_OF_JOBS:
                ready = self._solve_tiny(self._pack.jobs[number : number + _RUN_OF_JOBS])
            outcome = stored.get(job.id) or answers.get(job) or ready.get(job.id)
            if outcome is None:
                job, outcome = self._solve(job)
            if has_repeats and outcome.status == "solved" and job.id not in stored:
                answers.learn(job.instance_id, job.question, outcome)
            if job.options.prove and outcome.status in ANSWERED:
                job, outcome = self._certified(job, outcome)
            if outcome.status == "cancelled":
                interrupted = job, outcome
                break
            self._ended.append((job, outcome))
        if self._context.insist(lambda: self._settle(interrupted)):
            return f"{len(self._ended)} of {len(self._pack.jobs)} stored"
        log.warning("lease %d was cancelled or has expired, so its results were refused", self._pack.lease)
        return "refused: the lease is gone"

    def _must_stop(self, deadline: float) -> bool:
        return self._slot.must_stop() or bool(self._ended and time.monotonic() > deadline)

    def _solve_tiny(self, jobs: list[Job]) -> dict[int, Outcome]:
        """After an error they are solved one by one, which shows whose it is."""
        self._slot.in_run = True
        try:
            return tiny_jobs.outcomes_of(jobs)
        except Exception:
            log.exception("a run of tiny jobs from job %d on failed", jobs[0].id)
            return {}
        finally:
            self._slot.in_run = False

    def _settle(self, interrupted: tuple[Job, Outcome] | None) -> bool:
        write = self._database.write
        lease = self._pack.lease
        ended = Ended(self._ended)
        if interrupted is None:
            settle = functools.partial(self._settle_and_go_on, ended=ended, size=self._next_size())
            is_stored, self.next_lease = self._database.write_in_bulk(settle) if self._is_bulk() else write(settle)
            return is_stored
        job, outcome = interrupted
        if write(leases.settle, lease, ended, keep=job.id):
            write(leases.give_back, lease, job, outcome, defer=self._supervisor.deferred)
            return True
        write(leases.improve_cancelled, self._pack.batch_id, job, outcome)
        return False

    def _is_bulk(self) -> bool:
        """Checkpoints and rounds go by foreign key, and a job makes them only once it has the lease to itself."""
        return len(self._ended) >= _MANY_JOBS and not self._shrunk and not self._pack.checkpointed

    def _settle_and_go_on(self, connection: Connection, ended: Ended, size: int) -> tuple[bool, Row[Any] | None]:
        context = self._context
        is_stored = leases.settle(connection, self._pack.lease, ended, pack_size=size)
        if not (is_stored and self._may_go_on and len(self._ended) >= _MANY_JOBS) or self._slot.must_stop():
            return is_stored, None
        wanted = Work("pack", self._pack.batch_id)
        offer = offers.offer(connection, context.worker, context.settings.periods, chunks_first=True, only=wanted)
        return is_stored, None if offer is None else context.take(connection, offer.lease)

    def _next_size(self) -> int:
        count = max(1, len(self._ended))
        fitting = count * _AIM_SECONDS / max(self._slot.now() - self._began, 1e-6)
        return max(1, min(int(fitting), 16 * count, _MOST_JOBS))

    def _shrink(self, job: int) -> None:
        if not self._shrunk and len(self._pack.jobs) > 1:
            ended = Ended(self._ended)
            self._database.write(leases.settle, self._pack.lease, ended, keep=job, pack_size=self._next_size())
        self._shrunk = True

    def _solve(self, job: Job) -> tuple[Job, Outcome]:
        """After a contradiction the job keeps none of its earlier findings, since any may be the wrong one."""
        keywords = self._keywords_for(job)
        self._start(job, job.seconds)
        try:
            outcome = self._attempt(job, keywords)
        except Contradiction as error:
            log.critical("job %d met a contradiction; please report it. %s", job.id, error)
            failure = Outcome("failed", method=job.question.method, error=f"CONTRADICTION: {error}")
            return job._replace(findings=NOTHING_FOUND), failure
        finally:
            self._slot.job = 0
        if outcome.status in ("timeout", "memout") and outcome.error is None:
            return job, outcome._replace(error=self._whose_limit(job, outcome.status))
        return job, outcome

    def _start(self, job: Job, earlier_seconds: float) -> None:
        slot = self._slot
        self._supervisor.begin_job(job)
        slot.began = slot.now()
        slot.earlier_seconds = earlier_seconds
        slot.goods = job.m
        slot.steps = 0
        slot.job = job.id

    def _certified(self, job: Job, outcome: Outcome) -> tuple[Job, Outcome]:
        """The job's limits hold anew for proving. If that is slow the answer is saved, so that no crash loses it."""
        load_prover()
        keywords = self._keywords_for(job._replace(seconds=0.0))
        limits = Limits(keywords["time_limit"], keywords["memory_limit"])

        def restart_clock() -> None:
            self._start(job._replace(seconds=outcome.seconds), 0.0)
            self._supervisor.certifying(outcome.findings)

        if job.m > _FEW_GOODS or limits.memory_limit is not None:
            self._slot.resident = resident_bytes()
        restart_clock()
        try:
            certification = certify(job, outcome, limits, self._supervisor, restart_clock)
        except RefutedError as error:
            return job._replace(findings=NOTHING_FOUND), self._withdraw(job, outcome, f"REFUTED: {error}")
        finally:
            self._slot.job = 0
        if certification is None:
            return job, outcome._replace(status="cancelled")
        return job, outcome._replace(certification=certification)

    def _withdraw(self, job: Job, outcome: Outcome, cause: str) -> Outcome:
        log.critical("job %d is withdrawn, with every copy of its answer; please report it. %s", job.id, cause)
        self._pack.answers.forget(job)
        self._context.insist(lambda: self._database.write(reuse.withdraw, job.id, cause, outcome))
        refuted = reuse.claim_of(job.question, outcome)
        for place, (earlier, its_outcome) in enumerate(self._ended):
            if earlier.instance_id == job.instance_id and reuse.claim_of(earlier.question, its_outcome) == refuted:
                self._ended[place] = earlier, reuse.withdrawn(its_outcome.method, cause)
        return reuse.withdrawn(outcome.method, cause)

    def _keywords_for(self, job: Job) -> dict[str, Any]:
        """For `ask`, with the limits that the worker's policy leaves the job, less the time that it has used."""
        if job.options is not self._options:
            limits = self._pack.policy.applied(Limits(job.options.time_limit, job.options.memory_limit))
            self._slot.first_limits.set(limits)
            self._options = job.options
            self._keywords = {**job.options.keywords, **limits._asdict(), "supervisor": self._supervisor}
        time_limit = self._keywords["time_limit"]
        if job.seconds and time_limit is not None:
            return {**self._keywords, "time_limit": max(0.0, time_limit - job.seconds)}
        return self._keywords

    def _attempt(self, job: Job, keywords: dict[str, Any]) -> Outcome:
        slot = self._slot
        frozen_before = slot.frozen_seconds
        try:
            instance = Instance.from_content(job.content.encode())
            if job.m > _FEW_GOODS or keywords["memory_limit"] is not None:
                slot.resident = resident_bytes()
            result = ask(instance, job.question, **keywords)
            if self._supervisor.coordinator:
                result.stats = self._supervisor.coordinator.stats() | result.stats
            if slot.frozen_seconds > frozen_before:
                result.seconds = min(result.seconds, slot.seconds())
            return Outcome.of(result, job.seconds)
        except Contradiction:
            raise
        except MemoryError:
            status, cause = "memout", "the process ran out of memory"
        except FairOrientError as error:
            status, cause = "failed", str(error)
        except Exception as error:
            log.exception("job %d failed", job.id)
            status, cause = "failed", f"{type(error).__name__}: {error}"
        return Outcome(status, method=job.question.method, seconds=job.seconds + slot.seconds(), error=cause)

    def _whose_limit(self, job: Job, status: str) -> str | None:
        """Says so if it was not the job's own limit that ended it."""
        policy = self._pack.policy
        limits = self._slot.limits
        if status == "timeout":
            ours = (policy.default_time_limit, policy.max_time_limit)
            if limits.seconds in ours and limits.seconds != job.options.time_limit:
                return f"it reached the service's time limit of {limits.seconds:g} s"
        else:
            ours = (policy.default_memory_limit, policy.max_memory_limit)
            if limits.megabytes in ours and limits.megabytes != job.options.memory_limit:
                return f"it reached the service's memory limit of {limits.megabytes:g} MB"
        return None
