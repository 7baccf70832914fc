"""Prove an answer, and check the certificate as it will be stored."""

import functools
import importlib
from collections.abc import Callable
from typing import Any

from fairorient import Instance, RefutedError, Result, jsontext, prove
from fairorient.proofs.certificate import check_with
from fairorient.proofs.claims import has_claim, is_about_all_valuations, why_no_claim, why_uncovered
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Supervisor
from fairorient_db.queue.certificates import Certification
from fairorient_db.queue.jobs import Job
from fairorient_db.queue.limits import Limits
from fairorient_db.queue.outcomes import Outcome
from fairorient_worker.context import log


@functools.cache
def load_prover() -> None:
    """Before a job's clock starts."""
    importlib.import_module("fairorient.proofs.prover")


def certify(
    job: Job, outcome: Outcome, limits: Limits, supervisor: Supervisor, restart_clock: Callable[[], None]
) -> Certification | None:
    """None if the supervisor has cancelled. Raises RefutedError. The check's time counts from `restart_clock`."""
    instance = Instance.from_content(job.content.encode())
    is_cover = is_about_all_valuations(job.question.goal, outcome.findings)
    if not is_cover and (cause := why_uncovered(job.question)):
        return Certification(shortfall=cause)
    if not has_claim(job.question.goal, outcome.findings):
        return Certification(shortfall=why_no_claim(job.question.goal))

    def poll(*_: Any) -> None:
        if supervisor.cancelled():
            raise Stopped("cancelled")

    try:
        result = Result.of(instance, job.question, outcome.status, outcome.findings, seconds=outcome.seconds)
        certificate = prove(result, **limits._asdict(), supervisor=supervisor)
        del certificate["name"]
        text = jsontext.dumps(dict(certificate)) + b"\n"
        shortfall = certificate.shortfall
        del certificate, result, instance
        restart_clock()
        poll()
        checked = check_with(text, poll, poll)
    except Stopped:
        return None
    except RefutedError:
        raise
    except Exception as error:
        log.exception("job %d could not be certified", job.id)
        return Certification(shortfall=f"proving failed: {type(error).__name__}: {error}")
    if not checked:
        log.error("job %d: its own certificate was %s", job.id, checked)
        return Certification(shortfall=f"its certificate was {checked}")
    return Certification.of(text, shortfall and f"its certificate {shortfall}")
