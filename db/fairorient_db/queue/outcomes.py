"""How jobs end."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, select, update

from fairorient import Result, __version__, jsontext
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts
from fairorient_db.storage.database import now
from fairorient_db.storage.schema import instances, jobs, leases, queue, results
from fairorient_db.storage.text import escape


class Outcome(NamedTuple):
    """How a job ended. `sides` has passed the verifier, and `stats` is JSON."""

    status: str
    lower_bound: int = 0
    sides: str | None = None
    method: str | None = None
    width: int | None = None
    seconds: float = 0.0
    stats: str | None = None
    error: str | None = None
    version: str = __version__
    reused: bool = False

    @classmethod
    def of(cls, result: Result) -> "Outcome":
        width, stats = result.stats.get("width"), jsontext.dumps(result.stats).decode()
        bounds = int(result.lower_bound), result.sides
        # Whole microseconds make the times of tiny jobs repeat, so that their index grows in a few places only.
        seconds = round(result.seconds, 6)
        return cls(result.status, *bounds, result.method, width and int(width), seconds, stats, result.error)


class Job(NamedTuple):
    """A job without a result. The bounds are those of its earlier attempts."""

    id: int
    instance_id: int
    fairness: str
    goal: str
    method: str
    n: int
    m: int
    time_limit: float | None = None
    memory_limit: float | None = None
    lower_bound: int = 0
    sides: str | None = None
    content: str = ""


def memory_limit(connection: Connection, job: int) -> float | None:
    return connection.execute(select(jobs.c.memory_limit).where(jobs.c.id == job)).scalar()


def pending_jobs(connection: Connection, condition: ColumnElement[bool], *, content: bool = False) -> list[Job]:
    columns = [jobs.c.id, jobs.c.instance_id, jobs.c.fairness, jobs.c.goal, jobs.c.method, instances.c.n, instances.c.m]
    columns += [jobs.c.time_limit, jobs.c.memory_limit, queue.c.lower_bound, queue.c.sides]
    query = select(*columns, *([instances.c.content] if content else [])).select_from(queue.join(jobs).join(instances))
    return sorted(Job(*row) for row in connection.execute(query.where(condition)).all())


def best_of(outcome: Outcome, goal: str, lower_bound: int, sides: str | None) -> Outcome:
    """The outcome with the better of each bound, and `solved` if together they prove the answer."""
    if outcome.status == "solved":
        return outcome
    lower_bound = max(lower_bound, outcome.lower_bound)
    sides = min((known for known in (outcome.sides, sides) if known is not None), key=_charity, default=None)
    outcome = outcome._replace(lower_bound=lower_bound, sides=sides)
    proven = (sides is not None and _charity(sides) == lower_bound) or (goal == "exists" and lower_bound > 0)
    return outcome._replace(status="solved", error=None) if proven else outcome


def _charity(sides: str) -> int:
    return sides.count("-")


def end_jobs(connection: Connection, batch_id: int, ended: Sequence[tuple[Job, Outcome]]) -> None:
    """Move jobs from the queue to the results. Their checkpoints go with their place in the queue."""
    if ended:
        connection.execute(delete(queue).where(bulk.among(connection, queue.c.job_id, [job.id for job, _ in ended])))
        add_to_counts(connection, batch_id, {**insert_results(connection, batch_id, ended), "pending": -len(ended)})


def insert_results(connection: Connection, batch_id: int, ended: Sequence[tuple[Job, Outcome]]) -> Counter[str]:
    """Returns what the batch's counts gain."""
    moment = now(connection)
    rows = []
    gains: Counter[str] = Counter()
    for job, outcome in ended:
        # A solver that had to be killed offered nothing, but donating everything is always fair.
        spent = outcome.status in ("timeout", "memout") and job.goal == "charity"
        best = best_of(outcome, job.goal, job.lower_bound, job.sides or ("-" * job.m if spent else None))
        status, lower_bound, sides, method, width, seconds, stats, error, version, reused = best
        charity = None if sides is None else sides.count("-")
        exists = False if lower_bound > 0 else True if charity == 0 else None
        stats = stats or jsontext.dumps({"n": job.n, "m": job.m}).decode()
        question = (job.id, batch_id, job.fairness, job.goal, job.n, job.m)
        answer = (status, exists, charity, lower_bound, method, width, seconds, reused, version, moment)
        rows.append(question + answer + (error and escape(error), stats, sides))
        gains[status] += 1
        gains["reused"] += reused
    bulk.insert(connection, results, results.c.keys(), rows)
    return gains


def drop_leases(connection: Connection, condition: ColumnElement[bool]) -> None:
    """Their jobs go back to the queue, and their joins and tables are removed."""
    held = queue.c.lease_id.in_(select(leases.c.id).where(condition))
    connection.execute(update(queue).where(held, queue.c.lease_id.is_not(None)).values(lease_id=None))
    connection.execute(delete(leases).where(condition))


class Answers:
    """The proven answers that the store has for some instances. Limits do not matter to a proof.

    A named method is answered only by the same named method; `auto` is answered by any.
    """

    def __init__(self, connection: Connection, instance_ids: Collection[int]) -> None:
        question = (jobs.c.instance_id, jobs.c.fairness, jobs.c.goal, jobs.c.method)
        # The empty suffix keeps planners off the index of statuses.
        solved = select(results.c.job_id).where(results.c.job_id == jobs.c.id, results.c.status.concat("") == "solved")
        query = select(*question, func.min(solved.scalar_subquery())).group_by(*question)
        query = query.where(bulk.among(connection, jobs.c.instance_id, instance_ids))
        sources = {row[4]: row[:4] for row in connection.execute(query).all() if row[4] is not None}
        self._known: dict[tuple[Any, ...], Outcome] = {}
        if sources:
            query = select(results.c.job_id, *(results.c[name] for name in Outcome._fields[:-1]))
            for row in connection.execute(query.where(bulk.among(connection, results.c.job_id, sources))).all():
                self._learn(sources[row[0]], Outcome(*row[1:]))

    def _learn(self, question: Sequence[Any], outcome: Outcome) -> None:
        self._known[tuple(question)] = outcome
        self._known.setdefault((*question[:3], "auto"), outcome)

    def learn(self, job: Job, outcome: Outcome) -> None:
        if outcome.status == "solved":
            self._known[job[1:5]] = outcome

    def get(self, job: Job) -> Outcome | None:
        outcome = self._known.get(job[1:5])
        return outcome and outcome._replace(reused=True)
