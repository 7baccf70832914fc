"""Summaries of results: a row for each group, with its counts, charities and times."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import Connection, Double, case, func, select

from fairorient import InputError
from fairorient_db.results.filters import batch_names, expressions, filters_of
from fairorient_db.results.queries import Filters, Grouping
from fairorient_db.storage.schema import results

MOST_GROUPS = 100_000
#: The upper ends of the classes of solving time, in seconds. A last class has none.
TIME_CLASSES = (0.0001, 0.001, 0.01, 0.1, 1, 10, 100, 1000)


def summarise(connection: Connection, batches: Sequence[str], grouping: Grouping) -> list[dict[str, Any]]:
    """In the order of the groups, missing values last. Only proven minima count as charities."""
    fields = {field: expressions(connection, field) for field in grouping.by}
    keys = [each.label(f"key{place}") for place, each in enumerate(chain(*fields.values()))]
    measured = (results.c[name] for name in ("status", "orientation_exists", "charity", "goal", "seconds"))
    ours = results.c.batch_id.in_(batch_names(connection, batches))
    rows = select(*keys, *measured).where(ours, *(each.on_row for each in filters_of(grouping))).subquery().c
    proven = (rows.status == "solved") & (rows.goal == "charity")
    measures = {
        "jobs": func.count(),
        "solved": func.count().filter(rows.status == "solved"),
        "yes": func.count().filter(rows.orientation_exists),
        "no": func.count().filter(~rows.orientation_exists),
        "unknown": func.count().filter(rows.orientation_exists.is_(None)),
        "min_charity": func.min(rows.charity).filter(proven),
        "mean_charity": func.avg(rows.charity).filter(proven).cast(Double),
        "max_charity": func.max(rows.charity).filter(proven),
        "total_seconds": func.coalesce(func.sum(rows.seconds), 0.0),
        "max_seconds": func.max(rows.seconds),
    }
    groups = [rows[key.name] for key in keys]
    query = select(*groups, *measures.values()).group_by(*groups).order_by(*(each.nulls_last() for each in groups))
    found = connection.execute(query.limit(MOST_GROUPS + 1)).all()
    if len(found) > MOST_GROUPS:
        raise InputError(f"that makes more than {MOST_GROUPS:,} groups; export the results instead")
    summary = []
    for row in map(iter, found):
        group = {field: _value(*[next(row) for _ in parts]) for field, parts in fields.items()}
        summary.append(group | dict(zip(measures, row, strict=True)))
    return summary


def _value(first: Any, *text: str | None) -> Any:
    """A field's one value, or a metadata key's number and text."""
    if not text:
        return first
    if first is None:
        return {"true": True, "false": False}.get(text[0] or "", text[0])
    return int(text[0]) if text[0] else int(first) if first.is_integer() and abs(first) <= 2**53 else first


class Cell(NamedTuple):
    """How many results are alike in all that a chart shows. `charity` is a proven minimum, or None."""

    fairness: str
    exists: bool | None
    charity: int | None
    method: str | None
    time_class: int
    jobs: int


def census(connection: Connection, batch: str, filters: Filters) -> list[Cell]:
    """In one pass over the results."""
    proven = (results.c.status == "solved") & (results.c.goal == "charity")
    charity = case((proven, results.c.charity)).label("charity")
    classes = ((results.c.seconds < bound, place) for place, bound in enumerate(TIME_CLASSES))
    time_class = case(*classes, else_=len(TIME_CLASSES)).label("time_class")
    ours = results.c.batch_id.in_(batch_names(connection, [batch]))
    query = select(results.c.fairness, results.c.orientation_exists, charity, results.c.method, time_class)
    rows = query.where(ours, *(each.on_row for each in filters_of(filters))).subquery()
    return [Cell(*row) for row in connection.execute(select(rows, func.count()).group_by(*rows.c))]
