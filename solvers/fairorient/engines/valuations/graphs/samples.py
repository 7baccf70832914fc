"""Random valuations, each given to the search for tiny instances, until one has no fair orientation.

Where goods may be worth 0, a valuation is drawn for a small connected *patch* of the graph, and stands for itself
with zeros elsewhere. So the search costs the same on any graph, and its counterexamples are sparse.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, good_of
from fairorient.core.problem import Problem, unarranged
from fairorient.engines.graph.tiny.search import EXISTS
from fairorient.engines.graph.tiny.whole import NONE_IS_FAIR, solve_tiny
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import CHECKED, Ints, Rows, inline, inner, kernel
from fairorient.runtime.randomness import below, next_state

_SMALLEST_PATCH = 4
_LARGEST_PATCH = 14


class Sampling(NamedTuple):
    isolated: int
    rule: int
    symmetric: bool
    patches: bool  # whether the values begin with 0
    values: Ints  # ascending


@inline
def _draw(random: Ints, bound: int) -> int:
    random[0] = next_state(random[0])
    return below(random[0], bound)


@inner
def _patch(p: Problem, random: Ints) -> Ints:
    """Some goods that hang together."""
    size = min(p.m, _SMALLEST_PATCH + _draw(random, _LARGEST_PATCH - _SMALLEST_PATCH + 1))
    patch = np.empty(size, np.int64)
    patch[0] = _draw(random, p.m)
    count = 1
    for _ in range(6 * size):
        agent = p.agent[end_of(patch[_draw(random, count)], _draw(random, 2))]
        good = good_of(p.ends[p.first[agent] + _draw(random, p.first[agent + 1] - p.first[agent])])
        is_new = count < size
        for i in range(count):
            is_new &= patch[i] != good
        if is_new:
            patch[count] = good
            count += 1
    return patch[:count]


@inner
def _renumbered(goods: Rows, chosen: Ints, number: Ints) -> tuple[Rows, int]:
    """The chosen goods, and how many agents they have. `number` has a 0 for each agent, before and after."""
    rows = np.empty((len(chosen), 4), np.int64)
    n = 0
    for i in range(len(chosen)):
        for side in range(2):
            agent = goods[chosen[i], side]
            if number[agent] == 0:
                n += 1
                number[agent] = n
            if CHECKED:
                assert 1 <= number[agent] <= n, "no number is left from an earlier patch"
            rows[i, side] = number[agent] - 1
    for good in chosen:
        number[goods[good, 0]] = 0
        number[goods[good, 1]] = 0
    return rows, n


@inner
def _draw_values(rows: Rows, sampling: Sampling, random: Ints) -> None:
    """Failing valuations tend to be symmetric, with few different values and many of the lowest."""
    choices = min(2 + _draw(random, len(sampling.values)), len(sampling.values))
    eighths_lowest = _draw(random, 5)
    symmetric = sampling.symmetric or _draw(random, 4) > 0
    for i in range(len(rows)):
        for side in range(2):
            rows[i, 2 + side] = sampling.values[_draw(random, choices)]
            if _draw(random, 8) < eighths_lowest:
                rows[i, 2 + side] = sampling.values[0]
        if symmetric or rows[i, 0] == rows[i, 1]:
            rows[i, 3] = rows[i, 2]


@kernel
def sample_failure(goods: Rows, n: int, sampling: Sampling, random: Ints, tries: int) -> Rows:
    """The two values of each good under a failing valuation, or no rows. `random` holds the generator's state."""
    problem = unarranged(goods, n, zero_ints(0))
    number = zero_ints(n)
    chosen = np.arange(len(goods))
    for _ in range(tries):
        if sampling.patches:
            chosen = _patch(problem, random)
        if CHECKED:
            assert not sampling.patches or sampling.values[0] == 0, "goods outside a patch are worth 0"
        rows, agents = _renumbered(goods, chosen, number)
        _draw_values(rows, sampling, random)
        if solve_tiny(rows, agents, sampling.isolated, sampling.rule, EXISTS)[0] == NONE_IS_FAIR:
            values = np.zeros((len(goods), 2), np.int64)
            for i in range(len(chosen)):
                values[chosen[i], 0] = rows[i, 2]
                values[chosen[i], 1] = rows[i, 3]
            return values
    return np.empty((0, 2), np.int64)
