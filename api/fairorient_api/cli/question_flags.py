"""The flags that put a question and say how to answer it, the same for every command that solves or queues."""

from typing import Annotated, Any

import typer

from fairorient.formats import read_decomposition
from fairorient.model.fairness import NOTIONS
from fairorient.model.question import METHODS, Question
from fairorient_api.goals import GOALS_IN_WORDS
from fairorient_db.options import MOST_SEED, MOST_THREADS, Options, listed_values, questions_for


def _question(flag: str, metavar: str | None, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="The question")


def _solving(flag: str, metavar: str | None, help: str, **limits: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="Solving", **limits)


Fairness = Annotated[
    list[str] | None,
    _question("--fairness", "NAME", f"One of {', '.join(NOTIONS)}; ef by default. Repeat it to ask several."),
]
Goal = Annotated[str, _question("--goal", "NAME", GOALS_IN_WORDS)]
Method = Annotated[str, _question("--method", "NAME", f"One of {', '.join(METHODS)}.")]
Values = Annotated[str | None, _question("--values", "0,1,2", "For a goal over valuations: the values to try.")]
Symmetric = Annotated[bool, _question("--symmetric", None, "For such a goal: both ends value each good alike.")]
Signed = Annotated[bool, _question("--signed", None, "Allow negative values, which are chores.")]
TimeLimit = Annotated[float | None, _solving("--time-limit", "SECONDS", "For each question.")]
MemoryLimit = Annotated[str | None, _solving("--memory-limit", "SIZE", "For each question: megabytes, or as in 4G.")]
Prove = Annotated[bool, _solving("--prove", None, "Certify each answer, and check the certificate.")]
Fresh = Annotated[bool, _solving("--fresh", None, "Solve again, whatever answer is stored.")]


def question_flags(
    fairness: Fairness = None,
    goal: Goal = "charity",
    method: Method = "auto",
    values: Values = None,
    symmetric: Symmetric = False,
    signed: Signed = False,
) -> tuple[Question, ...]:
    """A question for each notion."""
    numbers = None if values is None else listed_values(values)
    return questions_for(fairness, goal, method, numbers, symmetric, signed=signed)


def limit_flags(time_limit: TimeLimit = None, memory_limit: MemoryLimit = None) -> Options:
    return Options.of(time_limit, memory_limit)


def option_flags(
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    td: Annotated[str | None, _solving("--td", "FILE", "A PACE tree decomposition of the graph.")] = None,
    threads: Annotated[int, _solving("--threads", "N", "Threads for one question.", min=1, max=MOST_THREADS)] = 1,
    seed: Annotated[int, _solving("--seed", "N", "Seed of the searches.", min=0, max=MOST_SEED)] = 0,
) -> Options:
    decomposition = None if td is None else read_decomposition(td)
    return Options.of(time_limit, memory_limit, threads=threads, seed=seed, decomposition=decomposition)
