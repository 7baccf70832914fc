"""The routes that ask for certificates and download them."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from starlette.responses import Response

from fairorient_api.local import Local
from fairorient_api.protocol import COUNT_HEADER, Queued
from fairorient_api.web.parameters import Across, BatchName, JobId, Limits, TheStore
from fairorient_api.web.responses import JSON_LINES, Download, Exact, attachment, binary, documented
from fairorient_db.results.queries import Filters

router = APIRouter(responses=documented(404))

_STREAM: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "A certificate a line, for `fairorient check`. A stream that breaks off is left unfinished.",
        "content": binary([JSON_LINES]),
        "headers": {COUNT_HEADER: {"description": "How many certificates it holds.", "schema": {"type": "integer"}}},
    }
}


class FiltersAcross(Filters, Across):
    pass


@router.post("/batches/{name}/certify", response_model=Queued)
def certify_batch(store: TheStore, name: BatchName, limits: Annotated[Limits, Query()]) -> Exact:
    """Have the workers certify each answer that is not certified yet. The results stay in place meanwhile."""
    return Exact(Queued(queued=store.certify(name, **limits.model_dump())))


@router.post("/jobs/{id}/certify", response_model=Queued)
def certify_job(store: TheStore, job: JobId, limits: Annotated[Limits, Query()]) -> Exact:
    return Exact(Queued(queued=store.certify(job=job, **limits.model_dump())))


@router.get("/jobs/{id}/certificate", response_model=dict)
def job_certificate(store: TheStore, job: JobId) -> Response:
    """Unless the job is `certified`, it claims less than the result. If there is none, the 404 says why."""
    return Response(store.certificate_text(job), media_type="application/json", headers=attachment(f"job-{job}.jsonl"))


@router.get("/batches/{name}/certificates", response_class=Download, status_code=200, responses=_STREAM)
def batch_certificates(store: TheStore, name: BatchName, filters: Annotated[Filters, Query()]) -> Download:
    """Those of the results that match, in order of submission."""
    return _download(store, [name], filters)


@router.get("/certificates", response_class=Download, status_code=200, responses=_STREAM)
def all_certificates(store: TheStore, filters: Annotated[FiltersAcross, Query()]) -> Download:
    """The certificates of several batches."""
    return _download(store, filters.batch, filters)


def _download(store: Local, batches: list[str], filters: Filters) -> Download:
    found = store.select_certificates(batches, filters)
    filename = f"{batches[0]}-certificates.jsonl" if len(batches) == 1 else "certificates.jsonl"
    return Download(iter(found), JSON_LINES, {COUNT_HEADER: str(len(found)), **attachment(filename)})
