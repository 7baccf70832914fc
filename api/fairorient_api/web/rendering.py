"""Pages from templates. Everything is escaped unless it is marked as markup."""

import datetime
from itertools import islice
from typing import Any

import jinja2
from starlette.responses import HTMLResponse

import fairorient
from fairorient import jsontext
from fairorient_api.steps import steps_in_words
from fairorient_api.text import printable
from fairorient_api.web.charts import short
from fairorient_api.web.parameters import segment


def _duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.2f} ms" if seconds < 0.01 else f"{seconds * 1000:.0f} ms"
    return f"{seconds:.1f} s" if seconds < 120 else str(datetime.timedelta(seconds=round(seconds)))


def _text(value: Any, most: int = 400) -> str:
    """Anything of a user's, in one line of bounded length."""
    if isinstance(value, dict):
        value = ", ".join(f"{key}: {_text(each)}" for key, each in islice(value.items(), most))
    elif isinstance(value, list):
        value = ", ".join(f"[{_text(each)}]" if isinstance(each, list) else _text(each) for each in value[:most])
    text = value if isinstance(value, str) else jsontext.dumps(value).decode()
    return printable(text[:most]) + "…" * (len(text) > most)


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("fairorient_api.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals["version"] = fairorient.__version__
_templates.filters |= {
    "count": lambda number: "" if number is None else f"{number:,}",
    "duration": _duration,
    "moment": lambda seconds: f"{datetime.datetime.fromtimestamp(seconds, datetime.UTC):%Y-%m-%d %H:%M} UTC",
    "segment": segment,
    "short": short,
    "steps": steps_in_words,
    "text": _text,
}


def page(template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    return HTMLResponse(_templates.get_template(template).render(values).encode(errors="replace"), status)
