"""The route that lists the goods which a job's answer donates."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query

from fairorient import Instance
from fairorient_api import exports
from fairorient_api.exports import tables
from fairorient_api.web.parameters import JobId, Strict, TheStore
from fairorient_api.web.responses import TABLE_MEDIA, Download, attachment, binary, documented
from fairorient_db.records import JobStatus

router = APIRouter(responses=documented(404))


class Donations(Strict):
    format: Literal["jsonl", "csv", "parquet"] = "jsonl"


@router.get(
    "/jobs/{id}/donated",
    response_class=Download,
    status_code=200,
    responses={200: {"description": "A row for each good.", "content": binary(TABLE_MEDIA.values())}},
)
def donated_goods(store: TheStore, job: JobId, asked: Annotated[Donations, Query()]) -> Download:
    """The goods that the job's best orientation donates, with the columns of an export by edge."""
    rows = donated_rows(store.job(job), store.instance(job))
    blocks = exports.encoded(rows, tables.EDGE_COLUMNS, asked.format)
    return Download(blocks, TABLE_MEDIA[asked.format], attachment(f"job-{job}-donated.{asked.format}"))


def donated_rows(job: JobStatus, instance: Instance) -> Iterator[tables.Row]:
    record: Any = {**job, "edges": instance.edges}
    return (row for row in tables.edge_rows([record], unoriented=False) if row["donated"])
