"""Summaries of results: a row for each group and question, with its counts, share, charities, values and times."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from sqlalchemy import Connection, Double, case, func, select

from fairorient import InputError
from fairorient.model.goals import GOALS
from fairorient_db.results.amounts import Tally, goals_with, plainest
from fairorient_db.results.filters import ANSWER, Condition, batch_names, expressions, filters_of
from fairorient_db.results.queries import META, Filters, Grouping
from fairorient_db.storage.exact import from_sort_key
from fairorient_db.storage.schema import QUESTION_KEY, jobs, results

MOST_GROUPS = 100_000
#: The upper ends of the classes of solving time, in seconds. A last class has none.
TIME_CLASSES = (0.0001, 0.001, 0.01, 0.1, 1, 10, 100, 1000)

_FETCHED = 1000
#: 95% of a normal distribution lie within so many standard deviations of its mean.
_Z = 1.959963984540054
# Under another name, since the fields and filters have subqueries on `jobs` of their own.
_QUESTIONS = select(jobs.c.id, QUESTION_KEY, jobs.c.reading).subquery("questions")
_WITH_QUESTIONS = results.join(_QUESTIONS, _QUESTIONS.c.id == results.c.job_id)
_SOLVED = results.c.status == "solved"
_MINIMUM = case(
    (_SOLVED & results.c.goal.in_([goal.name for goal in GOALS.values() if goal.donates]), results.c.charity)
)


def summarise(connection: Connection, batches: Sequence[str], grouping: Grouping) -> list[dict[str, Any]]:
    """In the order of the groups, missing values last. Only proven charities and values count.

    Results of different questions are never in one group.
    """
    fields = {field: expressions(connection, field) for field in (*grouping.by, "fairness", "goal")}
    fields["question"] = [_QUESTIONS.c.question]
    if "reading" in fields:
        fields["reading"] = [_QUESTIONS.c.reading]
    keys = [each.label(f"key{place}") for place, each in enumerate(chain(*fields.values()))]
    matching = _matching(connection, batches, grouping)
    measured = (results.c.status, results.c.goal, results.c.seconds, ANSWER.label("answer"), _MINIMUM.label("minimum"))
    rows = select(*keys, *measured).select_from(_WITH_QUESTIONS).where(*matching).subquery().c
    measures = _measures(rows)
    groups = [rows[key.name] for key in keys]
    valued = func.count().filter(rows.goal.in_(goals_with("value"))).label("valued")
    query = select(*groups, *measures.values(), valued).group_by(*groups)
    found = connection.execute(query.order_by(*(each.nulls_last() for each in groups)).limit(MOST_GROUPS + 1)).all()
    if len(found) > MOST_GROUPS:
        raise InputError(f"that makes more than {MOST_GROUPS:,} groups; export the results instead")
    tallies = _tallies(connection, keys, matching) if any(row.valued for row in found) else None
    summary = []
    for row in found:
        cells = iter(row)
        group = {field: _key(field, *islice(cells, len(columns))) for field, columns in fields.items()}
        group |= zip(measures, cells, strict=False)
        group |= share_of(group["yes"], group["no"])
        if tallies is not None:
            group |= tallies[tuple(row[: len(keys)])].measures()
        summary.append(group)
    return summary


def share_of(yes: int, no: int) -> dict[str, float | None]:
    """The share of `yes`, and Wilson's score interval: the shares from which it is at most `_Z` deviations away."""
    decided = yes + no
    if not decided:
        return dict.fromkeys(("share", "share_low", "share_high"))
    centre = (yes + _Z**2 / 2) / (decided + _Z**2)
    radius = _Z * math.sqrt(yes * no / decided + _Z**2 / 4) / (decided + _Z**2)
    # Rounding must not move an end that is exactly 0 or 1.
    low = centre - radius if yes else 0.0
    high = centre + radius if no else 1.0
    return {"share": yes / decided, "share_low": low, "share_high": high}


def _matching(connection: Connection, batches: Sequence[str], filters: Filters) -> list[Condition]:
    return [results.c.batch_id.in_(batch_names(connection, batches)), *(each.on_row for each in filters_of(filters))]


def _measures(rows: Any) -> dict[str, Any]:
    return {
        "jobs": func.count(),
        "solved": func.count().filter(rows.status == "solved"),
        "yes": func.count().filter(rows.answer),
        "no": func.count().filter(~rows.answer),
        "unknown": func.count().filter(rows.answer.is_(None)),
        "min_charity": func.min(rows.minimum),
        "mean_charity": func.avg(rows.minimum).cast(Double),
        "max_charity": func.max(rows.minimum),
        "total_seconds": func.coalesce(func.sum(rows.seconds), 0.0),
        "max_seconds": func.max(rows.seconds),
    }


def _tallies(connection: Connection, keys: list[Any], matching: list[Condition]) -> dict[tuple[Any, ...], Tally]:
    """By group. Neither database adds numbers of any size, so they only count how often each value occurs."""
    valued = select(*keys, results.c.value_head, results.c.value_tail).select_from(_WITH_QUESTIONS)
    rows = valued.where(results.c.value_head.is_not(None), _SOLVED, *matching).subquery()
    query = select(rows, func.count()).group_by(*rows.c)
    tallies: dict[tuple[Any, ...], Tally] = defaultdict(Tally)
    for *group, head, tail, times in connection.execute(query, execution_options={"yield_per": _FETCHED}):
        tallies[tuple(group)].add(from_sort_key(head + tail), times)
    return tallies


def _key(field: str, *columns: Any) -> Any:
    """What the columns of `expressions` stand for."""
    if field.startswith(META):
        return _metadata(*columns)
    if field == "value" and columns[0] is not None:
        return plainest(from_sort_key("".join(columns)))
    return columns[0]


def _metadata(number: float | None, text: str | None) -> Any:
    if number is None:
        return {"true": True, "false": False}.get(text or "", text)
    if text:
        return int(text)
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


class Cell(NamedTuple):
    """How many results are alike in all that a chart shows. `charity` is a proven minimum, or None."""

    question: str
    charity: int | None
    method: str | None
    time_class: int
    jobs: int


def census(connection: Connection, batch: str, filters: Filters) -> list[Cell]:
    """In one pass over the results."""
    classes = ((results.c.seconds < bound, place) for place, bound in enumerate(TIME_CLASSES))
    query = select(
        _QUESTIONS.c.question,
        _MINIMUM.label("charity"),
        results.c.method,
        case(*classes, else_=len(TIME_CLASSES)).label("time_class"),
    )
    rows = query.select_from(_WITH_QUESTIONS).where(*_matching(connection, [batch], filters)).subquery()
    return [Cell(*row) for row in connection.execute(select(rows, func.count()).group_by(*rows.c))]
