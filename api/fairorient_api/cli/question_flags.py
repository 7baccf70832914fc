"""The flags that put a question and say how to answer it, the same for every command that solves or queues."""

from typing import Annotated, Any

import typer

from fairorient.formats import read_decomposition
from fairorient.formats.options import READING_FLAGS
from fairorient.model.question import FURTHER_FLAGS, QUESTION_FLAGS, Question
from fairorient_api.cli.flag_groups import takes
from fairorient_db.options import MOST_SEED, MOST_THREADS, Options, questions_from


def _solving(flag: str, metavar: str | None, help: str, **limits: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="Solving", **limits)


TimeLimit = Annotated[float | None, _solving("--time-limit", "SECONDS", "For each question.")]
MemoryLimit = Annotated[str | None, _solving("--memory-limit", "SIZE", "For each question: megabytes, or as in 4G.")]
Prove = Annotated[bool, _solving("--prove", None, "Certify each answer, and check the certificate.")]
Fresh = Annotated[bool, _solving("--fresh", None, "Solve again, whatever answer is stored.")]


@takes([*QUESTION_FLAGS.values(), READING_FLAGS["signed"]], rich_help_panel="The question")
def question_flags(**words: Any) -> tuple[Question, ...]:
    """A question for each notion."""
    return questions_from(words)


@takes([QUESTION_FLAGS["fairness"]], rich_help_panel="The question")
def count_flags(**words: Any) -> tuple[Question, ...]:
    """A question of the goal `count` for each notion."""
    return questions_from(words | {"goal": "count"})


@takes(FURTHER_FLAGS.values(), rich_help_panel="The question")
def further_flags(**words: Any) -> dict[str, Any]:
    """For a command that has flags of its own for the notion and the goal."""
    return words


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
