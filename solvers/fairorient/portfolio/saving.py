"""A contest as a checkpoint: each stubborn subproblem's bounds, and the state of its portable contenders."""

import functools
import hashlib
import zlib

import numpy as np

from fairorient.engines.attempt import Attempt
from fairorient.engines.problem import Problem
from fairorient.portfolio.contenders import CONTENDERS
from fairorient.portfolio.turns import Seat
from fairorient.runtime import sources
from fairorient.runtime.freezing import arrays_in, freeze, thaw


@functools.cache
def code_digest() -> bytes:
    """A contender's state means something only to the very same code."""
    files = [sources.PACKAGE.joinpath(*terms.engine.module.split(".")[1:]).with_suffix(".py") for terms in CONTENDERS]
    return hashlib.sha256("".join(map(sources.digest, files)).encode()).digest()


def _identity(attempt: Attempt, seats: list[Seat]) -> bytes:
    digest = hashlib.sha256(code_digest() + repr((attempt.question.key, [seat.name for seat in seats])).encode())
    for subproblem in dict.fromkeys(seat.subproblem for seat in seats):
        for array in arrays_in(subproblem.problem, Problem):
            digest.update(array.tobytes())
    return digest.digest()


def save(attempt: Attempt, seats: list[Seat]) -> None:
    items: list[object] = []
    for seat in seats:
        subproblem = seat.subproblem
        is_kept = seat.is_portable and not subproblem.settled
        state = seat.portable.pieces(1)[0] if is_kept else b""
        sides = np.empty(0, np.int8) if subproblem.sides is None else subproblem.sides
        items += [[subproblem.lower, seat.spent, seat.turn, is_kept], sides, state]
    attempt.supervisor.save_checkpoint(_identity(attempt, seats) + zlib.compress(freeze(items), 1))


def restore(attempt: Attempt, seats: list[Seat]) -> None:
    checkpoint = attempt.supervisor.load_checkpoint()
    if not checkpoint or not checkpoint.startswith(identity := _identity(attempt, seats)):
        return
    items = thaw(zlib.decompress(checkpoint[len(identity) :]))
    for number, seat in enumerate(seats):
        (lower, seat.spent, seat.turn, is_kept), sides, state = items[3 * number : 3 * number + 3]
        seat.due = seat.spent / seat.share
        seat.subproblem.raise_bound(int(lower))
        if len(sides):
            seat.subproblem.propose(sides)
        if is_kept:
            seat.sit_down()
            seat.portable.take_up([state.tobytes()], whole=True)
    attempt.stats["resumed"] = True
