"""The routes that export a batch as one file, and import such a file."""

import tempfile
from typing import Annotated

import anyio
from fastapi import APIRouter, Query, Request
from pydantic import Field

from fairorient_api.web.parameters import BatchName, Strict, TheStore, segment
from fairorient_api.web.responses import Download, Exact, attachment, binary, documented
from fairorient_api.web.uploads import IN_MEMORY, receive
from fairorient_db.records import Imported
from fairorient_db.storage.text import LONGEST_INDEXED

router = APIRouter()

_ZIP = "application/zip"
_ARCHIVE = {"description": "The batch in one file, as `fairorient export` writes it.", "content": binary([_ZIP])}
_BODY = {**_ARCHIVE, "required": True, "content": binary([_ZIP, "application/octet-stream"])}


class Importing(Strict):
    name: str | None = Field(None, max_length=LONGEST_INDEXED, description="By default, the one that it had.")
    filename: str = Field("the archive", max_length=255, description="What a refusal calls the body.")


@router.get(
    "/batches/{name}/export",
    response_class=Download,
    status_code=200,
    responses={200: _ARCHIVE, **documented(404, 409)},
)
def export_batch(store: TheStore, name: BatchName, _: Annotated[Strict, Query()]) -> Download:
    """Its instances, questions, limits, results and certificates, and a manifest."""
    return Download(store.archive_blocks(name), _ZIP, attachment(f"{name}.zip"))


@router.post(
    "/import",
    status_code=201,
    response_model=Imported,
    responses=documented(409, 413, 415, 507),
    openapi_extra={"requestBody": _BODY},
)
async def import_batch(request: Request, store: TheStore, asked: Annotated[Importing, Query()]) -> Exact:
    """Take in an exported batch, with nothing solved again. Sending the same again adds nothing.

    Every orientation is verified and every certificate checked first. An archive that is refused changes nothing.
    """
    settings = request.app.state.settings
    with tempfile.SpooledTemporaryFile(IN_MEMORY) as body:
        await receive(request, body, settings.max_body, "raise the service's FAIRORIENT_MAX_BODY")
        arguments = body, asked.filename, asked.name, settings.reading()
        imported = await anyio.to_thread.run_sync(store.import_archive, *arguments, limiter=request.app.state.uploads)
    return Exact(imported, 201, {"Location": f"/v1/batches/{segment(imported['name'])}"})
