"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from fairorient.errors import InputError
from fairorient.model.values import MAX_DIGITS, Value, exact_value

_SPACED = re.compile(r"(?<=[0-9])[ '\u2019](?=[0-9]{3}(?![0-9]))")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+)(\{mark}[0-9]*)?|\{mark}[0-9]+)([eE][+-]?[0-9]{{1,9}})?"
    )
    for mark, group in (".,", ",.")
}
_RATIO = re.compile(r"-?[0-9]+/[1-9][0-9]*")
_ZERO = re.compile(r"[+-]?(0+[.,]?0*|[.,]0+)([eE][+-]?[0-9]+)?")
_SHOWN = 40
_WHOLE_AS_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,17})([.,]0{1,2}|\.0{4,30}|(\.[0-9]{1,30})?[eE]\+[0-9]{1,2})")
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.(?:float|u?int)[0-9]*\(([^()]*)\)")
_AS_SAVETXT = re.compile(r"-?[0-9]\.[0-9]{18}e[+-][0-9]{2,3}")
# `%g` and spreadsheets round to six digits.
_ROUNDED_DIGITS = 6

#: A thousand and something, or one and something.
AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def quoted(text: object) -> str:
    text = str(text)[: _SHOWN + 1].encode("utf-8", "replace").decode()
    return f'"{text}"' if len(text) <= _SHOWN else f'"{text[:_SHOWN]}..."'


def is_number(text: str) -> bool:
    return bool(text) and (text.isdecimal() or bool(_marks(_tidy(text))) or bool(_RATIO.fullmatch(text)))


def is_zero(text: str) -> bool:
    return bool(_ZERO.fullmatch(_unwrapped(text)))


def plain_value(text: str, signed: bool = False) -> Value:
    """A value in a format whose decimal mark is the point, and that does not group digits."""
    if text.isdecimal() and len(text) < 19:
        return int(text)
    if "," in text:
        raise InputError(f"value {quoted(text)} is not a number; this format has a decimal point")
    return _value(text, ".", signed)


def whole_number(text: str, what: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise InputError(f"{what} {quoted(text)} is not a whole number of at most 18 digits")
    return int(text)


def whole_name(text: str) -> str:
    """`2` for `2.0`, `2.000000e+00` or `np.int64(2)`, as tools write an id. Any other name comes back as it is."""
    plain = _unwrapped(text)
    if not _WHOLE_AS_FLOAT.fullmatch(plain):
        return plain
    number = Decimal(plain.replace(",", "."))
    if number != int(number):
        return text
    _, digits, exponent = number.as_tuple()
    if int(exponent) > 0 and len(digits) >= _ROUNDED_DIGITS:
        raise InputError(f"the name {quoted(text)} is a number that has lost digits; write the names in full")
    return str(int(number))


def _unwrapped(text: str) -> str:
    """NumPy 2 prints a number with its type around it."""
    scalar = text.endswith(")") and _NUMPY_SCALAR.fullmatch(text)
    return scalar[1] if scalar else text


class Numerals:
    """The values of one table. Cells like 3,5 or 1,234.5 show the decimal mark, and so what 1,234 is."""

    def __init__(self, cells: Iterable[str], decimal: str | None, semicolons: bool, signed: bool) -> None:
        self._signed = signed
        self._given = decimal
        found = (_marks(_tidy(cell)) for cell in cells if "," in cell or "." in cell)
        self.shown = {decimal} if decimal else {marks for marks in found if len(marks) == 1}
        self._semicolons = semicolons
        self.used_comma = self.used_groups = False

    def value(self, cell: str) -> Value:
        if cell.isdecimal() and len(cell) < 19:
            return int(cell)
        text = _tidy(cell)
        mark = self._given or (self._settled(text) if AMBIGUOUS.fullmatch(text) else _marks(text)[:1] or ".")
        value = _value(text, mark, self._signed)
        self.used_comma |= mark == "," and "," in text
        self.used_groups |= ("," if mark == "." else ".") in text
        return value

    def _settled(self, text: str) -> str:
        if len(self.shown) == 1:
            return next(iter(self.shown))
        # Spreadsheets part cells by semicolons where the comma is the decimal mark.
        usual = "," if self._semicolons else "."
        if usual in text and not self.shown:
            return usual
        whole = text.replace(",", "").replace(".", "")
        raise InputError(
            f"value {quoted(text)} is ambiguous: it may be {text.replace(',', '.')} or {whole}; "
            "settle it with --decimal point or --decimal comma"
        )


def _tidy(text: str) -> str:
    if not text.isascii():
        if any(unicodedata.category(sign) == "No" for sign in text):
            return text  # Normalising would turn ten squared into 102.
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    return _SPACED.sub("", _unwrapped(text))


def _marks(text: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join(mark for mark, form in _FORMS.items() if len(text) < 3 * MAX_DIGITS and form.fullmatch(text))


def _value(text: str, mark: str, signed: bool) -> Value:
    if not text:
        return exact_value(None)
    if _RATIO.fullmatch(text):
        return exact_value(text, signed)
    if mark not in _marks(text):
        raise InputError(f"value {quoted(text)} is not a number{' under this --decimal' if _marks(text) else ''}")
    number = _decimal(text.replace("," if mark == "." else ".", "").replace(",", "."))
    if number < 0 and not signed:
        raise InputError(
            f"value {quoted(text)} is negative; goods must be worth 0 or more, and chores need --signed (signed=True). "
            "If these are no values, --unweighted makes each 1"
        )
    return exact_value(number, signed)


def _decimal(text: str) -> Decimal:
    """NumPy's `savetxt` writes a float with 19 digits, and a float is worth what its `repr` says."""
    if _AS_SAVETXT.fullmatch(text) and f"{float(text):.18e}" == text:
        return Decimal(repr(float(text)))
    return Decimal(text)
