"""Method `heavy`: whether a simple graph has an EF orientation, in 2^k steps for k goods worth more than 1."""

import math

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import good_of, other_end, side_of
from fairorient.core.problem import Problem
from fairorient.core.rules import EF
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.heavy.search import Branching
from fairorient.errors import MethodError
from fairorient.model.packed import WholeEdge

_MOST_HEAVY_GOODS = 40


def enter(subproblem: Subproblem) -> Branching | None:
    attempt = subproblem.attempt
    p = subproblem.problem
    if attempt.rule != EF or not attempt.complete or attempt.instance.packed.has_chores or not _is_simple(p):
        return None
    if np.count_nonzero(np.maximum(p.value[::2], p.value[1::2]) > 1) > _MOST_HEAVY_GOODS:
        return None
    return Branching(subproblem, p.value.tolist(), p.base.tolist())


def run(attempt: Attempt) -> None:
    with Subproblem.whole(attempt) as subproblem:
        p = subproblem.problem
        exact = attempt.instance.packed.exact
        if not _is_simple(p):
            raise MethodError("method heavy needs a simple graph, and two agents here share several goods")
        if exact is None:
            branching = Branching(subproblem, p.value.tolist(), p.base.tolist())
        else:
            branching = Branching(subproblem, _true_values(p, exact), [0] * p.n)
        try:
            branching.run(math.inf)
        finally:
            attempt.stats["heavy_edges"] = len(branching.heavy)


def _is_simple(p: Problem) -> bool:
    return bool((p.pair_size == 1).all())


def _true_values(p: Problem, exact: list[WholeEdge]) -> list[int]:
    """By end. The closed end of a loop is worthless."""
    ends = [end for first in p.origin.tolist() for end in (first, other_end(first))]
    return [exact[good_of(end)][2 + side_of(end)] * is_open for end, is_open in zip(ends, p.open.tolist(), strict=True)]
