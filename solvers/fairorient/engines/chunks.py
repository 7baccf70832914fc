"""The kinds of work that a solve shares with other processes."""

import importlib

from fairorient.core import pieces
from fairorient.engines.table import ENGINES
from fairorient.runtime.supervision import FOREIGN_CHUNK, Poll

#: For each kind that `supervision.addressed` names, but for pieces, the module with its `compute(common, chunk, poll)`.
_KINDS = {
    b"join": "fairorient.engines.graph.treewidth.chunks",
    b"cubes": "fairorient.engines.valuations.cover.cubes",
    b"sweep": "fairorient.engines.valuations.sweep.driver",
}


def compute_chunk(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    """It needs only its bytes, and any delivery is valid. `poll` is called often, and may raise to stop it."""
    kind, _, body = common.partition(b"\n")
    if kind == b"piece":
        return pieces.compute(ENGINES, body, chunk, poll)
    if kind not in _KINDS:
        raise ValueError(FOREIGN_CHUNK)
    output: bytes = importlib.import_module(_KINDS[kind]).compute(body, chunk, poll)
    return output
