"""Solves a `covering`: as number partitioning if it has one dimension, and else by `two_lists` of growing length."""

import math
from collections.abc import Generator

import numpy as np

from fairorient.core.steps import Steps
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles import two_lists
from fairorient.engines.graph.bundles.covering import MARGINS, Covering, sides_of
from fairorient.engines.graph.bundles.numbers import as_numbers
from fairorient.engines.graph.bundles.partition import Partition
from fairorient.runtime.jit import Ints

_MOST_SUMS_BY_ROUND = (1 << 14, 1 << 17, 1 << 20, 1 << 22)
_BYTES_PER_SUM = 48
_WORK_PER_CALL = 400
_CHARITIES_IN_DOUBT = 3


def has_items(covering: Covering) -> bool:
    return len(covering.begin) > 1


def meet(subproblem: Subproblem, covering: Covering) -> Steps:
    """What a step has learnt is in the subproblem before its work is yielded."""
    if not has_items(covering):
        return
    if two_lists.parity_forbids(covering):
        subproblem.raise_bound(1)
        yield _WORK_PER_CALL
    tried: set[tuple[int, int]] = set()
    for most in _MOST_SUMS_BY_ROUND:
        charity = subproblem.lower
        while not subproblem.settled and charity < min(subproblem.upper, subproblem.lower + _CHARITIES_IN_DOUBT):
            yield from _try_charity(subproblem, covering, charity, most, tried)
            if subproblem.attempt.complete:
                break
            charity = max(charity + 1, subproblem.lower)
        if subproblem.settled:
            return
        if subproblem.attempt.complete and (yield from _as_partition(subproblem, covering)):
            return


def _try_charity(
    subproblem: Subproblem, covering: Covering, charity: int, most: int, tried: set[tuple[int, int]]
) -> Steps:
    """With ever fewer items fixed. `tried` has the searches that found none."""
    items = len(covering.begin) - 1
    fixed = two_lists.first_fixed(items)
    while True:
        status = two_lists.NONE
        work = 0.0
        if (charity, fixed) not in tried:
            cut, sums = two_lists.halve(covering, fixed, charity)
            if sums > most or max(cut - fixed, items - cut) > two_lists.MOST_IN_A_HALF:
                return
            subproblem.attempt.budget.reserve(int(sums) * _BYTES_PER_SUM)
            checks = most // 4
            status, chosen, unused = two_lists.find_options(covering, fixed, cut, charity, checks)
            work = _WORK_PER_CALL + items + sums + (checks - unused) * (items - fixed) / 4
            if status == two_lists.FOUND:
                subproblem.propose(sides_of(subproblem.problem, covering, chosen))
        if status == two_lists.NONE:
            tried.add((charity, fixed))
            if fixed == 0 and charity == subproblem.lower:
                subproblem.raise_bound(charity + 1)
        yield work
        if status != two_lists.NONE or fixed == 0:
            return
        fixed = two_lists.next_fixed(fixed)


def _line(covering: Covering) -> tuple[list[int], int, int] | None:
    """If each item has one or two options, and all second options move the margins along one line: how far each does,
    and the lowest and highest totals at which no margin is below 0."""
    firsts = covering.begin[:-1]
    lasts = covering.begin[1:] - 1
    margins = covering.options[:, MARGINS:].astype(object)
    moves = margins[lasts] - margins[firsts]
    if (lasts - firsts).max() > 1 or not moves.any():
        return None
    direction = next(move for move in moves if move.any())
    direction = direction // math.gcd(*direction)
    axis = abs(direction).argmax()
    distances = moves[:, axis] // direction[axis]
    if (moves != np.outer(distances, direction)).any():
        return None
    low = distances[distances < 0].sum()
    high = distances[distances > 0].sum()
    for margin, slope in zip(margins[firsts].sum(axis=0) + margins[-1], direction, strict=True):
        if slope > 0:
            low = max(low, -(margin // slope))
        elif slope < 0:
            high = min(high, margin // -slope)
        elif margin < 0:
            return distances.tolist(), 1, 0
    return distances.tolist(), low, high


def _as_partition(subproblem: Subproblem, covering: Covering) -> Generator[float, None, bool]:
    """Subset sum. One more number moves the target to 0. Returns whether the covering has that shape."""
    line = _line(covering)
    if line is None:
        return False
    distances, low, high = line
    signed = [*distances, sum(distances) - low - high]
    flips = np.array([-1 if number < 0 else 1 for number in signed])

    def report(signs: Ints) -> None:
        taken = signs * flips == signs[-1] * flips[-1]
        chosen = np.where(taken[:-1], covering.begin[1:] - 1, covering.begin[:-1])
        subproblem.propose(sides_of(subproblem.problem, covering, chosen))

    if low <= high:
        numbers = as_numbers([abs(number) for number in signed])
        budget = subproblem.attempt.budget
        partition = Partition(numbers, enough=high - low, reach=high - low, top=0, budget=budget, report=report)
        yield from partition.steps
    if low > high or partition.least(0) > high - low:
        subproblem.raise_bound(1)
    yield _WORK_PER_CALL
    return True
