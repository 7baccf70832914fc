"""`fairorient certify` and `certificates`, and what `run` and `submit` say of a batch's certificates."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from fairorient import InputError
from fairorient.proofs.claims import EVERY_ANSWER, ONLY_NO
from fairorient_api.cli import wording
from fairorient_api.cli.connection import connected
from fairorient_api.cli.control import Batch, JobArgument, JobOption, job_among
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.query_flags import filter_flags
from fairorient_api.cli.question_flags import MemoryLimit, TimeLimit
from fairorient_api.cli.terminal import AsJson, say, show
from fairorient_api.cli.wording import counted
from fairorient_api.exports.files import save
from fairorient_db.results.queries import Filters

if TYPE_CHECKING:
    from fairorient_api.client.client import Client
    from fairorient_api.local import Local

_CAUSES_SHOWN = 5


def certify(
    job: JobArgument = None,
    batch: Batch = None,
    job_id: JobOption = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> None:
    """Have the workers certify the answers of a batch, or of one job. A limit that is not given stays as it was."""
    job = job_among(batch, job, job_id)
    with connected() as service:
        count = service.certify(batch, job, time_limit=time_limit, memory_limit=memory_limit)
        show([{"queued": count}], [f"queued {counted(count, 'job')} for certifying"], as_json)
        if count and not service.workers():
            say(wording.no_worker(batch if job is None else service.job(job)["batch"]))


@with_flags(filters=filter_flags)
def certificates(
    filters: dict[str, Any],
    job: JobArgument = None,
    batch: Batch = None,
    job_id: JobOption = None,
    output: Annotated[str | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")] = None,
) -> None:
    """Print the stored certificates of a batch, or that of one job, for `fairorient check`."""
    job = job_among(batch, job, job_id)
    if job is not None and filters:
        raise InputError("filters apply to a batch, not to one job")
    with connected() as service:
        if job is not None:
            _write([service.certificate_text(job)], output)
            if cause := service.job(job)["uncertified"]:
                say(f"note: {cause}")
            return
        _write(_at_least_one(service.certificate_texts([batch or ""], Filters.of(**filters))), output)
        if not filters:
            for line in coverage(service, batch or "").lines:
                say(line)


def _at_least_one(lines: Iterator[bytes]) -> Iterator[bytes]:
    first = next(lines, None)
    if first is None:
        raise InputError("no result that matches has a certificate; `fairorient certify` asks for them")
    yield first
    yield from lines


def _write(lines: Iterable[bytes], output: str | None) -> None:
    if output in (None, "-"):
        sys.stdout.buffer.writelines(lines)
    else:
        save(lines, str(output))
        say(f"wrote {output}")


class Coverage(NamedTuple):
    lines: list[str]
    #: How many results lack a certificate although their kind has one.
    missing: int


def coverage(service: "Local | Client", batch: str) -> Coverage:
    """How many results are certified, and why the first of the others are not."""
    groups = service.summary([batch], by=["certified", "goal"])
    others = [group for group in groups if not group["certified"]]
    total = sum(group["jobs"] for group in groups)
    lacking = sum(group["jobs"] for group in others)
    lines = [f"Certified: {total - lacking:,} of {counted(total, 'result')}"]
    for record in service.results([batch], certified=False, orientation=False, limit=_CAUSES_SHOWN):
        cause = record["uncertified"] or record["error"] or f"{record['status']}, and no certificate was made"
        lines.append(f"  not job {record['id']} ({record['name']}): {cause}")
    if lacking > _CAUSES_SHOWN:
        listing = f"fairorient results {wording.batch_flag(batch)} --certified no"
        lines.append(f"  and {lacking - _CAUSES_SHOWN:,} more: {listing}")
    missing = sum(group["jobs"] for group in others if group["goal"] in EVERY_ANSWER)
    return Coverage(lines, missing + sum(group["no"] for group in others if group["goal"] in ONLY_NO))
