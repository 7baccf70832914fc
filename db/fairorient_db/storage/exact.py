"""Exact numbers of any size as both databases can hold them: as text, in JSON, and as keys that sort as they do."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient import jsontext
from fairorient.integers import as_decimal, parse_integer
from fairorient.model.findings import NO_DETAILS
from fairorient.model.values import Value

#: Of a sort key, only so many characters are indexed, since Postgres refuses long entries.
HEAD_LENGTH = 64

_TAG = "$exact"
_MOST_PLAIN_BITS = 4000
_COMPLEMENT = str.maketrans("0123456789abcdef", "fedcba9876543210")
_NEGATIVE = "4"
_NOT_NEGATIVE = "b"
_END = "f"


def text_of(value: Value) -> str:
    """As in 12, -0.5 or 1/3. Decimal writes integers of any length, which `str` refuses to."""
    if isinstance(value, Fraction) and value.denominator > 1:
        return f"{text_of(value.numerator)}/{text_of(value.denominator)}"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return f"{as_decimal(int(value)):f}"


def number_of(text: str) -> Value:
    """The inverse of `text_of`."""
    numerator, slash, denominator = text.partition("/")
    if slash:
        return Fraction(parse_integer(numerator), parse_integer(denominator))
    return Decimal(text) if "." in text else parse_integer(text)


def dump_details(details: Mapping[str, Any]) -> str | None:
    """JSON in which a fraction or a very long integer is `{"$exact": text}`, so that it comes back as a number."""
    return jsontext.dumps(_tagged(details)).decode() if details else None


def load_details(text: str | None) -> Mapping[str, Any]:
    if text is None:
        return NO_DETAILS
    details = jsontext.loads(text)
    return _untagged(details) if _TAG in text else details


def _tagged(value: Any) -> Any:
    if isinstance(value, int):
        return value if value.bit_length() <= _MOST_PLAIN_BITS else {_TAG: text_of(value)}
    if isinstance(value, (list, tuple)):
        return [_tagged(each) for each in value]
    if isinstance(value, Fraction):
        return {_TAG: text_of(value)}
    if isinstance(value, Mapping):
        return {key: _tagged(each) for key, each in value.items()}
    return value


def _untagged(value: Any) -> Any:
    if isinstance(value, list):
        return [_untagged(each) for each in value]
    if not isinstance(value, dict):
        return value
    if _TAG in value:
        return number_of(value[_TAG])
    return {key: _untagged(each) for key, each in value.items()}


def sort_key(value: Value) -> tuple[str, str]:
    """The head and the tail of a text that is equal for equal numbers, and less for a lesser one.

    It lists the terms of the continued fraction. A greater term makes the number greater at even places and less at
    odd ones, so every other term is written in complement. The end counts as an infinite term.
    """
    numerator, denominator = value.as_integer_ratio()
    terms = [*_terms(abs(numerator), denominator), _END]
    terms[1::2] = [term.translate(_COMPLEMENT) for term in terms[1::2]]
    key = _NOT_NEGATIVE + "".join(terms)
    if numerator < 0:
        key = key.translate(_COMPLEMENT)
    return key[:HEAD_LENGTH], key[HEAD_LENGTH:]


def _terms(numerator: int, denominator: int) -> Iterator[str]:
    """Each in hexadecimal, after its length, after the length of that."""
    while denominator:
        term, rest = divmod(numerator, denominator)
        digits = f"{term:x}"
        length = f"{len(digits):x}"
        yield f"{len(length):x}{length}{digits}"
        numerator = denominator
        denominator = rest


def from_sort_key(key: str) -> int | Fraction:
    """The number whose head and tail, joined, are `key`."""
    if key[0] == _NEGATIVE:
        return -from_sort_key(key.translate(_COMPLEMENT))
    forms = (key, key.translate(_COMPLEMENT))
    terms: list[int] = []
    at = 1
    while (form := forms[len(terms) % 2])[at] != _END:
        start = at + 1 + int(form[at], 16)
        at = start + int(form[at + 1 : start], 16)
        terms.append(int(form[start:at], 16))
    value: int | Fraction = terms.pop()
    for term in reversed(terms):
        value = term + Fraction(1) / value
    return value
