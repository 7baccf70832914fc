"""The pages of all batches and of one batch. Like that of a job, they load nothing from elsewhere.

A page is made of sections. With `?section=NAME` a route gives that section alone, for static/live.js to renew.
"""

import functools
from collections.abc import Collection
from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import HTMLResponse

from fairorient import InputError, jsontext
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from fairorient_api.exports import summaries
from fairorient_api.goals import common_keys, question_label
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
_UNFINISHED_SHOWN = 20
_QUESTIONS_SHOWN = 50
#: The charts of a larger batch take a while, and follow the page.
_CHARTED_AT_ONCE = 50_000
#: The parameters that say what part of the matches a page shows, and that no link to a route passes on.
_OF_THE_PAGE = ("section", "queued_after", "after", "limit", "by")


class View(queries.Query, Grouping):
    limit: int = Field(_RESULTS_SHOWN, ge=1, le=1000)
    section: Literal["progress", "charts", "groups", "table"] | None = None
    #: Where the list of queued and running jobs goes on.
    queued_after: int = Field(0, ge=0, lt=2**63)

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
    values: dict[str, Any] = {
        "batch": status,
        "view": view,
        "link": functools.partial(query_with, request, section=None),
    }
    values["api_link"] = functools.partial(query_with, request, **dict.fromkeys(_OF_THE_PAGE))
    values["filtered"] = any(getattr(view, field) not in (None, []) for field in Filters.model_fields)
    if view.section is None:
        values |= _choices(store, name)
        values["parameters"] = request.query_params.multi_items()
    if view.section in (None, "progress"):
        values["unfinished"], values["next_unfinished"] = [], None
        if not status["done"]:
            listed = store.job_page(name, view.queued_after, _UNFINISHED_SHOWN, unfinished=True)
            values["unfinished"], values["next_unfinished"] = listed
    if view.section in (None, "table"):
        values |= _table(store, name, view)
    if view.section in (None, "groups"):
        values |= _groups(store, name, view)
    if view.section == "charts" or (view.section is None and status["total"] <= _CHARTED_AT_ONCE):
        values |= _charts(store, name, view)
    return page(f"{view.section or 'batch'}.html", **values)


def _choices(store: Local, name: str) -> dict[str, Any]:
    """What the filters offer: only what can match in this batch."""
    vocabulary = store.vocabulary(name)
    questions = {key: Question.from_key(key) for key in vocabulary.questions or ()}
    asked = {question.goal for question in questions.values()}
    goals = [goal for goal in GOALS if goal in asked or not asked]
    notions = dict.fromkeys([*(question.fairness for question in questions.values()), *vocabulary.notions])
    return {
        "metadata_keys": vocabulary.metadata_keys,
        "notions": {notion: Fairness.of(notion, keep_first=True).label for notion in notions or NOTIONS},
        "goals": goals,
        "filter_keys": _answer_keys(goals),
        "questions": {key: question.label for key, question in islice(questions.items(), _QUESTIONS_SHOWN)},
        "readings": vocabulary.readings or [],
    }


def _answer_keys(goals: Collection[str]) -> list[str]:
    keys = keys_of(goals) + common_keys(goals)
    if any(GOALS[goal].takes_values for goal in goals):
        keys.append("always")
    return keys


def _table(store: Local, name: str, view: View) -> dict[str, Any]:
    query = view.model_copy(update={"limit": view.limit + 1, "orientation": False, "edges": False})
    records = list(store.select([name], query))
    shown = records[: view.limit]
    return {
        "records": shown,
        "more": len(records) > view.limit,
        "questions_of": store.questions([record["id"] for record in shown]),
        "answer_keys": _answer_keys({record["goal"] for record in records} or {"charity"}),
        "shows_certified": view.certified is not None
        or any(each["certified"] or each["uncertified"] for each in shown),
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
    answers = store.summarise([name], view.grouping(["reading"]))
    keys = sorted({group["question"] for group in answers})
    charted = keys[: charts.MOST_SERIES]
    cells = [cell for cell in store.census(name, view) if cell.question in charted]
    return {
        "answers": answers[:_QUESTIONS_SHOWN],
        "more_answers": len(answers[_QUESTIONS_SHOWN:]),
        "tones": {question_label(key): f"series-{place}" for place, key in enumerate(charted)},
        "uncharted": len(keys) - len(charted),
        "certificates": store.certificate_counts(name),
        "valued": [group for group in answers[:_QUESTIONS_SHOWN] if group.get("min_value") is not None],
        "charities": charts.histogram(charts.tallied(cells, lambda cell: cell.charity)),
        "times": charts.times(cells),
        "methods": charts.methods(cells),
    }
