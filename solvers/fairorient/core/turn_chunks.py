"""A piece of a contender's work as a chunk, and how another process goes on with it."""

import math
import os
import socket
import threading
import zlib

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.contenders import CONTENDERS
from fairorient.core.problem import Problem, rows_of
from fairorient.core.saving import code_digest
from fairorient.core.subproblem import Subproblem
from fairorient.core.turns import Seat, is_out_of_memory
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime import clock
from fairorient.runtime.array_bytes import freeze, thaw
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import FOREIGN_CHUNK, Poll, Polling, addressed

WORK_PER_SECOND = 2e7


def common_of(attempt: Attempt) -> bytes:
    return addressed("turn", freeze([code_digest(), attempt.question.key.encode(), attempt.seed % 2**63]))


def chunk_of(seat: Seat, piece: bytes, seconds: float) -> bytes:
    subproblem = seat.subproblem
    facts = [CONTENDERS.index(seat.terms), subproblem.lower, subproblem.outsiders]
    sides = np.empty(0, np.int8) if subproblem.sides is None else subproblem.sides
    return zlib.compress(freeze([facts, seconds, sides, piece, *subproblem.problem]), 1)


class _RoundIsOver(Exception):
    pass


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    """Empty if the contender outgrew the memory."""
    try:
        return _go_on(common, chunk, poll)
    except (Stopped, MemoryError) as stop:
        if not is_out_of_memory(stop):
            raise
        return b""


def _go_on(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    """Go on with one piece for the round's time."""
    start = clock.now()
    their_code, key, seed = thaw(common)
    if their_code.tobytes() != code_digest():
        raise ValueError(FOREIGN_CHUNK)
    (contender, lower, outsiders), seconds, sides, piece, n, m, *arrays = thaw(zlib.decompress(chunk))
    problem = Problem(int(n), int(m), *arrays)

    def poll_until_over() -> None:
        poll()
        if is_running and clock.now() > start + seconds:
            raise _RoundIsOver

    is_running = False
    supervisor = Polling(poll_until_over)
    engine = CONTENDERS[contender].engine
    attempt = Attempt(
        instance=_stand_in(problem, bool(outsiders)),
        question=Question.from_key(key.tobytes().decode()),
        budget=Budget(math.inf, None, supervisor),
        supervisor=supervisor,
        method=engine.name,
        seed=int(seed),
    )
    subproblem = Subproblem(attempt, problem)
    subproblem.raise_bound(int(lower))
    if len(sides):
        subproblem.propose(sides)
    portable = engine.driver.enter(subproblem)
    portable.take_up([piece.tobytes()], whole=False)
    is_running = is_busy = True
    try:
        while is_busy and not subproblem.settled:
            poll_until_over()
            is_busy = portable.run(max(start + seconds - clock.now(), seconds / 10) * WORK_PER_SECOND) > 0
    except _RoundIsOver:
        pass
    is_running = False
    sides = sides[:0] if subproblem.sides is None else subproblem.sides
    process = f"{socket.gethostname()} {os.getpid()} {threading.get_ident()}".encode()
    return zlib.compress(freeze([process, [subproblem.lower, is_busy], sides, portable.pieces(1)[0]]), 1)


def _stand_in(p: Problem, has_outsiders: bool) -> Instance:
    """An instance that looks to an engine like the one that the problem is part of."""
    edges = rows_of(p).tolist()
    return Instance.from_edges(edges, agents=[-1] if has_outsiders else None, signed=True)
