"""Every complete fair assignment in the general model, one after another.

Where few assignments are left, the exhaustive search lists them. Before that, the goods get their owners one by one,
and the scheduler says of each choice whether it leads anywhere.
"""

import math
from collections.abc import Iterator

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.market import Market
from fairorient.core.scheduler import settle
from fairorient.engines.general.exhaustive.walker import assignments_of
from fairorient.engines.general.shares import with_shares
from fairorient.engines.general.small import FairAssignments
from fairorient.runtime.jit import Ids

# As a logarithm to base 2.
_MOST_ASSIGNMENTS_TO_EXHAUST = 24


def fair_takers(attempt: Attempt) -> Iterator[Ids]:
    """For an attempt at `exists`. Only the choices on the present path are kept."""
    market = with_shares(attempt, attempt.cost.market)
    free = np.flatnonzero(np.diff(market.first) > 1).tolist()
    # Each entry has the ends that the first free goods go to, and a fair assignment that continues those, if known.
    waiting: list[tuple[list[int], Ids | None]] = [([], None)]
    while waiting:
        chosen, example = waiting.pop()
        narrowed = _narrowed(market, free, chosen)
        if assignments_of(narrowed) <= _MOST_ASSIGNMENTS_TO_EXHAUST:
            search = FairAssignments(attempt, narrowed, "each")
            while (takers := search.next_find(math.inf)) is not None:
                yield takers
            continue
        if example is None:
            example = _completion(attempt, market, free, chosen)
        if example is not None:
            good = free[len(chosen)]
            ends = range(market.first[good], market.first[good + 1])
            waiting += [([*chosen, end], None) for end in ends if market.open[end] and end != example[good]]
            waiting.append(([*chosen, int(example[good])], example))


def _narrowed(market: Market, free: list[int], chosen: list[int]) -> Market:
    is_open = market.open.copy()
    is_open[np.isin(market.good, free[: len(chosen)])] = 0
    is_open[chosen] = 1
    return market._replace(open=is_open)


def _completion(outer: Attempt, market: Market, free: list[int], chosen: list[int]) -> Ids | None:
    agents = outer.instance.agents
    fixed = dict(outer.question.fixed) | {
        good: agents[market.agent[end]] for good, end in zip(free, chosen, strict=False)
    }
    attempt = outer.asking("exists", fixed=tuple(sorted(fixed.items())))
    settle(attempt)
    return None if attempt.findings.sides is None else outer.cost.takers_of(attempt.findings.sides)
