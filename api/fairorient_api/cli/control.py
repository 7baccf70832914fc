"""`fairorient status`, `cancel`, `retry`, `limit` and `delete`. They work on a store, or over HTTP."""

from typing import TYPE_CHECKING, Annotated

import typer

from fairorient import InputError
from fairorient_api.cli import wording
from fairorient_api.cli.connection import connected
from fairorient_api.cli.question_flags import MemoryLimit, TimeLimit
from fairorient_api.cli.terminal import AsJson, say, show
from fairorient_db.options import changed_limits
from fairorient_db.records import WorkerStatus, overruled

if TYPE_CHECKING:
    from fairorient_api.client.client import Client
    from fairorient_api.local import Local

JobArgument = Annotated[int | None, typer.Argument(metavar="[JOB]", help="The id of a job.", show_default=False)]
JobOption = Annotated[int | None, typer.Option("--job", metavar="ID", help="The same as JOB.")]
Batch = Annotated[str | None, typer.Option("--batch", metavar="NAME", help="A whole batch.")]


def job_among(batch: str | None, *ids: int | None, required: bool = True) -> int | None:
    given = [job for job in ids if job is not None]
    if not required <= len(given) + (batch is not None) <= 1:
        raise InputError("name either a batch, with --batch NAME, or a job, by its id")
    return given[0] if given else None


def status(job: JobArgument = None, batch: Batch = None, job_id: JobOption = None, as_json: AsJson = False) -> None:
    """Show all batches and workers, or one batch with its running jobs, or one job."""
    job = job_among(batch, job, job_id, required=False)
    with connected() as service:
        if job is not None:
            found = service.job(job)
            show([found], wording.job(found), as_json)
        elif batch is not None:
            state = service.status(batch)
            waits = [wording.no_worker(batch)] if wording.is_unattended(state) else []
            show([state], wording.batch(state) + waits, as_json)
        else:
            batches = service.batches()
            show(batches, wording.overview(batches, service.workers()), as_json)


def cancel(job: JobArgument = None, batch: Batch = None, job_id: JobOption = None, as_json: AsJson = False) -> None:
    """Stop the queued and running jobs of a batch, or one job. Results and bounds are kept."""
    job = job_among(batch, job, job_id)
    with connected() as service:
        _changed("cancelled", service.cancel(batch, job), as_json)


def retry(
    job: JobArgument = None,
    batch: Batch = None,
    job_id: JobOption = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> None:
    """Queue again what failed, was cancelled or ran out of budget. A limit that is not given stays as it was."""
    job = job_among(batch, job, job_id)
    with connected() as service:
        has_limits = time_limit is not None or memory_limit is not None
        unfinished = _unfinished(service, batch, job)
        count = service.retry(batch, job, time_limit=time_limit, memory_limit=memory_limit)
        _changed("retried", count, as_json)
        workers = service.workers()
        if has_limits:
            _say_overruled(workers, time_limit, memory_limit)
        if has_limits and unfinished:
            target = wording.batch_flag(batch) if job is None else job
            jobs = wording.counted(unfinished, "queued or running job")
            say(f"note: the new limits are ignored for {jobs}; `fairorient limit {target}` changes theirs")
        if count and not workers:
            say(wording.no_worker(batch if job is None else service.job(job)["batch"]))


def _unfinished(service: "Local | Client", batch: str | None, job: int | None) -> int:
    if job is not None:
        return int(service.job(job)["status"] in ("queued", "running"))
    counts = service.status(batch or "")["counts"]
    return counts["queued"] + counts["running"]


def _say_overruled(workers: list[WorkerStatus], time_limit: float | None, memory_limit: str | None) -> None:
    for note in overruled(workers, changed_limits(time_limit, memory_limit)):
        say(f"note: {note}")


def limit(
    job: JobArgument = None,
    batch: Batch = None,
    job_id: JobOption = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> None:
    """Change the limits of queued and running jobs, which go on where they are. `inf` lifts a limit."""
    job = job_among(batch, job, job_id)
    with connected() as service:
        count = service.set_limits(batch, job, time_limit=time_limit, memory_limit=memory_limit)
        _changed("changed", count, as_json)
        _say_overruled(service.workers(), time_limit, memory_limit)
        if not count:
            say("note: nothing is queued or running; `fairorient retry` takes new limits for jobs that have ended")


def delete(job: JobArgument = None, batch: Batch = None, job_id: JobOption = None, as_json: AsJson = False) -> None:
    """Remove a batch or a job, with its results. Other batches keep all that they use."""
    job = job_among(batch, job, job_id)
    with connected() as service:
        _changed("deleted", service.delete(batch, job), as_json)


def _changed(verb: str, count: int, as_json: bool) -> None:
    show([{verb: count}], [f"{verb} {wording.counted(count, 'job')}"], as_json)
