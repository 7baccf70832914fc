"""Users' text as both databases can hold it.

Postgres refuses NUL, so NUL is stored as U+FFFF `0`, and U+FFFF, which Unicode keeps for such use, as U+FFFF `1`.
"""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from sqlalchemy import Dialect, Text, TypeDecorator

from fairorient.errors import InputError

LONGEST_INDEXED = 200
MOST_INDEXED = 64


def escape(text: str) -> str:
    if text.isascii() and "\0" not in text:
        return text
    return text.encode(errors="backslashreplace").decode().replace("\uffff", "\uffff1").replace("\0", "\uffff0")


def unescape(text: str) -> str:
    return text if text.isascii() else text.replace("\uffff0", "\0").replace("\uffff1", "\uffff")


class AnyText(TypeDecorator[str]):
    """Escapes and unescapes by itself, except in `bulk.insert`."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and escape(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> str | None:
        return value and unescape(value)


def batch_name(name: str) -> str:
    if not name.strip() or len(name) > LONGEST_INDEXED or not name.isprintable() or name in (".", ".."):
        raise InputError(f"{name[:40]!r} cannot name a batch; use 1 to {LONGEST_INDEXED} printable characters")
    return name


def indexed_metadata(metadata: Mapping[str, Any]) -> list[tuple[str, float | None, str | None]]:
    """The key, number and text of each row of `job_metadata`, escaped."""
    return [(key, *value) for key, value in dict(islice(_scalars(metadata, ""), MOST_INDEXED)).items()]


def _scalars(metadata: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, tuple[float | None, str | None]]]:
    for name, value in metadata.items():
        key = f"{prefix}{escape(str(name))}"
        if len(key) > LONGEST_INDEXED:
            continue
        if isinstance(value, str):
            if len(value) <= LONGEST_INDEXED:
                yield key, (None, escape(value))
        elif isinstance(value, bool):
            yield key, (None, "true" if value else "false")
        elif isinstance(value, int):
            if abs(value) <= 2**53:
                yield key, (float(value), None)
            elif abs(value) < 10**LONGEST_INDEXED:
                yield key, (float(value), str(value))
        elif isinstance(value, (float, Decimal)):
            if math.isfinite(value):
                yield key, (float(value), None)
        elif isinstance(value, dict):
            yield from _scalars(value, f"{key}.")
