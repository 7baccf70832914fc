"""The flags that put a question and say how to answer it, the same for every command that solves or queues."""

import dataclasses
from collections.abc import Callable
from typing import Annotated, Any

import typer

from fairorient.formats import read_decomposition
from fairorient.formats.options import READING_FLAGS
from fairorient.model.flags import Flag, fields_from
from fairorient.model.question import TYPED_FLAGS, Question
from fairorient.model.question_lists import questions_from
from fairorient_api.cli.flag_groups import takes
from fairorient_api.cli.inherited_questions import GivenQuestion
from fairorient_db.options import MOST_SEED, MOST_THREADS, Options


def _solving(flag: str, metavar: str | None, help: str, **limits: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="Solving", **limits)


TimeLimit = Annotated[float | None, _solving("--time-limit", "SECONDS", "For each question.")]
MemoryLimit = Annotated[str | None, _solving("--memory-limit", "SIZE", "For each question: megabytes, or as in 4G.")]
Prove = Annotated[bool, _solving("--prove", None, "Certify each answer, and check the certificate.")]
Fresh = Annotated[bool, _solving("--fresh", None, "Solve again, whatever answer is stored.")]


_SIGNED = READING_FLAGS["signed"]
_PANEL: dict[str, Any] = {"rich_help_panel": "The question"}
# Without a default, so that `--owners ends` can overrule a result.
_OVERRULING = {**TYPED_FLAGS, "owners": dataclasses.replace(TYPED_FLAGS["owners"], kind=str | None, default=None)}


@takes([*TYPED_FLAGS.values(), _SIGNED], **_PANEL)
def question_flags(**words: Any) -> tuple[Question, ...]:
    """A question for each notion and goal."""
    return questions_from(words)


@takes([TYPED_FLAGS[field] for field in ("fairness", "owners", "fix")], **_PANEL)
def count_flags(**words: Any) -> tuple[Question, ...]:
    """A question of the goal `count` for each notion."""
    return questions_from(words | {"goal": "count"})


def given_flags(*fields: str, **helps: str) -> Callable[..., GivenQuestion]:
    """For a command that takes results: the flags for these fields, or for all. `helps` replace their own."""
    flags: dict[str, Flag] = {field: _OVERRULING[field] for field in fields or _OVERRULING}
    for field, help in helps.items():
        flags[field] = dataclasses.replace(flags[field], help=help)

    @takes([*flags.values(), _SIGNED], **_PANEL)
    def given(**words: Any) -> GivenQuestion:
        return GivenQuestion(fields_from(flags, words), words["signed"])

    return given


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
