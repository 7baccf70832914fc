"""The parameters that several routes share."""

from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import Depends, Path, Query, Request
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from fairorient_api.local import Local


async def _store(request: Request) -> Local:
    return request.app.state.store


TheStore = Annotated[Local, Depends(_store)]
BatchName = Annotated[
    str, Path(description="The batch's name, percent-encoded: a slash is `%2F`."), AfterValidator(unquote)
]
JobId = Annotated[int, Path(alias="id", description="The job's id.")]


def segment(name: str) -> str:
    return quote(name, safe="")


class Strict(BaseModel):
    """A misspelt parameter is an error, and never ignored."""

    model_config = ConfigDict(extra="forbid")


class Limits(Strict):
    time_limit: float | None = Field(None, ge=0, description="Seconds for each question.")
    memory_limit: str | None = Field(
        None, max_length=40, description="Megabytes for each question, or as in `4G`.", examples=["512", "4G"]
    )


class Across(BaseModel):
    batch: list[str] = Field([], max_length=1000, description="By default, all batches.")


class _Paging(Strict):
    after: int = Field(0, ge=0, lt=2**63, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=1000)


Paging = Annotated[_Paging, Query()]
