"""Pages from templates. Everything is escaped unless it is marked as markup."""

import datetime
from itertools import islice
from typing import Any

import jinja2
from markupsafe import Markup
from starlette.responses import HTMLResponse

import fairorient
from fairorient import jsontext
from fairorient.formats.options import READING_FLAGS
from fairorient.integers import LONG_NUMBER, abridged, approximate
from fairorient.model.fairness import NOTIONS
from fairorient.model.goals import GOALS
from fairorient.model.question import TYPED_FLAGS
from fairorient_api.exports.groups import share_in_words
from fairorient_api.goals import question_label
from fairorient_api.steps import steps_in_words
from fairorient_api.text import printable
from fairorient_api.web.charts import short
from fairorient_api.web.parameters import segment
from fairorient_db.results.amounts import amount_text

_LONG_NUMBER = Markup('<details class="long"><summary>≈ {}</summary><span class="digits">{}</span></details>')


def _duration(seconds: float) -> str:
    if seconds == 0:
        return "0 s"
    if seconds < 0.001:
        return f"{max(1, round(seconds * 10**6))} \N{MICRO SIGN}s"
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


def _sentence(words: str) -> Markup:
    """All the digits of a long number are a click away."""
    text = printable(f"{words[:1].upper()}{words[1:]}.")
    numbers = [_LONG_NUMBER.format(approximate(number), number) for number in LONG_NUMBER.findall(text)]
    parts = zip(LONG_NUMBER.split(text), [*numbers, ""], strict=True)
    return Markup().join(part for pair in parts for part in pair)


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("fairorient_api.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"version": fairorient.__version__, "NOTIONS": NOTIONS, "GOALS": GOALS}
_templates.globals |= {"TYPED_FLAGS": TYPED_FLAGS, "READING_FLAGS": READING_FLAGS}
_templates.filters |= {
    "abridged": abridged,
    "approximate": lambda amount: approximate(amount_text(amount)),
    "count": lambda number: "" if number is None else f"{number:,}",
    "digits": amount_text,
    "duration": _duration,
    "moment": lambda seconds: f"{datetime.datetime.fromtimestamp(seconds, datetime.UTC):%Y-%m-%d %H:%M} UTC",
    "question": question_label,
    "segment": segment,
    "sentence": _sentence,
    "share": share_in_words,
    "short": short,
    "steps": steps_in_words,
    "text": _text,
}


def page(template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    return HTMLResponse(_templates.get_template(template).render(values).encode(errors="replace"), status)
