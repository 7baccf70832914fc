"""What a finished batch comes to, and how to ask for more."""

from collections.abc import Sequence
from typing import Any

from fairorient import Result
from fairorient.integers import as_decimal
from fairorient.model.goals import GOALS
from fairorient_api.cli import wording
from fairorient_api.cli.wording import counted
from fairorient_api.exports.groups import cell_text, own_fields, share_in_words
from fairorient_api.goals import question_label
from fairorient_api.text import printable
from fairorient_db.records import BatchStatus
from fairorient_db.results.queries import Grouping
from fairorient_db.storage.schema import STATUSES, UNSOLVED
from fairorient_db.store import Store

_ANSWERS_SHOWN = 24
_TROUBLES_SHOWN = 5


def table_of(store: Store, batch: str) -> list[str]:
    """A row for each question. It reads all results."""
    return summary_table(store.summarise([batch], Grouping.of()))


def summary(
    store: Store, status: BatchStatus, table: list[str], rejected: int, seconds: float, certified: list[str]
) -> list[str]:
    name, total = status["name"], status["total"]
    unsolved = total - status["counts"]["solved"]
    head = f"Batch {name}: {counted(total, 'job')} in {seconds:.1f} s; {wording.counts(status)}"
    head += f" ({status['reused']:,} reused)" if status["reused"] else ""
    head += f"; {counted(rejected, 'input')} rejected" if rejected else ""
    lines = [head, "", *table]

    listed = (STATUSES, total) if total <= _ANSWERS_SHOWN else (UNSOLVED, _TROUBLES_SHOWN)
    if answers := store.answers(name, *listed):
        lines += ["", *(f"job {job}, {_in_words(result)}" for job, result in answers)]
    if total > _ANSWERS_SHOWN and unsolved > _TROUBLES_SHOWN:
        lines.append(f"and {unsolved - _TROUBLES_SHOWN:,} more without an answer")

    if certified:
        lines += ["", *certified]

    flag = wording.batch_flag(name)
    lines += [
        "",
        f"See the results:  fairorient results {flag}",
        f"Export them:      fairorient results {flag} -o results.csv",
    ]
    if certified:
        lines.append(f"Get the proofs:   fairorient certificates {flag} -o certificates.jsonl")
    if unsolved:
        lines.append(f"Try the rest:     fairorient retry {flag} [--time-limit SECONDS] [--memory-limit SIZE]")
    return lines


def summary_table(groups: list[dict[str, Any]], by: Sequence[str] = ()) -> list[str]:
    """With charities, values or both, as the goals have them."""
    fields = own_fields(by)
    measured = []
    if any(GOALS[group["goal"]].donates for group in groups):
        measured.append("charity")
    if any("min_value" in group for group in groups):
        measured.append("value")
    header = [*fields, "question", "jobs", "exists", "none exists", "undecided", "share (95% interval)", "seconds"]
    for what in measured:
        header += [f"least {what}", "mean", "most"]
    return wording.table(header, [_row(group, fields, measured) for group in groups])


def _row(group: dict[str, Any], fields: list[str], measured: list[str]) -> list[object]:
    row: list[object] = [printable(cell_text(group[field])) for field in fields]
    row += [printable(question_label(group["question"])), *(group[key] for key in ("jobs", "yes", "no", "unknown"))]
    row += [share_in_words(group), f"{group['total_seconds']:,.3f}"]
    for what in measured:
        mean = group[f"mean_{what}"]
        if mean is None:
            row += ["-"] * 3
        else:
            mean = as_decimal(mean) if isinstance(mean, int) else mean
            row += [str(group[f"min_{what}"]), f"{mean:,.2f}", str(group[f"max_{what}"])]
    return row


def _in_words(result: Result) -> str:
    text = str(result)
    return text if not result.error or result.error in text else f"{text} ({result.error})"
