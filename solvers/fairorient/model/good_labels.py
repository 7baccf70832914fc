"""What people call a good: its name if it has one, and otherwise its number from 1. Programs count from 0."""

import re
from collections.abc import Mapping
from typing import Any, Self

from fairorient.model.instance import Instance
from fairorient.model.valuations import good_names

_NUMBER = re.compile(r"(?:good\s*|#)?([0-9]{1,18})", re.IGNORECASE)


class GoodLabels:
    """By position, for an instance with this metadata and m goods. Without those, the goods have only numbers."""

    def __init__(self, metadata: Mapping[str, Any] | None = None, m: int = 0) -> None:
        self._names = good_names(metadata or {}, m)

    @classmethod
    def of(cls, instance: Instance | None) -> Self:
        return cls() if instance is None else cls(instance.metadata, instance.m)

    def __getitem__(self, position: int) -> str:
        """In a sentence."""
        return self.name(position) or f"good {position + 1}"

    def short(self, position: int) -> str:
        """In a figure."""
        return self.name(position) or f"#{position + 1}"

    def name(self, position: int) -> str | None:
        if position < len(self._names) and isinstance(name := self._names[position], str):
            return name
        return None

    def positions(self, label: str) -> list[int]:
        """Of the goods that have this name, or else of the one with this number."""
        has_names = not isinstance(self._names, range)
        if has_names and label in self._names:
            return [position for position, name in enumerate(self._names) if name == label]
        if not (match := _NUMBER.fullmatch(label)):
            return []
        number = int(match[1])
        if 1 <= number <= len(self._names):
            return [number - 1]
        # Goods may be named by numbers of their own, as courses are.
        return [position for position, name in enumerate(self._names) if has_names and name == number]
