"""`solve(threads=N)`: chunks on threads of this process. Kernels run without Python's lock."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from fairorient.runtime.supervision import HOMEWORK, Forwarding, Poll, Supervisor

_CHUNK_PAIRS = 1_000_000
_POLL_SECONDS = 0.01


class _Abandoned(Exception):
    pass


class Threads(Forwarding):
    """The outer supervisor's own workers get the chunks whenever they are more."""

    def __init__(self, outer: Supervisor, threads: int, compute: Callable[[bytes, bytes, Poll], bytes]) -> None:
        super().__init__(outer)
        self._compute = compute
        self._threads = threads
        # Its threads end when the solve lets go of it.
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="fairorient-chunk")
        self.chunk_pairs = outer.chunk_pairs or _CHUNK_PAIRS

    def workers(self) -> int:
        return max(self._threads, self._outer.workers())

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        if self._outer.workers() > self._threads:
            return self._outer.map_chunks(common, chunks, poll)
        over = threading.Event()

        def poll_in_thread() -> None:
            if over.is_set():
                raise _Abandoned

        at_home = int(HOMEWORK in chunks[:1])
        futures = [self._pool.submit(self._compute, common, chunk, poll_in_thread) for chunk in chunks[at_home:]]
        try:
            outputs = [self._compute(common, chunk, poll) for chunk in chunks[:at_home]]
            while True:
                done, pending = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not pending:
                    return outputs + [future.result() for future in futures]
                poll()
        finally:
            over.set()
