"""The errors that a caller can mend. Their text is written for the person who made the call."""

from typing import Any


class PicklableError(Exception):
    """An error that reaches another process with its text and its attributes, whatever its `__init__` takes.

    Python's own way calls the class with the text alone. If that fails, a `multiprocessing` pool hangs.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _without_init, (type(self), self.args), self.__dict__


def _without_init(kind: type[Exception], args: tuple[Any, ...]) -> Exception:
    return kind.__new__(kind, *args)


class FairOrientError(PicklableError):
    """The base of every error that fairorient raises on purpose."""


class InputError(FairOrientError, ValueError):
    """An instance, a file or an argument is wrong."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        place = ", ".join(part for part in (source, None if line is None else f"line {line}") if part)
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause
        self.source = source
        self.line = line
        #: The position, from 1, of the edge that it is about.
        self.edge: int | None = None

    def within(self, what: str) -> "InputError":
        """The same error, with the part of the input that it is about, such as "edge 3", before its cause."""
        return InputError(f"{what}: {self.cause}", self.source, self.line)

    def about_edge(self, position: int) -> "InputError":
        error = self.within(f"edge {position}")
        error.edge = position
        return error


class MethodError(FairOrientError, ValueError):
    """A named method does not apply to the question."""


class LimitError(FairOrientError):
    """A limit was reached before there was anything to return. `status` is `timeout`, `memout` or `cancelled`."""

    def __init__(self, status: str, cause: str) -> None:
        super().__init__(f"{status}; {cause}")
        self.status = status


class RefutedError(FairOrientError):
    """Proving showed that a result is wrong. `orientation`, unless None, is a fair one that donates too little."""

    def __init__(self, cause: str, orientation: list[Any] | None = None) -> None:
        super().__init__(cause)
        self.orientation = orientation
