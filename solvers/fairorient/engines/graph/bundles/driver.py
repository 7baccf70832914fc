"""Takes part where a subproblem has large pairs, or is a covering, or may have one at its centre."""

from fairorient.core.rules import EF, EFX
from fairorient.core.steps import Steps, for_a_while, take_steps
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles.centre import solve_centre
from fairorient.engines.graph.bundles.covering import MOST_HUBS, as_covering, needy_hubs
from fairorient.engines.graph.bundles.folding import fold
from fairorient.engines.graph.bundles.hubs import has_items, meet
from fairorient.engines.graph.bundles.large_pairs import large_pairs

# While both have steps left, folding and covering share the work like this.
_FOLDING_WORK = 1_000_000
_COVERING_WORK = 250_000
# Values below this mostly have so many even splits that the first short lists hold one.
_DENSE = 1 << 15
_SHORT_LISTS_WORK = 1500


class Bundles:
    def __init__(self, subproblem: Subproblem, steps: Steps) -> None:
        self._subproblem = subproblem
        self._steps = self._until_settled(steps)

    def run(self, work: float) -> float:
        return take_steps(self._steps, work, self._subproblem.attempt.budget)

    def _until_settled(self, steps: Steps) -> Steps:
        while not self._subproblem.settled and (step := next(steps, None)) is not None:
            yield step


def enter(subproblem: Subproblem) -> Bundles | None:
    attempt = subproblem.attempt
    p = subproblem.problem
    firsts = large_pairs(p)
    if len(firsts) == 0:
        steps = _covering_steps(subproblem)
        return None if steps is None else Bundles(subproblem, steps)
    if attempt.rule == EFX and p.n == 2:
        return None  # Cut and choose does it.
    return Bundles(subproblem, _alternating(subproblem, fold(subproblem, firsts)))


def _covering_steps(subproblem: Subproblem) -> Steps | None:
    if subproblem.attempt.rule != EF:
        return None
    covering = as_covering(subproblem.problem, subproblem.attempt.complete)
    if has_items(covering):
        return meet(subproblem, covering)
    if subproblem.lower == 0 and 2 <= len(needy_hubs(subproblem.problem)) <= MOST_HUBS:
        return solve_centre(subproblem)
    return None


def _alternating(subproblem: Subproblem, folding: Steps) -> Steps:
    """A lone pair is a covering too. Folding is the faster wherever it can tell, but takes longer to set up.

    Only folding sees the true values where they are rounded, and a covering would offer splits that just look even.
    """
    p = subproblem.problem
    covering = None
    if p.n == 2 and p.value.max() < _DENSE and (covering := _covering_steps(subproblem)):
        yield from for_a_while(covering, _SHORT_LISTS_WORK)
    if p.n == 2 or subproblem.attempt.instance.packed.is_rounded:
        yield from folding
    yield from for_a_while(folding, _FOLDING_WORK)
    covering = covering or _covering_steps(subproblem)
    while covering and (yield from for_a_while(covering, _COVERING_WORK)):
        yield from for_a_while(folding, _FOLDING_WORK)
    yield from folding
