"""A first assignment for the general search to mend."""

import numpy as np

from fairorient.core.market import NOBODY, Market
from fairorient.runtime.jit import Flags, Floats, Ids, Ints, kernel
from fairorient.runtime.randomness import below, next_state

_NOISE_STEPS = 1000
_NOISE = 0.1


def relative_values(market: Market) -> Floats:
    """By end: its value as a part of all that its agent cares about."""
    totals = market.by_agent(np.abs(market.value))
    relative: Floats = (market.value / np.maximum(totals, 1)[market.agent]).astype(np.float64)
    return relative


def balanced_takers(market: Market, seed: int) -> Ids:
    """The dearest goods first, each to the agent to whom it adds most in proportion, as for a great Nash product."""
    if market.m == 0:
        return np.empty(0, np.int32)
    relative = relative_values(market)
    order = np.argsort(-np.maximum.reduceat(np.abs(relative), market.first[:-1]), kind="stable")
    return _hand_out(market.n, market.first, market.agent, market.open, relative, order, seed % 2**63)


@kernel
def _hand_out(n: int, first: Ids, agent: Ids, is_open: Flags, relative: Floats, order: Ints, seed: int) -> Ids:
    takers = np.full(len(order), NOBODY, np.int32)
    revenue = np.zeros(n)
    for good in order:
        best_score = -np.inf
        for end in range(first[good], first[good + 1]):
            seed = next_state(seed)
            value = relative[end] * (1.0 + _NOISE * below(seed, _NOISE_STEPS) / _NOISE_STEPS)
            if value > 0.0:
                score = value / (max(revenue[agent[end]], 0.0) + 0.5 * value + 0.02)
            elif value < 0.0:
                score = revenue[agent[end]] + value - 3.0
            else:
                score = -1e-9 * revenue[agent[end]]
            if is_open[end] and score > best_score:
                best_score = score
                takers[good] = end
        if takers[good] != NOBODY:
            revenue[agent[takers[good]]] += relative[takers[good]]
    return takers
