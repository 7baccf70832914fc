"""Which solver proved an answer, and which answers can no longer be trusted.

A release that mends a wrong answer raises `EDITION` and adds a row to `FAULTS`. Stores then reuse no answer that the
fault may have touched. No attempt starts from a bound that another edition proved.
"""

from typing import NamedTuple

from fairorient.model.question import Question

#: Edition 1 is every solver from before editions were recorded.
EDITION = 2


class Fault(NamedTuple):
    """Answers of these editions may be wrong. A notion or a goal narrows that down."""

    editions: range
    fairness: str | None = None
    goal: str | None = None


FAULTS: tuple[Fault, ...] = ()


def is_trusted(edition: int, question: Question) -> bool:
    return not any(
        edition in fault.editions
        and fault.fairness in (None, question.fairness)
        and fault.goal in (None, question.goal)
        for fault in FAULTS
    )
