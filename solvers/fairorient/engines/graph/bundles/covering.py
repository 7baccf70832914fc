"""EF among a few *hubs* with many large values, as a covering problem.

The problem must fall into independent *items*: a good between two hubs, or an agent of low degree whose neighbours
are all hubs. An item has a few *options*, each adding a vector to the hubs' *margins* (revenue less a demand), and
all margins must end at 0 or more. Partition and bin covering have this shape.

The margins' sum can be at most some slack, so each single margin is too. An option's key is linear in its margins,
and the keys of a solution add up to between 0 and that slack.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, degree, highest_demand
from fairorient.runtime.arrays import sort_descending
from fairorient.runtime.jit import CHECKED, Flags, Ids, Ints, Rows, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

MOST_HUBS = 4
ITEM_DEGREE = 4
#: No more sets of an item's goods can be such that none contains another.
MOST_OPTIONS = 6

#: The columns of an option: its charity, its key, its item, its choice, and from there on its margins.
#: An item is a good, whose choice is a side; or m + an agent, whose choice has a bit for each end that it takes.
COST, KEY, _ITEM, _CHOICE, MARGINS = range(5)
_NEEDY_DEGREE = 12
_FLOOR = -1
_UNFIT = -(1 << 63)


class Covering(NamedTuple):
    options: (
        Rows  # the last row holds the margins that are there from the start. An option that costs is its item's last
    )
    begin: Ints  # by item: its first option. Large items come first
    window: int  # the highest key of a solution


class _Margins(NamedTuple):
    hub: Ids
    about: Ids  # the neighbour whose bundle is the demand, or _FLOOR


@inline
def _is_hub(p: Ref[Problem], v: int) -> bool:
    return degree(p, v) > ITEM_DEGREE


@inline
def _fits(p: Ref[Problem], end: int) -> bool:
    """A good is between hubs, or is a lone one between an item and a hub that it cannot make envious."""
    v = p.agent[end]
    across = agent_across(p, end)
    if across == v:
        return False
    if not _is_hub(p, v):
        return _is_hub(p, across) and p.pair_size[good_of(end)] == 1
    return _is_hub(p, across) or p.value[end] <= max(p.floor[v], p.base[v])


@hot
def _has_the_shape(p: Ref[Problem], complete: bool) -> bool:
    """Where goods may be donated, an agent as an item would have options that are not listed."""
    hubs = 0
    for v in range(p.n):
        hubs += _is_hub(p, v)
        if hubs > MOST_HUBS or not (complete or _is_hub(p, v)):
            return False
        for i in range(p.first[v], p.first[v + 1]):
            if not _fits(p, p.ends[i]):
                return False
    return True


@inner
def _list_margins(p: Ref[Problem]) -> _Margins:
    hub = np.empty(MOST_HUBS**2, np.int32)
    about = np.empty(MOST_HUBS**2, np.int32)
    count = 0
    for v in range(p.n):
        if not _is_hub(p, v):
            continue
        if p.floor[v] > p.base[v]:
            hub[count] = v
            about[count] = _FLOOR
            count += 1
        for i in range(p.first[v], p.first[v + 1]):
            good = good_of(p.ends[i])
            if p.pair[good] == good and _is_hub(p, agent_across(p, p.ends[i])):
                hub[count] = v
                about[count] = agent_across(p, p.ends[i])
                count += 1
    return _Margins(hub=hub[:count], about=about[:count])


@hot
def _add_taking(p: Ref[Problem], margins: _Margins, option: Ints, end: int) -> None:
    for j in range(len(margins.hub)):
        if margins.hub[j] == p.agent[end]:
            option[MARGINS + j] += p.value[end]
        elif margins.hub[j] == agent_across(p, end) and margins.about[j] == p.agent[end]:
            option[MARGINS + j] -= p.value[other_end(end)]


@inline
def _taker(p: Ref[Problem], v: int, choice: int, i: int) -> int:
    """The end that takes an agent's i-th good."""
    end = p.ends[p.first[v] + i] + 0
    return end if (choice >> i) & 1 else other_end(end)


@hot
def _is_content(p: Ref[Problem], v: int, choice: int) -> bool:
    revenue = p.base[v]
    demand = p.floor[v]
    for i in range(degree(p, v)):
        value = p.value[p.ends[p.first[v] + i]]
        if (choice >> i) & 1:
            revenue += value
        else:
            demand = max(demand, value)
    return revenue >= demand


@inline
def _is_least_to_content(p: Ref[Problem], v: int, choice: int) -> bool:
    """To take more would only cost the hubs."""
    for i in range(degree(p, v)):
        if (choice >> i) & 1 and _is_content(p, v, choice - (1 << i)):
            return False
    return _is_content(p, v, choice)


