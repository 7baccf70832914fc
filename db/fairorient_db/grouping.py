"""Summaries of results: a row for each group, with its counts, charities and times."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Double, func, select

from fairorient import InputError
from fairorient_db.filtering import batch_names, expressions, filters_of
from fairorient_db.queries import Grouping
from fairorient_db.schema import results

MOST_GROUPS = 100_000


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
