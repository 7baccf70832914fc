"""Upper bounds: a construction, a local search, and donating what is still envied."""

import numpy as np

from fairorient.engines.local_search.draft import Draft, construct, copy_draft, donate_until_fair, empty_draft, reclaim
from fairorient.engines.local_search.walk import anneal, start_walk, walk
from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import BYTES_PER_GOOD, Subproblem

_SLICE = 20_000
_ANNEALING_PER_WALK_STEP = 10
_HOT, _COLD, _LEAST_STAGES = 0.28, 0.09, 20


def first_draft(subproblem: Subproblem) -> Draft:
    subproblem.attempt.budget.reserve(BYTES_PER_GOOD * subproblem.problem.m)
    draft = empty_draft(subproblem.problem, (subproblem.attempt.rule == EFX))
    construct(draft)
    return draft


def improve(subproblem: Subproblem, draft: Draft, steps: int, stubborn: int = 1 << 30) -> None:
    """Walk towards a fair draft, and offer it if one is reached. Give up on an agent unhappy `stubborn` times."""
    state = start_walk(draft, subproblem.attempt.seed + steps)
    while steps > 0 and not walk(state, min(steps, _SLICE), stubborn):
        steps -= _SLICE
        subproblem.attempt.budget.poll()
    if not draft.suspects[-1]:
        subproblem.propose(draft.sides)


def cool_down(subproblem: Subproblem, steps: int) -> None:
    """Simulated annealing, for a good orientation where the least charity is too hard to prove."""
    draft, stages = first_draft(subproblem), max(_LEAST_STAGES, steps // (4 * _SLICE))
    state = start_walk(draft, subproblem.attempt.seed + steps)
    try:
        for temperature in np.geomspace(_HOT, _COLD, stages):
            subproblem.attempt.budget.poll()
            anneal(state, steps // stages, temperature)
    finally:
        propose_repaired(subproblem, draft)


def propose_repaired(subproblem: Subproblem, draft: Draft) -> None:
    """Any draft yields a fair partial orientation."""
    if not subproblem.attempt.complete and not subproblem.settled:
        draft = copy_draft(draft)
        donate_until_fair(draft)
        reclaim(draft)
        subproblem.propose(draft.sides)


def walk_then_donate(subproblem: Subproblem) -> None:
    draft = first_draft(subproblem)
    try:
        if subproblem.attempt.rule == EFX:
            improve(subproblem, draft, 2 * subproblem.problem.m)
    finally:
        propose_repaired(subproblem, draft)


def tighten(subproblem: Subproblem, steps: int) -> None:
    if subproblem.upper:
        improve(subproblem, first_draft(subproblem), steps)
    if subproblem.upper and not subproblem.attempt.complete:
        cool_down(subproblem, _ANNEALING_PER_WALK_STEP * steps)
