"""The parameters of a submission: what is asked, how it is to be answered, and how the body is read."""

from typing import Annotated

from pydantic import Field

from fairorient.formats import ReadOptions
from fairorient.formats.options import line_length_for
from fairorient.model.goals import GOALS
from fairorient.model.question import METHODS, Question
from fairorient_api.goals import GOALS_IN_WORDS
from fairorient_api.web.parameters import Limits
from fairorient_api.web.reading import Reading
from fairorient_api.web.settings import WebSettings
from fairorient_db.options import MOST_SEED, MOST_THREADS, Options, listed_values, questions_for
from fairorient_db.records import MOST_PRIORITY
from fairorient_db.results.queries import NotionName, Words
from fairorient_db.storage.text import LONGEST_INDEXED


class Submission(Reading, Limits):
    name: str | None = Field(None, max_length=LONGEST_INDEXED, description="By default, after the body and questions.")
    priority: int | None = Field(None, ge=-MOST_PRIORITY, le=MOST_PRIORITY, description="Higher goes first.")

    fairness: Annotated[list[NotionName], Words] = Field(["ef"], description="Repeat it to ask several.")
    goal: str = Field("charity", description=GOALS_IN_WORDS, json_schema_extra={"enum": list(GOALS)})
    method: str = Field("auto", json_schema_extra={"enum": list(METHODS)})
    values: list[str] = Field([], description="For a goal over valuations: the values to try.", examples=[["0,1,2"]])
    symmetric: bool = Field(False, description="For such a goal: both ends value each good alike.")
    signed: bool = Field(False, description="Allow negative values, which are chores.")

    threads: int = Field(1, ge=1, le=MOST_THREADS, description="For one question.")
    seed: int = Field(0, ge=0, le=MOST_SEED, description="Of the searches.")
    fresh: bool = Field(False, description="Solve again, whatever answer is stored.")
    prove: bool = Field(False, description="Certify each answer, and check the certificate.")
    decomposition: bool = Field(
        False, description='The body starts with a line such as `{"bags": [[1, 2], [2, 3]], "tree": [[0, 1]]}`.'
    )

    filename: str | None = Field(
        None, max_length=255, description="Read the body as a file of this name, and so detect its format."
    )

    def questions(self) -> tuple[Question, ...]:
        values = listed_values(",".join(self.values)) if self.values else None
        return questions_for(self.fairness, self.goal, self.method, values, self.symmetric, signed=self.signed)

    def options(self) -> Options:
        return Options.of(
            self.time_limit, self.memory_limit, threads=self.threads, seed=self.seed, prove=self.prove, fresh=self.fresh
        )

    def reading(self, settings: WebSettings) -> ReadOptions:
        flags = self.flags()
        if not self.filename:
            flags.setdefault("format", "jsonl")
        return ReadOptions(
            **flags,
            signed=self.signed,
            max_edges=settings.max_edges,
            max_line_length=line_length_for(settings.max_edges),
            max_edges_setting="the service's FAIRORIENT_MAX_EDGES",
            max_unpacked_bytes=settings.max_body,
            max_unpacked_setting="the service's FAIRORIENT_MAX_BODY",
        )
