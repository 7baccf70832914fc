"""Simulated annealing as an engine of its own."""

from fairorient.engines.local_search.driver import Annealing
from fairorient.engines.subproblem import Subproblem


def enter(subproblem: Subproblem) -> Annealing:
    return Annealing(subproblem)
