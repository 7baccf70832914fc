"""The parameters of a submission: what is asked, how it is to be answered, and how the body is read."""

from typing import Annotated, Any

from pydantic import Field, create_model

from fairorient.formats import ReadOptions
from fairorient.formats.options import READING_FLAGS
from fairorient.model.flags import Flag, fields_from
from fairorient.model.question import QUESTION_FLAGS, Question
from fairorient.model.question_lists import questions_from
from fairorient_api.web.parameters import Limits
from fairorient_api.web.settings import WebSettings
from fairorient_db.options import MOST_SEED, MOST_THREADS, Options
from fairorient_db.records import MOST_PRIORITY
from fairorient_db.results.queries import Words
from fairorient_db.storage.text import LONGEST_INDEXED


def _parameter(flag: Flag) -> Any:
    """A flag of the library as pydantic takes it. The library checks the words against their choices."""
    choices: dict[str, Any] = {"enum": list(flag.choices)}
    if flag.several and flag.choices:
        if flag.check is not None:  # It takes more than its choices.
            choices = {"examples": list(flag.choices)}
        word: Any = Annotated[str, Field(json_schema_extra=choices)]
        return Annotated[list[word], Words], Field([flag.default], description=flag.help)
    if flag.parse is not None:
        return list[str], Field([], description=flag.help, examples=[[flag.metavar]])
    if flag.several:
        return list[str], Field([], description=flag.help)
    if flag.choices:
        return flag.kind, Field(flag.default, description=flag.help, json_schema_extra=choices)
    if flag.kind == str | None:
        return flag.kind, Field(flag.default, description=flag.help, max_length=255)
    return flag.kind, Field(flag.default, description=flag.help)


_PARAMETERS = {flag.name: _parameter(flag) for flag in (*QUESTION_FLAGS.values(), *READING_FLAGS.values())}
_Flags: Any = create_model("Flags", __base__=Limits, **_PARAMETERS)


class Submission(_Flags):
    name: str | None = Field(None, max_length=LONGEST_INDEXED, description="By default, after the body and questions.")
    priority: int | None = Field(None, ge=-MOST_PRIORITY, le=MOST_PRIORITY, description="Higher goes first.")

    threads: int = Field(1, ge=1, le=MOST_THREADS, description="For one question.")
    seed: int = Field(0, ge=0, le=MOST_SEED, description="Of the searches.")
    fresh: bool = Field(False, description="Solve again, whatever answer is stored.")
    prove: bool = Field(False, description="Certify each answer, and check the certificate.")
    decomposition: bool = Field(
        False, description='The body starts with a line such as `{"bags": [[1, 2], [2, 3]], "tree": [[0, 1]]}`.'
    )

    filename: str | None = Field(
        None,
        max_length=255,
        description="Read the body as a file of this name, and so detect its `format`, which is otherwise `jsonl`.",
    )
    read_with: str | None = Field(
        None, description="For a client that has read the file itself: its flags, which the results then show."
    )

    def questions(self) -> tuple[Question, ...]:
        return questions_from(dict(self))

    def options(self) -> Options:
        options = Options.of(
            self.time_limit, self.memory_limit, threads=self.threads, seed=self.seed, prove=self.prove, fresh=self.fresh
        )
        return options.read_with(self.read_with or ReadOptions(**self.flags()).in_words())

    def flags(self) -> dict[str, Any]:
        """The reading flags that were given, by their names in `ReadOptions`."""
        return fields_from(READING_FLAGS, dict(self))

    def reading(self, settings: WebSettings) -> ReadOptions:
        flags = self.flags()
        if not self.filename:
            flags.setdefault("format", "jsonl")
        return settings.reading(**flags)
