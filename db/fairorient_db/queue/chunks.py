"""The bytes of a running DP: the chunks of its shared joins, and its checkpoint.

A join hangs on its coordinator's lease and a checkpoint on its job's place in the queue, so the schema removes
them however the job ends. A chunk is a pure function of its bytes: whoever delivers it first is right.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, exists, func, insert, select, update

from fairorient import __version__
from fairorient_db.storage.schema import checkpoints, chunks, join_data, joins, leases, queue

# Both databases refuse a value of a gigabyte, and copy a large one several times.
_PART_BYTES = 16 * 2**20

_THIS_CHUNK = (chunks.c.join_id == bindparam("join")) & (chunks.c.number == bindparam("chunk"))
_HOLD_LEASE = select(leases.c.id).where(leases.c.id == bindparam("lease")).with_for_update(read=True, key_share=True)
_HOLD_JOIN = select(joins.c.id).where(joins.c.id == bindparam("join")).with_for_update(read=True, key_share=True)
_OPEN = (
    select(chunks.c.join_id, chunks.c.number)
    .select_from(chunks.join(joins).join(leases))
    .where(leases.c.job_id == bindparam("job"), chunks.c.lease_id.is_(None), joins.c.version == __version__)
    .order_by(chunks.c.join_id.desc(), chunks.c.number)
    .limit(1)
)
_LOCK_OPEN = _OPEN.with_for_update(of=chunks, skip_locked=True)
_CLAIM = update(chunks).where(_THIS_CHUNK).values(lease_id=bindparam("lease"))
_MARK = update(chunks).where(_THIS_CHUNK, chunks.c.computed_by.is_(None)).values(computed_by=bindparam("process"))
_DATA = (
    select(join_data.c.data)
    .where(join_data.c.join_id == bindparam("join"), join_data.c.role == bindparam("role"))
    .where(join_data.c.number == bindparam("chunk"))
    .order_by(join_data.c.part)
)
_STATES = select(chunks.c.number, chunks.c.lease_id, chunks.c.computed_by).where(chunks.c.join_id == bindparam("join"))
_HELPERS = select(leases.c.id).where(leases.c.kind == "chunks", leases.c.job_id == bindparam("job"))


class Claim(NamedTuple):
    join: int
    number: int


class Survey(NamedTuple):
    """What a coordinator finds of the chunks that it still lacks."""

    #: By number, who computed the chunk and its output.
    delivered: dict[int, tuple[str, bytes]]
    #: Their helper is gone.
    lost: list[int]
    #: How many helpers are at work or on their way, and whether one has claimed a chunk.
    helpers: int
    helped: bool


def _parts(data: bytes, **key: Any) -> Iterator[dict[str, Any]]:
    for part, start in enumerate(range(0, max(1, len(data)), _PART_BYTES)):
        yield {**key, "part": part, "data": data[start : start + _PART_BYTES]}


def _put(connection: Connection, join: int, role: str, number: int, data: bytes) -> None:
    for row in _parts(data, join_id=join, role=role, number=number):
        connection.execute(insert(join_data), row)


def get(connection: Connection, join: int, role: str, number: int = 0) -> bytes | None:
    """The `common` bytes of a join, or a chunk's `input` or `output`. None once the join is over."""
    parts = connection.execute(_DATA, {"join": join, "role": role, "chunk": number}).scalars().all()
    return b"".join(parts) if parts else None


def publish(connection: Connection, lease: int, common: bytes, inputs: Mapping[int, bytes]) -> int | None:
    """Open a join, in place of the lease's last one. Its first chunk is the coordinator's own."""
    if connection.execute(_HOLD_LEASE, {"lease": lease}).first() is None:
        return None
    withdraw(connection, lease)
    values = {"lease_id": lease, "version": __version__}
    join: int = connection.execute(insert(joins).returning(joins.c.id), values).scalar_one()
    first = min(inputs)
    rows = [{"join_id": join, "number": number, "lease_id": lease if number == first else None} for number in inputs]
    connection.execute(insert(chunks), rows)
    _put(connection, join, "common", 0, common)
    for number, data in inputs.items():
        if number != first:
            _put(connection, join, "input", number, data)
    return join


def withdraw(connection: Connection, lease: int) -> None:
    connection.execute(delete(joins).where(joins.c.lease_id == lease))


def has_open(connection: Connection, job: int) -> bool:
    return connection.execute(_OPEN, {"job": job}).first() is not None


def oldest_join(connection: Connection, batch_id: int) -> int | None:
    query = select(func.min(joins.c.id)).join_from(joins, leases).where(leases.c.batch_id == batch_id)
    return connection.execute(query).scalar()


def is_open(connection: Connection, join: int) -> bool:
    return bool(connection.execute(select(exists().where(joins.c.id == join))).scalar())


def claim(connection: Connection, lease: int, job: int) -> Claim | None:
    """The job's next chunk that nobody has had. A helper thus never gets one that has killed another."""
    row = connection.execute(_LOCK_OPEN, {"job": job}).first()
    if row is None:
        return None
    connection.execute(_CLAIM, {"join": row[0], "chunk": row[1], "lease": lease})
    return Claim(*row)


def deliver(connection: Connection, chunk: Claim, process: str, output: bytes | None) -> None:
    """A repeated or late delivery changes nothing. The coordinator keeps its own output, and passes None."""
    if connection.execute(_HOLD_JOIN, {"join": chunk.join}).first() is None:
        return
    first = connection.execute(_MARK, {"join": chunk.join, "chunk": chunk.number, "process": process}).rowcount
    if first and output is not None:
        _put(connection, chunk.join, "output", chunk.number, output)


def survey(connection: Connection, join: int, job: int, missing: Collection[int]) -> Survey:
    helpers = set(connection.execute(_HELPERS, {"job": job}).scalars())
    delivered, lost = {}, []
    states = connection.execute(_STATES, {"join": join}).all()
    for number, lease, process in states:
        if number not in missing:
            continue
        if process is not None and (output := get(connection, join, "output", number)) is not None:
            delivered[number] = process, output
        elif lease is not None and lease not in helpers:
            lost.append(number)
    return Survey(delivered, lost, len(helpers), len({state.lease_id for state in states} - {None}) > 1)


def save_checkpoint(connection: Connection, lease: int, job: int, state: bytes) -> None:
    if connection.execute(_HOLD_LEASE, {"lease": lease}).first() is None:
        return
    held = (queue.c.job_id == job) & (queue.c.lease_id == lease)
    if connection.execute(select(queue.c.job_id).where(held)).first():
        connection.execute(delete(checkpoints).where(checkpoints.c.job_id == job))
        for row in _parts(state, job_id=job):
            connection.execute(insert(checkpoints), row)


def checkpointed(connection: Connection, lease: int) -> set[int]:
    """The jobs of a pack that have a checkpoint."""
    held = exists().where(queue.c.job_id == checkpoints.c.job_id, queue.c.lease_id == lease)
    return set(connection.execute(select(checkpoints.c.job_id).where(held)).scalars())


def load_checkpoint(connection: Connection, job: int) -> bytes | None:
    query = select(checkpoints.c.data).where(checkpoints.c.job_id == job).order_by(checkpoints.c.part)
    return b"".join(connection.execute(query).scalars()) or None
