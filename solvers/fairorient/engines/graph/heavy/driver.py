"""Method `heavy`: whether a simple graph has an EF orientation, in 2^k steps for k goods worth more than 1."""

from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.heavy.search import Branching
from fairorient.errors import MethodError


def enter(subproblem: Subproblem) -> Branching:
    if (subproblem.problem.pair_size > 1).any():
        raise MethodError("method heavy needs a simple graph, and two agents here share several goods")
    return Branching(subproblem)
