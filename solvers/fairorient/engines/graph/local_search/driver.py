"""Upper bounds from drafts: walking, annealing, and donating what is still envied."""

import numpy as np

from fairorient.core.rules import EF
from fairorient.core.subproblem import BYTES_PER_GOOD, Subproblem
from fairorient.engines.graph.local_search.construction import draft_from, first_draft
from fairorient.engines.graph.local_search.donation import make_fair
from fairorient.engines.graph.local_search.draft import Draft
from fairorient.engines.graph.local_search.walk import WALK_STEP, anneal, start_walk, walk
from fairorient.engines.restarting import Restarting
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_SLICE = 500_000
_NEVER = 1 << 30
_HOT = 0.28
_COLD = 0.09
_LEAST_STAGES = 20
_SETUP = 2000
_SETUP_PER_GOOD = 4
# Annealing for less than this much for each good leaves more envy than the construction.
_LEAST_ANNEALING_PER_GOOD = 100


def enter(subproblem: Subproblem) -> "Walking":
    return Walking(subproblem)


class Walking(Restarting):
    """Looks for a complete orientation, while there may be one."""

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        if subproblem.lower > 0:
            return 0
        draft = new_draft(subproblem)
        try:
            done = improve(subproblem, draft, work, self._next_seed())
        finally:
            propose_repaired(subproblem, draft.sides)
        return done + setup_work(subproblem)


class Annealing(Restarting):
    """Looks for a good orientation where the least charity is too hard to prove."""

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        work = max(work, _LEAST_ANNEALING_PER_GOOD * subproblem.problem.m)
        draft = new_draft(subproblem)
        state = start_walk(draft, self._next_seed())
        stages = max(_LEAST_STAGES, int(work // _SLICE))
        try:
            for temperature in np.geomspace(_HOT, _COLD, stages):
                subproblem.attempt.budget.poll()
                anneal(state, int(work // stages), temperature)
        finally:
            propose_repaired(subproblem, draft.sides)
        return work + setup_work(subproblem)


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
    while count.work < work and not walk(state, int(min(work - count.work + 1, _SLICE)), stubborn):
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


def tighten(subproblem: Subproblem, steps: int) -> None:
    """A better upper bound, for about this many steps of the walk."""
    if subproblem.upper:
        Walking(subproblem).run(WALK_STEP * steps)
    if subproblem.upper and not subproblem.attempt.complete:
        Annealing(subproblem).run(2 * WALK_STEP * steps)
