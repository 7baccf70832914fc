"""The route that gives a job's answer as a picture."""

from typing import Annotated, Any, Literal, NamedTuple

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import Response

from fairorient import InputError, Instance, Result, drawing
from fairorient.model.goals import GOALS
from fairorient_api.web.parameters import JobId, Strict, TheStore
from fairorient_api.web.responses import attachment, binary, documented
from fairorient_db.records import JobStatus

router = APIRouter(responses=documented(404))


class _Format(NamedTuple):
    draw: Any
    ending: str
    media: str


FORMATS = {
    "svg": _Format(draw=drawing.svg, ending="svg", media="image/svg+xml"),
    "tikz": _Format(draw=drawing.tikz, ending="tex", media="application/x-tex"),
}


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
    responses={200: {"description": "A file.", "content": binary(each.media for each in FORMATS.values())}},
)
def job_figure(request: Request, store: TheStore, job: JobId, figure: Annotated[Figure, Query()]) -> Response:
    """The graph with its orientation and payments, its counterexample, or its obstruction."""
    status = store.job(job)
    instance = store.instance(job)
    format = FORMATS[figure.format]
    needs_cutting = status["exists"] is False and not is_drawable(instance)
    if figure.show == "obstruction" or (figure.show is None and needs_cutting):
        explanation = request.app.state.explainer.explanation(status)
        if not explanation.figures:
            raise InputError(f"there is nothing to draw: {explanation.summary}")
        text = explanation.figures[figure.format]
    else:
        text = format.draw(result_of(status, instance))
    return Response(text, media_type=format.media, headers=attachment(f"job-{job}.{format.ending}"))
