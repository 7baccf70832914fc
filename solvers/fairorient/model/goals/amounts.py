"""Amounts of value or money in findings, where JSON may have turned a fraction into text such as "1/3"."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from fairorient.model.findings import Findings
from fairorient.model.values import Value

#: `min` or `max`.
Choose = Callable[..., Any]


def amount(findings: Findings, key: str) -> Value | None:
    given: Value | str | None = findings.details.get(key)
    return Fraction(given) if isinstance(given, str) else given


def chosen_amount(choose: Choose, key: str, *findings: Findings) -> Value | None:
    """The least or the greatest of the amounts that are known."""
    known = [value for each in findings if (value := amount(each, key)) is not None]
    chosen: Value | None = choose(known, key=Fraction, default=None)
    return chosen


def chosen_by_value(choose: Choose, *findings: Findings) -> Findings:
    """The findings with the best `value`, the first of equals, or empty ones if none has a value."""
    valued = [each for each in findings if amount(each, "value") is not None]
    chosen: Findings = choose(valued, key=lambda each: Fraction(each.details["value"]), default=Findings())
    return chosen


def meets_its_bound(findings: Findings) -> bool:
    value = amount(findings, "value")
    return value is not None and value == amount(findings, "bound")
