"""An edge list's compact JSON as packed rows, with no Python object per edge.

Only the common case is read here: integer or plain string names, and whole values of a modest total.
Anything else, errors included, is declined and left to `fairorient.packing`.
"""

import numpy as np

from fairorient.kernels.arrays import zero_ids
from fairorient.kernels.jit import Ints, Rows, Text, hot, inline, inner, kernel
from fairorient.kernels.memory import AHEAD, prefetch, roomy

DECLINED = -1
TOTAL_LIMIT = 1 << 60
_OPEN, _CLOSE, _COMMA, _QUOTE, _ESCAPE, _ZERO, _NINE = b'[],"\\09'
_FNV_PRIME, _MIX = 1099511628211, 0x61C8864680B583EB


@inline
def _number(text: Text, at: int) -> tuple[int, int]:
    """The digits at a position, or DECLINED, and the position after them."""
    start, value = at, 0
    while _ZERO <= text[at] <= _NINE:
        value = value * 10 + text[at] - _ZERO
        at += 1
    return (value if 0 < at - start <= 18 else DECLINED), at


@inline
def _string(text: Text, at: int) -> tuple[int, int]:
    """A negative hash of the string at a position, or DECLINED, and the position after it."""
    value = 0
    at += 1
    while text[at] != _QUOTE:
        if text[at] == _ESCAPE:
            return DECLINED, at
        value = (value ^ text[at]) * _FNV_PRIME + 1
        at += 1
    return -2 - (value & (TOTAL_LIMIT - 1)), at + 1


@inline
def _same_string(text: Text, a: int, b: int) -> bool:
    while text[a + 1] == text[b + 1] != _QUOTE:
        a, b = a + 1, b + 1
    return text[a + 1] == text[b + 1]


@hot
def _read(text: Text, goods: Rows, starts: Ints) -> tuple[int, bool]:
    """Fill the rows, with keys for names, and note where strings start. Returns the highest key or DECLINED, where
    a string counts as a very high one, and whether all rows were full."""
    at, highest, total, full = 1, 0, 0, True
    for e in range(len(goods)):
        if text[at] != _OPEN:
            return DECLINED, False
        for column in range(2):
            if text[at + 1] == _QUOTE:
                starts[2 * e + column], highest = at + 1, TOTAL_LIMIT
                key, at = _string(text, at + 1)
            else:
                key, at = _number(text, at + 1)
            if key == DECLINED or (text[at] != _COMMA and (column == 0 or text[at] != _CLOSE)):
                return DECLINED, False
            goods[e, column], highest = key, max(highest, key)
        value = 1
        for column in range(2, 4):
            if text[at] == _COMMA:
                value, at = _number(text, at + 1)
            else:
                full = False
            total += value
            if value == DECLINED or total >= TOTAL_LIMIT:
                return DECLINED, False
            goods[e, column] = value
        if text[at] != _CLOSE:
            return DECLINED, False
        at += 2
    return (highest if at == len(text) else DECLINED), full


@inner
def _number_directly(goods: Rows, highest: int) -> int:
    number, n = zero_ids(highest + 1), 0
    for e in range(len(goods)):
        for column in range(2):
            prefetch(number, goods[min(e + AHEAD, len(goods) - 1), column])
            known = number[goods[e, column]]
            n += known == 0
            known += (known == 0) * n
            number[goods[e, column]], goods[e, column] = known, known - 1
    return n


@inner
def _number_by_hashing(text: Text, goods: Rows, starts: Ints) -> int:
    bits, n = 4, 0
    while 1 << bits < 3 * len(goods):
        bits += 1
    slots, keys, mask = zero_ids(1 << bits), roomy(np.empty(2 * len(goods), np.int64)), (1 << bits) - 1
    for end in range(2 * len(goods)):
        prefetch(slots, goods[min((end >> 1) + AHEAD, len(goods) - 1), end & 1] * _MIX >> 64 - bits & mask)
        key = goods[end >> 1, end & 1]
        slot = key * _MIX >> 64 - bits & mask
        while slots[slot] and not (
            keys[slots[slot] - 1] == key and (key >= 0 or _same_string(text, starts[slots[slot] - 1], starts[end]))
        ):
            slot = (slot + 1) & mask
        if slots[slot] == 0:
            keys[n], starts[n], slots[slot] = key, starts[end], n + 1
            n += 1
        goods[end >> 1, end & 1] = slots[slot] - 1
    return n


@kernel
def parse_edges(text: Text, m: int) -> tuple[Rows, int, bool]:
    """The rows (u, v, value to u, value to v), the number of agents or DECLINED, and whether all rows were full."""
    goods, starts = roomy(np.empty((m, 4), np.int64)), roomy(np.empty(2 * m, np.int64))
    highest, full = _read(text, goods, starts)
    if highest == DECLINED:
        return goods, DECLINED, False
    return (
        goods,
        _number_directly(goods, highest) if highest < 8 * m + 64 else _number_by_hashing(text, goods, starts),
        full,
    )
