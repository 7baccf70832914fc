"""Exact amounts in queries and summaries: counts, welfare and payments, of any size and never rounded to a double."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from fairorient import InputError
from fairorient.integers import as_decimal, parse_integer, printable_integer
from fairorient.model.goals import GOALS
from fairorient.model.values import Value, exact_value
from fairorient_db.storage.exact import text_of

#: The keys of results that hold one amount.
AMOUNTS = ("value", "bound", "unconstrained")
#: What a summary says of the values in a group.
MEASURES = ("min_value", "mean_value", "max_value", "total_value")

_INTEGER = re.compile(r"-?[0-9]{1,1000000}")
_MEAN_PLACES = 15


def goals_with(key: str) -> list[str]:
    return [goal.name for goal in GOALS.values() if key in goal.keys]


def keys_of(goals: Iterable[str]) -> list[str]:
    """The keys that these goals add to their results, in the order of the table."""
    wanted = set(goals)
    return list(dict.fromkeys(key for goal in GOALS.values() if goal.name in wanted for key in goal.keys))


def parse_amount(text: str) -> Value:
    """From text such as 12, -0.5, 1e30 or 1/3. Raises InputError."""
    if _INTEGER.fullmatch(text):
        return parse_integer(text)
    try:
        return exact_value(text if "/" in text else Decimal(text), signed=True)
    except InvalidOperation:
        raise InputError("write a number, as in 12, 0.5 or 1/3") from None


def amount_text(given: Any) -> Any:
    """A number as text that `parse_amount` takes. Text and None stay as they are."""
    if isinstance(given, str):
        return given.strip()
    if isinstance(given, (int, Fraction)) and not isinstance(given, bool):
        return text_of(given)
    if isinstance(given, Decimal):
        return str(given)
    return None if given is None else text_of(exact_value(given, signed=True))


class _LongFraction(Fraction):
    """One that prints however long it is."""

    __slots__ = ()

    def __str__(self) -> str:
        return text_of(self)


def plainest(amount: int | Fraction) -> Value:
    """An int if it is whole, else a Decimal if its expansion ends, else a Fraction."""
    if amount.denominator == 1:
        return printable_integer(amount.numerator)
    try:
        return exact_value(amount, signed=True)
    except InputError:
        return _LongFraction(amount)


@dataclass
class Tally:
    """Of the values in one group."""

    count: int = 0
    total: int | Fraction = 0
    least: int | Fraction | None = None
    most: int | Fraction | None = None

    def add(self, value: int | Fraction, times: int) -> None:
        self.count += times
        self.total += value * times
        if self.least is None or value < self.least:
            self.least = value
        if self.most is None or value > self.most:
            self.most = value

    def measures(self) -> dict[str, Value | None]:
        if self.least is None or self.most is None:
            return dict.fromkeys(MEASURES)
        return {
            "min_value": plainest(self.least),
            "mean_value": _rounded(Fraction(self.total, self.count)),
            "max_value": plainest(self.most),
            "total_value": plainest(self.total),
        }


def _rounded(mean: Fraction) -> Value:
    """With every digit before the point, and `_MEAN_PLACES` more from the first that is not 0."""
    if mean.denominator == 1:
        return plainest(mean)
    places = _MEAN_PLACES
    while abs(mean) * 10 ** (places - _MEAN_PLACES + 1) < 1:
        places += 1
    scaled = round(mean * 10**places)
    while places and scaled % 10 == 0:
        scaled //= 10
        places -= 1
    sign, digits, _ = as_decimal(scaled).as_tuple()
    return Decimal((sign, digits, -places))
