"""The routes that give a job's answer as a picture or a list, and the obstructions that pages and pictures share."""

import functools
import threading
from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import Response

import fairorient
from fairorient import InputError, Instance, Result, drawing
from fairorient.errors import LimitError
from fairorient.model.goals import GOALS
from fairorient_api import exports
from fairorient_api.exports import tables
from fairorient_api.local import Local
from fairorient_api.web.parameters import JobId, Strict, TheStore
from fairorient_api.web.responses import TABLE_MEDIA, Download, attachment, binary, documented
from fairorient_db.records import JobStatus

router = APIRouter(responses=documented(404))

_EXPLAINING_SECONDS = 20
_EXPLAINING_MEGABYTES = 2048
_KEPT_EXPLANATIONS = 32


class _Format(NamedTuple):
    draw: Any
    ending: str
    media: str


_FORMATS = {
    "svg": _Format(draw=drawing.svg, ending="svg", media="image/svg+xml"),
    "tikz": _Format(draw=drawing.tikz, ending="tex", media="application/x-tex"),
}


class Explanation(NamedTuple):
    """An obstruction, apart from its instance, which may be large."""

    summary: str
    steps: list[str]
    #: By format. Empty if none was found, or if even the obstruction is too large to draw.
    figures: dict[str, str]


class Explainer:
    """It searches in the server's process, so for one job at a time and within limits, and keeps what it found."""

    def __init__(self, store: Local) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._found = functools.lru_cache(_KEPT_EXPLANATIONS)(self._search)

    def explanation(self, job: JobStatus) -> Explanation:
        if job["exists"] is not False:
            raise InputError(f"job {job['id']} has no obstruction, since its answer is not a proven no")
        with self._lock:
            return self._found(job["id"], job["fairness"])

    def _search(self, job: int, fairness: str) -> Explanation:
        limits: dict[str, Any] = {"time_limit": _EXPLAINING_SECONDS, "memory_limit": _EXPLAINING_MEGABYTES}
        try:
            found = fairorient.explain(self._store.instance(job), fairness, **limits)
        except LimitError:
            summary = "no obstruction was found within the limits of a page; `fairorient explain` can search for longer"
            return Explanation(summary=summary, steps=[], figures={})
        if found is None:
            summary = f"a second search found a fair orientation, so the answer of job {job} is wrong; please report it"
            return Explanation(summary=summary, steps=[], figures={})
        try:
            figures = {name: each.draw(found) for name, each in _FORMATS.items()}
        except InputError:
            figures = {}
        return Explanation(summary=found.summary, steps=found.steps, figures=figures)


def result_of(job: JobStatus, instance: Instance) -> Result:
    known: dict[str, Any] = dict(job)
    owners = job["orientation"]
    return Result(
        instance=instance,
        fairness=job["fairness"],
        goal=job["goal"],
        status=job["status"],
        lower_bound=job["lower_bound"],
        sides=None if owners is None else instance.sides(owners),
        details={key: known[key] for key in ("exists", *GOALS[job["goal"]].keys)},
    )


def is_drawable(instance: Instance) -> bool:
    return instance.n <= drawing.MAX_AGENTS and instance.m <= drawing.MAX_EDGES


class Figure(Strict):
    format: Literal["svg", "tikz"] = "svg"
    show: Literal["result", "obstruction"] | None = Field(
        None, description="By default the result, or the obstruction of a no if the graph is too large to draw."
    )


@router.get(
    "/jobs/{id}/figure",
    response_class=Response,
    responses={200: {"description": "A file.", "content": binary(each.media for each in _FORMATS.values())}},
)
def job_figure(request: Request, store: TheStore, job: JobId, figure: Annotated[Figure, Query()]) -> Response:
    """The graph with its orientation and payments, its counterexample, or its obstruction."""
    status = store.job(job)
    instance = store.instance(job)
    format = _FORMATS[figure.format]
    needs_cutting = status["exists"] is False and not is_drawable(instance)
    if figure.show == "obstruction" or (figure.show is None and needs_cutting):
        explanation = request.app.state.explainer.explanation(status)
        if not explanation.figures:
            raise InputError(f"there is nothing to draw: {explanation.summary}")
        text = explanation.figures[figure.format]
    else:
        text = format.draw(result_of(status, instance))
    return Response(text, media_type=format.media, headers=attachment(f"job-{job}.{format.ending}"))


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
