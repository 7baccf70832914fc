"""EF for large bundles between few agents, and for their kin in `kernels.covering`."""

from fairorient.engines.meet_in_middle import meeting
from fairorient.engines.meet_in_middle.covering import Covering, as_covering, sides_of
from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import Subproblem

_BYTES_PER_SUM = 48
_MOST_SUMS = 1 << 22
_FIRST_FREE, _MORE_FREE = 14, 6
# A half's choices are numbered in one word, and an item has up to six options.
_MOST_IN_A_HALF = 24


def covering_of(subproblem: Subproblem) -> Covering | None:
    if subproblem.attempt.rule == EFX:
        return None
    covering = as_covering(subproblem.problem, subproblem.attempt.complete)
    return covering if len(covering.begin) > 1 else None


def meet_in_the_middle(subproblem: Subproblem, covering: Covering, sums: float) -> None:
    """Try one charity after another, as far as lists of this many sums go."""
    if meeting.parity_forbids(covering):
        subproblem.raise_bound(1)
    charity, unproven = subproblem.lower, 0
    while (
        not subproblem.settled
        and charity < subproblem.upper
        and unproven < 3
        and not (subproblem.attempt.complete and charity)
    ):
        if _try(subproblem, covering, charity, min(sums, _MOST_SUMS)) and charity == subproblem.lower:
            subproblem.raise_bound(charity + 1)
        else:
            unproven += 1
        charity += 1


def _try(subproblem: Subproblem, covering: Covering, charity: int, most: float) -> bool:
    """Whether this charity is proven impossible. Where solutions are many, a few of the smallest items find one."""
    items, budget = len(covering.begin) - 1, subproblem.attempt.budget
    for free in range(_FIRST_FREE, max(items, _FIRST_FREE) + _MORE_FREE, _MORE_FREE):
        fixed = items - free if items - free >= _MORE_FREE // 2 else 0
        cut, sums = meeting.halve(covering, fixed, charity)
        if sums > most or max(cut - fixed, items - cut) > _MOST_IN_A_HALF:
            break
        budget.poll()
        budget.reserve(int(sums) * _BYTES_PER_SUM)
        status, chosen = meeting.meet(covering, fixed, cut, charity, int(most) // (items + 1))
        if status == meeting.FOUND:
            subproblem.propose(sides_of(subproblem.problem, covering, chosen))
        if status != meeting.NONE or fixed == 0:
            return status == meeting.NONE
    return False
