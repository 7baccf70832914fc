"""What nearly always suffices for EF and EFX of goods, in one compiled call: reduce, draft, walk, and a short search.

Most instances of up to a few thousand goods need less work than it takes Python to pass arrays between kernels.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.cdcl.formula import NO_FORMULA, as_formula, sides_from_model
from fairorient.engines.cdcl.search import PAUSED, PROVEN, advance, search_on_draft, search_on_formula
from fairorient.engines.cdcl.state import Search
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.local_search.construction import first_draft
from fairorient.engines.local_search.walk import patience, start_walk, walk, warm_up_work
from fairorient.engines.problem import Problem, gather, lift, unarranged
from fairorient.engines.reduction.rules import reduce_ef
from fairorient.engines.rules import EF
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Flags, Rows, inner, kernel
from fairorient.runtime.refs import ref

#: The call cannot be interrupted, and takes some hundredths of a second at this size.
MOST_GOODS = 30_000
#: The step that it ended with.
BY_REDUCTION, BY_WALK, BY_LEARNING = range(3)

_FORMULA_WORK = 200_000
_FORMULA_WORK_PER_GOOD = 100
_SLICE = 1000
_SLICE_PER_GOOD = 8
_MOST_WORK = 2_000_000
# Under EF a larger pair is a subset sum, which clause learning is bad at.
_LARGEST_PAIR = 10


class Opening(NamedTuple):
    lower: int
    is_proven: bool  # Then `sides` attains `lower`, unless that is a no to the goal `exists`.
    sides: Flags
    step: int
    components: int


@inner
def _search_while_cores_come(search: Search) -> bool:
    """It gives up once most of its slices have brought one at most."""
    counts = ref(search).counts
    credit = 2
    while credit > 0 and counts.work < _MOST_WORK:
        before = counts.lower
        status = advance(search, _SLICE + _SLICE_PER_GOOD * search.d.p.m)
        if status != PAUSED:
            return status == PROVEN
        credit += 1 if counts.lower > before + 1 else -1
    return False


@inner
def _search(p: Problem, rule: int, complete: bool, seed: int, sides: Flags) -> tuple[int, bool, int]:
    """The lower bound, whether it is the answer, and the last step."""
    if rule == EF and complete:
        formula = as_formula(p)
        if formula.variables != NO_FORMULA:
            search = search_on_formula(p, formula)
            is_proven = advance(search, _FORMULA_WORK + _FORMULA_WORK_PER_GOOD * p.m) == PROVEN
            lift(p.origin, sides_from_model(formula.meaning, search.truth), sides)
            return ref(search).counts.lower, is_proven, BY_LEARNING
    draft = first_draft(p, rule)
    if rule != EF:
        walk(start_walk(draft, seed), warm_up_work(p.m), patience(p.m))
        if ref(draft).counts.suspects == 0:
            lift(p.origin, draft.sides, sides)
            return 0, True, BY_WALK
    search = search_on_draft(draft, complete)
    is_proven = _search_while_cores_come(search)
    lift(p.origin, search.best, sides)
    return ref(search).counts.lower, is_proven, BY_LEARNING


@kernel
def open_whole(goods: Rows, n: int, rule: int, complete: bool, seed: int) -> Opening:
    sides = np.full(len(goods), CHARITY, np.int8)
    p = gather(unarranged(goods, n, zero_ints(n)), np.full(len(goods), 1, np.int8))
    donated = 0
    if rule == EF:
        reduction = reduce_ef(p, complete)
        lift(p.origin, reduction.sides, sides)
        donated = reduction.donated
        if reduction.kept == 0 or (complete and donated):
            return Opening(lower=donated, is_proven=True, sides=sides, step=BY_REDUCTION, components=0)
        if reduction.kept < p.m:
            p = gather(p, reduction.keep)
        for e in range(p.m):
            if p.pair_size[e] > _LARGEST_PAIR:
                return Opening(lower=donated, is_proven=False, sides=sides, step=BY_REDUCTION, components=0)
    lower, is_proven, step = _search(p, rule, complete, seed, sides)
    return Opening(lower=donated + lower, is_proven=is_proven, sides=sides, step=step, components=len(p.components) - 1)
