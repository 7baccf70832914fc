"""Jobs that have no result yet, as they are read from the queue."""

from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, insert, null, select

from fairorient import jsontext
from fairorient.model.decomposition import Decomposition
from fairorient.model.editions import EDITION
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient_db.options import Options
from fairorient_db.storage import bulk
from fairorient_db.storage.exact import dump_details, load_details
from fairorient_db.storage.schema import QUESTION_KEY, decompositions, instances, jobs, queue

NOTHING_FOUND = Findings()
#: The columns of `jobs` that hold the fields of `Options`, in their order.
OPTION_COLUMNS = ("time_limit", "memory_limit", "threads", "seed", "decomposition_id", "prove", "fresh", "reading")


class Job(NamedTuple):
    id: int
    instance_id: int
    question: Question
    n: int
    m: int
    options: Options = Options()
    #: What its earlier attempts found, and the time that they took.
    findings: Findings = NOTHING_FOUND
    seconds: float = 0.0
    content: str = ""

    @property
    def subject(self) -> tuple[int, Question]:
        """Equal for jobs that have the same answer."""
        return self.instance_id, self.question


def pending_jobs(connection: Connection, condition: ColumnElement[bool], *, content: bool = False) -> list[Job]:
    """In order of id. `condition` is on `queue`."""
    query = select(
        jobs.c.id,
        jobs.c.instance_id,
        instances.c.n,
        instances.c.m,
        instances.c.content if content else null(),
        queue.c.seconds,
        (queue.c.lower_bound > 0) | queue.c.sides.is_not(None) | queue.c.details.is_not(None),
        QUESTION_KEY,
        *(jobs.c[name] for name in OPTION_COLUMNS),
    )
    rows = bulk.fetch(connection, query.select_from(queue.join(jobs).join(instances)).where(condition))
    earlier = _earlier_findings(connection, [row[0] for row in rows if row[6]])
    options = {stored: _load_options(connection, stored) for stored in {row[8:] for row in rows}}
    found = []
    for row in sorted(rows):
        job, instance, n, m, text, seconds, _, key = row[:8]
        findings = earlier.get(job, NOTHING_FOUND)
        found.append(Job(job, instance, Question.from_key(key), n, m, options[row[8:]], findings, seconds, text))
    return found


def _earlier_findings(connection: Connection, ids: list[int]) -> dict[int, Findings]:
    """Of another edition only a verified orientation is kept, since the answer will not record what it rests on."""
    if not ids:
        return {}
    query = select(queue, QUESTION_KEY).join_from(queue, jobs).where(bulk.among(connection, queue.c.job_id, ids))
    rows = connection.execute(query).all()
    earlier = {}
    for row in rows:
        if row.edition == EDITION:
            earlier[row.job_id] = findings_of(row)
        elif Question.from_key(row.question).goal_row.donates:
            earlier[row.job_id] = Findings(sides=row.sides)
    return earlier


def findings_of(row: Any) -> Findings:
    """From a row of `queue` or `results`."""
    return Findings(row.lower_bound, row.sides, load_details(row.details))


def findings_columns(findings: Findings) -> dict[str, Any]:
    """For a row of `queue`."""
    return {
        "lower_bound": findings.lower_bound,
        "sides": findings.sides,
        "details": dump_details(findings.details),
        "edition": EDITION,
    }


def store_options(connection: Connection, batch_id: int, options: Options) -> dict[str, Any]:
    """The values of `OPTION_COLUMNS`. A batch holds each decomposition once."""
    columns: dict[str, Any] = dict(zip(OPTION_COLUMNS, options, strict=True))
    if options.decomposition is not None:
        bags = [list(bag) for bag in options.decomposition.bags]
        content = jsontext.dumps({"bags": bags, "tree": options.decomposition.tree}).decode()
        this = (decompositions.c.batch_id == batch_id) & (decompositions.c.content == content)
        query = select(decompositions.c.id).where(this)
        if connection.execute(query).first() is None:
            connection.execute(insert(decompositions).values(batch_id=batch_id, content=content))
        columns["decomposition_id"] = connection.execute(query).scalar()
    return columns


def _load_options(connection: Connection, stored: tuple[Any, ...]) -> Options:
    options = Options(*stored)
    if options.decomposition is None:
        return options
    query = select(decompositions.c.content).where(decompositions.c.id == options.decomposition)
    record = jsontext.loads(connection.execute(query).scalar_one())
    return options._replace(decomposition=Decomposition(record["bags"], record["tree"]))
