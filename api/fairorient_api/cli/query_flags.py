"""A flag for each field of a query, made from the fields themselves."""

import inspect
from typing import Annotated, Any

import typer

from fairorient_db.results.queries import Filters, Query

_METAVARS = {
    "name": "TEXT",
    "question": "TEXT",
    "exists": "yes|no|unknown",
    "always": "yes|no|unknown",
    "certified": "yes|no",
    "owners": "ends|anyone",
    "reading": "FLAGS",
    "meta": "KEY=VALUE",
    "sort": "FIELDS",
    "after": "ID",
}


def _parameter(name: str) -> inspect.Parameter:
    field = Query.model_fields[name]
    flag, several = name.replace("_", "-"), isinstance(field.default, list)
    kind: Any = list[str] if several else str
    metavar: str | None = _METAVARS.get(name, "WORD" if several else "S" if name.endswith("seconds") else "N")
    if field.annotation is bool:
        kind, metavar, flag = bool, None, f"{flag}/--no-{flag}" if field.default else flag
    panel = "Filters" if name in Filters.model_fields else "Output"
    option = typer.Option(f"--{flag}", metavar=metavar, help=field.description, rich_help_panel=panel)
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def query_flags(**given: Any) -> dict[str, Any]:
    """Those that were given, not yet checked."""
    return {name: value for name, value in given.items() if value is not None}


def filter_flags(**given: Any) -> dict[str, Any]:
    return query_flags(**given)


filter_flags.__signature__ = inspect.Signature(list(map(_parameter, Filters.model_fields)))  # type: ignore[attr-defined]
query_flags.__signature__ = inspect.Signature(list(map(_parameter, Query.model_fields)))  # type: ignore[attr-defined]
