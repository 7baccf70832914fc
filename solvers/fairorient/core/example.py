"""One fair orientation, or a proof that there is none: where the goals beyond `exists` begin."""

import dataclasses

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.methods import engine_for
from fairorient.engines.graph.opening.driver import open_instance
from fairorient.engines.graph.tiny.driver import answer_at_once
from fairorient.model.findings import Findings, side_bytes
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor


def fair_example(attempt: Attempt) -> Flags | None:
    """Within the attempt's budget, but apart from its findings and checkpoints."""
    question = attempt.question._replace(goal="exists", method="auto")
    result = answer_at_once(attempt.instance, question)
    if result is None:
        result = open_instance(attempt.instance, question, attempt.seed)
    if result is not None and result.status == "solved":
        findings = result.findings
        note_use(attempt, str(result.method))
    else:
        inner = dataclasses.replace(attempt, question=question, findings=Findings(), supervisor=Supervisor(), stats={})
        engine_for(question, attempt.instance).driver.run(inner)
        findings = inner.findings
        note_use(attempt, inner.method)
    if findings.exists is None:
        raise AssertionError(f"method {attempt.method} ended without a proof")
    return None if findings.sides is None else np.frombuffer(side_bytes(findings.sides), np.int8).copy()


def note_use(attempt: Attempt, name: str) -> None:
    """The result names the engine that ran last, and its statistics list all."""
    attempt.method = name
    attempt.stats["used"] = list(dict.fromkeys([*attempt.stats.get("used", []), name]))
