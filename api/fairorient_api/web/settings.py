"""What the environment sets for the HTTP service. docs/service.md explains each variable."""

import os
from dataclasses import dataclass, field
from typing import Any

from fairorient import InputError
from fairorient.formats import ReadOptions
from fairorient.formats.options import line_length_for
from fairorient.model.options import megabytes
from fairorient_api.protocol import secret


@dataclass(frozen=True)
class WebSettings:
    token: str | None = field(default=None, repr=False)
    max_body: int = 2**30
    max_edges: int = ReadOptions.max_edges

    @classmethod
    def from_environment(cls) -> "WebSettings":
        body, edges = os.environ.get("FAIRORIENT_MAX_BODY"), os.environ.get("FAIRORIENT_MAX_EDGES")
        try:
            max_body = int(megabytes(body) * 2**20) if body else cls.max_body
        except InputError:
            raise InputError(f"FAIRORIENT_MAX_BODY is {body!r}; write megabytes, or a unit as in 4G") from None
        if edges and not edges.isdecimal():
            raise InputError(f"FAIRORIENT_MAX_EDGES is {edges!r}; it must be a whole number")
        return cls(secret("FAIRORIENT_TOKEN"), max_body, int(edges or cls.max_edges))

    def reading(self, **flags: Any) -> ReadOptions:
        """With the service's limits."""
        return ReadOptions(
            **flags,
            max_edges=self.max_edges,
            max_line_length=line_length_for(self.max_edges),
            max_edges_setting="the service's FAIRORIENT_MAX_EDGES",
            max_unpacked_bytes=self.max_body,
            max_unpacked_setting="the service's FAIRORIENT_MAX_BODY",
        )
