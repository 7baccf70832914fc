"""Who may make a request: one rule for the API, its pages and Flower.

With a secret, every request carries it, as a bearer token or, from a browser, as the password of Basic
authentication. Without one the server listens on loopback, and a request must name it so, which defeats DNS
rebinding. A browser adds its password and its place on the network to the requests of any site, so those that
come from another site are refused.
"""

import base64
import hmac
import re
from collections.abc import Mapping
from typing import NamedTuple

from fairorient_api.protocol import is_loopback

CHALLENGES = ('Basic realm="fairorient", charset="UTF-8"', 'Bearer realm="fairorient"')

_HOST = re.compile(r"(?:\[([0-9a-fA-F:]+)\]|([^:]+))(?::[0-9]+)?")


class Refusal(NamedTuple):
    status: int
    message: str


def refusal(method: str, headers: Mapping[str, str], secret: str | None, variable: str) -> Refusal | None:
    """`headers` are found in any letter case. `variable` is the one that sets the secret."""
    scheme, _, given = headers.get("authorization", "").strip().partition(" ")
    if secret is not None and scheme.lower() == "bearer" and _is(secret, given.strip().encode(errors="replace")):
        return None
    if _is_cross_site(method, headers):
        return Refusal(403, "requests that another web site makes through a browser are refused")
    if secret is None:
        host = _HOST.fullmatch(headers.get("host", "localhost"))
        if host and is_loopback(host[1] or host[2]):
            return None
        return Refusal(403, f"without {variable}, this service answers only as localhost or 127.0.0.1")
    if scheme.lower() == "basic" and _is(secret, _password(given)):
        return None
    how = "send `Authorization: Bearer ...`, or in a browser give it as the password, under any user name"
    return Refusal(401, f"the service's {variable} is {'wrong' if given else 'missing'}; {how}")


def _is(secret: str, given: bytes) -> bool:
    return hmac.compare_digest(secret.encode(), given)


def _password(credentials: str) -> bytes:
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""


def _is_cross_site(method: str, headers: Mapping[str, str]) -> bool:
    """Another port of this machine is another site. Following a link from one is harmless."""
    site, origin = headers.get("sec-fetch-site"), headers.get("origin")
    if site not in (None, "same-origin", "none"):
        return not (method == "GET" and origin is None and headers.get("sec-fetch-dest") == "document")
    return origin is not None and origin.partition("://")[2].lower() != headers.get("host", "").lower()
