"""The routes that show and change batches and jobs."""

from typing import Annotated

from fastapi import APIRouter, Query

from fairorient_api.local import Local
from fairorient_api.protocol import BatchPage, Cancelled, Changed, Deleted, History, JobPage, Retried, Workers
from fairorient_api.web.parameters import BatchName, JobId, Limits, Paging, Strict, TheStore
from fairorient_api.web.responses import Exact, documented
from fairorient_db.options import changed_limits
from fairorient_db.records import BatchStatus, JobStatus, overruled

router = APIRouter(responses=documented(404))

NewLimits = Annotated[Limits, Query()]
#: So that `cancel?job=7` cannot be taken for the whole batch.
NoParameters = Annotated[Strict, Query()]


@router.get("/batches", response_model=BatchPage)
def list_batches(store: TheStore, paging: Paging) -> Exact:
    """Oldest first."""
    batches, after = store.batch_page(paging.after, paging.limit)
    return Exact(BatchPage(batches=batches, next=after))


@router.get("/batches/{name}", response_model=BatchStatus)
def batch_status(store: TheStore, name: BatchName) -> Exact:
    """Counts by status. `done` is true when nothing is queued or running."""
    return Exact(store.status(name))


@router.get("/batches/{name}/jobs", response_model=JobPage)
def list_jobs(store: TheStore, name: BatchName, paging: Paging) -> Exact:
    """In order of submission, whether or not they have a result."""
    jobs, after = store.job_page(name, paging.after, paging.limit)
    return Exact(JobPage(jobs=jobs, next=after))


@router.post("/batches/{name}/cancel", response_model=Cancelled)
def cancel_batch(store: TheStore, name: BatchName, _: NoParameters) -> Exact:
    """Stop its queued and running jobs. Results and bounds are kept."""
    return Exact(Cancelled(cancelled=store.cancel(name)))


@router.post("/batches/{name}/retry", response_model=Retried)
def retry_batch(store: TheStore, name: BatchName, limits: NewLimits) -> Exact:
    """Queue again what failed, was cancelled or ran out of budget. A limit that is not given stays as it was."""
    counts = store.status(name)["counts"]
    retried = store.retry(name, **limits.model_dump())
    return _with_notes(Retried(retried=retried), store, limits, missed=counts["queued"] + counts["running"])


@router.post("/batches/{name}/limits", response_model=Changed)
def limit_batch(store: TheStore, name: BatchName, limits: NewLimits) -> Exact:
    """Change the limits of its queued and running jobs, which go on where they are. `inf` lifts a limit."""
    return _with_notes(Changed(changed=store.set_limits(name, **limits.model_dump())), store, limits)


@router.delete("/batches/{name}", response_model=Deleted)
def delete_batch(store: TheStore, name: BatchName, _: NoParameters) -> Exact:
    """Remove it with its results. Other batches keep all that they use."""
    return Exact(Deleted(deleted=store.delete(name)))


@router.get("/jobs/{id}", response_model=JobStatus)
def job_status(store: TheStore, job: JobId) -> Exact:
    """Its result, or what is known while it is `queued` or `running`."""
    return Exact(store.job(job))


@router.get("/jobs/{id}/instance", response_model=dict)
def job_instance(store: TheStore, job: JobId) -> Exact:
    """In the native form, with its name and metadata."""
    return Exact(store.instance(job).record())


@router.get("/jobs/{id}/bounds", response_model=History)
def job_bounds(store: TheStore, job: JobId) -> Exact:
    """What was known after so many seconds of solving, ending with what is known now."""
    return Exact(History(bounds=store.bounds(job)))


@router.post("/jobs/{id}/cancel", response_model=Cancelled)
def cancel_job(store: TheStore, job: JobId) -> Exact:
    return Exact(Cancelled(cancelled=store.cancel(job=job)))


@router.post("/jobs/{id}/retry", response_model=Retried)
def retry_job(store: TheStore, job: JobId, limits: NewLimits) -> Exact:
    retried = store.retry(job=job, **limits.model_dump())
    pending = not retried and store.job(job)["status"] in ("queued", "running")
    return _with_notes(Retried(retried=retried), store, limits, missed=int(pending))


@router.post("/jobs/{id}/limits", response_model=Changed)
def limit_job(store: TheStore, job: JobId, limits: NewLimits) -> Exact:
    return _with_notes(Changed(changed=store.set_limits(job=job, **limits.model_dump())), store, limits)


@router.delete("/jobs/{id}", response_model=Deleted)
def delete_job(store: TheStore, job: JobId) -> Exact:
    return Exact(Deleted(deleted=store.delete(job=job)))


@router.get("/workers", response_model=Workers)
def list_workers(store: TheStore) -> Exact:
    """Those that are up."""
    return Exact(Workers(workers=store.workers()))


def _with_notes(change: Retried | Changed, store: Local, limits: Limits, missed: int = 0) -> Exact:
    """`missed` is the number of queued and running jobs that the limits did not reach."""
    given = changed_limits(limits.time_limit, limits.memory_limit)
    notes = overruled(store.workers(), given)
    if given and missed:
        notes.append(f"the new limits are ignored for the {missed:,} queued or running; set their limits instead")
    if notes:
        change["notes"] = notes
    return Exact(change)
