"""Which ends stay open in one step of the large neighbourhood search."""

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, other_end
from fairorient.core.problem import Problem
from fairorient.runtime.jit import Flags, kernel
from fairorient.runtime.randomness import below, next_state


@kernel
def open_balls(p: Problem, sides: Flags, balls: int, agents: int, seed: int) -> Flags:
    """Around donated goods, balls of so many agents, grown at random. Elsewhere a good may only stay or be donated."""
    is_open = np.zeros(2 * p.m, np.int8)
    donated = np.empty(p.m, np.int32)
    charity = 0
    for e in range(p.m):
        if sides[e] == CHARITY:
            donated[charity] = e
            charity += 1
        else:
            is_open[end_of(e, sides[e])] = 1
    reached = np.zeros(p.n, np.int8)
    frontier = np.empty(p.n + 1, np.int32)
    state = next_state(seed)
    for _ in range(min(balls, charity)):
        state = next_state(state)
        frontier[0] = p.agent[end_of(donated[below(state, charity)], 0)]
        size = 1
        for _ in range(agents):
            if size == 0:
                break
            state = next_state(state)
            at = below(state, size)
            v = frontier[at]
            size -= 1
            frontier[at] = frontier[size]
            for i in range(p.first[v], p.first[v + 1]):
                across = other_end(p.ends[i])
                is_open[p.ends[i]] = p.open[p.ends[i]]
                is_open[across] = p.open[across]
                if not reached[p.agent[across]]:
                    reached[p.agent[across]] = 1
                    frontier[size] = p.agent[across]
                    size += 1
    return is_open
