"""The seam between a solve and whoever runs it: cancelling, findings, progress, chunks and checkpoints.

Chunks and checkpoints cross it as plain bytes, never as pickles. The defaults do nothing, as in a solve on its own.
"""

from collections.abc import Callable, Sequence
from typing import Any

Poll = Callable[[], None]

HOMEWORK = b"homework"
FOREIGN_CHUNK = "this chunk comes from another release of fairorient; run one release on all workers"


class Supervisor:
    """Subclass this and pass it to `solve`. Every method is called in the thread that called `solve`."""

    #: A join of more row pairs than this goes through `map_chunks`. With None, nothing ever does.
    chunk_pairs: int | None = None

    def began(self, budget: Any) -> None:
        """The solve has a `Budget`, whose limits may be changed while it runs. One that ends at once has none."""

    def cancelled(self) -> bool:
        """Asked many times a second. True ends the solve as `cancelled`, with what is known so far."""
        return False

    def earlier_findings(self) -> Any:
        """The `Findings` of earlier attempts at this question, which the solve starts from, or None."""
        return None

    def improved(self, findings: Any) -> None:
        """A solve that is not settled yet has better `Findings`. Their orientation has passed the verifier."""

    def progress(self, done: int, total: int) -> None:
        """`done` of the `total` steps are behind it. May be called many times a second."""

    def workers(self) -> int:
        """How many processes could compute chunks now, which decides how finely work is cut."""
        return 1

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        """`engines.chunks.compute_chunk(common, chunk, poll)` for each chunk, in order, computed anywhere.

        `poll` raises when the solve must stop, so call it while waiting and let its exception pass.
        The bytes are compressed already. The first chunk should be computed here, with this very `poll`.
        """
        raise NotImplementedError("a supervisor that sets chunk_pairs must map chunks")

    def checkpoint_due(self) -> bool:
        """Asked wherever an engine could save its state. True is answered by a call of `save_checkpoint`."""
        return False

    def save_checkpoint(self, state: bytes) -> None:
        """Keep this in place of any earlier checkpoint of the job."""

    def load_checkpoint(self) -> bytes | None:
        """The job's latest checkpoint. An engine ignores one that does not match its work."""
        return None


class Forwarding(Supervisor):
    """Stands before another supervisor, and passes on whatever a subclass does not take over."""

    def __init__(self, outer: Supervisor) -> None:
        self._outer = outer
        self.chunk_pairs = outer.chunk_pairs

    def began(self, budget: Any) -> None:
        self._outer.began(budget)

    def cancelled(self) -> bool:
        return self._outer.cancelled()

    def earlier_findings(self) -> Any:
        return self._outer.earlier_findings()

    def improved(self, findings: Any) -> None:
        self._outer.improved(findings)

    def progress(self, done: int, total: int) -> None:
        self._outer.progress(done, total)

    def workers(self) -> int:
        return self._outer.workers()

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        return self._outer.map_chunks(common, chunks, poll)

    def checkpoint_due(self) -> bool:
        return self._outer.checkpoint_due()

    def save_checkpoint(self, state: bytes) -> None:
        self._outer.save_checkpoint(state)

    def load_checkpoint(self) -> bytes | None:
        return self._outer.load_checkpoint()


class Polling(Supervisor):
    """For a solve within another, which ends by whatever the outer one's `poll` raises."""

    def __init__(self, poll: Poll) -> None:
        self._poll = poll

    def cancelled(self) -> bool:
        self._poll()
        return False


class Homework:
    """A `poll` for `map_chunks` whose first chunk is HOMEWORK: it stands for work that only this process can do."""

    def __init__(self, poll: Poll, work: Callable[[], None]) -> None:
        self._poll = poll
        self.work = work

    def __call__(self) -> None:
        self._poll()


def addressed(kind: str, common: bytes) -> bytes:
    """The `common` of `map_chunks`, marked with a kind of chunk that `engines.chunks` lists."""
    return kind.encode() + b"\n" + common
