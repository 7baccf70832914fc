"""From a valuation that a search has found to fail, to a counterexample that a user can print and trust."""

from typing import NamedTuple

from fairorient.engines.valuations.oracle import Oracle, solved_charity
from fairorient.engines.valuations.plain_values import deciding_goods, shrunk
from fairorient.engines.valuations.shape import Shape, Valuation
from fairorient.runtime import clock
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll

# The graphs of a batch fail for the same few reasons, so a few deciding goods are shrunk once.
_LARGEST_KEPT = 16
_MOST_KEPT = 4096
_kept: dict[tuple[object, ...], Valuation] = {}
# How long after a stop a counterexample may still be confirmed.
_GRACE_SECONDS = 0.5


class Counterexample(NamedTuple):
    valuation: Valuation
    #: False if a stop cut the shrinking short.
    is_shrunk: bool


def confirm(shape: Shape, valuation: Valuation, charity: int, poll: Poll, method: str = "auto") -> None:
    """By the engines for single instances."""
    if solved_charity(shape, valuation, poll, method) != charity:
        raise AssertionError(f"goal {shape.question.goal} found a counterexample that a solve does not confirm")


def shrunk_and_confirmed(shape: Shape, valuation: Valuation, charity: int, poll: Poll) -> Counterexample:
    """For a valuation with the worst charity. Its deciding goods are shrunk and confirmed, and then all are.

    A stop ends the shrinking. It is raised only if what has been reached cannot be confirmed in a moment more.
    """
    candidate = _Candidate(shape, valuation, charity)
    try:
        candidate.shrink(poll)
        whole = candidate.confirmed(poll)
    except Stopped as stopped:
        whole = candidate.confirmed(grace(stopped))
    return Counterexample(valuation=whole, is_shrunk=candidate.is_shrunk)


def grace(stopped: Stopped) -> Poll:
    """A poll that raises a stop again after a moment."""
    deadline = clock.now() + _GRACE_SECONDS

    def poll() -> None:
        if clock.now() >= deadline:
            raise stopped

    return poll


class _Candidate:
    def __init__(self, shape: Shape, valuation: Valuation, charity: int) -> None:
        self._shape = shape
        self._charity = charity
        self._goods = deciding_goods(shape, valuation)
        self._part = shape.part(self._goods) if shape.is_plain else shape
        deciding = shape.restricted(self._goods, valuation)
        self._key = (shape.question, charity, self._part.n, tuple(self._part.ends), *shape.fixed.items(), *deciding)
        #: The plainest values for the deciding goods that are known to fail.
        self._plain = _kept.get(self._key, deciding)
        self.is_shrunk = self._key in _kept
        self._is_confirmed = self.is_shrunk

    def shrink(self, poll: Poll) -> None:
        if self.is_shrunk:
            return
        oracle = Oracle(self._part, poll)

        def fails(candidate: Valuation) -> bool:
            if oracle.charity(candidate, self._charity - 1, self._charity) < self._charity:
                return False
            self._plain = candidate
            return True

        self._plain = shrunk(self._part, self._plain, fails)
        self.is_shrunk = True

    def confirmed(self, poll: Poll) -> Valuation:
        """The valuation of the whole shape."""
        shape = self._shape
        if not self._is_confirmed:
            confirm(self._part, self._plain, self._charity, poll, self._second_method())
            self._is_confirmed = True
            if self.is_shrunk and len(self._goods) <= _LARGEST_KEPT and len(_kept) < _MOST_KEPT:
                _kept[self._key] = self._plain
        whole = shape.extended(self._goods, self._plain, 0)
        if len(self._goods) < shape.m:
            # With the deciding goods first, a search meets the conflict before it branches on the others.
            order = list(dict.fromkeys([*self._goods, *range(shape.m)]))
            confirm(shape.part(order), shape.restricted(order, whole), self._charity, poll)
        return whole

    def _second_method(self) -> str:
        """Where the shrinking had to ask method `auto`, method `sat` gives the second opinion."""
        if self._part.is_plain and not Oracle.is_sure_to_answer(self._part):
            return "sat"
        return "auto"
