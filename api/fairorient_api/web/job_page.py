"""The page of a job: its answer in words and as a picture, or an outline of a graph that is too large for one."""

from collections import Counter
from itertools import islice
from operator import itemgetter
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from markupsafe import Markup
from starlette.responses import HTMLResponse

from fairorient import Instance, Result, drawing
from fairorient.model.question import Question
from fairorient_api.web import charts, donations, figures
from fairorient_api.web.explanations import Explainer
from fairorient_api.web.html import page
from fairorient_api.web.parameters import JobId, TheStore
from fairorient_db.records import JobStatus

router = APIRouter()

_DRAWN_AGENTS = 250
_DRAWN_GOODS = 600
_ROWS_SHOWN = 100
#: In a graph of so few agents, an obstruction is plain from its words.
_FEW_AGENTS = 12


@router.get("/jobs/{id}")
def job(
    request: Request,
    store: TheStore,
    job: JobId,
    start: Annotated[int, Query(ge=0, lt=2**31)] = 0,
    section: Literal["answer", "obstruction"] | None = None,
) -> HTMLResponse:
    """`start` is the first row shown of the donated goods, the payments or a large counterexample."""
    status = store.job(job)
    if section == "obstruction":
        return _obstruction(request.app.state.explainer, status)
    instance = store.instance(job)
    result = figures.result_of(status, instance)
    question = Question.from_key(status["question"])
    values: dict[str, Any] = {
        "job": status,
        "instance": instance,
        "question": question,
        "answer": question.describe(result.findings),
        "bounds": charts.bounds_plot(store.bounds(job), question.goal_row),
        "drawable": figures.is_drawable(instance),
        "valued": [(place, *edge) for place, edge in enumerate(status.get("counterexample") or ()) if any(edge[2:])],
        "shown": range(start, start + _ROWS_SHOWN),
    }
    if instance.n <= _DRAWN_AGENTS and instance.m <= _DRAWN_GOODS:
        values |= _picture(result, status["orientation"])
    else:
        values |= _outline(instance, status["orientation"])
        donated = islice(donations.donated_rows(status, instance), start, start + _ROWS_SHOWN)
        values["donated"] = list(map(itemgetter("edge", "u", "v", "value_u", "value_v"), donated))
    return page(f"{section or 'job'}.html", **values)


def _obstruction(explainer: Explainer, status: JobStatus) -> HTMLResponse:
    explanation = explainer.explanation(status)
    picture = None
    if explanation.figures and status["stats"].get("n", 0) > _FEW_AGENTS:
        picture = Markup(explanation.figures["svg"])
    return page("obstruction.html", job=status, explanation=explanation, picture=picture)


def _picture(result: Result, owners: list[Any] | None) -> dict[str, Any]:
    return {"picture": Markup(drawing.svg(result)), "bundles": owners and _bundles(result.instance, owners)}


def _bundles(instance: Instance, owners: list[Any]) -> dict[Any, list[tuple[Any, Any, Any]]]:
    """Each agent's goods as their ends and their worth to it. The donated ones come last, under None."""
    bundles: dict[Any, list[tuple[Any, Any, Any]]] = {agent: [] for agent in [*instance.agents, None]}
    for (u, v, to_u, to_v), owner in zip(instance.edges, owners, strict=True):
        worth = {v: to_v, u: to_u}
        bundles[owner].append((u, v, worth.get(owner)))
    return bundles


def _outline(instance: Instance, owners: list[Any] | None) -> dict[str, Any]:
    degrees = Counter(agent for edge in instance.edges for agent in {*edge[:2]})
    outline = {"degrees": _spread(degrees, instance.n), "sizes": None}
    if owners is not None:
        outline["sizes"] = _spread(Counter(owner for owner in owners if owner is not None), instance.n)
    return outline


def _spread(by_agent: Counter[Any], agents: int) -> charts.Chart:
    return charts.histogram({"agents": Counter(by_agent.values()) + Counter({0: agents - len(by_agent)})})
