"""The routes that query, summarise and export results."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from fairorient_api import exports
from fairorient_api.exports import summaries
from fairorient_api.local import Local
from fairorient_api.protocol import COUNT_HEADER
from fairorient_api.web.parameters import Across, BatchName, TheStore
from fairorient_api.web.responses import TABLE_MEDIA, Download, Exact, attachment, binary, documented
from fairorient_db.results.queries import Export, Grouping, Plotting, Summary

router = APIRouter(responses=documented(404))

_STREAM: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "As JSON Lines, a `Record` a line. A stream that breaks off is left unfinished.",
        "content": binary(TABLE_MEDIA.values()),
        "headers": {
            COUNT_HEADER: {"description": "How many results it holds.", "schema": {"type": "integer"}},
            "Link": {"description": "The next page, if `limit` was reached.", "schema": {"type": "string"}},
        },
    }
}


class ExportAcross(Export, Across):
    pass


class GroupingAcross(Grouping, Across):
    pass


@router.get("/batches/{name}/results", response_class=Download, status_code=200, responses=_STREAM)
def batch_results(request: Request, store: TheStore, name: BatchName, export: Annotated[Export, Query()]) -> Download:
    """The results so far, in order of submission unless sorted."""
    return _download(request, store, [name], export)


@router.get("/results", response_class=Download, status_code=200, responses=_STREAM)
def all_results(request: Request, store: TheStore, export: Annotated[ExportAcross, Query()]) -> Download:
    """The results of several batches."""
    return _download(request, store, export.batch, export)


@router.get("/batches/{name}/summary", response_model=Summary)
def batch_summary(store: TheStore, name: BatchName, grouping: Annotated[Grouping, Query()]) -> Exact:
    """A row for each group and question, with the fields of `by` and the group's figures."""
    return Exact({"groups": store.summarise([name], grouping)})


@router.get(
    "/batches/{name}/plot", response_class=Response, responses={200: {"content": binary(summaries.MEDIA.values())}}
)
def batch_plot(store: TheStore, name: BatchName, asked: Annotated[Plotting, Query()]) -> Response:
    """The summary as a plot along the first field of `by`, or as a LaTeX table."""
    content = summaries.rendered(store.summarise([name], asked), asked.by, asked.format, asked.measure)
    return Response(content, media_type=summaries.MEDIA[asked.format], headers=attachment(f"{name}.{asked.format}"))


@router.get("/summary", response_model=Summary)
def all_summary(store: TheStore, grouping: Annotated[GroupingAcross, Query()]) -> Exact:
    """A summary across batches."""
    return Exact({"groups": store.summarise(grouping.batch, grouping)})


def _download(request: Request, store: Local, batches: list[str], export: Export) -> Download:
    selection = store.select(batches, exports.query_for(export))
    filename = f"{batches[0] if len(batches) == 1 else 'results'}{'-edges' * export.per_edge}.{export.format}"
    headers = {COUNT_HEADER: str(len(selection)), **attachment(filename)}
    if export.limit and len(selection) == export.limit:
        following = query_with(request, after=selection.ids[-1])
        headers["Link"] = f'<{request.scope["raw_path"].decode("latin-1")}?{following}>; rel="next"'
    return Download(exports.exported(selection, export), TABLE_MEDIA[export.format], headers)


def query_with(request: Request, **changes: object) -> str:
    """The request's parameters, with some replaced, or left out where the change is None."""
    kept = [(name, value) for name, value in request.query_params.multi_items() if name not in changes]
    return urlencode([*kept, *((name, value) for name, value in changes.items() if value is not None)], doseq=True)
