"""The pages for people: the batches, a batch, and a job. They load nothing from elsewhere.

A page is made of sections. With `?section=NAME` a route gives that section alone, for static/live.js to renew.
"""

import functools
from collections import Counter
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from markupsafe import Markup
from pydantic import Field
from starlette.responses import HTMLResponse

from fairorient import Instance, drawing
from fairorient_api.local import Local
from fairorient_api.protocol import is_loopback
from fairorient_api.web import charts
from fairorient_api.web.parameters import BatchName, JobId, TheStore
from fairorient_api.web.rendering import page
from fairorient_api.web.results import query_with
from fairorient_db.results import queries

router = APIRouter()

_BATCHES_SHOWN, _RESULTS_SHOWN = 50, 25
#: The charts of a larger batch take a while, and follow the page.
_CHARTED_AT_ONCE = 50_000
_DRAWN_AGENTS, _DRAWN_GOODS = 250, 600


class View(queries.Query):
    limit: int = Field(_RESULTS_SHOWN, ge=1, le=1000)
    section: Literal["progress", "charts", "table"] | None = None


@router.get("/")
def batches(
    request: Request,
    store: TheStore,
    after: Annotated[int, Query(ge=0, lt=2**63)] = 0,
    section: Literal["list"] | None = None,
) -> HTMLResponse:
    found, older = store.batch_page(after, _BATCHES_SHOWN, newest_first=True)
    # Flower's address is known only as this machine sees it.
    flower = request.app.state.flower_url if request.client and is_loopback(request.client.host) else None
    about = {"workers": store.workers(), "flower": flower, "address": f"{request.url.scheme}://{request.url.netloc}"}
    return page("list.html" if section else "batches.html", batches=found, older=older, **about)


@router.get("/batches/{name}")
def batch(request: Request, store: TheStore, name: BatchName, view: Annotated[View, Query()]) -> HTMLResponse:
    status = store.status(name)
    values: dict[str, Any] = {"batch": status, "view": view, "link": functools.partial(query_with, request)}
    values["filtered"] = any(getattr(view, field) not in (None, []) for field in queries.Filters.model_fields)
    if view.section in (None, "progress"):
        values["unattended"] = not status["done"] and not store.workers()
    if view.section in (None, "table"):
        query = view.model_copy(update={"limit": view.limit + 1, "orientation": False, "edges": False})
        records = list(store.select([name], query))
        values |= {"records": records[: view.limit], "more": len(records) > view.limit}
    if view.section == "charts" or (view.section is None and status["total"] <= _CHARTED_AT_ONCE):
        values |= _charts(store, name, view)
    return page(f"{view.section or 'batch'}.html", **values)


def _charts(store: Local, name: str, view: View) -> dict[str, Any]:
    cells = store.census(name, view)
    return {
        "answers": charts.tallied(cells, lambda cell: str(cell.answer)),
        "charities": charts.histogram(charts.tallied(cells, lambda cell: cell.charity)),
        "times": charts.times(cells),
        "methods": charts.methods(cells),
    }


@router.get("/jobs/{id}")
def job(store: TheStore, job: JobId, section: Literal["answer"] | None = None) -> HTMLResponse:
    status, instance = store.job(job), store.instance(job)
    owners = status["orientation"]
    values: dict[str, Any] = {"job": status, "instance": instance}
    if instance.n <= _DRAWN_AGENTS and instance.m <= _DRAWN_GOODS:
        values |= {"picture": Markup(drawing.svg(instance, owners)), "bundles": owners and _bundles(instance, owners)}
    else:
        values |= _outline(instance, owners)
    return page(f"{section or 'job'}.html", **values)


def _bundles(instance: Instance, owners: list[Any]) -> dict[Any, list[tuple[Any, Any, Any]]]:
    """Each agent's goods as their ends and their worth to it. The donated ones come last, under None."""
    bundles: dict[Any, list[tuple[Any, Any, Any]]] = {agent: [] for agent in [*instance.agents, None]}
    for (u, v, to_u, to_v), owner in zip(instance.edges, owners, strict=True):
        bundles[owner].append((u, v, None if owner is None else to_u if owner == u else to_v))
    return bundles


def _outline(instance: Instance, owners: list[Any] | None) -> dict[str, Any]:
    degrees = Counter(agent for edge in instance.edges for agent in {*edge[:2]})
    outline = {"degrees": _spread(degrees, instance.n), "sizes": None}
    if owners is not None:
        outline["sizes"] = _spread(Counter(owner for owner in owners if owner is not None), instance.n)
    return outline


def _spread(by_agent: Counter[Any], agents: int) -> charts.Chart:
    return charts.histogram({"agents": Counter(by_agent.values()) + Counter({0: agents - len(by_agent)})})
