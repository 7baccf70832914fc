"""`POST /v1/batches`. The body streams to a temporary file, so one that is cut short or too large adds nothing."""

import hashlib
import tempfile
from collections import Counter
from collections.abc import Iterator
from typing import IO, Annotated, Any

import anyio
import msgspec
from fastapi import APIRouter, HTTPException, Query, Request

from fairorient import Decomposition, InputError, Instance
from fairorient.formats import Note, read_stream
from fairorient.model.question import Question
from fairorient_api.local import Local
from fairorient_api.protocol import Rejection, SentDecomposition, Submitted
from fairorient_api.web.parameters import TheStore, segment
from fairorient_api.web.responses import Exact, Unreadable, documented
from fairorient_api.web.settings import WebSettings
from fairorient_api.web.submission import Submission
from fairorient_db.options import Options
from fairorient_db.storage.text import batch_name

router = APIRouter()

IN_MEMORY = 2**20
_MOST_REJECTED, _MOST_NOTES, _ERRORS_IN_A_REFUSAL = 100_000, 1000, 100
_ALIKE_NOTES = 5
_UNNAMED = "input"
# The order in which reading flags enter a batch's name. Later ones follow these.
_FIRST_FLAGS = (
    *("encoding", "delimiter", "decimal", "header", "sheet", "source_column", "target_column", "split_by"),
    *("repeats", "agents_in", "hash_names", "unweighted", "bipartite", "value_columns"),
)
_FILE = {"schema": {"type": "string", "format": "binary"}}
_EXAMPLE = '{"name": "triangle", "edges": [["ann", "bo", 3, 1], ["bo", "cy", 2, 2], ["cy", "ann", 1, 4]]}\n'
_BODY = {
    "required": True,
    "description": "JSON Lines, an instance a line, unless `format` names another. It may be compressed. "
    "Any content type but a multipart form is taken.",
    "content": {"text/plain": {"schema": {"type": "string"}, "example": _EXAMPLE}, "application/octet-stream": _FILE},
}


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
    questions = asked.questions()
    options = asked.options()
    reading = asked.reading(settings)
    name = asked.name and batch_name(asked.name)
    with tempfile.SpooledTemporaryFile(IN_MEMORY) as body:
        digest = await receive(request, body, settings.max_body, "send it in portions to the same batch")
        name = name or _default_name(digest, questions, asked.flags())
        if asked.decomposition:
            options = options._replace(decomposition=_decomposition(body.readline(reading.max_line_length)))
        read = read_stream(body, asked.filename or _UNNAMED, reading)
        arguments = store, name, read, questions, options, asked.priority
        submitted = await anyio.to_thread.run_sync(_store, *arguments, limiter=request.app.state.uploads)
    return Exact(submitted, 201, {"Location": f"/v1/batches/{segment(name)}"})


def _default_name(digest: str, questions: tuple[Question, ...], flags: dict[str, Any]) -> str:
    """Other reading flags make another batch. `format` and `signed` do not, since released names leave them out."""
    rests = sorted({each.key.partition(" ")[2] for each in questions})
    asked = f"{digest} {sorted(each.fairness for each in questions)} {' '.join(rests)}"
    for name in dict.fromkeys([*_FIRST_FLAGS, *flags]):
        if name in flags and name not in ("format", "signed"):
            asked += f" {name}={flags[name]!r}"
    return f"batch-{hashlib.sha256(asked.encode()).hexdigest()[:12]}"


def _decomposition(line: bytes) -> Decomposition:
    try:
        sent = msgspec.json.decode(line, type=SentDecomposition)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"the body's first line is no tree decomposition: {error}") from None
    return Decomposition(bags=sent["bags"], tree=sent["tree"])


async def receive(request: Request, body: IO[bytes], limit: int, mend: str) -> str:
    """Returns the body's digest. `mend` says what to do with one that is over the limit."""
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "send the file itself as the body, as `curl --data-binary @FILE` does, not a form")
    too_large = f"the body is larger than the limit of {limit / 2**20:g} MB; {mend}"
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
    options: Options,
    priority: int | None,
) -> Submitted:
    answer = Submitted(name=name, new=[], reused=[], rejected=[], errors=[], notes=[], added=0)

    notes = _Notes()

    def items() -> Iterator[Instance | InputError]:
        for item in read:
            if not isinstance(item, Note):
                yield item
            else:
                notes.add(item)

    for receipt in store.submit_portions(name, items(), questions, options, priority):
        answer["new"] += receipt.new
        answer["reused"] += receipt.reused
        answer["added"] += receipt.added
        answer["notes"] += receipt.notes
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
    answer["notes"][:0] = notes.lines()
    return answer


class _Notes:
    """Those that say the same of many files leave room for the others."""

    def __init__(self) -> None:
        self._kept: list[str] = []
        self._kinds: Counter[str] = Counter()

    def add(self, note: Note) -> None:
        self._kinds[note.kind] += 1
        if self._kinds[note.kind] <= _ALIKE_NOTES and len(self._kept) < _MOST_NOTES:
            self._kept.append(_sendable(note.text if note.source == _UNNAMED else str(note)))

    def lines(self) -> list[str]:
        if left_out := self._kinds.total() - len(self._kept):
            return [*self._kept, f"{left_out:,} more notes say the same of other files"]
        return self._kept


def _rejection(position: int, error: InputError) -> Rejection:
    return Rejection(position=position, line=error.line, cause=_sendable(error.cause), message=_sendable(str(error)))


def _sendable(text: str) -> str:
    return text[:1000].encode(errors="backslashreplace").decode()
