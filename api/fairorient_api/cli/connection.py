"""The service that a command works on: a store, or the one at FAIRORIENT_URL."""

import contextlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairorient_api.client.client import Client
    from fairorient_api.local import Local


def is_remote() -> bool:
    return bool(os.environ.get("FAIRORIENT_URL"))


@contextlib.contextmanager
def connected() -> Iterator["Local | Client"]:
    if is_remote():
        from fairorient_api.client.client import Client

        with Client() as client:
            yield client
    else:
        from fairorient_api.local import Local

        with Local(create=False) as store:
            yield store
