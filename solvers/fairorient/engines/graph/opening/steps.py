"""Reduce, try a covering with short lists, draft, walk, and search for a short while."""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem, filtered, lift, unarranged, with_pairs
from fairorient.core.reductions import reduce_ef
from fairorient.core.rules import EF
from fairorient.core.verification import verified_charity
from fairorient.engines.graph.binary.forest import is_binary
from fairorient.engines.graph.bundles import two_lists
from fairorient.engines.graph.bundles.short_lists import try_short_lists
from fairorient.engines.graph.learning.formula import NO_FORMULA, as_formula, sides_from_model
from fairorient.engines.graph.learning.search import PAUSED, PROVEN, advance, search_on_draft, search_on_formula
from fairorient.engines.graph.learning.state import Search
from fairorient.engines.graph.local_search.construction import first_draft
from fairorient.engines.graph.local_search.walk import patience, start_walk, walk, warm_up_work
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Flags, Rows, inner, kernel
from fairorient.runtime.refs import ref

#: The step that it ended with.
BY_REDUCTION, BY_WALK, BY_LEARNING, BY_BUNDLES, LEFT_TO_BINARY = range(5)

_FORMULA_WORK = 200_000
_FORMULA_WORK_PER_GOOD = 100
_STEP_WORK = 1000
_STEP_WORK_PER_GOOD = 8
_MOST_WORK = 2_000_000
# Under EF a larger pair is a subset sum, which clause learning is bad at.
_LARGEST_PAIR = 10
# A draft with fewer suspects than one in so many agents is mended sooner than a formula is written.
_AGENTS_PER_SUSPECT = 50


class _Outcome(NamedTuple):
    step: int
    lower: int
    is_proven: bool


@inner
def _search_while_cores_come(search: Search) -> bool:
    """It gives up once most of its steps have brought one at most."""
    counts = ref(search).counts
    credit = 2
    while credit > 0 and counts.work < _MOST_WORK:
        before = counts.lower
        status = advance(search, _STEP_WORK + _STEP_WORK_PER_GOOD * search.d.p.m)
        if status != PAUSED:
            return status == PROVEN
        credit += 1 if counts.lower > before + 1 else -1
    return False


@inner
def _search_formula(p: Problem, sides: Flags) -> _Outcome:
    formula = as_formula(p)
    if formula.variables == NO_FORMULA:
        return _Outcome(step=BY_REDUCTION, lower=0, is_proven=False)
    search = search_on_formula(p, formula)
    is_proven = advance(search, _FORMULA_WORK + _FORMULA_WORK_PER_GOOD * p.m) == PROVEN
    lift(p.origin, sides_from_model(formula.meaning, search.truth), sides)
    return _Outcome(step=BY_LEARNING, lower=ref(search).counts.lower, is_proven=is_proven)


@inner
def _search(p: Problem, rule: int, complete: bool, seed: int, sides: Flags) -> _Outcome:
    draft = first_draft(p, rule)
    if rule != EF:
        walk(start_walk(draft, seed), warm_up_work(p.m), patience(p.m))
        if ref(draft).counts.suspects == 0:
            lift(p.origin, draft.sides, sides)
            return _Outcome(step=BY_WALK, lower=0, is_proven=True)
    elif complete and ref(draft).counts.suspects * _AGENTS_PER_SUSPECT > p.n:
        outcome = _search_formula(p, sides)
        if outcome.step == BY_LEARNING:
            return outcome
    search = search_on_draft(draft, complete)
    is_proven = _search_while_cores_come(search)
    lift(p.origin, search.best, sides)
    return _Outcome(step=BY_LEARNING, lower=ref(search).counts.lower, is_proven=is_proven)


@inner
def _solve_ef(p: Problem, complete: bool, seed: int, sides: Flags) -> _Outcome:
    """What the reductions have left."""
    status, covered = try_short_lists(p, complete)
    if status == two_lists.FOUND:
        lift(p.origin, covered, sides)
        return _Outcome(step=BY_BUNDLES, lower=0, is_proven=True)
    if status == two_lists.NONE and complete:
        return _Outcome(step=BY_BUNDLES, lower=1, is_proven=True)
    for e in range(p.m):
        if p.pair_size[e] > _LARGEST_PAIR:
            return _Outcome(step=BY_REDUCTION, lower=int(status == two_lists.NONE), is_proven=False)
    return _search(p, EF, complete, seed, sides)


@kernel
def open_whole(goods: Rows, n: int, rule: int, complete: bool, seed: int) -> tuple[int, int, bool, Flags]:
    """The last step, a lower bound, whether that is the answer, and an orientation.

    The orientation is verified and attains a bound that is the answer, unless that is a no to the goal `exists`.
    """
    sides = np.full(len(goods), CHARITY, np.int8)
    if rule == EF and is_binary(goods, n):
        return LEFT_TO_BINARY, 0, False, sides
    p = with_pairs(unarranged(goods, n, zero_ints(n)))
    donated = 0
    if rule != EF:
        outcome = _search(p, rule, complete, seed, sides)
    else:
        reduction = reduce_ef(p, complete)
        lift(p.origin, reduction.sides, sides)
        donated = reduction.donated
        outcome = _Outcome(step=BY_REDUCTION, lower=0, is_proven=True)
        if reduction.kept and not (complete and donated):
            p = filtered(p, reduction.keep, reduction.kept) if reduction.kept < p.m else p
            outcome = _solve_ef(p, complete, seed, sides)
    lower = donated + outcome.lower
    if complete and lower:
        return outcome.step, 1, True, sides
    # Goods alone make nobody envy an agent that has none, so isolated agents do not matter.
    if outcome.is_proven and verified_charity(goods, n, 0, sides, rule) != lower:
        raise AssertionError("the opening gave an orientation that the verifier refuses")
    return outcome.step, lower, outcome.is_proven, sides
