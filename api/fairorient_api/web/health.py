"""`GET /healthz`. It needs no token, and so names no address, batch or machine."""

from fastapi import APIRouter, Request

import fairorient
from fairorient_api.protocol import Health
from fairorient_api.web.responses import Exact
from fairorient_db.errors import StoreError
from fairorient_worker.messages import broker_trouble

router = APIRouter()


@router.get(
    "/healthz",
    response_model=Health,
    responses={503: {"model": Health, "description": "The database does not answer."}},
    openapi_extra={"security": []},
)
def health(request: Request) -> Exact:
    """The state of the database, the broker and the workers."""
    try:
        workers = request.app.state.store.workers(patient=False)
    except StoreError:
        workers = None
    broker = broker_trouble(request.app.state.broker_url) is None
    state = Health(
        status="down" if workers is None else "ok" if broker and workers else "degraded",
        database="down" if workers is None else "ok",
        broker="ok" if broker else "down",
        workers=len(workers or ()),
        processes=sum(worker["processes"] for worker in workers or ()),
        version=fairorient.__version__,
    )
    return Exact(state, 503 if workers is None else 200)
