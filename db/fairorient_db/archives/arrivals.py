"""The lines of an archive as jobs that are ready for the store."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec
from msgspec import Raw

from fairorient import Decomposition, FairOrientError, InputError, Instance, jsontext
from fairorient.model.findings import NO_DETAILS, Findings
from fairorient.model.question import Question
from fairorient_db.archives import layout
from fairorient_db.archives.layout import NULL, ArchivedJob, ArchivedResult, Settings
from fairorient_db.archives.reading import Archive
from fairorient_db.archives.verifying import verify_certificate, verify_findings
from fairorient_db.options import Options
from fairorient_db.queue.certificates import Certification
from fairorient_db.queue.entries import Entry, entry_of, label_of
from fairorient_db.queue.jobs import Job
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.storage.exact import load_details

_decode_job = msgspec.json.Decoder(ArchivedJob).decode
# JSON of the wrong shape, where the library expects what it has written itself.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


class Arrival(NamedTuple):
    entry: Entry
    question: Question
    options: Options
    #: None if it has no result.
    outcome: Outcome | None
    history: tuple[Any, ...]
    #: About how many bytes it takes.
    size: int


class _Stats(msgspec.Struct):
    """Those that become columns of tables."""

    n: layout.Whole | None = None
    m: layout.Whole | None = None
    width: layout.Whole | None = None


def arrivals(archive: Archive, *, verifying: bool) -> Iterator[Arrival]:
    """Raises InputError, which names the line. Only an archive that has been read `verifying` may be read without."""
    certificates = archive.lines(layout.CERTIFICATES)
    count = 0
    for count, line in enumerate(archive.lines(layout.JOBS), 1):
        job = None
        try:
            job = _decode_job(line)
            certificate = None
            if job.result and job.result.has_certificate:
                certificate = next(certificates, b"")
            yield _arrival(job, len(line), certificate, archive, verifying)
        except (FairOrientError, msgspec.DecodeError, *_MALFORMED) as error:
            if isinstance(error, InputError) and error.source == archive.name:
                raise
            cause = str(error) if isinstance(error, FairOrientError) else f"it is malformed ({error})"
            whose = f" ({job.name[:80]})" if job and job.name else ""
            raise archive.refusal(f"{layout.JOBS}, line {count}{whose}: {cause[:500]}") from None
    if count != archive.manifest.jobs:
        raise archive.refusal(f"it has {count:,} jobs, and its manifest says {archive.manifest.jobs:,}")
    if next(certificates, None) is not None:
        raise archive.refusal(f"its {layout.CERTIFICATES} has a line that belongs to no job")


def _arrival(job: ArchivedJob, size: int, certificate: bytes | None, archive: Archive, verifying: bool) -> Arrival:
    instance = Instance.from_content(bytes(job.instance), job.name, _metadata(job.metadata))
    if instance.m > archive.limits.max_edges:
        raise InputError(f"it has over {archive.limits.max_edges:,} edges; raise {archive.limits.max_edges_setting}")
    entry = entry_of(0, instance)
    if entry.metadata is not None:
        metadata = bytes(job.metadata).decode()
        entry = entry._replace(metadata=metadata, label=label_of(entry.name, metadata))
    question, options = _asked(job.settings)
    if job.decomposition != NULL:
        record = jsontext.loads(bytes(job.decomposition))
        options = options._replace(decomposition=Decomposition(record["bags"], record["tree"]))
    proof = None if certificate is None else _certificate(certificate)
    outcome = None if job.result is None else _outcome(job.result, proof)
    arrival = Arrival(entry, question, options, outcome, job.history, size + len(certificate or b""))
    if verifying:
        for raw in (job.metadata, job.result.stats, job.result.details) if job.result else (job.metadata,):
            _require_shallow(raw, archive.limits.max_depth)
        _verify(instance, arrival, job, proof)
    return arrival


def _metadata(raw: Raw) -> dict[str, Any] | None:
    if raw == NULL:
        return None
    metadata = jsontext.loads(bytes(raw))
    if not isinstance(metadata, dict):
        raise InputError("its metadata is no JSON object")
    return metadata


def _require_shallow(raw: Raw, most: int) -> None:
    """As the readers of instances do. Pages and exports recurse into whatever is stored."""
    text = bytes(raw)
    if text.count(b"[") + text.count(b"{") <= most:
        return
    level = [jsontext.loads(text)]
    for _ in range(most):
        lists = [each.values() if isinstance(each, dict) else each for each in level]
        level = [inner for each in lists for inner in each if isinstance(inner, (dict, list))]
    if level:
        raise InputError(f"it is nested more than {most} deep")


@functools.lru_cache(maxsize=1024)
def _asked(settings: Settings) -> tuple[Question, Options]:
    question = Question.from_key(settings.question)
    given = msgspec.structs.asdict(settings)
    del given["question"], given["reading"]
    return question, Options.of(**given).read_with(settings.reading)


def _certificate(line: bytes) -> dict[str, Any]:
    if not line:
        raise InputError(f"its certificate is missing from {layout.CERTIFICATES}")
    certificate: dict[str, Any] = jsontext.loads(line)
    certificate.pop("name", None)
    return certificate


def _outcome(result: ArchivedResult, certificate: dict[str, Any] | None) -> Outcome:
    shortfall = None if result.certified else result.uncertified or "its certificate proves less than it says"
    certification = None
    if certificate is not None:
        certification = Certification.of(jsontext.dumps(certificate) + b"\n", shortfall)
    elif result.certified:
        raise InputError("it is called certified, and has no certificate")
    elif result.uncertified:
        certification = Certification(shortfall=shortfall)
    details = NO_DETAILS if result.details == NULL else load_details(bytes(result.details).decode())
    return Outcome(
        status=result.status,
        findings=Findings(result.lower_bound, result.sides, details),
        method=result.method,
        width=result.width,
        seconds=result.seconds,
        stats=bytes(result.stats).decode(),
        error=result.error,
        version=result.version,
        edition=result.edition,
        reused=result.reused,
        certification=certification,
    )


def _verify(instance: Instance, arrival: Arrival, job: ArchivedJob, certificate: dict[str, Any] | None) -> None:
    arrival.options.check(instance)
    if arrival.question.about(instance) != arrival.question:
        raise InputError("its question does not name the fixed goods and their owners as its instance does")
    if len({point[0] for point in job.history}) < len(job.history):
        raise InputError("its history has two points at one time")
    question, outcome, result = arrival.question, arrival.outcome, job.result
    if outcome is None or result is None:
        return
    findings = outcome.findings
    verify_findings(instance, question, outcome.status, findings)
    if (result.exists, result.charity) != (findings.exists, findings.charity):
        raise InputError("its `exists` or `charity` does not follow from its findings")
    if certificate is not None:
        verify_certificate(instance, question, findings, certificate, is_whole=result.certified)
    msgspec.convert(msgspec.json.decode(result.stats), _Stats)
    if findings.details or outcome.status != "solved":
        # A goal's own keys have no declared form. What cannot be stored or put in words must fail now, and not later.
        Ended([(Job(id=0, instance_id=0, question=question, n=instance.n, m=instance.m), outcome)])
        question.describe(findings)
