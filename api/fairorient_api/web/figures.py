"""The route that gives a job's answer as a picture."""

from typing import Annotated, Any, Literal, NamedTuple

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import Response

from fairorient import InputError, Instance, drawing
from fairorient.drawing.scene import check_size
from fairorient_api.web.parameters import JobId, Strict, TheStore
from fairorient_api.web.responses import attachment, binary, documented

router = APIRouter(responses=documented(404))


class _Format(NamedTuple):
    draw: Any
    ending: str
    media: str


FORMATS = {
    "svg": _Format(draw=drawing.svg, ending="svg", media="image/svg+xml"),
    "tikz": _Format(draw=drawing.tikz, ending="tex", media="application/x-tex"),
}


def is_drawable(instance: Instance) -> bool:
    try:
        check_size(instance)
    except InputError:
        return False
    return True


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
    """The graph or the table with its orientation and payments, its counterexample, or its obstruction."""
    result = store.job_and_result(job)[1]
    format = FORMATS[figure.format]
    needs_cutting = result.exists is False and result.instance.is_graph and not is_drawable(result.instance)
    if figure.show == "obstruction" or (figure.show is None and needs_cutting):
        explanation = request.app.state.explainer.explanation(job, result)
        if not explanation.figures:
            raise InputError(f"there is nothing to draw: {explanation.summary}")
        text = explanation.figures[figure.format]
    else:
        text = format.draw(result)
    return Response(text, media_type=format.media, headers=attachment(f"job-{job}.{format.ending}"))
