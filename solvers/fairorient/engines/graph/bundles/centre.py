"""Finds a `covering` inside a larger graph, and so decides whether the graph has a complete EF orientation.

The *centre* is the few needy hubs, and the agents that lie between two of them. The *fringe* is everyone else. If the
fringe can be content while the centre gets every good between the two, nothing could serve the centre better, and it
can be solved alone.
"""

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.presolve import reduce_problem
from fairorient.core.problem import Problem, lift
from fairorient.core.steps import Steps
from fairorient.core.subproblem import BYTES_PER_GOOD, Subproblem
from fairorient.engines.graph.bundles.covering import as_covering, needy_hubs
from fairorient.engines.graph.bundles.hubs import meet
from fairorient.engines.graph.bundles.residual import Residual, arranged, rows_of
from fairorient.runtime.jit import Flags, Ints

_SETUP_WORK = 3000
_WORK_PER_GOOD = 10


def solve_centre(subproblem: Subproblem) -> Steps:
    p = subproblem.problem
    attempt = subproblem.attempt.asking("exists")
    attempt.budget.reserve(4 * BYTES_PER_GOOD * p.m)
    sides = np.full(p.m, CHARITY, np.int8)
    donated, rest = reduce_problem(arranged(*rows_of(p, np.arange(p.m)), p.base, p.floor), attempt, sides)
    work = _SETUP_WORK + _WORK_PER_GOOD * p.m
    if donated:
        subproblem.raise_bound(1)
        yield work
        return
    rest_sides = np.full(rest.m, CHARITY, np.int8)
    for step in _decide(subproblem, attempt, rest, rest_sides):
        yield step
        if subproblem.lower:
            return
    if CHARITY not in rest_sides:
        lift(rest.origin, rest_sides, sides)
        subproblem.propose(sides)
    yield work


def _centre_ends(p: Problem) -> NDArray[np.bool_]:
    """By good and side: whether the agent is in the centre."""
    is_hub = np.zeros(p.n, np.bool_)
    is_hub[needy_hubs(p)] = True
    agents = p.agent.reshape(-1, 2)
    pairs = agents[p.pair == np.arange(p.m)]
    hub_neighbours = np.bincount(pairs[is_hub[pairs[:, ::-1]]], minlength=p.n)
    in_centre: NDArray[np.bool_] = (is_hub | (hub_neighbours > 1))[agents]
    return in_centre


def _decide(subproblem: Subproblem, attempt: Attempt, p: Problem, sides: Flags) -> Steps:
    """Fill in `sides`, or raise the subproblem's bound, or give up."""
    in_centre = _centre_ends(p)
    inner = np.flatnonzero(in_centre.all(axis=1))
    outer = np.flatnonzero(~in_centre.all(axis=1))
    gifts = (in_centre & ~in_centre[:, ::-1]).ravel()
    base = p.base.copy()
    np.add.at(base, p.agent[gifts], p.value[gifts])
    inner_sides = np.full(len(inner), CHARITY, np.int8)
    donated, rest = reduce_problem(arranged(*rows_of(p, inner), base, p.floor), attempt, inner_sides)
    centre = Subproblem(attempt, rest)
    if not donated and not centre.settled:
        yield from meet(centre, as_covering(rest, True))
    if donated or centre.lower:
        subproblem.raise_bound(1)
    elif centre.settled:
        if centre.sides is not None:
            lift(rest.origin, centre.sides, inner_sides)
        sides[inner] = inner_sides
        fringe = _generous_fringe(attempt, p, outer, in_centre[outer], base)
        yield from fringe.steps
        if (outer_sides := fringe.sides()) is not None:
            sides[outer] = outer_sides


def _generous_fringe(attempt: Attempt, p: Problem, outer: Ints, in_centre: NDArray[np.bool_], base: Ints) -> Residual:
    """The fringe may take no good that the centre could. With those in their `base`, its agents ask no more."""
    goods, is_open = rows_of(p, outer)
    is_open[in_centre[:, ::-1].ravel()] = 0
    goods[:, 2:][in_centre] = 0
    floor = p.floor.copy()
    floor[goods[:, :2][in_centre]] = 0
    return Residual(attempt, goods, is_open, base, floor)
