"""The route that lists the goods which a job's answer donates."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query

from fairorient_api import exports
from fairorient_api.exports import tables
from fairorient_api.web.parameters import JobId, Strict, TheStore
from fairorient_api.web.responses import TABLE_MEDIA, Download, attachment, binary, documented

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
    status, result = store.job_and_result(job)
    instance = result.instance
    goods = {"edges": instance.edges} if instance.is_graph else {"hyperedges": instance.hyperedges}
    record: Any = {**status, **goods}
    rows = (row for row in tables.edge_rows([record], unoriented=False) if row["donated"])
    blocks = exports.encoded(rows, tables.edge_columns(tables.contents_of([record])), asked.format)
    return Download(blocks, TABLE_MEDIA[asked.format], attachment(f"job-{job}-donated.{asked.format}"))
