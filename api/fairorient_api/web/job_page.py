"""The page of a job: its answer in words and as a picture, or an outline of an instance that is too large for one."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple

from fastapi import APIRouter, Query, Request
from markupsafe import Markup
from starlette.responses import HTMLResponse

from fairorient import Instance, Result, drawing
from fairorient.model.fixed_goods import fixed_in_words
from fairorient.model.goals.goal import Subject
from fairorient.model.good_labels import GoodLabels
from fairorient.model.hyperedges import key_of
from fairorient.model.verifier import third_parties
from fairorient_api.web import charts, figures
from fairorient_api.web.explanations import Explainer, is_proven_no
from fairorient_api.web.goods import Good, goods_of
from fairorient_api.web.html import page
from fairorient_api.web.parameters import JobId, TheStore
from fairorient_db.records import JobStatus

router = APIRouter()

_DRAWN_AGENTS = 250
_DRAWN_GOODS = 600
_DRAWN_CELLS = 3000
#: A table of agents by goods outgrows its picture long before its bundles outgrow a page.
_LISTED_GOODS = 5000
_ROWS_SHOWN = 100
#: In a graph of so few agents, an obstruction is plain from its words.
_FEW_AGENTS = 12


class Listing(NamedTuple):
    """The goods of a long list that are shown, and how many it has."""

    goods: list[Good]
    total: int


@router.get("/jobs/{id}")
def job(
    request: Request,
    store: TheStore,
    job: JobId,
    start: Annotated[int, Query(ge=0, lt=2**31)] = 0,
    section: Literal["answer", "obstruction"] | None = None,
) -> HTMLResponse:
    """`start` is the first row shown of each long list, such as the donated goods or the payments."""
    status, result = store.job_and_result(job)
    if section == "obstruction":
        return _obstruction(request.app.state.explainer, status, result)
    instance = result.instance
    question = result.question
    shown = range(start, start + _ROWS_SHOWN)
    values: dict[str, Any] = {
        "job": status,
        "instance": instance,
        "question": question,
        "subject": Subject(question.notion, "allocation" if question.anyone else "orientation"),
        "fixed": question.fixed and fixed_in_words(question.fixed, GoodLabels.of(instance)),
        "answer": question.describe(result.findings, instance),
        "is_proven_no": is_proven_no(result),
        "bounds": charts.bounds_plot(store.bounds(job), question.goal_row),
        "drawable": figures.is_drawable(instance),
        "shown": shown,
        **_listings(result, shown),
    }
    owners = result.orientation
    if _is_small(instance):
        values["picture"] = Markup(drawing.svg(result))
    else:
        values |= _outline(instance, owners)
    is_listed = _is_small(instance) or (not instance.is_graph and instance.n + instance.m <= _LISTED_GOODS)
    values["bundles"] = _bundles(instance, owners) if owners and is_listed else None
    return page(f"{section or 'job'}.html", **values)


def _is_small(instance: Instance) -> bool:
    if instance.is_graph:
        return instance.n <= _DRAWN_AGENTS and instance.m <= _DRAWN_GOODS
    return instance.n * instance.m <= _DRAWN_CELLS


def _listings(result: Result, shown: range) -> dict[str, Listing]:
    def listing(instance: Instance, positions: Sequence[int]) -> Listing:
        return Listing(goods_of(instance, positions[shown.start : shown.stop]), len(positions))

    instance = result.instance
    details = result.findings.details
    owners = result.orientation or []
    valued = Listing([], 0)
    if goods := details.get("counterexample"):
        example = Instance.from_dict({key_of(goods): goods, "goods": instance.metadata.get("goods")}, signed=True)
        positions = [place for place, ends in enumerate(example.hyperedges) if any(value for _, value in ends)]
        valued = listing(example, positions)
    outside = third_parties(instance, owners) if owners and result.question.anyone else {}
    return {
        "valued": valued,
        "donated": listing(instance, [position for position, owner in enumerate(owners) if owner is None]),
        "third_parties": listing(instance, list(outside)),
        "possible": listing(instance, [place for place, each in enumerate(details.get("possible") or ()) if each]),
    }


def _obstruction(explainer: Explainer, status: JobStatus, result: Result) -> HTMLResponse:
    explanation = explainer.explanation(status["id"], result)
    picture = None
    if explanation.figures and result.instance.n > _FEW_AGENTS:
        picture = Markup(explanation.figures["svg"])
    return page("obstruction.html", job=status, explanation=explanation, picture=picture)


def _bundles(instance: Instance, owners: list[Any]) -> dict[Any, list[Good]]:
    """The donated goods come last, under None."""
    bundles: dict[Any, list[Good]] = {agent: [] for agent in [*instance.agents, None]}
    for good, owner in zip(goods_of(instance, range(instance.m)), owners, strict=True):
        bundles[owner].append(good)
    return bundles


def _outline(instance: Instance, owners: list[Any] | None) -> dict[str, Any]:
    degrees = Counter(agent for ends in instance.hyperedges for agent, _ in ends)
    outline = {"degrees": _spread(degrees, instance.n), "sizes": None}
    if owners is not None:
        outline["sizes"] = _spread(Counter(owner for owner in owners if owner is not None), instance.n)
    return outline


def _spread(by_agent: Counter[Any], agents: int) -> charts.Chart:
    return charts.histogram({"agents": Counter(by_agent.values()) + Counter({0: agents - len(by_agent)})})
