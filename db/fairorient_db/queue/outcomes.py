"""How jobs end: from an attempt's outcome to a row of `results`."""

from collections import Counter
from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete

from fairorient import Result, __version__, jsontext
from fairorient.model.editions import EDITION
from fairorient.model.findings import Findings
from fairorient_db.queue import certificates
from fairorient_db.queue.certificates import ANSWERED, Certification
from fairorient_db.queue.jobs import NOTHING_FOUND, Job
from fairorient_db.storage import bulk, exact
from fairorient_db.storage.batches import add_to_counts
from fairorient_db.storage.database import now
from fairorient_db.storage.schema import queue, results
from fairorient_db.storage.text import escape

_NO_DETAILS = (None, None, None, None)
_COLUMNS = (
    *("job_id", "fairness", "goal", "n", "m"),
    *("status", "orientation_exists", "charity", "lower_bound", "sides"),
    *("method", "width", "seconds", "stats", "error", "reused", "version", "edition"),
    *("details", "value", "value_head", "value_tail"),
)


class Outcome(NamedTuple):
    """How an attempt ended. Its orientation has passed the verifier, and `stats` is JSON."""

    status: str
    findings: Findings = NOTHING_FOUND
    method: str | None = None
    width: int | None = None
    #: Of all the job's attempts together.
    seconds: float = 0.0
    stats: str | None = None
    error: str | None = None
    version: str = __version__
    edition: int = EDITION
    reused: bool = False
    certification: Certification | None = None

    @classmethod
    def of(cls, result: Result, earlier_seconds: float = 0.0) -> "Outcome":
        width = result.stats.get("width")
        stats = jsontext.dumps(result.stats).decode()
        # Whole microseconds make the times of tiny jobs repeat, so that their index grows in a few places only.
        seconds = int(1e6 * (earlier_seconds + result.seconds) + 0.5) / 1e6
        # Keywords would add a twentieth to the cost of a tiny job.
        return cls(result.status, result.findings, result.method, width and int(width), seconds, stats, result.error)


def concluded(job: Job, outcome: Outcome) -> Outcome:
    """The outcome with what earlier attempts found, and `solved` if together they prove the answer."""
    if outcome.status == "solved":
        return outcome
    goal = job.question.goal_row
    findings = goal.merge(outcome.findings, job.findings)
    if outcome.status in ("timeout", "memout"):
        findings = goal.merge(findings, job.question.fallback(job.m))
    outcome = outcome._replace(findings=findings, seconds=max(outcome.seconds, job.seconds))
    if goal.is_settled(findings):
        return outcome._replace(status="solved", error=None)
    return outcome


class Ended:
    """Jobs with their outcomes, and as rows of `results`. A worker makes these before it takes the store's lock."""

    def __init__(self, pairs: Sequence[tuple[Job, Outcome]] = ()) -> None:
        self.pairs = pairs
        self.ids = {job.id for job, _ in pairs}
        rows = [_row(job, concluded(job, outcome)) for job, outcome in pairs]
        self._rows = bulk.Rows(results, _COLUMNS, rows)
        self._gains = Counter(map(itemgetter(_COLUMNS.index("status")), rows))
        self._gains["reused"] = sum(map(itemgetter(_COLUMNS.index("reused")), rows))

    def without(self, ids: Collection[int]) -> "Ended":
        return Ended([(job, outcome) for job, outcome in self.pairs if job.id not in ids]) if ids else self

    def insert(self, connection: Connection, batch_id: int, **shared: Any) -> Counter[str]:
        """Returns what the batch's counts gain. `shared` has further columns."""
        self._rows.insert(connection, {"batch_id": batch_id, "finished_at": now(connection), **shared})
        return self._gains.copy()


def end_jobs(connection: Connection, batch_id: int, ended: Ended) -> None:
    """Move jobs from the queue to the results. Their checkpoints go with their place in the queue.

    A job that was queued only to be certified keeps the result that it has. One whose certificate was asked for
    while it ran gets its result, and stays in the queue for that.
    """
    if not ended.ids:
        return
    asked = certificates.asked_for(connection, ended.ids)
    certifying = [(job, outcome) for job, outcome in ended.pairs if job.id in asked] if asked else []
    statuses = {job.id: concluded(job, outcome).status for job, outcome in certifying}
    stored = certificates.result_statuses(connection, asked)
    gains = ended.without(stored).insert(connection, batch_id)
    gains.update(stored.values())
    answered = {job for job, status in (statuses | stored).items() if status in ANSWERED}
    made = {job.id: _certification(outcome) for job, outcome in certifying if job.id in answered and job.options.prove}
    certificates.keep(connection, made)
    staying = answered - made.keys()
    gains.subtract(statuses[job] for job in staying)
    leaving = ended.ids - staying
    connection.execute(delete(queue).where(bulk.among(connection, queue.c.job_id, leaving)))
    add_to_counts(connection, batch_id, {**gains, "pending": -len(leaving)})


def _certification(outcome: Outcome) -> Certification:
    return outcome.certification or Certification(shortfall=f"certifying ended: {outcome.error or outcome.status}")


def _row(job: Job, outcome: Outcome) -> tuple[Any, ...]:
    status, findings, method, width, seconds, stats, error, version, edition, reused, _ = outcome
    return (
        job.id,
        job.question.fairness,
        job.question.goal,
        job.n,
        job.m,
        status,
        findings.exists,
        findings.charity,
        findings.lower_bound,
        findings.sides,
        method,
        width,
        seconds,
        stats or jsontext.dumps({"n": job.n, "m": job.m}).decode(),
        error and escape(error),
        reused,
        version,
        edition,
    ) + (_detail_columns(findings) if findings.details else _NO_DETAILS)


def _detail_columns(findings: Findings) -> tuple[Any, ...]:
    details = exact.dump_details(findings.details)
    value = findings.details.get("value")
    if value is None:
        return (details, *_NO_DETAILS[1:])
    return (details, exact.text_of(value), *exact.sort_key(value))
