"""Python's view of a single record of `records`."""

from typing import Any, TypeVar, cast

from fairorient.runtime.records import Record

Single = TypeVar("Single", bound=Record)


class _Fields:
    def __init__(self, record: Any) -> None:
        object.__setattr__(self, "_record", record[()])

    def __getattr__(self, name: str) -> Any:
        return self._record[name].item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._record[name] = value


def fields(record: Single) -> Single:
    """Its fields by name, as Python's numbers. Writing one changes the record."""
    return cast(Single, _Fields(record))
