"""Shared work. A round is the chunks of one call of `map_chunks`, such as a DP's join or some ranges of a sweep.

A round hangs on its coordinator's lease, so the schema removes it however the job ends. A chunk is a pure function
of its bytes: whoever delivers it first is right.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, exists, func, insert, select, update

from fairorient import __version__
from fairorient_db.storage import pieces
from fairorient_db.storage.database import insert_row
from fairorient_db.storage.schema import chunks, leases, round_data, rounds

_THIS_CHUNK = (chunks.c.round_id == bindparam("round")) & (chunks.c.number == bindparam("chunk"))
_HOLD_LEASE = select(leases.c.id).where(leases.c.id == bindparam("lease")).with_for_update(read=True, key_share=True)
_HOLD_ROUND = select(rounds.c.id).where(rounds.c.id == bindparam("round")).with_for_update(read=True, key_share=True)
_OPEN = (
    select(chunks.c.round_id, chunks.c.number)
    .select_from(chunks.join(rounds).join(leases))
    .where(leases.c.job_id == bindparam("job"), chunks.c.lease_id.is_(None), rounds.c.version == __version__)
    .order_by(chunks.c.round_id.desc(), chunks.c.number)
    .limit(1)
)
_LOCK_OPEN = _OPEN.with_for_update(of=chunks, skip_locked=True)
_CLAIM = update(chunks).where(_THIS_CHUNK).values(lease_id=bindparam("lease"))
_MARK = update(chunks).where(_THIS_CHUNK, chunks.c.computed_by.is_(None)).values(computed_by=bindparam("process"))
_STATES = select(chunks.c.number, chunks.c.lease_id, chunks.c.computed_by).where(
    chunks.c.round_id == bindparam("round")
)
_HELPERS = select(leases.c.id).where(leases.c.kind == "chunks", leases.c.job_id == bindparam("job"))


class Claim(NamedTuple):
    round_id: int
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


def get(connection: Connection, round_id: int, role: str, number: int = 0) -> bytes | None:
    """The `common` bytes of a round, or a chunk's `input` or `output`. None once the round is over."""
    return pieces.get(connection, round_data, round_id=round_id, role=role, number=number)


def publish(connection: Connection, lease: int, common: bytes, inputs: Mapping[int, bytes]) -> int | None:
    """Open a round, in place of the lease's last one. Its first chunk is the coordinator's own."""
    if connection.execute(_HOLD_LEASE, {"lease": lease}).first() is None:
        return None
    close(connection, lease)
    values = {"lease_id": lease, "version": __version__}
    round_id = insert_row(connection, rounds, values)
    first = min(inputs)
    rows = [
        {"round_id": round_id, "number": number, "lease_id": lease if number == first else None} for number in inputs
    ]
    connection.execute(insert(chunks), rows)
    rows = pieces.rows(common, round_id=round_id, role="common", number=0)
    for number, data in inputs.items():
        if number != first:
            rows += pieces.rows(data, round_id=round_id, role="input", number=number)
    connection.execute(insert(round_data), rows)
    return round_id


def close(connection: Connection, lease: int) -> None:
    connection.execute(delete(rounds).where(rounds.c.lease_id == lease))


def has_open(connection: Connection, job: int) -> bool:
    return connection.execute(_OPEN, {"job": job}).first() is not None


def oldest_round(connection: Connection, batch_id: int) -> int | None:
    query = select(func.min(rounds.c.id)).join_from(rounds, leases).where(leases.c.batch_id == batch_id)
    return connection.execute(query).scalar()


def is_open(connection: Connection, round_id: int) -> bool:
    return bool(connection.execute(select(exists().where(rounds.c.id == round_id))).scalar())


def claim(connection: Connection, lease: int, job: int) -> Claim | None:
    """The job's next chunk that nobody has had. A helper thus never gets one that has killed another."""
    row = connection.execute(_LOCK_OPEN, {"job": job}).first()
    if row is None:
        return None
    connection.execute(_CLAIM, {"round": row[0], "chunk": row[1], "lease": lease})
    return Claim(*row)


def deliver(connection: Connection, chunk: Claim, process: str, output: bytes | None) -> None:
    """A repeated or late delivery changes nothing. The coordinator keeps its own output, and passes None."""
    if connection.execute(_HOLD_ROUND, {"round": chunk.round_id}).first() is None:
        return
    first = connection.execute(_MARK, {"round": chunk.round_id, "chunk": chunk.number, "process": process}).rowcount
    if first and output is not None:
        connection.execute(
            insert(round_data), pieces.rows(output, round_id=chunk.round_id, role="output", number=chunk.number)
        )


def survey(connection: Connection, round_id: int, job: int, missing: Collection[int]) -> Survey:
    helpers = set(connection.execute(_HELPERS, {"job": job}).scalars())
    delivered, lost = {}, []
    states = connection.execute(_STATES, {"round": round_id}).all()
    for number, lease, process in states:
        if number not in missing:
            continue
        if process is not None and (output := get(connection, round_id, "output", number)) is not None:
            delivered[number] = process, output
        elif lease is not None and lease not in helpers:
            lost.append(number)
    return Survey(delivered, lost, len(helpers), len({state.lease_id for state in states} - {None}) > 1)
