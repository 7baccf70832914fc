"""From a valuation that a search has found to fail, to a counterexample that a user can print and trust."""

from typing import NamedTuple

from fairorient.engines.valuations.always.parts import extended, renumbered
from fairorient.engines.valuations.always.plain_values import deciding_goods, shrunk
from fairorient.engines.valuations.domain import Domain, Solver, Valuation
from fairorient.engines.valuations.nested import nested_solver
from fairorient.model.question import Question
from fairorient.runtime import clock
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll

# The graphs of a batch fail for the same few reasons, so a few deciding goods are polished once.
_LARGEST_KEPT = 16
_MOST_KEPT = 4096
_kept: dict[tuple[object, ...], Valuation] = {}
# How long after a stop a counterexample may still be confirmed.
_GRACE_SECONDS = 0.5


class Counterexample(NamedTuple):
    valuation: Valuation
    #: False if a stop cut the shrinking short.
    is_shrunk: bool


def polished(valuation: Valuation, domain: Domain, isolated: int, poll: Poll) -> Counterexample:
    """Shrink its deciding goods, and confirm them by method `sat`, which shares no code with the searches; then all.

    A stop ends the shrinking. It is raised only if what has been reached cannot be confirmed in a moment more.
    """
    polisher = _Polisher(valuation, domain, isolated)
    try:
        polisher.shrink(poll)
        whole = polisher.confirmed(poll)
    except Stopped as stopped:
        whole = polisher.confirmed(_grace(stopped))
    return Counterexample(valuation=whole, is_shrunk=polisher.is_shrunk)


def _grace(stopped: Stopped) -> Poll:
    deadline = clock.now() + _GRACE_SECONDS

    def poll() -> None:
        if clock.now() >= deadline:
            raise stopped

    return poll


class _Polisher:
    def __init__(self, valuation: Valuation, domain: Domain, isolated: int) -> None:
        self._domain = domain
        self._isolated = isolated
        self._graph = [(u, v) for u, v, _, _ in valuation]
        self._goods = deciding_goods(valuation)
        rows = zip(renumbered([self._graph[good] for good in self._goods]), self._goods, strict=True)
        deciding = [(u, v, valuation[good][2], valuation[good][3]) for (u, v), good in rows]
        self._key = (domain.question, isolated, *deciding)
        #: The plainest values for the deciding goods that are known to fail.
        self._plain = _kept.get(self._key, deciding)
        self.is_shrunk = self._key in _kept
        self._is_confirmed = self.is_shrunk

    def _solver(self, method: str, poll: Poll) -> Solver:
        return nested_solver(Question(self._domain.question.fairness, "exists", method), self._isolated, poll)

    def shrink(self, poll: Poll) -> None:
        if self.is_shrunk:
            return
        solve = self._solver("auto", poll)

        def fails(candidate: Valuation) -> bool:
            if solve([candidate[good] for good in deciding_goods(candidate)]).exists is not False:
                return False
            self._plain = candidate
            return True

        self._plain = shrunk(self._plain, self._domain, fails)
        self.is_shrunk = True

    def confirmed(self, poll: Poll) -> Valuation:
        """The valuation of the whole graph."""
        if not self._is_confirmed:
            _confirm(self._plain, self._solver("sat", poll))
            self._is_confirmed = True
            if self.is_shrunk and len(self._plain) <= _LARGEST_KEPT and len(_kept) < _MOST_KEPT:
                _kept[self._key] = self._plain
        whole = extended(self._graph, self._goods, self._plain, 0)
        if len(self._goods) < len(self._graph):
            poll()
            # With the deciding goods first, a search meets the conflict before it branches on the others.
            inside = set(self._goods)
            others = [row for good, row in enumerate(whole) if good not in inside]
            _confirm([whole[good] for good in self._goods] + others, self._solver("auto", poll))
        return whole


def _confirm(valuation: Valuation, solve: Solver) -> None:
    if solve(valuation).exists is not False:
        raise AssertionError("goal always found a counterexample that has a fair orientation")
