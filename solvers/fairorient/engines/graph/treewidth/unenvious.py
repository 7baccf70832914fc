"""Agents that can never be envious couple nothing, so each of their pairs may get an agent of its own.

Under `ef1`, `efx-plus` and `efx-chores`, with goods only, those are the agents that value at most one good of each
pair: dropping it ends any envy. A simple graph falls apart into its edges that way, however wide it is.
"""

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.problem import Problem, gather, unarranged
from fairorient.core.rules import EF, OTHERS_ZERO, OWN_ZERO


def with_unenvious_agents_split(attempt: Attempt, p: Problem) -> Problem:
    """For a problem with all goods of the instance, and no ends closed but those of loops."""
    packed = attempt.instance.packed
    if attempt.rule == EF or attempt.rule & OTHERS_ZERO or packed.has_chores or packed.is_rounded:
        return p
    first_end = 2 * np.repeat(p.pair, 2) + (np.arange(2 * p.m) & p.open)  # Both ends of a loop have the same.
    may_envy = np.zeros(p.n, bool)
    may_envy[p.agent[np.bincount(first_end, p.value > 0)[first_end] > 1]] = True
    if attempt.rule & OWN_ZERO:
        may_envy[p.agent[(p.value == 0) & (p.open > 0)]] = True
    if may_envy.all():
        return p
    agents = np.where(may_envy[p.agent], p.agent, p.n + first_end)
    goods = np.hstack([agents.reshape(-1, 2), p.value.reshape(-1, 2)]).astype(np.int64)
    n = p.n + 2 * p.m
    return gather(unarranged(goods, n, np.zeros(n, np.int64))._replace(origin=p.origin), np.ones(p.m, np.int8))
