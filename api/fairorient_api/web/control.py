"""The routes that show and change batches and jobs."""

from typing import Annotated

from fastapi import APIRouter, Query

from fairorient_api.protocol import BatchPage, Cancelled, Deleted, JobPage, Retried, Workers
from fairorient_api.web.parameters import BatchName, JobId, Limits, Paging, Strict, TheStore
from fairorient_api.web.responses import Exact, documented
from fairorient_db.records import BatchStatus, JobStatus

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
    return Exact(Retried(retried=store.retry(name, **limits.model_dump())))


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


@router.post("/jobs/{id}/cancel", response_model=Cancelled)
def cancel_job(store: TheStore, job: JobId) -> Exact:
    return Exact(Cancelled(cancelled=store.cancel(job=job)))


@router.post("/jobs/{id}/retry", response_model=Retried)
def retry_job(store: TheStore, job: JobId, limits: NewLimits) -> Exact:
    return Exact(Retried(retried=store.retry(job=job, **limits.model_dump())))


@router.delete("/jobs/{id}", response_model=Deleted)
def delete_job(store: TheStore, job: JobId) -> Exact:
    return Exact(Deleted(deleted=store.delete(job=job)))


@router.get("/workers", response_model=Workers)
def list_workers(store: TheStore) -> Exact:
    """Those that are up."""
    return Exact(Workers(workers=store.workers()))
