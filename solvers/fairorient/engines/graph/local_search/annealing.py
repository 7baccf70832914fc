"""Simulated annealing as an engine of its own."""

from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.local_search.driver import Annealing


def enter(subproblem: Subproblem) -> Annealing:
    return Annealing(subproblem)
