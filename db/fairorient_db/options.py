"""A user's words as questions and options. Options are no part of a question, since no proof depends on them."""

from numbers import Integral
from typing import Any, NamedTuple, Self

from fairorient.errors import InputError
from fairorient.model.decomposition import Decomposition
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.question_lists import questions_for as questions_for

MOST_SEED = 2**31 - 1
MOST_THREADS = 4096
_LONGEST_READING = 500


class Options(NamedTuple):
    """Make one with `of`. The limits are in seconds and megabytes."""

    time_limit: float | None = None
    memory_limit: float | None = None
    threads: int = 1
    seed: int = 0
    decomposition: Decomposition | None = None
    #: Certify the answer.
    prove: bool = False
    #: Solve again, whatever answer is stored.
    fresh: bool = False
    #: The flags with which the file was read, to tell two readings of one file apart.
    reading: str | None = None

    @classmethod
    def of(
        cls,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
        *,
        threads: int = 1,
        seed: int = 0,
        decomposition: Decomposition | None = None,
        prove: bool = False,
        fresh: bool = False,
    ) -> Self:
        """From a user's values. Raises InputError."""
        return cls(
            time_limit=seconds(time_limit),
            memory_limit=None if memory_limit is None else megabytes(memory_limit),
            threads=_whole("threads", threads, 1, MOST_THREADS),
            seed=_whole("seed", seed, 0, MOST_SEED),
            decomposition=decomposition,
            prove=bool(prove),
            fresh=bool(fresh),
        )

    def read_with(self, flags: str | None) -> Self:
        return self._replace(reading=_legible(flags) if flags else None)

    def check(self, instance: Instance) -> None:
        """Raises InputError if the decomposition is not one of this instance."""
        if self.decomposition is not None:
            try:
                self.decomposition.elimination_order(instance)
            except InputError as error:
                raise error.within(f"--td is no tree decomposition of {instance.name}") from None

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that `fairorient.solve.ask` takes."""
        return {
            "time_limit": self.time_limit,
            "memory_limit": self.memory_limit,
            "threads": self.threads,
            "seed": self.seed,
            "decomposition": self.decomposition,
        }


def _legible(text: str) -> str:
    """Short, and with escapes for a tab and the like."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)[:_LONGEST_READING]


def _whole(what: str, given: object, least: int, most: int) -> int:
    if not isinstance(given, Integral) or not least <= int(given) <= most:
        raise InputError(f"{what} {given!r} is not a whole number from {least} to {most:,}")
    return int(given)


def changed_limits(time_limit: float | None, memory_limit: float | str | None) -> dict[str, float | None]:
    """The limits that were given, by name. One that is infinite is lifted, and becomes None."""
    changes: dict[str, float | None] = {}
    if time_limit is not None:
        changes["time_limit"] = seconds(time_limit)
    if str(memory_limit).lower() == "inf":
        changes["memory_limit"] = None
    elif memory_limit is not None:
        changes["memory_limit"] = megabytes(memory_limit)
    return changes
