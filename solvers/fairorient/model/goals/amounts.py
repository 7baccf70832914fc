"""Amounts of value or money in findings, where JSON may have turned a fraction into text such as "1/3"."""

from fractions import Fraction
from typing import Any

from fairorient.model.findings import Findings
from fairorient.model.values import Value


def amount(findings: Findings, key: str) -> Value | None:
    given: Value | str | None = findings.details.get(key)
    return Fraction(given) if isinstance(given, str) else given


def as_cost(findings: Findings, key: str, unknown: float) -> Any:
    """An amount that can be negated and compared without rounding, which a Decimal cannot."""
    given = findings.details.get(key)
    if given is None:
        return unknown
    return given if isinstance(given, int) else Fraction(given)
