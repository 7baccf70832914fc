"""Many tiny instances in one compiled call, straight from their stored content."""

from typing import NamedTuple

import numpy as np

from fairorient.engines.graph.tiny.search import GAVE_UP, has_orientation, solve_tiny
from fairorient.runtime.edge_parser import DECLINED, parse_between
from fairorient.runtime.jit import Flags, Ints, Text, kernel
from fairorient.runtime.ticks import nanoseconds

_BEFORE_EDGES = len('{"edges":')


class Answers(NamedTuple):
    charities: Ints  # by instance: what `solve_tiny` returns, or GAVE_UP if it is not of plain whole numbers
    nanoseconds: Ints  # by instance
    sides: Flags  # one orientation after another


@kernel
def solve_many_tiny(text: Text, lengths: Ints, sizes: Ints, rule: int, complete: bool) -> Answers:
    """`text` has the contents one after another, with these lengths and these numbers of goods."""
    goods_in_all = 0
    for m in sizes:
        goods_in_all += m
    charities = np.full(len(sizes), GAVE_UP, np.int64)
    spent = np.zeros(len(sizes), np.int64)
    all_sides = np.zeros(goods_in_all, np.int8)
    start = 0
    first_good = 0
    for number in range(len(sizes)):
        goods = np.empty((sizes[number], 4), np.int64)
        n, _, _ = parse_between(text, start + _BEFORE_EDGES, start + lengths[number] - 1, goods)
        if n != DECLINED:
            began = nanoseconds()
            charity, sides = solve_tiny(goods, n, 0, rule, complete)
            charities[number] = charity
            spent[number] = nanoseconds() - began
            if has_orientation(charity, complete):
                for e in range(len(sides)):
                    all_sides[first_good + e] = sides[e]
        start += lengths[number]
        first_good += sizes[number]
    return Answers(charities=charities, nanoseconds=spent, sides=all_sides)
