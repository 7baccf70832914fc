"""A whole search of a few goods in one compiled call, which ends within a few milliseconds or gives up."""

from typing import NamedTuple

import numpy as np

from fairorient.core.rules import OWN_ZERO
from fairorient.core.verification import verified_charity
from fairorient.engines.graph.tiny.search import (
    COUNT,
    DONE,
    EXISTS,
    LEAST_CHARITY,
    SUBSIDY,
    WELFARE,
    Level,
    Search,
    begin,
    new_search,
    search,
)
from fairorient.runtime.edge_parser import DECLINED, parse_between
from fairorient.runtime.jit import Flags, Ints, Rows, Text, hot, inner, kernel, python_kernel
from fairorient.runtime.objects import new_str
from fairorient.runtime.records import Records
from fairorient.runtime.refs import Ref, ref
from fairorient.runtime.ticks import nanoseconds

#: In place of a least cost or a count.
GAVE_UP = -1
NONE_IS_FAIR = -2

NODES = 20_000
# The engines that would take over are slower with chores.
_NODES_WITH_CHORES = 100_000
_BEFORE_ALL = 1 << 62
_LETTERS = tuple(b"uv-")
_BEFORE_EDGES = len('{"edges":')


@hot
def _sort_dearest_first(goods: Rows, levels: Records[Level], ordered: Rows, free_first: bool) -> None:
    """Fill `ordered` with the goods, and note in `levels` where each came from.

    With `free_first`, the items that nobody wants and some end does not mind go before all others.
    """
    for e in range(len(goods)):
        weight = abs(goods[e, 2]) + abs(goods[e, 3])
        if free_first and max(goods[e, 2], goods[e, 3]) == 0:
            weight = _BEFORE_ALL
        at = e
        while at and levels[at - 1].weight < weight:
            levels[at].good = levels[at - 1].good
            levels[at].weight = levels[at - 1].weight
            at -= 1
        levels[at].good = e
        levels[at].weight = weight
    for at in range(len(goods)):
        for column in range(4):
            ordered[at, column] = goods[levels[at].good, column]


@hot
def search_all(s: Ref[Search], goods: Rows, ordered: Rows, ceiling: int, nodes: int, sides: Flags) -> int:
    """The least cost or the count, with an orientation in `sides`; or one of the two marks. `ordered` is scratch."""
    # Where an agent's own worthless item counts, it uses that agent up, which the bound sees only once it is placed.
    _sort_dearest_first(goods, s.levels, ordered, s.purpose <= EXISTS and s.t.rule & OWN_ZERO != 0)
    begin(s, ordered, ceiling)
    if search(s, nodes) != DONE:
        return GAVE_UP
    if s.cursor.found == 0:
        return NONE_IS_FAIR
    for e in range(len(goods)):
        sides[s.levels[e].good] = s.finds[e]
    return s.cursor.found if s.purpose == COUNT else s.cursor.ceiling + 1


@inner
def _search_with(state: Search, goods: Rows, ceiling: int, nodes: int, sides: Flags) -> int:
    """A function of its own, since only an argument outlives its `ref`."""
    return search_all(ref(state), goods, np.empty((len(goods), 4), np.int64), ceiling, nodes, sides)


@inner
def solve_tiny(goods: Rows, n: int, isolated: int, rule: int, purpose: int) -> tuple[int, Flags]:
    """What `search_all` gives. The orientation has passed the verifier, unless it needs payments."""
    m = len(goods)
    total = 0
    nodes = NODES
    for e in range(m):
        if purpose >= WELFARE:
            total += abs(goods[e, 2]) + abs(goods[e, 3])
        if min(goods[e, 2], goods[e, 3]) < 0:
            nodes = _NODES_WITH_CHORES
    state = new_search(n, m, isolated, rule, purpose, total)
    ceiling = total * (n + isolated) if purpose == SUBSIDY else total
    sides = np.empty(m, np.int8)
    outcome = _search_with(state, goods, ceiling, nodes, sides)
    if outcome >= 0 and purpose != SUBSIDY:
        charity = outcome if purpose == LEAST_CHARITY else 0
        if verified_charity(goods, n, isolated, sides, rule) != charity:
            raise AssertionError("the search for tiny instances gave an orientation that the verifier refuses")
    return outcome, sides


@python_kernel
def solve_one(goods: Rows, n: int, isolated: int, rule: int, purpose: int) -> tuple[int, str]:
    """`solve_tiny` with the orientation in letters, or none. Returning an array would cost more than the search."""
    outcome, sides = solve_tiny(goods, n, isolated, rule, purpose)
    length = len(sides) if outcome >= 0 else 0
    for e in range(length):
        sides[e] = _LETTERS[sides[e]]
    return outcome, new_str(sides, length)


class Outcomes(NamedTuple):
    outcomes: Ints  # by instance: what `solve_tiny` returns, or GAVE_UP if it is not of plain whole numbers
    nanoseconds: Ints  # by instance
    sides: Flags  # one orientation after another


@kernel
def solve_stored(text: Text, lengths: Ints, sizes: Ints, rule: int, purpose: int) -> Outcomes:
    """`text` has the contents of instances one after another, with these lengths and these numbers of goods."""
    goods_in_all = 0
    for m in sizes:
        goods_in_all += m
    outcomes = np.full(len(sizes), GAVE_UP, np.int64)
    spent = np.zeros(len(sizes), np.int64)
    all_sides = np.zeros(goods_in_all, np.int8)
    start = 0
    first_good = 0
    for number in range(len(sizes)):
        goods = np.empty((sizes[number], 4), np.int64)
        n, _, _ = parse_between(text, start + _BEFORE_EDGES, start + lengths[number] - 1, goods)
        if n != DECLINED:
            began = nanoseconds()
            outcome, sides = solve_tiny(goods, n, 0, rule, purpose)
            outcomes[number] = outcome
            spent[number] = nanoseconds() - began
            if outcome >= 0:
                for e in range(len(sides)):
                    all_sides[first_good + e] = sides[e]
        start += lengths[number]
        first_good += sizes[number]
    return Outcomes(outcomes=outcomes, nanoseconds=spent, sides=all_sides)
