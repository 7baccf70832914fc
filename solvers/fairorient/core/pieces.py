"""A piece of a contender's search as a chunk, and how another process goes on with it."""

import math
import os
import socket
import threading
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.checkpoints import code_digest
from fairorient.core.contender import Contender, is_out_of_memory
from fairorient.core.engine import Engine
from fairorient.core.part import Part
from fairorient.core.problem import Problem, rows_of
from fairorient.core.subproblem import Subproblem
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime import clock
from fairorient.runtime.array_bytes import freeze, thaw
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import FOREIGN_CHUNK, HOMEWORK, Homework, Poll, Polling, addressed

WORK_PER_SECOND = 2e7


class Report(NamedTuple):
    """What became of a chunk."""

    process: bytes
    #: As `Part.known` gives it.
    known: bytes
    #: What is left of the piece.
    piece: bytes
    is_busy: bool


def this_process() -> bytes:
    return f"{socket.gethostname()} {os.getpid()} {threading.get_ident()}".encode()


def common_of(attempt: Attempt) -> bytes:
    facts = [code_digest(attempt.engines), attempt.question.key.encode(), attempt.seed % 2**63]
    return addressed("piece", freeze(facts))


def chunk_of(contender: Contender, piece: bytes, seconds: float) -> bytes:
    part = contender.part
    order = [part.attempt.engines.index(contender.engine), seconds, part.known(), piece]
    if isinstance(part, Subproblem):
        order += [part.outsiders, *part.problem]
    else:
        order.append(part.attempt.instance.content())
    return zlib.compress(freeze(order), 1)


def report_of(output: bytes) -> Report | None:
    """None if the search outgrew the memory."""
    if not output:
        return None
    process, known, piece, is_busy = thaw(zlib.decompress(output))
    return Report(process=process.tobytes(), known=known.tobytes(), piece=piece.tobytes(), is_busy=bool(is_busy))


class _RoundIsOver(Exception):
    pass


def compute(engines: Sequence[Engine], common: bytes, chunk: bytes, poll: Poll) -> bytes:
    if chunk == HOMEWORK:
        if isinstance(poll, Homework):
            poll.work()
        return chunk
    try:
        return zlib.compress(freeze(_go_on(engines, common, chunk, poll)), 1)
    except (Stopped, MemoryError) as stop:
        if not is_out_of_memory(stop):
            raise
        return b""


def _go_on(engines: Sequence[Engine], common: bytes, chunk: bytes, poll: Poll) -> Report:
    """Go on with one piece for the round's time."""
    their_code, key, seed = thaw(common)
    if their_code.tobytes() != code_digest(engines):
        raise ValueError(FOREIGN_CHUNK)
    engine, seconds, known, piece, *description = thaw(zlib.decompress(chunk))
    end = clock.now() + seconds
    is_running = False

    def poll_until_over() -> None:
        poll()
        if is_running and clock.now() > end:
            raise _RoundIsOver

    question = Question.from_key(key.tobytes().decode())
    part = _alone(description, question, int(seed), Polling(poll_until_over))
    part.learn(known.tobytes())
    search = engines[engine].enter(part)
    search.take_up([piece.tobytes()], whole=False)
    is_running = is_busy = True
    try:
        while is_busy and not part.settled:
            poll_until_over()
            is_busy = search.run(max(end - clock.now(), seconds / 10) * WORK_PER_SECOND) > 0
    except _RoundIsOver:
        pass
    is_running = False
    return Report(process=this_process(), known=part.known(), piece=search.pieces(1)[0], is_busy=is_busy)


def _alone(description: list[Any], question: Question, seed: int, supervisor: Polling) -> Part:
    """A graph's part gets an instance that has its goods, and as many other agents as the true one."""
    budget = Budget(math.inf, None, supervisor)
    if len(description) == 1:
        instance = Instance.from_content(description[0].tobytes())
        return Part(Attempt(instance, question, budget, supervisor, seed=seed), instance.m)
    outsiders, n, m, *arrays = description
    p = Problem(int(n), int(m), *arrays)
    instance = Instance.from_edges(rows_of(p).tolist(), agents=range(-outsiders, 0), signed=True)
    attempt = Attempt(instance, question, budget, supervisor, seed=seed)
    return Subproblem(attempt, p._replace(origin=2 * np.arange(p.m, dtype=np.int32)))
