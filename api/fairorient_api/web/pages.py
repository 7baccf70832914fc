"""The pages of all batches and of one batch. Like that of a job, they load nothing from elsewhere.

A page is made of sections. With `?section=NAME` a route gives that section alone, for static/live.js to renew.
"""

import functools
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import HTMLResponse

from fairorient import InputError, jsontext
from fairorient_api.exports import summaries
from fairorient_api.goals import common_keys
from fairorient_api.local import Local
from fairorient_api.protocol import is_loopback
from fairorient_api.web import charts
from fairorient_api.web.html import page
from fairorient_api.web.parameters import BatchName, TheStore
from fairorient_api.web.results import query_with
from fairorient_db.results import queries
from fairorient_db.results.amounts import keys_of
from fairorient_db.results.queries import META, Filters, Grouping

router = APIRouter()

_BATCHES_SHOWN = 50
_RESULTS_SHOWN = 25
_GROUPS_SHOWN = 200
#: The charts of a larger batch take a while, and follow the page.
_CHARTED_AT_ONCE = 50_000
#: So many results are looked at for the metadata keys to offer.
_SAMPLE = queries.Query.of(limit=1000, orientation=False)


class View(queries.Query, Grouping):
    limit: int = Field(_RESULTS_SHOWN, ge=1, le=1000)
    section: Literal["progress", "charts", "groups", "table"] | None = None

    def grouping(self, by: list[str]) -> Grouping:
        filters = self.model_dump(include=set(Filters.model_fields))
        return Grouping.of(**filters, by=by)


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
    values["filtered"] = any(getattr(view, field) not in (None, []) for field in Filters.model_fields)
    if view.section is None:
        values["metadata_keys"] = list(store.select([name], _SAMPLE).metadata_types())
    if view.section in (None, "table"):
        values |= _table(store, name, view)
    if view.section in (None, "groups"):
        values |= _groups(store, name, view)
    if view.section == "charts" or (view.section is None and status["total"] <= _CHARTED_AT_ONCE):
        values |= _charts(store, name, view)
    return page(f"{view.section or 'batch'}.html", **values)


def _table(store: Local, name: str, view: View) -> dict[str, Any]:
    query = view.model_copy(update={"limit": view.limit + 1, "orientation": False, "edges": False})
    records = list(store.select([name], query))
    goals = {record["goal"] for record in records} or {"charity"}
    return {
        "records": records[: view.limit],
        "more": len(records) > view.limit,
        "answer_keys": keys_of(goals) + common_keys(goals),
    }


def _groups(store: Local, name: str, view: View) -> dict[str, Any]:
    groups = store.summarise([name], view.grouping(view.by)) if view.by else []
    shown = [(group, _conditions(group, view)) for group in groups[:_GROUPS_SHOWN]]
    return {
        "groups": shown,
        "more_groups": len(groups) - len(shown),
        "has_plot": summaries.has_plot(groups, view.by),
        "grouped_jobs": sum(group["jobs"] for group in groups),
    }


def _conditions(group: dict[str, Any], view: View) -> dict[str, Any] | None:
    """The filters that select a group, if there are such."""
    conditions: dict[str, Any] = {"fairness": group["fairness"], "goal": group["goal"], "meta": list(view.meta)}
    conditions["question"] = group["question"]
    for field in view.by:
        cell = group[field]
        if cell is None:
            return None
        text = cell if isinstance(cell, str) else jsontext.dumps(cell).decode().strip('"')
        if field.startswith(META):
            conditions["meta"].append(f"{field.removeprefix(META)}={text}")
        else:
            conditions[field] = text
    try:
        Filters.of(**conditions)
    except InputError:
        return None
    return conditions


def _charts(store: Local, name: str, view: View) -> dict[str, Any]:
    cells = store.census(name, view)
    questions = store.summarise([name], view.grouping([]))
    return {
        "answers": questions,
        "valued": [group for group in questions if group.get("min_value") is not None],
        "charities": charts.histogram(charts.tallied(cells, lambda cell: cell.charity)),
        "times": charts.times(cells),
        "methods": charts.methods(cells),
    }
