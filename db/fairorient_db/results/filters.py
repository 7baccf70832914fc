"""The fields and filters of a query as SQL on `results`."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, case, exists, false, func, literal_column, or_, select, true

from fairorient.model.fairness import Fairness
from fairorient.model.goals import GOALS
from fairorient_db.results.amounts import goals_with, parse_amount
from fairorient_db.results.queries import COMPARISON, META, NUMBER, Filters
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.database import is_sqlite
from fairorient_db.storage.exact import sort_key
from fairorient_db.storage.schema import (
    INDEXED_RESULTS,
    LACKING_EFX,
    QUESTION_KEY,
    batches,
    job_metadata,
    jobs,
    results,
)

Condition = ColumnElement[bool]

_RENAMED = {"id": "job_id", "exists": "orientation_exists"}
_TRUTHS = {"true": True, "false": False, "unknown": None}
_ORDERINGS: dict[str, Callable[[Any, Any], Condition]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Filter(NamedTuple):
    """`on_row` holds for the matching rows of `results`.

    The same jobs can be read from the index on `column`, of `results` or `job_metadata`, where any of `on_index`
    holds. If it is `exact`, each of those lists its jobs in order of id.
    """

    on_row: Condition
    column: Any = None
    on_index: Sequence[Condition] = ()
    exact: bool = False


_LACKING_EFX: Condition = literal_column(f"({LACKING_EFX})")
#: Follows from other filters, and is added for its indexes.
EFX_IS_LACKING = Filter(_LACKING_EFX, results.c.job_id, [_LACKING_EFX], exact=True)

# Worded as its partial index is.
_CERTIFIED: Condition = literal_column("(results.certified)")

# JSON escapes each quote inside a name, so only the key itself can match. Postgres's own operators refuse a NUL.
_ASKS_ALWAYS = results.c.goal.in_(goals_with("always"))
_ASKS_WORST = results.c.goal.in_([goal.name for goal in GOALS.values() if goal.takes_values and "value" in goal.keys])
_ALWAYS = case(
    (_ASKS_ALWAYS & results.c.details.contains('"always":true'), true()),
    (_ASKS_ALWAYS & results.c.details.contains('"always":false'), false()),
    # A proven answer has no value if fixed goods leave nothing fair under some valuation.
    (_ASKS_WORST & (results.c.status == "solved"), func.coalesce(results.c.value, "") == "0"),
)
#: Whether a complete fair orientation exists: under the instance's values, or under all that the goal ranges over.
ANSWER = func.coalesce(results.c.orientation_exists, _ALWAYS)
_KEEPS_FIRST_NOTION = results.c.goal.in_([goal.name for goal in GOALS.values() if goal.judges_first_notion])


def batch_names(connection: Connection, names: Sequence[str]) -> dict[int, str]:
    """By id. No names stand for all batches."""
    if names:
        return {find_batch(connection, name).id: name for name in names}
    query = select(batches.c.id, batches.c.name).where(batches.c.state != "deleting")
    return {row.id: row.name for row in connection.execute(query)}


def unindexed(condition: Condition) -> Condition:
    """The same condition, in a form for which no planner chooses an index."""
    return func.coalesce(condition, false())


def keep_to_indexes(connection: Connection) -> None:
    """For the rest of the transaction. For a few thousand rows, Postgres would often rather read whole tables."""
    if not is_sqlite(connection):
        connection.exec_driver_sql(
            "SELECT set_config('enable_' || name, 'off', true) "
            "FROM unnest(ARRAY['seqscan', 'bitmapscan', 'hashjoin', 'mergejoin', 'sort']) AS name"
        )


def is_indexed(column: Any) -> bool:
    return any(column is results.c[name] for name in (*INDEXED_RESULTS, "value_head"))


def expressions(connection: Connection, field: str) -> list[Any]:
    """What a field sorts and groups by. A metadata key has its number, then its text. Text sorts by code point."""

    def of_row(column: Any, *conditions: Condition) -> Any:
        found = select(column).where(*conditions).correlate(results).scalar_subquery()
        return found if is_sqlite(connection) or column.name == "number" else found.collate("C")

    if field.startswith(META):
        facts = job_metadata.alias()
        this = facts.c.job_id == results.c.job_id, facts.c.key == field.removeprefix(META)
        return [of_row(facts.c.number, *this), of_row(facts.c.text, *this)]
    if field == "value":
        return [results.c.value_head, results.c.value_tail]
    if field == "always":
        return [_ALWAYS]
    if field in ("name", "reading"):
        return [of_row(jobs.c[field], jobs.c.id == results.c.job_id)]
    if field == "batch":
        return [of_row(batches.c.name, batches.c.id == results.c.batch_id)]
    return [results.c[_RENAMED.get(field, field)]]


def filters_of(asked: Filters) -> list[Filter]:
    found = [*_own_columns(asked), *_value(asked), *map(_metadata, asked.meta)]
    if asked.fairness == ["efx"] and (asked.exists in ("false", "unknown") or asked.charity or asked.min_charity):
        found.insert(0, EFX_IS_LACKING)
    if asked.always is not None:
        found.append(Filter((_ASKS_ALWAYS | _ASKS_WORST) & (_TRUTHS[asked.always] == _ALWAYS)))
    if asked.certified:
        found.append(Filter(_CERTIFIED, results.c.job_id, [_CERTIFIED], exact=True))
    elif asked.certified is not None:
        found.append(Filter(~results.c.certified))
    for condition in _on_job(asked):
        found.append(Filter(exists().where(jobs.c.id == results.c.job_id, condition).correlate(results)))
    return found


def _on_job(asked: Filters) -> Iterator[Condition]:
    if asked.question is not None:
        yield QUESTION_KEY.in_([asked.question])
    if asked.owners is not None:
        is_allocation = QUESTION_KEY.contains(" owners=anyone")  # A key has no other spaces than between its parts.
        yield is_allocation if asked.owners == "anyone" else ~is_allocation
    for field in ("name", "reading"):
        if getattr(asked, field) is not None:
            yield jobs.c[field] == getattr(asked, field)


def _own_columns(asked: Filters) -> Iterator[Filter]:
    def on(column: Any, *conditions: Condition, exact: bool) -> Filter:
        return Filter(or_(*conditions), column, conditions if is_indexed(column) else (), exact)

    if asked.fairness:
        yield on(results.c.fairness, *(each for name in asked.fairness for each in _spellings(name)), exact=True)
    for name in ("status", "goal", "method"):
        if words := getattr(asked, name):
            yield on(results.c[name], *(results.c[name] == word for word in words), exact=True)
    if asked.exists is not None:
        answer = _TRUTHS[asked.exists]
        yield on(results.c.orientation_exists, results.c.orientation_exists == answer, exact=True)
    for name in ("charity", "n", "m", "width", "seconds"):
        column, least, most = results.c[name], getattr(asked, f"min_{name}"), getattr(asked, f"max_{name}")
        if (value := getattr(asked, name, None)) is not None:
            yield on(column, column == value, exact=True)
        if least is not None and most is not None:
            yield on(column, column == least if least == most else column.between(least, most), exact=least == most)
        elif least is not None or most is not None:
            yield on(column, column >= least if most is None else column <= most, exact=False)


def _spellings(name: str) -> list[Condition]:
    """The order of a conjunction counts only for a goal that judges its first notion apart."""
    in_order = Fairness.of(name).name
    if name == in_order:
        return [results.c.fairness == name]
    return [results.c.fairness == name, (results.c.fairness == in_order) & ~_KEEPS_FIRST_NOTION]


def _value(asked: Filters) -> Iterator[Filter]:
    """The head of a sort key narrows the index, and the tail tells long numbers apart."""
    heads, tails = results.c.value_head, results.c.value_tail
    if asked.value is not None:
        head, tail = sort_key(parse_amount(asked.value))
        equal = (heads == head) & (tails == tail)
        yield Filter(equal, heads, [equal], exact=True)
    bounds = []
    if asked.min_value is not None:
        head, tail = sort_key(parse_amount(asked.min_value))
        bounds += [heads >= head, (heads > head) | (tails >= tail)]
    if asked.max_value is not None:
        head, tail = sort_key(parse_amount(asked.max_value))
        bounds += [heads <= head, (heads < head) | (tails <= tail)]
    if bounds:
        yield Filter(and_(*bounds), heads, [and_(*bounds)])


def _metadata(comparison: str) -> Filter:
    match = COMPARISON.fullmatch(comparison)
    assert match
    key, sign, value = match.groups()

    def conditions(facts: Any) -> list[Condition]:
        if sign in _ORDERINGS:
            return [_ORDERINGS[sign](facts.c.number, float(value))]
        # An integer beyond 2**53 is told from its neighbours by its text alone.
        numeric = NUMBER.fullmatch(value) and math.isfinite(float(value))
        numeric = numeric and not (value.lstrip("-").isdecimal() and abs(int(value)) > 2**53)
        equal = [facts.c.text == value] + ([facts.c.number == float(value)] if numeric else [])
        return equal if sign == "=" else [~unindexed(or_(*equal))]

    facts = job_metadata.alias()
    this = facts.c.job_id == results.c.job_id, facts.c.key == key, unindexed(or_(*conditions(facts)))
    on_index = [] if sign == "!=" else [(job_metadata.c.key == key) & each for each in conditions(job_metadata)]
    return Filter(exists().where(*this).correlate(results), job_metadata.c.key, on_index, sign == "=")
