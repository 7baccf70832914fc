"""The state of batches, jobs and workers. A batch's status reads its own row and its leases, whatever its size."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, cast

import msgspec
from sqlalchemy import ColumnElement, Connection, Row, exists, func, select

from fairorient import Instance, Result, jsontext
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from fairorient_db.queue.findings import Point
from fairorient_db.queue.jobs import findings_of
from fairorient_db.queue.limits import policy_of
from fairorient_db.records import BatchStatus, Bounds, Counts, JobStatus, Progress, Waiting, WorkerStatus
from fairorient_db.results import wait_reasons
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import find_batch, find_job
from fairorient_db.storage.database import now
from fairorient_db.storage.exact import number_of
from fairorient_db.storage.schema import (
    QUESTION_KEY,
    STATUSES,
    batches,
    bounds,
    certificates,
    chunks,
    instances,
    jobs,
    leases,
    queue,
    results,
    rounds,
    workers,
)


def is_running(connection: Connection) -> ColumnElement[bool]:
    """Of a lease. One whose worker is gone holds its jobs until a reaper comes, but nothing runs them."""
    up = select(workers.c.name).where(workers.c.expires_at > now(connection), workers.c.processes > 0)
    return (leases.c.kind == "pack") & leases.c.process.is_not(None) & ~leases.c.suspended & leases.c.worker.in_(up)


def all_batches(connection: Connection) -> list[BatchStatus]:
    return statuses_of(connection, connection.execute(select(batches).order_by(batches.c.id)).all())


def named_batch(connection: Connection, name: str) -> BatchStatus:
    return statuses_of(connection, [find_batch(connection, name)])[0]


def statuses_of(connection: Connection, rows: Sequence[Row[Any]]) -> list[BatchStatus]:
    """From rows of `batches` read on this connection, with as few further queries for thousands as for one."""
    unfinished = [batch.id for batch in rows if batch.pending]
    if not unfinished:
        return [_batch_status(batch, 0, [], None) for batch in rows]
    ours = bulk.among(connection, leases.c.batch_id, unfinished)
    sizes = select(leases.c.batch_id, func.sum(leases.c.size)).where(ours, is_running(connection))
    running = {row[0]: int(row[1]) for row in connection.execute(sizes.group_by(leases.c.batch_id))}
    progress = _progress(connection, ours)
    reasons = wait_reasons.Reasons(connection)
    found = []
    for batch in rows:
        at_work = running.get(batch.id, 0)
        waiting = reasons.of_batch(batch) if batch.pending > at_work else None
        found.append(_batch_status(batch, at_work, progress[batch.id], waiting))
    return found


def _batch_status(batch: Row[Any], running: int, progress: list[Progress], waiting: Waiting | None) -> BatchStatus:
    counts = {"queued": batch.pending - running, "running": running} | {s: getattr(batch, s) for s in STATUSES}
    return BatchStatus(
        name=batch.name,
        priority=batch.priority,
        created_at=batch.created_at,
        total=batch.total,
        reused=batch.reused,
        counts=cast(Counts, counts),
        done=batch.pending == 0,
        progress=progress,
        waiting=waiting,
    )


def _progress(connection: Connection, condition: ColumnElement[bool]) -> dict[int, list[Progress]]:
    """By batch."""
    shared = select(func.count()).select_from(chunks.join(rounds)).where(rounds.c.lease_id == leases.c.id)
    query = select(
        jobs.c.batch_id,
        jobs.c.id.label("job"),
        jobs.c.name,
        jobs.c.fairness,
        jobs.c.goal,
        leases.c.process,
        leases.c.steps_done,
        leases.c.steps,
        leases.c.step_size,
        leases.c.seconds_left,
        shared.where(chunks.c.computed_by.is_not(None)).scalar_subquery().label("chunks_done"),
        shared.scalar_subquery().label("chunks"),
    )
    query = query.join_from(leases, jobs, leases.c.job_id == jobs.c.id).where(condition, is_running(connection))
    rows = connection.execute(query.order_by(leases.c.id)).all()
    found: dict[int, list[Progress]] = defaultdict(list)
    if not rows:
        return found
    query = select(queue, QUESTION_KEY).join_from(queue, jobs).where(queue.c.job_id.in_([row.job for row in rows]))
    so_far = {row.job_id: _so_far(row) for row in connection.execute(query)}
    for row in rows:
        progress = _in_true_steps(row) | so_far[row.job]
        found[progress.pop("batch_id")].append(cast(Progress, progress))
    return found


def _in_true_steps(row: Any) -> dict[str, Any]:
    progress: dict[str, Any] = row._asdict()
    size = int(progress.pop("step_size"))
    if row.steps is not None:
        progress |= {"steps_done": row.steps_done * size, "steps": row.steps * size}
    if GOALS[row.goal].even_steps is None:
        progress["seconds_left"] = None
    return progress


def _so_far(row: Any) -> dict[str, Any]:
    question = Question.from_key(row.question)
    findings = findings_of(row)
    return {
        "question": row.question,
        "seconds": row.seconds,
        "findings": question.describe(findings),
        "lower_bound": findings.lower_bound,
        "charity": findings.charity,
    }


def bounds_of(connection: Connection, job: int) -> list[Bounds]:
    """In order of time, and ending with what is known now. Only a job that ran for a while has more than that."""
    start = find_job(connection, job).retried_after
    query = select(*(bounds.c[name] for name in Point._fields)).where(bounds.c.job_id == job).order_by(bounds.c.seconds)
    points = [Point(*row) for row in connection.execute(query)]
    # A job that is being certified has a row in both.
    row = connection.execute(select(results).where(results.c.job_id == job)).first()
    row = row or connection.execute(select(queue).where(queue.c.job_id == job)).one()
    seconds = max([start + row.seconds, *(point.seconds for point in points[-1:])])
    points.append(Point.of(seconds, findings_of(row)))
    return [
        Bounds(
            seconds=point.seconds,
            lower_bound=point.lower_bound,
            charity=point.charity,
            value=point.value and number_of(point.value),
            bound=point.bound and number_of(point.bound),
        )
        for point in points
    ]


def instance_of(connection: Connection, job: int) -> Instance:
    """With the name and the metadata that the job was submitted with."""
    row = find_job(connection, job)
    content = connection.execute(select(instances.c.content).where(instances.c.id == row.instance_id)).scalar_one()
    return Instance.from_content(content.encode(), row.name, row.metadata and jsontext.loads(row.metadata))


def _result_of(row: Any, question: Question, instance: Instance) -> Result:
    """From a row of `results`."""
    about = {"method": row.method, "seconds": row.seconds, "stats": msgspec.json.decode(row.stats), "error": row.error}
    return Result.of(instance, question, row.status, findings_of(row), **about)


def _result_so_far(row: Any, question: Question, instance: Instance) -> Result:
    """From a row of `queue`."""
    status = "running" if row.running else "queued"
    stats = {"n": instance.n, "m": instance.m}
    return Result.of(instance, question, status, findings_of(row), seconds=row.seconds, stats=stats)


def job_and_result(connection: Connection, job: int) -> tuple[JobStatus, Result]:
    """The result of a queued or running job has that status, and what is known so far."""
    asked = find_job(connection, job)
    key = asked.question or f"{asked.fairness} {asked.goal} {asked.method}"
    question = Question.from_key(key)
    instance = instance_of(connection, job)
    ended = connection.execute(select(results).where(results.c.job_id == job)).first()
    query = select(queue, is_running(connection).label("running")).outerjoin_from(queue, leases)
    queued = connection.execute(query.where(queue.c.job_id == job)).first()
    result = _result_of(ended, question, instance) if ended else _result_so_far(queued, question, instance)
    batch = connection.execute(select(batches).where(batches.c.id == asked.batch_id)).one()
    status = {
        "id": job,
        "batch": batch.name,
        **result.to_dict(exact=True),
        "metadata": instance.metadata,
        "question": key,
        "edition": ended.edition if ended else None,
        "imported": bool(ended and ended.imported),
        "time_limit": asked.time_limit,
        "memory_limit": asked.memory_limit,
        "reused": bool(ended and ended.reused),
        "version": ended.version if ended else None,
        "certified": bool(ended and ended.certified),
        "uncertified": ended.uncertified if ended else None,
        "certifying": bool(ended and queued),
        "has_certificate": connection.execute(select(exists().where(certificates.c.job_id == job))).scalar_one(),
        "progress": next(iter(_progress(connection, leases.c.job_id == job)[batch.id]), None),
        "waiting": wait_reasons.of_job(connection, job, batch) if queued and not queued.running else None,
    }
    if asked.reading:
        status["reading"] = asked.reading
    return cast(JobStatus, status), result


def live_workers(connection: Connection) -> list[WorkerStatus]:
    moment = now(connection)
    busy = select(func.count()).where(leases.c.worker == workers.c.name, leases.c.process.is_not(None))
    query = select(
        workers.c.name,
        workers.c.processes,
        busy.where(~leases.c.suspended).scalar_subquery().label("busy"),
        (moment - workers.c.seen_at).label("silent"),
        batches.c.name.label("batch"),
        busy.where(leases.c.suspended).scalar_subquery().label("suspended"),
        workers.c.lacks_broker,
    )
    query = query.outerjoin_from(workers, batches, workers.c.batch_id == batches.c.id)
    query = query.where(workers.c.expires_at > moment, workers.c.processes > 0).order_by(workers.c.name)
    found = []
    for row in connection.execute(query).all():
        limits = {name: limit for name, limit in policy_of(connection, row.name)._asdict().items() if limit is not None}
        found.append(cast(WorkerStatus, {**row._asdict(), "limits": limits}))
    return found


def job_ids(connection: Connection, name: str, statuses: tuple[str, ...], most: int) -> list[int]:
    """The first jobs of a batch that ended in one of these ways."""
    ours = results.c.batch_id == find_batch(connection, name).id
    query = select(results.c.job_id).where(ours, results.c.status.in_(statuses)).order_by(results.c.job_id)
    return list(connection.execute(query.limit(most)).scalars())


def answers(connection: Connection, name: str, statuses: tuple[str, ...], most: int) -> list[tuple[int, Result]]:
    """The same jobs with enough of their results to put them in words.

    An instance has only its name, unless the words need those of its goods.
    """
    query = select(jobs.c.name, QUESTION_KEY, results).join_from(results, jobs).order_by(results.c.job_id)
    query = query.where(results.c.job_id.in_(job_ids(connection, name, statuses, most)))
    found = []
    for row in connection.execute(query).all():
        question = Question.from_key(row.question)
        instance = instance_of(connection, row.job_id) if question.fixed else Instance(row.name)
        found.append((row.job_id, _result_of(row, question, instance)))
    return found
