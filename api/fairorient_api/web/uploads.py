"""`POST /v1/batches`. The body streams to a temporary file, so one that is cut short or too large adds nothing."""

import hashlib
import tempfile
from collections.abc import Iterator
from typing import IO, Annotated

import anyio
from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import Field

from fairorient import InputError, Instance
from fairorient.formats import FORMATS, Note, ReadOptions, read_stream
from fairorient.model.fairness import NOTIONS
from fairorient.model.goals import GOALS
from fairorient.model.question import METHODS, Question
from fairorient_api.local import Local
from fairorient_api.protocol import Rejection, Submitted
from fairorient_api.web.parameters import Limits, TheStore, segment
from fairorient_api.web.responses import Exact, Unreadable, documented
from fairorient_api.web.settings import WebSettings
from fairorient_db.options import Options, questions_for
from fairorient_db.records import MOST_PRIORITY
from fairorient_db.results.queries import Words
from fairorient_db.storage.text import LONGEST_INDEXED, batch_name

router = APIRouter()

_IN_MEMORY = 2**20
_MOST_REJECTED, _MOST_NOTES, _ERRORS_IN_A_REFUSAL = 100_000, 100, 100
_FILE = {"schema": {"type": "string", "format": "binary"}}
_EXAMPLE = '{"name": "triangle", "edges": [["ann", "bo", 3, 1], ["bo", "cy", 2, 2], ["cy", "ann", 1, 4]]}\n'
_BODY = {
    "required": True,
    "description": "JSON Lines, an instance a line, unless `format` names another. It may be compressed. "
    "Any content type but a multipart form is taken.",
    "content": {"text/plain": {"schema": {"type": "string"}, "example": _EXAMPLE}, "application/octet-stream": _FILE},
}


class Submission(Limits):
    name: str | None = Field(None, max_length=LONGEST_INDEXED, description="By default, after the body and questions.")
    fairness: Annotated[list[Annotated[str, Field(json_schema_extra={"enum": list(NOTIONS)})]], Words] = Field(
        ["ef"], description="Give it twice to ask both."
    )
    goal: str = Field("charity", json_schema_extra={"enum": list(GOALS)})
    method: str = Field("auto", json_schema_extra={"enum": list(METHODS)})
    priority: int | None = Field(None, ge=-MOST_PRIORITY, le=MOST_PRIORITY, description="Higher goes first.")
    format: str = Field("jsonl", description="Of the body.", json_schema_extra={"enum": list(FORMATS)})


@router.post(
    "/batches",
    status_code=201,
    response_model=Submitted,
    responses=documented(409, 413, 415, 507),
    openapi_extra={"requestBody": _BODY},
)
async def submit(request: Request, store: TheStore, asked: Annotated[Submission, Query()]) -> Exact:
    """Add instances to a batch, which is made if it is new. Sending the same again adds nothing.

    A bad line is rejected while the others go on. If no instance can be read, the answer is 422.
    """
    settings: WebSettings = request.app.state.settings
    questions = questions_for(asked.fairness, asked.goal, asked.method)
    solving = Options.of(asked.time_limit, asked.memory_limit)
    options = ReadOptions(
        format=asked.format,
        max_edges=settings.max_edges,
        max_edges_setting="the service's FAIRORIENT_MAX_EDGES",
        max_unpacked_bytes=settings.max_body,
        max_unpacked_setting="the service's FAIRORIENT_MAX_BODY",
    )
    name = asked.name and batch_name(asked.name)
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as body:
        digest = await _receive(request, body, settings.max_body)
        question = f"{digest} {sorted(each.fairness for each in questions)} {questions[0].key.partition(' ')[2]}"
        name = name or f"batch-{hashlib.sha256(question.encode()).hexdigest()[:12]}"
        arguments = store, name, read_stream(body, "input", options), questions, solving, asked.priority
        submitted = await anyio.to_thread.run_sync(_store, *arguments, limiter=request.app.state.uploads)
    return Exact(submitted, 201, {"Location": f"/v1/batches/{segment(name)}"})


async def _receive(request: Request, body: IO[bytes], limit: int) -> str:
    """Returns the body's digest."""
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "send the file itself as the body, as `curl --data-binary @FILE` does, not a form")
    too_large = f"the body is larger than the limit of {limit / 2**20:g} MB; send it in slices to the same batch"
    if int(request.headers.get("content-length", 0)) > limit:
        raise HTTPException(413, too_large)
    digest = hashlib.sha256()
    async for block in request.stream():
        if body.tell() + len(block) > limit:
            raise HTTPException(413, too_large)
        digest.update(block)
        body.write(block)
    body.seek(0)
    return digest.hexdigest()


def _store(
    store: Local,
    name: str,
    read: Iterator[Instance | InputError | Note],
    questions: tuple[Question, ...],
    solving: Options,
    priority: int | None,
) -> Submitted:
    answer = Submitted(name=name, new=[], reused=[], rejected=[], errors=[], notes=[], added=0)

    def items() -> Iterator[Instance | InputError]:
        for item in read:
            if not isinstance(item, Note):
                yield item
            elif len(answer["notes"]) < _MOST_NOTES:
                answer["notes"].append(_sendable(item.text))

    for receipt in store.submit_slices(name, items(), questions, solving, priority):
        answer["new"] += receipt.new
        answer["reused"] += receipt.reused
        answer["added"] += receipt.added
        for position, error in receipt.rejected:
            answer["rejected"].append(position)
            answer["errors"].append(_rejection(position, error))
        if len(answer["rejected"]) > _MOST_REJECTED:
            stored = len(answer["new"]) + len(answer["reused"])
            cause = f"reading stopped after {_MOST_REJECTED:,} rejected lines, with {stored:,} instances stored"
            raise Unreadable(cause, answer["errors"][:_ERRORS_IN_A_REFUSAL])
    if not answer["new"] and not answer["reused"]:
        first = f": {answer['errors'][0]['message']}" if answer["errors"] else ""
        raise Unreadable(f"no instance could be read{first}", answer["errors"][:_ERRORS_IN_A_REFUSAL])
    return answer


def _rejection(position: int, error: InputError) -> Rejection:
    return Rejection(position=position, line=error.line, cause=_sendable(error.cause), message=_sendable(str(error)))


def _sendable(text: str) -> str:
    return text[:1000].encode(errors="backslashreplace").decode()
