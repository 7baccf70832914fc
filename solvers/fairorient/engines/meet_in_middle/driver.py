"""EF for large pairs between few agents, and for their kin in `covering`."""

from fairorient.engines.meet_in_middle import meeting
from fairorient.engines.meet_in_middle.covering import Covering, as_covering, sides_of
from fairorient.engines.rules import EF
from fairorient.engines.subproblem import Subproblem

_BYTES_PER_SUM = 48
_MOST_SUMS = 1 << 22
_FIRST_FREE, _MORE_FREE = 14, 6
# A half's choices are numbered in one word, and an item has up to six options.
_MOST_IN_A_HALF = 24


def enter(subproblem: Subproblem) -> "Meeting | None":
    attempt = subproblem.attempt
    if attempt.rule != EF or attempt.instance.packed.has_chores:
        return None
    covering = as_covering(subproblem.problem, attempt.complete)
    return Meeting(subproblem, covering) if len(covering.begin) > 1 else None


class Meeting:
    def __init__(self, subproblem: Subproblem, covering: Covering) -> None:
        self._subproblem = subproblem
        self._covering = covering
        self._most_tried = 0.0
        self._work = 0.0

    def run(self, work: float) -> float:
        """Try one charity after another, as far as lists of this many sums go."""
        subproblem = self._subproblem
        sums = min(work, _MOST_SUMS)
        if sums <= self._most_tried:
            return 0
        self._most_tried = sums
        self._work = 1.0
        if meeting.parity_forbids(self._covering):
            subproblem.raise_bound(1)
        charity = subproblem.lower
        unproven = 0
        while not subproblem.settled and charity < subproblem.upper and unproven < 3:
            if self._refutes(charity, sums) and charity == subproblem.lower:
                subproblem.raise_bound(charity + 1)
            elif subproblem.attempt.complete:
                break
            else:
                unproven += 1
            charity += 1
        return self._work

    def _refutes(self, charity: int, most: float) -> bool:
        """Where solutions are many, a few of the smallest items find one."""
        covering = self._covering
        items = len(covering.begin) - 1
        budget = self._subproblem.attempt.budget
        for free in range(_FIRST_FREE, max(items, _FIRST_FREE) + _MORE_FREE, _MORE_FREE):
            fixed = items - free if items - free >= _MORE_FREE // 2 else 0
            cut, sums = meeting.halve(covering, fixed, charity)
            if sums > most or max(cut - fixed, items - cut) > _MOST_IN_A_HALF:
                break
            budget.poll()
            budget.reserve(int(sums) * _BYTES_PER_SUM)
            self._work += sums
            status, chosen = meeting.meet(covering, fixed, cut, charity, int(most) // (items + 1))
            if status == meeting.FOUND:
                self._subproblem.propose(sides_of(self._subproblem.problem, covering, chosen))
            if status != meeting.NONE or fixed == 0:
                return status == meeting.NONE
        return False
