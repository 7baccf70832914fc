"""The application: the routes put together behind the gate, and their OpenAPI document."""

import functools
from pathlib import Path
from typing import Any

import anyio
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from pydantic import TypeAdapter
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles

import fairorient
from fairorient_api.local import Local
from fairorient_api.web import (
    archives,
    certificates,
    control,
    donations,
    figures,
    health,
    job_page,
    pages,
    results,
    uploads,
)
from fairorient_api.web.explanations import Explainer
from fairorient_api.web.gate import Gate, error_response
from fairorient_api.web.responses import documented
from fairorient_api.web.settings import WebSettings
from fairorient_db.results.queries import Record

# Reading is bound by the interpreter's lock, so more at once would only take threads from those who poll.
_UPLOADS_AT_ONCE = 4


def make_app(store: Local, broker_url: str, settings: WebSettings, flower_url: str | None = None) -> FastAPI:
    app = FastAPI(
        title="fairorient",
        version=fairorient.__version__,
        description="Queue questions on fair orientations, watch them, and query their results. "
        "A parameter that is empty counts as not given.",
        # FastAPI's own pages load their scripts from another site.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.store, app.state.settings = store, settings
    app.state.flower_url, app.state.uploads = flower_url, anyio.CapacityLimiter(_UPLOADS_AT_ONCE)
    app.state.probes = health.Probes(store, broker_url)
    app.state.explainer = Explainer()
    for router in (
        uploads.router,
        control.router,
        figures.router,
        donations.router,
        results.router,
        certificates.router,
        archives.router,
    ):
        app.include_router(router, prefix="/v1", responses=documented(401, 403, 422, 503))
    app.include_router(health.router, responses=documented(403))
    for router in (pages.router, job_page.router):
        app.include_router(router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (HTTPException, RequestValidationError):
        app.add_exception_handler(kind, error_response)
    app.add_middleware(Gate, token=settings.token)
    app.openapi = functools.cache(functools.partial(_document, app.openapi, settings))  # type: ignore[method-assign]
    return app


def _document(generate: Any, settings: WebSettings) -> dict[str, Any]:
    document: dict[str, Any] = generate()
    # OpenAPI 3.1 has no schema for the lines of a stream, so routes only name this one in words.
    document["components"]["schemas"]["Record"] = TypeAdapter(Record).json_schema()
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    document["security"] = [{"token": []}] if settings.token else []
    return document
