"""What a reader is given and what it gives back."""

from dataclasses import dataclass

from fairorient.errors import InputError
from fairorient.instance import Instance


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read. What is left as None is found from the file."""

    format: str | None = None


@dataclass(frozen=True)
class Note:
    """How a file was interpreted, where it could have been otherwise."""

    text: str
    source: str

    def __str__(self) -> str:
        return f"{self.source}: {self.text}"


Item = Instance | InputError | Note
