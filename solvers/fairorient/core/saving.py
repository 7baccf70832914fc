"""A contest as a checkpoint: each stubborn subproblem's bounds, and the state of its contenders.

The next attempt starts from better findings, so it may have fewer subproblems. So each seat has a key of its own.
"""

import functools
import hashlib
import zlib
from typing import Any

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.contenders import CONTENDERS
from fairorient.core.problem import Problem
from fairorient.core.subproblem import Subproblem
from fairorient.core.turns import Seat
from fairorient.runtime import sources
from fairorient.runtime.array_bytes import arrays_in, freeze, thaw
from fairorient.runtime.supervision import Forwarding

_ITEMS_PER_SEAT = 4


@functools.cache
def code_digest() -> bytes:
    """A contender's state means something only to the very same code, and so do the forms in which it travels."""
    modules = [*(terms.engine.module for terms in CONTENDERS), "fairorient.core.turn_chunks"]
    files = [sources.PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py") for module in modules]
    return hashlib.sha256("".join(map(sources.digest, files)).encode()).digest()


class Checkpoints(Forwarding):
    """The contenders' supervisor. A job has one checkpoint, so what a DP saves goes inside that of the contest."""

    def __init__(self, attempt: Attempt, seats: list[Seat]) -> None:
        super().__init__(attempt.supervisor)
        self._attempt = attempt
        self._seats = seats
        self._inner = b""

    def save_checkpoint(self, state: bytes) -> None:
        self._inner = state
        self.save()

    def load_checkpoint(self) -> bytes | None:
        return self._inner or None

    def save(self) -> None:
        items: list[object] = []
        for key, seat in self._by_key().items():
            subproblem = seat.subproblem
            is_kept = seat.is_portable and not subproblem.settled
            state = seat.portable.pieces(1)[0] if is_kept else b""
            sides = np.empty(0, np.int8) if subproblem.sides is None else subproblem.sides
            items += [key, [subproblem.lower, seat.spent, seat.turn, is_kept], sides, state]
        self._outer.save_checkpoint(code_digest() + freeze([zlib.compress(freeze(items), 1), self._inner]))

    def restore(self) -> None:
        checkpoint = self._outer.load_checkpoint()
        if not checkpoint or not checkpoint.startswith(code_digest()):
            return
        packed, inner = thaw(checkpoint[len(code_digest()) :])
        self._inner = inner.tobytes()
        items = thaw(zlib.decompress(packed))
        seats = self._by_key()
        for start in range(0, len(items), _ITEMS_PER_SEAT):
            key, *saved = items[start : start + _ITEMS_PER_SEAT]
            if seat := seats.get(key.tobytes()):
                _restore_seat(seat, *saved)
                self._attempt.stats["resumed"] = True

    def _by_key(self) -> dict[bytes, Seat]:
        subproblems = dict.fromkeys(seat.subproblem for seat in self._seats)
        identities = {subproblem: _identity(subproblem) for subproblem in subproblems}
        return {identities[seat.subproblem] + seat.name.encode(): seat for seat in self._seats}


def _identity(subproblem: Subproblem) -> bytes:
    """The problem's `origin` tells it from a copy elsewhere in the instance."""
    digest = hashlib.sha256(repr((subproblem.attempt.question.key, subproblem.outsiders)).encode())
    for array in arrays_in(subproblem.problem, Problem):
        digest.update(array.tobytes())
    return digest.digest()


def _restore_seat(seat: Seat, facts: Any, sides: Any, state: Any) -> None:
    lower, seat.spent, seat.turn, is_kept = facts
    seat.due = seat.spent / seat.share
    seat.subproblem.raise_bound(int(lower))
    if len(sides):
        seat.subproblem.propose(sides)
    if is_kept and not seat.subproblem.settled:
        seat.sit_down()
        if seat.is_portable:
            seat.portable.take_up([state.tobytes()], whole=True)
