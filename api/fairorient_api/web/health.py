"""`GET /healthz`. It needs no token, and so names no address, batch or machine.

It answers in time whatever has gone silent, and even when every thread of the server is waiting for the database.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from fastapi import APIRouter, Request

import fairorient
from fairorient_api.local import Local
from fairorient_api.protocol import Health
from fairorient_api.web.responses import Exact
from fairorient_db.errors import StoreError
from fairorient_worker.messages import broker_trouble

router = APIRouter()

_ANSWER_SECONDS = 4


class _Probe:
    """Asks in a thread of its own. While that hangs, further requests share it."""

    def __init__(self, ask: Callable[[], Any]) -> None:
        self._ask = ask
        self._answer: asyncio.Future[Any] | None = None

    async def answer(self) -> Any:
        """None if it comes too late, or the store fails."""
        if self._answer is None or self._answer.done():
            asking: Future[Any] = Future()
            threading.Thread(target=self._fulfil, args=(asking,), name="health", daemon=True).start()
            self._answer = asyncio.wrap_future(asking)
        done, _ = await asyncio.wait([self._answer], timeout=_ANSWER_SECONDS)
        return done.pop().result() if done else None

    def _fulfil(self, asking: Future[Any]) -> None:
        try:
            asking.set_result(self._ask())
        except StoreError:
            asking.set_result(None)
        except Exception as error:
            asking.set_exception(error)


class Probes:
    def __init__(self, store: Local, broker_url: str) -> None:
        self.workers = _Probe(lambda: store.workers(patient=False))
        self.broker = _Probe(lambda: broker_trouble(broker_url) is None)


@router.get(
    "/healthz",
    response_model=Health,
    responses={503: {"model": Health, "description": "The database does not answer."}},
    openapi_extra={"security": []},
)
async def health(request: Request) -> Exact:
    """The state of the database, the broker and the workers. What is silent for 4 s counts as down."""
    probes: Probes = request.app.state.probes
    workers, has_broker = await asyncio.gather(probes.workers.answer(), probes.broker.answer())
    serving = [worker for worker in workers or () if not worker["lacks_broker"]]
    state = Health(
        status="ok" if has_broker and serving else "degraded",
        database="ok",
        broker="ok" if has_broker else "down",
        workers=len(serving),
        processes=sum(worker["processes"] for worker in serving),
        version=fairorient.__version__,
    )
    if workers is None:
        state["status"] = "down"
        state["database"] = "down"
        return Exact(state, 503)
    return Exact(state)
