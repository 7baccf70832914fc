"""The kinds of work that a solve shares with other processes."""

import importlib

from fairorient.runtime.supervision import FOREIGN_CHUNK, Poll

#: For each kind that `supervision.addressed` names, the module with its `compute(common, chunk, poll)`.
KINDS = {
    "turn": "fairorient.core.turn_chunks",
    "join": "fairorient.engines.graph.treewidth.chunks",
    "sweep": "fairorient.engines.valuations.sweep.driver",
}


def compute_chunk(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    """It needs only its bytes, and any delivery is valid. `poll` is called often, and may raise to stop it."""
    kind, _, body = common.partition(b"\n")
    module = KINDS.get(kind.decode(errors="replace"))
    if module is None:
        raise ValueError(FOREIGN_CHUNK)
    output: bytes = importlib.import_module(module).compute(body, chunk, poll)
    return output
