"""A broker's URL as people write it for Redis, turned into the settings that Celery wants.

Celery takes few options from a URL, and checks no certificate unless it is told to. So it gets a URL that has no
options, and each option in its own place.
"""

import math
import ssl
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import SplitResult, quote, unquote, urlsplit

from fairorient_db import tcp, urls
from fairorient_worker.errors import ServiceError

#: For a certificate that was refused.
CERTIFICATE_ADVICE = (
    "name the authority that signed it with ?ssl_ca_certs=FILE in FAIRORIENT_BROKER_URL, "
    "or accept any certificate with ?ssl_cert_reqs=none"
)

_FORM = "write redis://:PASSWORD@HOST:PORT/0, with any @, /, ? or # in the password as %40, %2F, %3F or %23"
_DEFAULTS = {
    "socket_timeout": 5,
    "socket_connect_timeout": 3,
    "max_retries": 0,
    # A consumer waits for messages with no timeout, and only these tell it that the broker's host is gone.
    "socket_keepalive": True,
    "socket_keepalive_options": tcp.client_options(),
}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_CHECKS = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}


class BrokerSettings(NamedTuple):
    url: str
    transport: dict[str, Any]
    #: None for a connection in the clear.
    tls: dict[str, Any] | None


class _Kind(NamedTuple):
    """Of an option's value. `read` gives None for a text that is not what is `wanted`."""

    wanted: str
    read: Callable[[str], Any]


def _seconds(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if 0 < number < math.inf else None


_TEXT = _Kind("text", str)
_SECONDS = _Kind("a number of seconds above 0", _seconds)
_WHOLE = _Kind("a whole number", lambda text: int(text) if text.isdecimal() else None)
_FLAG = _Kind("true or false", lambda text: _FLAGS.get(text.lower()))
_PATH = _Kind("a path that exists", lambda text: text if Path(text).exists() else None)
_CHECK = _Kind("required or none", lambda text: _CHECKS.get(text.lower().removeprefix("cert_")))

_LOGIN = {"username": _TEXT, "password": _TEXT, "db": _WHOLE, "virtual_host": _WHOLE}
_TRANSPORT = {
    "socket_timeout": _SECONDS,
    "socket_connect_timeout": _SECONDS,
    "socket_keepalive": _FLAG,
    "retry_on_timeout": _FLAG,
    "health_check_interval": _WHOLE,
    "max_connections": _WHOLE,
    "client_name": _TEXT,
}
_TLS = {
    "ssl_ca_certs": _PATH,
    "ssl_ca_path": _PATH,
    "ssl_cert_reqs": _CHECK,
    "ssl_check_hostname": _FLAG,
    "ssl_certfile": _PATH,
    "ssl_keyfile": _PATH,
    "ssl_password": _TEXT,
    "ssl_ciphers": _TEXT,
}
_SENTINEL = {"master_name": _TEXT, "sentinel_username": _TEXT, "sentinel_password": _TEXT}
#: The schemes, with the options that only they take.
_OPTIONS = {"redis": _TLS, "rediss": _TLS, "redis+socket": {}, "sentinel": _SENTINEL}


class _Misread(Exception):
    """Its text says what to write instead."""


def broker_settings(url: str) -> BrokerSettings:
    """Raises ServiceError for a URL that cannot work."""
    try:
        return _settings(url)
    except _Misread as mend:
        raise ServiceError(f"the broker URL {urls.shown(url)} is not understood; {mend}") from None


def _settings(url: str) -> BrokerSettings:
    places, _, query = url.partition("?")
    scheme = places.partition("://")[0]
    if scheme not in _OPTIONS or "#" in url or "@" in query.partition("=")[0]:
        raise _Misread(_FORM)
    servers = [_server(scheme, place) for place in places.removeprefix(f"{scheme}://").split(f";{scheme}://")]
    if len(servers) > 1 and scheme != "sentinel":
        raise _Misread("only sentinel:// takes several servers")
    options = _options(query, _LOGIN | _TRANSPORT | _OPTIONS[scheme])
    transport = _DEFAULTS | {name: options[name] for name in _TRANSPORT.keys() & options}
    if transport.get("health_check_interval") == 0:
        # To Redis's client it means never, and to Celery's timers all the time.
        del transport["health_check_interval"]
    if scheme == "sentinel":
        transport |= _sentinel_options(options, transport)
    return BrokerSettings(url=_bare_url(scheme, servers, options), transport=transport, tls=_tls(scheme, options))


def _server(scheme: str, place: str) -> SplitResult:
    try:
        server = urlsplit(f"//{place}")
        usable = server.port != 0
    except ValueError:
        raise _Misread(_FORM) from None
    if scheme == "redis+socket":
        if server.hostname or not server.path:
            raise _Misread("write redis+socket:///PATH, or redis+socket://:PASSWORD@/PATH")
    elif not usable or not (server.path.strip("/") or "0").isdecimal():
        raise _Misread(_FORM)
    return server


def _options(query: str, known: dict[str, _Kind]) -> dict[str, Any]:
    options = {}
    for pair in filter(None, query.split("&")):
        name, _, text = map(unquote, pair.partition("="))
        if name not in known:
            raise _Misread(f"its options may be {', '.join(known)}")
        options[name] = known[name].read(text)
        if options[name] is None:
            raise _Misread(f"{name} must be {known[name].wanted}")
    return options


def _bare_url(scheme: str, servers: list[SplitResult], options: dict[str, Any]) -> str:
    """Sentinels share the login and the database, whichever of them it was written with."""
    user = options.get("username") or unquote(_first([server.username for server in servers]))
    password = options.get("password") or unquote(_first([server.password for server in servers]))
    login = ""
    if user or password:
        login = f"{quote(user, safe='')}:{quote(password, safe='')}@"
    database = options.get("db", options.get("virtual_host"))
    if scheme == "redis+socket":
        path = quote(unquote(servers[0].path))
        return f"{scheme}://{login}{path}" + (f"?virtual_host={database}" if database else "")
    if database is None:
        database = _first([server.path.strip("/") for server in servers]) or 0
    return ";".join(f"{scheme}://{login}{server.netloc.rpartition('@')[2]}/{database}" for server in servers)


def _first(texts: list[str | None]) -> str:
    return next(filter(None, texts), "")


def _tls(scheme: str, options: dict[str, Any]) -> dict[str, Any] | None:
    given = {name: options[name] for name in _TLS.keys() & options}
    if scheme != "rediss" and not given:
        return None
    tls = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True} | given
    if tls["ssl_cert_reqs"] == ssl.CERT_NONE:
        tls["ssl_check_hostname"] = False
    return tls


def _sentinel_options(options: dict[str, Any], transport: dict[str, Any]) -> dict[str, Any]:
    if not options.get("master_name"):
        raise _Misread("name the group that the sentinels watch, as in sentinel://HOST:26379/0?master_name=mymaster")
    sentinels = {
        "username": options.get("sentinel_username"),
        "password": options.get("sentinel_password"),
        "socket_timeout": transport["socket_timeout"],
        "socket_connect_timeout": transport["socket_connect_timeout"],
        # The next sentinel is asked instead.
        "retry": None,
    }
    return {"master_name": options["master_name"], "sentinel_kwargs": sentinels}
