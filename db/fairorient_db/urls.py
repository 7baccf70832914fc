"""Where the store is, and how to show a URL without its password."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

_USERINFO = re.compile(r"^(?:[^:/@]*://)?[^:]*:(?!//)(.*)@", re.DOTALL)
_PARAMETER = re.compile(r"password\s*=\s*([^&\s]+)", re.IGNORECASE)


def home() -> Path:
    """The folder of the SQLite file, the embedded broker and the logs."""
    return Path(os.environ.get("FAIRORIENT_HOME") or ".fairorient").expanduser().absolute()


def database_url() -> str:
    return os.environ.get("FAIRORIENT_DATABASE_URL") or sqlite_url(home() / "store.sqlite")


def sqlite_url(path: Path) -> str:
    return f"sqlite:///{quote(os.fsencode(path))}"


def shown(url: str) -> str:
    """The URL with stars for its password."""
    if url.startswith("sqlite"):
        return unquote(url).removeprefix("sqlite:///")
    url = _PARAMETER.sub("password=***", url)
    if match := _USERINFO.match(url):
        url = f"{url[: match.start(1)]}***{url[match.end(1) :]}"
    return url


def without_passwords(text: str, *urls: str) -> str:
    """Another library's message, less the passwords of these URLs.

    A password with an unescaped `@`, `/` or `:` is misread as a host or a port, so its pieces go too.
    """
    for url in urls:
        for password in _USERINFO.findall(url) + _PARAMETER.findall(url):
            pieces = {password, unquote(password), *re.split(r"[@/:?#]", password)} - {""}
            for piece in sorted(pieces, key=len, reverse=True):
                text = re.sub(rf"(?<![^\W_]){re.escape(piece)}(?![^\W_])", "***", text)
    return text
