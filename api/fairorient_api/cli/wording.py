"""Batches, jobs and workers in words. The caller makes each line printable."""

import shlex
from collections.abc import Sequence
from typing import Any

from fairorient.model.fixed_goods import fixed_in_words
from fairorient.model.good_labels import GoodLabels
from fairorient.model.question import Question
from fairorient_api.goals import question_label
from fairorient_api.steps import steps_in_words
from fairorient_db.records import BatchStatus, JobStatus, Progress, WorkerStatus


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith(('s', 'ch')) else 's'}"


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[str]:
    """The first column is set left, and the others right."""
    cells = [header, *([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells]


def batch_flag(name: str | None) -> str:
    return f"--batch {shlex.quote(name or '')}"


def no_worker(name: str | None) -> str:
    return f"No worker is up. To solve the queued jobs: fairorient run {batch_flag(name)}"


def is_unattended(status: BatchStatus) -> bool:
    return status["waiting"] is not None and status["waiting"]["reason"] == "no_worker"


def counts(status: BatchStatus) -> str:
    return ", ".join(f"{count:,} {word}" for word, count in status["counts"].items() if count) or "empty"


def batch(status: BatchStatus) -> list[str]:
    priority = f", priority {status['priority']}" if status["priority"] else ""
    head = f"Batch {status['name']}{priority}: {counted(status['total'], 'job')}; {counts(status)}"
    lines = [head + ("; done" if status["done"] else ""), *(f"  {running(each)}" for each in status["progress"])]
    if status["waiting"] and not is_unattended(status):
        lines.append(f"  waiting: {status['waiting']['message']}")
    return lines


def running(progress: Progress) -> str:
    parts = [f"running for {progress['seconds']:.0f} s on {progress['process']}"]
    if progress["steps"]:
        parts.append(steps_in_words(progress))
    if progress["chunks"]:
        parts.append(f"{progress['chunks_done']} of {progress['chunks']} shared chunks")
    parts.append(f"so far {progress['findings']}")
    # A service of an earlier release does not send the whole question.
    question = question_label(progress["question"]) if "question" in progress else progress["fairness"]
    return f"job {progress['job']} ({progress['name']}, {question}): {', '.join(parts)}"


def job(status: JobStatus) -> list[str]:
    facts: dict[str, Any] = {key: value for key, value in status.items() if key not in ("id", "orientation")}
    facts["exists"] = {True: "yes", False: "no", None: "unknown"}[status["exists"]]
    facts["seconds"] = f"{status['seconds']:.3g}"
    facts["reused"] = "yes" if status["reused"] else None
    for key in ("imported", "certified", "certifying"):
        facts[key] = "yes" if status.get(key) else None
    facts["has_certificate"] = "a partial one" if status.get("has_certificate") and not status["certified"] else None
    if "fixed" in status:
        facts["fixed"] = fixed_in_words(Question.from_key(status["question"]).fixed, GoodLabels())
    facts["progress"] = status["progress"] and running(status["progress"])
    facts["waiting"] = status["waiting"] and status["waiting"]["message"]
    for key in ("stats", "metadata"):
        facts[key] = ", ".join(f"{name}={value}" for name, value in facts[key].items()) or None
    lines = [f"  {key.replace('_', ' '):<12} {value}" for key, value in facts.items() if value is not None]
    return [f"Job {status['id']}", *lines]


def overview(batches: list[BatchStatus], workers: list[WorkerStatus]) -> list[str]:
    lines = ["There is no batch."]
    if batches:
        rows = [[each["name"], each["priority"], each["total"], *each["counts"].values()] for each in batches]
        lines = table(["batch", "priority", "jobs", *batches[0]["counts"]], rows)
    lines += [f"  {running(progress)}" for each in batches for progress in each["progress"]]
    if not workers:
        return [*lines, "No worker is up."]
    lines += [f"  batch {each['name']} waits: {each['waiting']['message']}" for each in batches if each["waiting"]]
    return lines + list(map(_worker, workers))


def _worker(worker: WorkerStatus) -> str:
    parts = [f"Worker {worker['name']}: {worker['busy']} of {counted(worker['processes'], 'process')} busy"]
    if worker.get("lacks_broker"):
        parts.append("cannot reach the broker")
    if worker["suspended"]:
        parts.append(f"{counted(worker['suspended'], 'job')} suspended")
    if worker["batch"] is not None:
        parts.append(f"only for batch {worker['batch']}")
    for name, limit in worker["limits"].items():
        unit = "s" if name.endswith("time_limit") else "MB"
        parts.append(f"{name.replace('_', ' ')} {limit:g} {unit}")
    return ", ".join(parts)
