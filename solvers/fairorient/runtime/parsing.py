"""An edge list's compact JSON as packed rows, with no Python object per edge.

Only the common case is read here: integer or plain string names, and whole values of a modest total.
Anything else, errors included, is declined and left to `model.packing`.

A name first becomes a *key*: a natural number stands for itself, a negative one for TOTAL_LIMIT plus its size,
and a string for a negative hash. Then the keys are numbered in order of first appearance.
"""

import numpy as np

from fairorient.runtime.arrays import zero_ids
from fairorient.runtime.jit import Ints, Rows, Text, hot, inline, inner, kernel
from fairorient.runtime.memory import AHEAD, prefetch, roomy

DECLINED = -1
TOTAL_LIMIT = 1 << 60
_OPEN, _CLOSE, _COMMA, _QUOTE, _ESCAPE, _MINUS, _ZERO, _NINE = b'[],"\\-09'
_MOST_DIGITS = 18
_FNV_PRIME = 1099511628211
_GOLDEN_RATIO = 0x61C8864680B583EB


@inline
def _digits(text: Text, at: int) -> tuple[int, int]:
    """The natural number at a position, or DECLINED, and the position after it."""
    start = at
    value = 0
    while _ZERO <= text[at] <= _NINE:
        value = value * 10 + text[at] - _ZERO
        at += 1
    if not 0 < at - start <= _MOST_DIGITS:
        return DECLINED, at
    return value, at


@inline
def _key(text: Text, at: int) -> tuple[int, int]:
    """The key of the name at a position, or DECLINED, and the position after it."""
    if text[at] == _MINUS:
        size, at = _digits(text, at + 1)
        return (DECLINED if size == DECLINED else TOTAL_LIMIT + size), at
    if text[at] != _QUOTE:
        return _digits(text, at)
    code = 0
    at += 1
    while text[at] != _QUOTE:
        if text[at] == _ESCAPE:
            return DECLINED, at
        code = (code ^ text[at]) * _FNV_PRIME + 1
        at += 1
    return DECLINED - 1 - (code & (TOTAL_LIMIT - 1)), at + 1


@inline
def _same_string(text: Text, a: int, b: int) -> bool:
    while text[a + 1] == text[b + 1] != _QUOTE:
        a += 1
        b += 1
    return text[a + 1] == text[b + 1]


@hot
def _read(text: Text, goods: Rows, starts: Ints) -> tuple[int, bool, bool]:
    """Fill the rows, with keys for names, and note where strings start.

    Returns the highest key or DECLINED, where a string counts as a very high one; whether all rows were full;
    and whether a value is negative.
    """
    at = 1
    highest = 0
    total = 0
    full = True
    has_chores = False
    for e in range(len(goods)):
        if text[at] != _OPEN:
            return DECLINED, False, False
        for column in range(2):
            if text[at + 1] == _QUOTE:
                starts[2 * e + column] = at + 1
                highest = TOTAL_LIMIT
            key, at = _key(text, at + 1)
            if key == DECLINED or not (text[at] == _COMMA or (column == 1 and text[at] == _CLOSE)):
                return DECLINED, False, False
            goods[e, column] = key
            highest = max(highest, key)
        size = 1
        negative = False
        for column in range(2, 4):
            if text[at] == _COMMA:
                negative = text[at + 1] == _MINUS
                size, at = _digits(text, at + 1 + negative)
            else:
                full = False
            total += size
            if size == DECLINED or total >= TOTAL_LIMIT:
                return DECLINED, False, False
            goods[e, column] = -size if negative else size
            has_chores |= negative
        if text[at] != _CLOSE:
            return DECLINED, False, False
        at += 2
    if at != len(text):
        return DECLINED, False, False
    return highest, full, has_chores


@inner
def _number_directly(goods: Rows, highest: int) -> int:
    number = zero_ids(highest + 1)  # by key: 1 + its agent
    n = 0
    for e in range(len(goods)):
        for column in range(2):
            prefetch(number, goods[min(e + AHEAD, len(goods) - 1), column])
            key = goods[e, column]
            # Arithmetic in place of a branch, which could not be predicted.
            is_new = number[key] == 0
            n += is_new
            number[key] += is_new * n
            goods[e, column] = number[key] - 1
    return n


@inline
def _slot(key: int, bits: int) -> int:
    return ((key * _GOLDEN_RATIO) >> (64 - bits)) & ((1 << bits) - 1)


@inner
def _number_by_hashing(text: Text, goods: Rows, starts: Ints) -> int:
    """The front of `starts` is reused for where each agent's name first stands."""
    bits = 4
    while 1 << bits < 3 * len(goods):
        bits += 1
    number = zero_ids(1 << bits)  # by slot: 1 + an agent
    keys = roomy(np.empty(2 * len(goods), np.int64))  # by agent
    n = 0
    for e in range(len(goods)):
        for column in range(2):
            prefetch(number, _slot(goods[min(e + AHEAD, len(goods) - 1), column], bits))
            key = goods[e, column]
            start = starts[2 * e + column]
            slot = _slot(key, bits)
            while number[slot]:
                agent = number[slot] - 1
                if keys[agent] == key and (key >= 0 or _same_string(text, starts[agent], start)):
                    break
                slot = (slot + 1) & (len(number) - 1)
            if number[slot] == 0:
                keys[n] = key
                starts[n] = start
                n += 1
                number[slot] = n
            goods[e, column] = number[slot] - 1
    return n


@kernel
def parse_edges(text: Text, m: int) -> tuple[Rows, int, bool, bool]:
    """The rows (u, v, value to u, value to v), the number of agents or DECLINED, whether all rows were full,
    and whether a value is negative."""
    goods = roomy(np.empty((m, 4), np.int64))
    starts = roomy(np.empty(2 * m, np.int64))
    highest, full, has_chores = _read(text, goods, starts)
    if highest == DECLINED:
        return goods, DECLINED, False, False
    if highest < 8 * m + 64:
        return goods, _number_directly(goods, highest), full, has_chores
    return goods, _number_by_hashing(text, goods, starts), full, has_chores
