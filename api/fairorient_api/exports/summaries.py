"""A summary for a paper: as a LaTeX table, or as a plot."""

from collections.abc import Sequence
from decimal import MAX_EMAX, Context
from pathlib import PurePath
from typing import Any

from fairorient import InputError
from fairorient.drawing.tex import tex
from fairorient.integers import as_decimal
from fairorient_api.exports.groups import Group, cell_text, field_label, lines_of, own_fields, share_in_words
from fairorient_api.goals import question_label
from fairorient_api.text import printable

MEDIA = {"pdf": "application/pdf", "svg": "image/svg+xml", "png": "image/png", "tex": "application/x-tex"}

_FOUR_DIGITS = Context(prec=4, Emax=MAX_EMAX)
_LARGEST_PLAIN = 10**9


def format_of(path: str) -> str | None:
    ending = PurePath(path).suffix.lower().removeprefix(".")
    return ending if ending in MEDIA else None


def rendered(groups: Sequence[Group], by: Sequence[str], format: str, measure: str) -> bytes:
    if format == "tex":
        return latex(groups, by).encode()
    from fairorient_api.exports import plots

    return plots.image(plots.plot(groups, by, measure), format)


def has_plot(groups: Sequence[Group], by: Sequence[str]) -> bool:
    try:
        lines_of(groups, own_fields(by), "share")
    except InputError:
        return False
    return True


def latex(groups: Sequence[Group], by: Sequence[str]) -> str:
    """A `tabular` that needs no package."""
    fields = own_fields(by)
    means = [what for what in ("charity", "value") if any(group.get(f"mean_{what}") is not None for group in groups)]
    header = [
        *map(field_label, fields),
        "question",
        "results",
        "exists",
        "does not",
        "undecided",
        "share (95% interval)",
    ]
    header += [f"mean {what}" for what in means]
    lines = [
        "% The share that exists is of the decided results, with its Wilson interval.",
        f"\\begin{{tabular}}{{{'l' * (len(fields) + 1)}{'r' * (len(header) - len(fields) - 1)}}}",
        r"\hline",
        _row(list(map(_text, header))),
        r"\hline",
    ]
    for group in groups:
        cells = [cell_text(group[field]) for field in fields]
        cells += [question_label(group["question"]), *(f"{group[key]:,}" for key in ("jobs", "yes", "no", "unknown"))]
        cells.append(share_in_words(group))
        lines.append(_row([*map(_text, cells), *(_mean(group.get(f"mean_{what}")) for what in means)]))
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _text(cell: str) -> str:
    """After the end of a row, LaTeX would take a bracket or a star for a part of it."""
    text = tex(printable(cell))
    return "{}" + text if text.startswith(("[", "*")) else text


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _mean(mean: Any) -> str:
    if mean is None:
        return "-"
    if abs(mean) < _LARGEST_PLAIN:
        return _text(f"{float(mean):,.2f}")
    rounded = _FOUR_DIGITS.create_decimal(as_decimal(mean) if isinstance(mean, int) else mean)
    digits, _, power = f"{rounded:.3e}".partition("e+")
    return rf"${digits} \cdot 10^{{{power}}}$"
