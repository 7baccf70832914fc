"""EF among a few *hubs* with many large values, as a covering problem for `meeting`.

The problem must fall into independent *items*: a good between two hubs, or an agent of low degree whose neighbours
are all hubs. An item has a few options, each adding a vector to the hubs' *margins* (revenue less a demand), and
all margins must end at 0 or more. Partition and bin covering have this shape.

The margins' sum can be at most some slack, so each single margin is too. An option's key is linear in its margins,
and the keys of a solution add up to between 0 and that slack.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.problem import Problem
from fairorient.runtime.arrays import sort_descending
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, hot, inner, kernel

MOST_HUBS, ITEM_DEGREE = 4, 4
# Columns of an option: its charity, its key, its good or m + its agent, and its side or the set that it takes.
COST, KEY, _OWNER, _CHOICE, MARGINS = range(5)
_FAR = (1 << 63) - 1


class Covering(NamedTuple):
    options: Rows  # the last row holds the margins that are there from the start
    begin: Ints  # by item: its first option. Large items come first
    window: int  # the highest key of a solution


@inner
def _dimensions(p: Problem) -> tuple[Ids, Ids]:
    """For each margin its hub, and the neighbour that it is about, or -1 for its floor. None if the shape is wrong."""
    hub, about, count, hubs = np.empty(MOST_HUBS**2, np.int32), np.empty(MOST_HUBS**2, np.int32), 0, 0
    for v in range(p.n):
        large = p.first[v + 1] - p.first[v] > ITEM_DEGREE
        hubs += large
        if hubs > MOST_HUBS:
            return hub[:0], about[:0]
        if large and p.floor[v] > p.base[v]:
            hub[count], about[count], count = v, -1, count + 1
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            u = p.agent[end ^ 1]
            both = large and p.first[u + 1] - p.first[u] > ITEM_DEGREE
            if u == v or (not large and (p.first[u + 1] - p.first[u] <= ITEM_DEGREE or p.pair_size[end >> 1] > 1)):
                return hub[:0], about[:0]
            if large and not both and p.value[end] > max(p.floor[v], p.base[v]):
                return hub[:0], about[:0]
            if both and p.pair[end >> 1] == end >> 1:
                if count >= len(hub) - 1:
                    return hub[:0], about[:0]
                hub[count], about[count], count = v, u, count + 1
    return hub[:count], about[:count]


@hot
def _add_taking(p: Problem, hub: Ids, about: Ids, option: Ints, end: int) -> None:
    for j in range(len(hub)):
        if hub[j] == p.agent[end]:
            option[MARGINS + j] += p.value[end]
        elif hub[j] == p.agent[end ^ 1] and about[j] == p.agent[end]:
            option[MARGINS + j] -= p.value[end ^ 1]


@hot
def _enough(p: Problem, v: int, taken: int) -> bool:
    revenue, demand = p.base[v], p.floor[v]
    for i in range(p.first[v + 1] - p.first[v]):
        value = p.value[p.ends[p.first[v] + i]]
        revenue, demand = (revenue + value, demand) if taken >> i & 1 else (revenue, max(demand, value))
    return revenue >= demand


@inner
def _list_options(p: Problem, hub: Ids, about: Ids, complete: bool) -> tuple[Rows, Ints]:
    """An agent's options are the least sets that content it: to take more would only cost the hubs."""
    size, order = np.zeros(p.m + p.n, np.int64), np.empty(p.m + p.n, np.int64)
    for end in range(2 * p.m):
        u, v = p.agent[end], p.agent[end ^ 1]
        if p.first[u + 1] - p.first[u] > ITEM_DEGREE:
            size[end >> 1 if p.first[v + 1] - p.first[v] > ITEM_DEGREE else p.m + v] += p.value[end] + 1
    items = 0
    for owner in range(p.m + p.n):
        if size[owner]:
            order[items], items = owner, items + 1
    sort_descending(order, items, size)
    options, begin, count = np.zeros((6 * items + 1, MARGINS + len(hub)), np.int64), np.zeros(items + 1, np.int64), 0
    for item in range(items):
        owner, v = order[item], max(0, order[item] - p.m)
        degree = p.first[v + 1] - p.first[v]
        for choice in range(3 - complete if owner < p.m else 1 << degree):
            fit = owner < p.m or _enough(p, v, choice)
            for i in range(degree if owner >= p.m else 0):
                fit = fit and not (choice >> i & 1 and _enough(p, v, choice ^ 1 << i))
            if not fit:
                continue
            options[count, _OWNER], options[count, _CHOICE] = owner, choice
            options[count, COST] = owner < p.m and choice == CHARITY
            if owner < p.m and choice != CHARITY:
                _add_taking(p, hub, about, options[count], 2 * owner + choice)
            for i in range(degree if owner >= p.m else 0):
                _add_taking(p, hub, about, options[count], p.ends[p.first[v] + i] ^ (~choice >> i & 1))
            count += 1
        begin[item + 1] = count
    for j in range(len(hub)):
        options[count, MARGINS + j] = p.base[hub[j]] - (p.floor[hub[j]] if about[j] < 0 else 0)
    return options[: count + 1], begin


@kernel
def as_covering(p: Problem, complete: bool) -> Covering:
    """With no items if the problem does not have the shape."""
    hub, about = _dimensions(p)
    unfit = Covering(np.empty((0, 0), np.int64), np.zeros(1, np.int64), 0)
    # Where goods may be donated, an agent would have options that are not listed.
    if len(hub) == 0 or (p.n > MOST_HUBS and not complete):
        return unfit
    for v in range(0 if complete else p.n):
        if p.first[v + 1] - p.first[v] <= ITEM_DEGREE:
            return unfit
    options, begin = _list_options(p, hub, about, complete)
    reach, slack = 1.0, 0
    for item in range(len(begin)):
        most, farthest = -_FAR, 0.0
        for option in range(begin[item], begin[item + 1] if item + 1 < len(begin) else len(options)):
            total, distance = 0, 0.0
            for j in range(len(hub)):
                total, distance = total + options[option, MARGINS + j], distance + abs(options[option, MARGINS + j])
            most, farthest = max(most, total), max(farthest, distance)
        reach += farthest
        if most == -_FAR or reach > 2.0**62:
            return unfit
        slack += most
    # Without slack every margin must be 0, and the key may mix them all.
    radix = int((2.0**61 / reach) ** (1 / len(hub))) if slack == 0 else 0
    for option in range(len(options)):
        for j in range(len(hub) - 1, -1, -1):
            options[option, KEY] = options[option, KEY] * radix * (radix > 1) + options[option, MARGINS + j]
    return Covering(options, begin, slack)


@kernel
def sides_of(p: Problem, c: Covering, chosen: Ints) -> Flags:
    sides = np.empty(p.m, np.int8)
    for option in chosen:
        owner, choice = c.options[option, _OWNER], c.options[option, _CHOICE]
        if owner < p.m:
            sides[owner] = choice
            continue
        v = owner - p.m
        for i in range(p.first[v + 1] - p.first[v]):
            end = p.ends[p.first[v] + i]
            sides[end >> 1] = (end ^ ~choice >> i) & 1
    return sides
