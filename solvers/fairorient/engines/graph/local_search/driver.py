"""Upper bounds from drafts: walking, and donating what is still envied."""

from fairorient.core.rules import EF
from fairorient.core.subproblem import BYTES_PER_GOOD, Subproblem
from fairorient.engines.graph.local_search.construction import draft_from, first_draft
from fairorient.engines.graph.local_search.donation import make_fair
from fairorient.engines.graph.local_search.draft import Draft
from fairorient.engines.graph.local_search.walk import WALK_STEP, start_walk, walk
from fairorient.engines.restarts import Restarts
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_WORK_BETWEEN_POLLS = 500_000
_NEVER = 1 << 30
_SETUP = 2000
_SETUP_PER_GOOD = 4


def enter(subproblem: Subproblem) -> "Walks":
    return Walks(subproblem)


class Walks(Restarts):
    """Looks for a complete orientation, while there may be one."""

    def __init__(self, subproblem: Subproblem) -> None:
        super().__init__(subproblem)
        self._subproblem = subproblem

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        if subproblem.lower > 0 and subproblem.sides is not None:
            return 0
        draft = new_draft(subproblem)
        try:
            done = improve(subproblem, draft, work, self._next_seed())
        finally:
            propose_repaired(subproblem, draft.sides)
        return done + setup_work(subproblem)


def setup_work(subproblem: Subproblem) -> int:
    """About what it costs to make a draft and to repair it."""
    return _SETUP + _SETUP_PER_GOOD * subproblem.problem.m


def new_draft(subproblem: Subproblem) -> Draft:
    subproblem.attempt.budget.reserve(BYTES_PER_GOOD * subproblem.problem.m)
    return first_draft(subproblem.problem, subproblem.attempt.rule)


def improve(subproblem: Subproblem, draft: Draft, work: float, seed: int, stubborn: int = _NEVER) -> int:
    """Walk towards a fair draft, and propose it if one is reached. Give up on an agent unhappy `stubborn` times."""
    state = start_walk(draft, seed % 2**63)
    count = fields(state.counts)
    while count.work < work and not walk(state, int(min(work - count.work + 1, _WORK_BETWEEN_POLLS)), stubborn):
        subproblem.attempt.budget.poll()
    if not fields(draft.counts).suspects:
        subproblem.propose(draft.sides)
    return int(count.work)


def propose_repaired(subproblem: Subproblem, sides: Flags) -> None:
    """Any orientation yields a fair partial one."""
    if not subproblem.attempt.complete and not subproblem.settled:
        draft = draft_from(subproblem.problem, subproblem.attempt.rule, sides, False)
        make_fair(draft)
        subproblem.propose(draft.sides)


def walk_then_donate(subproblem: Subproblem) -> None:
    """A first upper bound, in linear time."""
    draft = new_draft(subproblem)
    try:
        if draft.rule != EF:
            improve(subproblem, draft, 2 * WALK_STEP * subproblem.problem.m, subproblem.attempt.seed)
    finally:
        propose_repaired(subproblem, draft.sides)
