"""What every request passes on its way to a route, and every response on its way back."""

import asyncio
from urllib.parse import unquote

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fairorient_api.web import admission
from fairorient_api.web.html import page
from fairorient_api.web.responses import Exact, failure_of

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Gate:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = False

        async def send_guarded(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        # A name may hold a slash, so routes see `/` and `%` within a segment still escaped; `BatchName` undoes that.
        segments = map(unquote, scope["raw_path"].decode(errors="replace").split("/"))
        scope["path"] = "/".join(segment.replace("%", "%25").replace("/", "%2F") for segment in segments)
        # Forms and scripts send a parameter empty where they mean none.
        pairs = scope["query_string"].split(b"&")
        scope["query_string"] = b"&".join(pair for pair in pairs if pair.partition(b"=")[2] or b"=" not in pair)
        try:
            refused = admission.refusal(scope["method"], Headers(scope=scope), self._token, "FAIRORIENT_TOKEN")
            if refused and not (refused.status == 401 and scope["path"] == "/healthz"):
                raise HTTPException(*refused)
            await self._app(scope, receive, send_guarded)
        except ClientDisconnect:
            pass
        except (Exception, asyncio.CancelledError) as error:
            # Only the server's end cancels a request.
            stopping = HTTPException(503, "the service is stopping; send the request again when it is back")
            response = error_response(Request(scope), error if isinstance(error, Exception) else stopping)
            if not started:
                await response(scope, receive, send_guarded)


def error_response(request: Request, error: Exception) -> Response:
    status, failure = failure_of(error)
    response: Response = Exact(failure, status, getattr(error, "headers", None))
    if "text/html" in request.headers.get("accept", "") and not request.scope["path"].startswith("/v1/"):
        response = page("error.html", status, problem=failure["error"])
    for challenge in admission.CHALLENGES if status == 401 else ():
        response.headers.append("WWW-Authenticate", challenge)
    return response
