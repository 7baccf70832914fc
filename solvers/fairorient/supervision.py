"""The seam between a solve and whoever runs it: cancelling, progress, shared joins and checkpoints.

Everything that crosses it is plain bytes, never pickle. The defaults do nothing, as in a solve on its own.
"""

from collections.abc import Callable, Sequence

Poll = Callable[[], None]


class Supervisor:
    """Subclass this and pass it to `solve`. Every method is called in the thread that called `solve`."""

    #: A join of more row pairs than this goes through `map_chunks`. None keeps every join local.
    chunk_pairs: int | None = None

    def cancelled(self) -> bool:
        """Asked many times a second. True ends the solve as `cancelled`, with the bounds known so far."""
        return False

    def progress(self, done: int, total: int) -> None:
        """`done` of the `total` steps of a DP are behind it. May be called many times a second."""

    def workers(self) -> int:
        """How many processes could compute chunks now, which decides how finely a join is cut."""
        return 1

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        """`compute_chunk(common, chunk, poll)` for each chunk, in order, computed by anyone, anywhere.

        `poll` raises when the solve must stop, so call it while waiting and let its exception pass.
        The bytes are compressed already. One join may call this more than once.
        """
        return [compute_chunk(common, chunk, poll) for chunk in chunks]

    def checkpoint_due(self) -> bool:
        """Asked between the steps of a DP. True is answered by a call of `save_checkpoint`."""
        return False

    def save_checkpoint(self, state: bytes) -> None:
        """Keep this in place of any earlier checkpoint of the job."""

    def load_checkpoint(self) -> bytes | None:
        """The job's latest checkpoint. One that does not match the DP at hand is ignored."""
        return None


def compute_chunk(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    """One chunk of a shared join: a pure function of its bytes. `poll` is called often, and may raise to stop it."""
    from fairorient.methods.treewidth.chunks import compute

    return compute(common, chunk, poll)
