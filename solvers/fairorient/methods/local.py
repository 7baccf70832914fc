"""Upper bounds: a construction, a local search, and donating what is still envied."""

import numpy as np

from fairorient.kernels.draft import Draft, construct, copy_draft, donate_until_fair, empty_draft, reclaim
from fairorient.kernels.walk import anneal, start_walk, walk
from fairorient.methods.part import BYTES_PER_GOOD, Part

_SLICE = 20_000
_ANNEALING_PER_WALK_STEP = 10
_HOT, _COLD, _LEAST_STAGES = 0.28, 0.09, 20


def first_draft(part: Part) -> Draft:
    part.question.budget.reserve(BYTES_PER_GOOD * part.problem.m)
    draft = empty_draft(part.problem, part.question.efx)
    construct(draft)
    return draft


def improve(part: Part, draft: Draft, steps: int, stubborn: int = 1 << 30) -> None:
    """Walk towards a fair draft, and offer it if one is reached. Give up on an agent unhappy `stubborn` times."""
    state = start_walk(draft, part.question.seed + steps)
    while steps > 0 and not walk(state, min(steps, _SLICE), stubborn):
        steps -= _SLICE
        part.question.budget.poll()
    if not draft.suspects[-1]:
        part.offer(draft.sides)


def cool_down(part: Part, steps: int) -> None:
    """Simulated annealing, for a good orientation where the least charity is too hard to prove."""
    draft, stages = first_draft(part), max(_LEAST_STAGES, steps // (4 * _SLICE))
    state = start_walk(draft, part.question.seed + steps)
    try:
        for temperature in np.geomspace(_HOT, _COLD, stages):
            part.question.budget.poll()
            anneal(state, steps // stages, temperature)
    finally:
        offer_repaired(part, draft)


def offer_repaired(part: Part, draft: Draft) -> None:
    """Any draft yields a fair partial orientation."""
    if not part.question.complete and not part.settled:
        draft = copy_draft(draft)
        donate_until_fair(draft)
        reclaim(draft)
        part.offer(draft.sides)


def walk_then_donate(part: Part) -> None:
    draft = first_draft(part)
    try:
        if part.question.efx:
            improve(part, draft, 2 * part.problem.m)
    finally:
        offer_repaired(part, draft)


def tighten(part: Part, steps: int) -> None:
    if part.upper:
        improve(part, first_draft(part), steps)
    if part.upper and not part.question.complete:
        cool_down(part, _ANNEALING_PER_WALK_STEP * steps)
