"""The ways in: command line, HTTP, Python client and pages. The names in `__all__` are the public surface."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairorient_api.client.client import Client
    from fairorient_db.errors import Conflict, NotFound
    from fairorient_worker.errors import ServiceError

__all__ = ["Client", "Conflict", "NotFound", "ServiceError"]


def __getattr__(name: str) -> Any:
    """Loaded on demand, since every command imports this package."""
    modules = {"Client": "fairorient_api.client.client", "ServiceError": "fairorient_worker.errors"}
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(modules.get(name, "fairorient_db.errors")), name)
