"""The kernels of the engine for chores."""

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of
from fairorient.core.problem import Problem, agent_across
from fairorient.core.rules import EF, OWN_ZERO
from fairorient.engines.graph.chores.forest import burdens_all, grow_forest
from fairorient.engines.graph.chores.roots import place_free_items
from fairorient.runtime.jit import Flags, kernel
from fairorient.runtime.refs import ref


@kernel
def only_burdens_count(problem: Problem, agents: int, rule: int) -> bool:
    """Whether no value is above 0, and whoever holds too many burdens is sure to see a bundle worth 0."""
    p = ref(problem)
    for v in range(p.n):
        neighbours = 0
        loops = 0
        has_parallels = False
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            if p.value[end] > 0:
                return False
            if agent_across(p, end) == v:
                loops += p.open[end]
            elif p.pair[good_of(end)] == good_of(end):
                neighbours += 1
            else:
                has_parallels = True
        # Without a stranger, that bundle is the one across an item that the agent holds.
        if neighbours == agents - 1 and (has_parallels or loops > (0 if rule == EF else 1)):
            return False
    return True


@kernel
def orient_chores(problem: Problem, rule: int) -> tuple[int, Flags]:
    """A lower bound on the charity, and a fair orientation."""
    p = ref(problem)
    forest = grow_forest(problem)
    sides = np.full(p.m, CHARITY, np.int8) if rule == EF else forest.sides
    lower = 0
    for e in range(p.m):
        if burdens_all(p, end_of(e, 0)):
            lower += sides[e] == CHARITY
        elif not rule & OWN_ZERO:
            sides[e] = p.value[end_of(e, 0)] < 0
    if rule & OWN_ZERO and not place_free_items(forest):
        lower = max(lower, 1)
    return lower, sides