@inner
def _list_items(p: Ref[Problem]) -> Ints:
    """By what they are worth to the hubs, from the most."""
    size = np.full(p.m + p.n, 0, np.int64)
    for end in range(2 * p.m):
        if _is_hub(p, p.agent[end]):
            across = agent_across(p, end)
            size[good_of(end) if _is_hub(p, across) else p.m + across] += p.value[end] + 1
    items = np.empty(p.m + p.n, np.int64)
    count = 0
    for item in range(p.m + p.n):
        if size[item]:
            items[count] = item
            count += 1
    sort_descending(items, count, size)
    return items[:count]


@hot
def _add_options(p: Ref[Problem], margins: _Margins, item: int, complete: bool, options: Rows) -> int:
    """Write one item's options to the first rows. Returns how many it has."""
    count = 0
    if item < p.m:
        count = 2 if complete else 3
        for side in range(count):
            options[side, _CHOICE] = side
            if side == CHARITY:
                options[side, COST] = 1
            else:
                _add_taking(p, margins, options[side], end_of(item, side))
    else:
        v = item - p.m
        for choice in range(1 << degree(p, v)):
            if _is_least_to_content(p, v, choice):
                options[count, _CHOICE] = choice
                for i in range(degree(p, v)):
                    _add_taking(p, margins, options[count], _taker(p, v, choice, i))
                count += 1
    if CHECKED:
        assert count <= MOST_OPTIONS
    for option in range(count):
        options[option, _ITEM] = item
    return count


@inner
def _list_options(p: Ref[Problem], margins: _Margins, complete: bool) -> tuple[Rows, Ints]:
    items = _list_items(p)
    options = np.zeros((MOST_OPTIONS * len(items) + 1, MARGINS + len(margins.hub)), np.int64)
    begin = np.full(len(items) + 1, 0, np.int64)
    for i in range(len(items)):
        begin[i + 1] = begin[i] + _add_options(p, margins, items[i], complete, options[begin[i] :])
    last = begin[len(items)]
    for j in range(len(margins.hub)):
        options[last, MARGINS + j] = p.base[margins.hub[j]]
        if margins.about[j] == _FLOOR:
            options[last, MARGINS + j] -= p.floor[margins.hub[j]]
    return options[: last + 1], begin


@hot
def _slack(options: Rows, begin: Ints) -> tuple[int, float]:
    """The most that all margins can add up to, and how far from 0 they can be together. _UNFIT if that overflows."""
    slack = 0
    extent = 1.0
    for item in range(len(begin)):
        stop = begin[item + 1] if item + 1 < len(begin) else len(options)
        most = _UNFIT
        farthest = 0.0
        for option in range(begin[item], stop):
            total = 0
            distance = 0.0
            for j in range(MARGINS, options.shape[1]):
                total += options[option, j]
                distance += abs(options[option, j])
            most = max(most, total)
            farthest = max(farthest, distance)
        extent += farthest
        if most == _UNFIT or extent > 2.0**62:
            return _UNFIT, extent
        slack += most
    return slack, extent


@inner
def _no_covering() -> Covering:
    return Covering(options=np.zeros((0, 0), np.int64), begin=np.full(1, 0, np.int64), window=0)


@kernel
def as_covering(problem: Problem, complete: bool) -> Covering:
    """With no items if the problem does not have the shape."""
    p = ref(problem)
    if not _has_the_shape(p, complete):
        return _no_covering()
    margins = _list_margins(p)
    if len(margins.hub) == 0:
        return _no_covering()
    options, begin = _list_options(p, margins, complete)
    slack, extent = _slack(options, begin)
    if slack == _UNFIT:
        return _no_covering()
    # The key is the first margin. Without slack every margin must be 0, and then it may mix them all.
    radix = int((2.0**61 / extent) ** (1 / len(margins.hub)))
    if slack != 0 or radix == 1:
        radix = 0
    for option in range(len(options)):
        for j in range(len(margins.hub) - 1, -1, -1):
            options[option, KEY] = options[option, KEY] * radix + options[option, MARGINS + j]
    return Covering(options=options, begin=begin, window=slack)


@kernel
def sides_of(problem: Problem, c: Covering, chosen: Ints) -> Flags:
    """The orientation in which each item takes its chosen option."""
    p = ref(problem)
    sides = np.empty(p.m, np.int8)
    for option in chosen:
        item = c.options[option, _ITEM]
        choice = c.options[option, _CHOICE]
        if item < p.m:
            sides[item] = choice
            continue
        for i in range(degree(p, item - p.m)):
            end = _taker(p, item - p.m, choice, i)
            sides[good_of(end)] = side_of(end)
    return sides


@kernel
def needy_hubs(problem: Problem) -> Ints:
    """The agents of high degree that can be made to need a good part of all they could get. At most one too many."""
    p = ref(problem)
    hubs = np.empty(MOST_HUBS + 1, np.int64)
    count = 0
    for v in range(p.n):
        if degree(p, v) < _NEEDY_DEGREE or count > MOST_HUBS:
            continue
        potential = 0
        for i in range(p.first[v], p.first[v + 1]):
            potential += p.value[p.ends[i]] * p.open[p.ends[i]]
        if highest_demand(p, v) - p.base[v] > potential // 4:
            hubs[count] = v
            count += 1
    return hubs[:count]
