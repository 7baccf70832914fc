"""Proven answers: reusing them for other jobs, and withdrawing one that turns out to be wrong."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, Row, delete, func, select, update

from fairorient.model.editions import is_trusted
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient_db.queue.jobs import NOTHING_FOUND, Job, findings_columns, findings_of
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, find_job, lock_batch
from fairorient_db.storage.exact import dump_details
from fairorient_db.storage.schema import QUESTION_KEY, checkpoints, jobs, queue, results

# The empty suffix keeps planners off the index of statuses.
_SOLVED = results.c.status.concat("") == "solved"
#: `is_proved_here` of an imported result, and true of any other.
_NOT_HEARSAY = ~results.c.imported | (
    results.c.details.is_(None) & (results.c.certified | (results.c.lower_bound == 0))
)


def is_proved_here(findings: Findings, is_certified: bool) -> bool:
    """Of findings from an archive: whether the verifier and the checker have confirmed all that they say."""
    return not findings.details and (is_certified or findings.lower_bound == 0)


class Answers:
    """The trusted answers that the store has for some instances. That of the newest edition is preferred."""

    def __init__(self, connection: Connection, instance_ids: Collection[int]) -> None:
        self._known: dict[tuple[int, Question], Outcome] = {}
        if not instance_ids:
            return
        edition = select(results.c.edition).where(results.c.job_id == jobs.c.id, _SOLVED, _NOT_HEARSAY)
        asked = select(jobs.c.id, jobs.c.instance_id, QUESTION_KEY, edition.scalar_subquery().label("edition"))
        asked_rows = asked.where(bulk.among(connection, jobs.c.instance_id, instance_ids)).subquery().c
        kinds = (asked_rows.instance_id, asked_rows.question, asked_rows.edition)
        newest = select(func.max(asked_rows.id)).where(asked_rows.edition.is_not(None)).group_by(*kinds)
        if sources := connection.execute(newest).scalars().all():
            query = select(results, jobs.c.instance_id, QUESTION_KEY).join_from(results, jobs)
            query = query.where(bulk.among(connection, results.c.job_id, sources), _NOT_HEARSAY)
            found = connection.execute(query).all()
            for row in sorted(found, key=lambda row: (row.edition, row.job_id)):
                question = Question.from_key(row.question)
                if row.status == "solved" and is_trusted(row.edition, question):
                    self.learn(row.instance_id, question, outcome_of(row))

    def learn(self, instance_id: int, question: Question, outcome: Outcome) -> None:
        for answered in question.answered:
            self._known[instance_id, answered] = outcome

    def forget(self, job: Job) -> None:
        for answered in job.question.answered:
            self._known.pop((job.instance_id, answered), None)

    def get(self, job: Job) -> Outcome | None:
        outcome = self._known.get(job.subject) if self._known else None
        if outcome is None or job.options.fresh:
            return None
        return outcome._replace(reused=True)


def outcome_of(row: Row[Any]) -> Outcome:
    stored = {name: getattr(row, name) for name in Outcome._fields if name not in ("findings", "certification")}
    return Outcome(findings=findings_of(row), **stored)


def stored_outcomes(connection: Connection, ids: Collection[int]) -> dict[int, Outcome]:
    """Of those among the jobs that have a result."""
    if not ids:
        return {}
    query = select(results).where(bulk.among(connection, results.c.job_id, ids))
    return {row.job_id: outcome_of(row) for row in connection.execute(query)}


def withdraw(connection: Connection, job: int, cause: str, answer: Outcome) -> int:
    """Make each stored copy of a job's answer `failed`, in any batch. Returns how many they are.

    The job forgets what it has saved, from which a cancel or its next attempt would conclude that answer again.
    """
    asked = find_job(connection, job)
    query = select(results, jobs.c.instance_id, QUESTION_KEY).join_from(results, jobs).order_by(results.c.batch_id)
    query = query.where(jobs.c.instance_id == asked.instance_id)
    for batch_id in dict.fromkeys(row.batch_id for row in connection.execute(query).all()):
        lock_batch(connection, batch_id)
    rows = connection.execute(query).all()
    connection.execute(update(queue).where(queue.c.job_id == job).values(findings_columns(NOTHING_FOUND)))
    connection.execute(delete(checkpoints).where(checkpoints.c.job_id == job))
    key = connection.execute(select(QUESTION_KEY).where(jobs.c.id == job)).scalar_one()
    refuted = claim_of(Question.from_key(key), answer)
    copies = [row for row in rows if claim_of(Question.from_key(row.question), outcome_of(row)) == refuted]
    for row in copies:
        connection.execute(delete(results).where(results.c.job_id == row.job_id))
        ended = Job(
            id=row.job_id, instance_id=row.instance_id, question=Question.from_key(row.question), n=row.n, m=row.m
        )
        outcome = withdrawn(row.method, cause)
        gains = Ended([(ended, outcome)]).insert(connection, row.batch_id)
        gains.subtract(Counter({row.status: 1, "reused": int(row.reused)}))
        if connection.execute(select(queue.c.job_id).where(queue.c.job_id == row.job_id)).first():
            gains = Counter(reused=gains["reused"])  # It is being certified, and counts as pending until that ends.
        add_to_counts(connection, row.batch_id, gains)
    return len(copies)


def withdrawn(method: str | None, cause: str) -> Outcome:
    return Outcome("failed", method=method, error=f"its answer was withdrawn: {cause}")


def claim_of(question: Question, outcome: Outcome) -> tuple[Any, ...]:
    """Equal for results that say the same, by whatever method and with whatever orientation."""
    findings = outcome.findings
    asked = question._replace(method="auto")
    return asked, outcome.status, findings.lower_bound, findings.charity, dump_details(findings.details)
