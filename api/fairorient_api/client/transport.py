"""Requests to the service, with its errors raised as the store's own."""

import contextlib
import time
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any, TypeVar

import httpx
import msgspec

from fairorient import FairOrientError, InputError
from fairorient_api.protocol import is_loopback
from fairorient_db import tcp, urls
from fairorient_db.errors import Conflict, NotFound, StoreFull
from fairorient_worker.errors import ServiceError

_ERRORS = {404: NotFound, 409: Conflict, 413: InputError, 415: InputError, 422: InputError, 507: StoreFull}
_PASSING = (502, 503, 504)
# A sorted export or the deletion of a large batch is silent until it is done.
_TIMEOUT = httpx.Timeout(900, connect=10)
# An archive's certificates may take any time to check.
_FILE_TIMEOUT = httpx.Timeout(900, connect=10, read=None)

_Answer = TypeVar("_Answer")
_Body = bytes | IO[bytes] | None


class Transport:
    """`patience` is how many seconds a request that is safe to repeat is tried again, once the service has answered."""

    def __init__(self, url: str, token: str | None, patience: float) -> None:
        self._url, self.shown, self._patience, self._reached = url, urls.shown(url), patience, False
        try:
            parsed = httpx.URL(url)
        except httpx.InvalidURL:
            parsed = httpx.URL()
        if parsed.scheme not in ("http", "https") or not parsed.host:
            raise InputError(f"the service's URL {self.shown} is not understood; write it as http://127.0.0.1:8000")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        # A proxy that the environment names cannot reach this machine's loopback.
        self._http = httpx.Client(
            base_url=url, headers=headers, timeout=_TIMEOUT, trust_env=not is_loopback(parsed.host)
        )

    def close(self) -> None:
        self._http.close()

    def call(self, method: str, path: str, parameters: Mapping[str, Any] = {}, body: _Body = None) -> bytes:
        """Reading and submitting are safe to repeat. The other changes are not: their counts would be wrong."""

        def read() -> bytes:
            with self._stream(method, path, parameters, body) as response:
                return response.read()

        return self._patiently(read) if method == "GET" or body is not None else read()

    @contextlib.contextmanager
    def download(self, path: str, parameters: Mapping[str, Any]) -> Iterator[httpx.Response]:
        """It is tried again until the answer begins. After that, the caller may have used a part of it."""
        with contextlib.ExitStack() as stack:
            yield self._patiently(lambda: stack.enter_context(self._stream("GET", path, parameters)))

    def _patiently(self, request: Callable[[], _Answer]) -> _Answer:
        since = time.monotonic()
        while True:
            try:
                return request()
            except _Passing:
                if not self._reached or time.monotonic() > since + self._patience:
                    raise
                time.sleep(0.5)

    @contextlib.contextmanager
    def _stream(
        self, method: str, path: str, parameters: Mapping[str, Any], body: _Body = None
    ) -> Iterator[httpx.Response]:
        given = {name: value for name, value in parameters.items() if value is not None}
        options: dict[str, Any] = {"params": given, "content": body, "extensions": {"trace": _keep_alive}}
        if body is not None and not isinstance(body, bytes):
            body.seek(0)
            options["timeout"] = _FILE_TIMEOUT
        try:
            with self._http.stream(method, path, **options) as response:
                self._reached = True
                if not response.is_success and not (path == "/healthz" and response.status_code == 503):
                    raise self._refusal(response)
                yield response
        except httpx.HTTPError as error:
            cause = urls.without_passwords(str(error) or type(error).__name__, self._url)
            if isinstance(error, (httpx.ConnectError, httpx.ConnectTimeout)):
                raise _Passing(f"no service answers at {self.shown} ({cause}); `fairorient up` starts one") from None
            # A host that went silent was there before, so the URL is right.
            self._reached |= isinstance(error, httpx.TimeoutException)
            raise _Passing(f"the answer of the service at {self.shown} broke off: {cause}") from None

    def _refusal(self, response: httpx.Response) -> FairOrientError:
        status = response.status_code
        try:
            problem = msgspec.json.decode(response.read())["error"]
            message = problem["message"]
        except (msgspec.DecodeError, LookupError, TypeError):
            message = f"{self.shown} answers {status} {response.reason_phrase}, and not as a fairorient service does"
            return (_Passing if status in _PASSING else ServiceError)(message)
        if status == 401:
            return ServiceError(f"the service at {self.shown} needs its token; set FAIRORIENT_TOKEN to it")
        if "errors" in problem:
            return AllRejected(message, problem["errors"])
        return (_Passing if status in _PASSING else _ERRORS.get(status, ServiceError))(message)


def _keep_alive(event: str, about: Mapping[str, Any]) -> None:
    """httpx takes socket options only with a transport of one's own, which ignores the environment's proxies."""
    if event.endswith("connect_tcp.complete"):
        tcp.keep_alive(about["return_value"].get_extra_info("socket"), tcp.client_options())


class _Passing(ServiceError):
    """The service or its database may be restarting."""


class AllRejected(InputError):
    def __init__(self, cause: str, errors: list[dict[str, Any]]) -> None:
        super().__init__(cause)
        self.errors = errors
