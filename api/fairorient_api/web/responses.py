"""JSON with exact numbers, streams that cannot end well by accident, and errors in one shape."""

import errno
import logging
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from urllib.parse import quote

import anyio
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, StreamingResponse
from starlette.types import Send

from fairorient import FairOrientError, InputError, jsontext
from fairorient_api.protocol import Failure, Problem, Rejection
from fairorient_db.errors import Conflict, NotFound, StoreError, StoreFull
from fairorient_db.results.queries import explained

log = logging.getLogger("fairorient.web")

JSON_LINES = "application/x-ndjson"
TABLE_MEDIA = {"jsonl": JSON_LINES, "csv": "text/csv", "parquet": "application/vnd.apache.parquet"}
_CODES = {
    400: "bad_request",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    422: "invalid",
    500: "internal",
    503: "unavailable",
    507: "storage_full",
}
_STATUSES = {NotFound: 404, Conflict: 409, StoreFull: 507, StoreError: 503, FairOrientError: 422}


class Exact(JSONResponse):
    def render(self, content: Any) -> bytes:
        return jsontext.dumps(content) + b"\n"


class Unreadable(InputError):
    """An upload that is refused for its rejected lines."""

    def __init__(self, cause: str, errors: list[Rejection]) -> None:
        super().__init__(cause)
        self.errors = errors


def failure_of(error: Exception) -> tuple[int, Failure]:
    if isinstance(error, HTTPException):
        status, message = error.status_code, str(error.detail)
        if status in (404, 405):
            message = "there is no such route; /openapi.json lists them, and a slash in a batch's name is written %2F"
    elif isinstance(error, RequestValidationError):
        status, message = 422, explained(error.errors())
    elif isinstance(error, FairOrientError):
        status, message = next(code for kind, code in _STATUSES.items() if isinstance(error, kind)), str(error)
    elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        status, message = 507, "the service's disk is full"
    else:
        log.error("a request failed", exc_info=error)
        status, message = 500, "the service met a fault of its own; its log has the details"
    problem = Problem(code=_CODES.get(status, "error"), message=message.encode(errors="backslashreplace").decode())
    if isinstance(error, Unreadable):
        problem["errors"] = error.errors
    return status, Failure(error=problem)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The errors of a route, for the OpenAPI document."""
    return {status: {"model": Failure, "description": _CODES[status].replace("_", " ")} for status in statuses}


def binary(media_types: Iterable[str]) -> dict[str, Any]:
    """The content of a file, for the OpenAPI document."""
    return {media: {"schema": {"type": "string", "format": "binary"}} for media in media_types}


def attachment(filename: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(filename, safe='')}"}


class Download(StreamingResponse):
    """If the blocks break off, the response is left unfinished, which every HTTP client reports as an error."""

    def __init__(self, blocks: Iterator[bytes], media_type: str, headers: Mapping[str, str]) -> None:
        super().__init__((), media_type=media_type, headers=headers)
        self._blocks = blocks

    async def stream_response(self, send: Send) -> None:
        async def write(block: bytes, *, more: bool = True) -> None:
            await send({"type": "http.response.body", "body": block, "more_body": more})

        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        try:
            while (block := await anyio.to_thread.run_sync(next, self._blocks, None)) is not None:
                await write(block)
        except Exception as error:
            failure = failure_of(error)[1]
            if self.media_type == JSON_LINES:
                await write(jsontext.dumps(failure) + b"\n")
        else:
            await write(b"", more=False)
