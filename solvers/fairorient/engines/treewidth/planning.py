"""Finding a tree decomposition, and the plan that follows from it."""

from collections.abc import Hashable, Sequence

import numpy as np

from fairorient.engines.subproblem import Subproblem
from fairorient.engines.treewidth import elimination
from fairorient.engines.treewidth.plan import Plan, make_plan
from fairorient.model.decomposition import Decomposition
from fairorient.runtime.jit import Ids

_WORK = 2_000_000
_BYTES_PER_GOOD = 250
# Least degree is instant and good enough for a cheap DP. A dearer one is worth a second opinion, unless the graph
# is so large that the library, which cannot be interrupted, would overrun a time limit.
_NARROW, _CHEAP_EFFORT = 5, 3e7
_MOST_GOODS_FOR_LIBRARY = 10_000


def plan_for(subproblem: Subproblem, widest: int) -> tuple[Plan, int] | None:
    """A plan and its width, if one of at most that width is found."""
    given = subproblem.attempt.order
    if given is not None:
        return _plan(subproblem, _restricted(subproblem, given), widest)
    best = _plan(subproblem, None, widest)
    if (
        best
        and best[1] > _NARROW
        and best[0].effort > _CHEAP_EFFORT
        and subproblem.problem.m <= _MOST_GOODS_FOR_LIBRARY
    ):
        other = _plan(subproblem, _least_fill(subproblem), widest)
        if other and other[0].effort < best[0].effort:
            return other
    return best


def _plan(subproblem: Subproblem, order: Ids | None, widest: int) -> tuple[Plan, int] | None:
    budget, state = subproblem.attempt.budget, elimination.start_elimination(subproblem.problem, order)
    while (status := elimination.eliminate(state, widest, _WORK)) != elimination.DONE:
        budget.poll()
        if status == elimination.TOO_WIDE:
            return None
        if status == elimination.NEEDS_ROOM:
            state = state._replace(cells=budget.grown(state.cells, 2 * len(state.cells)))
    budget.poll()
    budget.reserve(_BYTES_PER_GOOD * subproblem.problem.m)
    return make_plan(state), int(state.counts[elimination.WIDTH])


def _restricted(subproblem: Subproblem, order: Sequence[Hashable]) -> Ids:
    """An order of the instance's agents as one of the subproblem's."""
    instance, p = subproblem.attempt.instance, subproblem.problem
    place = {agent: i for i, agent in enumerate(order)}
    places = np.array([place[agent] for agent in instance.agents])
    rank = np.empty(p.n, np.int64)
    for side in range(2):
        rank[p.agent[side::2]] = places[instance.packed.goods[p.origin >> 1, (p.origin & 1) ^ side]]
    return np.argsort(rank).astype(np.int32)


def _least_fill(subproblem: Subproblem) -> Ids | None:
    try:
        import goatd
    except ImportError:  # It has no wheel for this platform.
        return None
    p = subproblem.problem
    pairs = {(u, v) for u, v in p.agent.reshape(-1, 2).tolist() if u != v}
    found = goatd.decompose(goatd.Graph(p.n, sorted(pairs)), order="minfill", seed=0)
    return np.array(Decomposition(found.bags, found.edges).leaves_first(), np.int32)
