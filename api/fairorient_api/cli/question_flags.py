"""The flags that put a question, the same for every command that solves or queues."""

import math
from dataclasses import dataclass
from typing import Annotated

import typer

from fairorient import InputError
from fairorient.model.fairness import NOTIONS
from fairorient.model.goals import GOALS
from fairorient.model.options import choice, megabytes
from fairorient.model.question import METHODS

_PANEL = "The question"


def _words(flag: str, words: tuple[str, ...], help: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar="|".join(words), help=help, rich_help_panel=_PANEL)


Fairness = Annotated[
    list[str] | None, _words("--fairness", tuple(NOTIONS), "ef by default. Give it twice to ask both.")
]
Goal = Annotated[str, _words("--goal", tuple(GOALS), "Find the minimum charity, or only whether none is needed.")]
Method = Annotated[
    str, typer.Option("--method", metavar="NAME", help=f"One of {', '.join(METHODS)}.", rich_help_panel=_PANEL)
]
TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", metavar="SECONDS", help="For each question.", rich_help_panel=_PANEL)
]
MemoryLimit = Annotated[
    str | None,
    typer.Option(
        "--memory-limit", metavar="SIZE", help="For each question: megabytes, or as in 4G.", rich_help_panel=_PANEL
    ),
]


@dataclass(frozen=True)
class Asked:
    """Checked and in lower case. `memory_limit` is in megabytes."""

    fairness: tuple[str, ...]
    goal: str
    method: str
    time_limit: float | None
    memory_limit: float | None


def fairness_words(given: list[str] | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(choice("fairness", word, tuple(NOTIONS)) for word in given or ["ef"]))


def limits(time_limit: float | None, memory_limit: str | None) -> tuple[float | None, float | None]:
    """Seconds and megabytes, checked."""
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time limit {time_limit} is not a number of seconds")
    return None if time_limit == math.inf else time_limit, None if memory_limit is None else megabytes(memory_limit)


def question_flags(
    fairness: Fairness = None,
    goal: Goal = "charity",
    method: Method = "auto",
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
) -> Asked:
    return Asked(
        fairness_words(fairness),
        choice("goal", goal, GOALS),
        choice("method", method, METHODS),
        *limits(time_limit, memory_limit),
    )
