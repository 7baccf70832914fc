"""An edge list's compact JSON as packed rows, with no Python object per edge.

Only the common case is read here: integer or plain string names, and whole values of a modest total.
Anything else, errors included, is declined and left to `fairorient.packing`.
"""

import numpy as np

from fairorient.kernels.jit import Ids, Ints, Rows, Text, hot, kernel

DECLINED = -1
TOTAL_LIMIT = 1 << 60
_OPEN, _CLOSE, _COMMA, _QUOTE, _ESCAPE, _ZERO, _NINE = b'[],"\\09'
_FNV_PRIME = 1099511628211


@hot
def _number(text: Text, at: int) -> tuple[int, int]:
    """The digits at a position, or DECLINED, and the position after them."""
    start, value = at, 0
    while _ZERO <= text[at] <= _NINE:
        value = value * 10 + text[at] - _ZERO
        at += 1
    return (value if 0 < at - start <= 18 else DECLINED), at


@hot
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


@hot
def _same(text: Text, first: int, start: int, end: int) -> bool:
    for offset in range(end - start):  # noqa: SIM110
        if text[first + offset] != text[start + offset]:
            return False
    return True


@hot
def _read(text: Text, goods: Rows, slots: Ids, bits: int, keys: Ints, starts: Ints) -> tuple[int, bool]:
    at, n, total, complete, mask = 1, 0, 0, True, len(slots) - 1
    for e in range(len(goods)):
        if text[at] != _OPEN:
            return DECLINED, False
        for column in range(2):
            start = at + 1
            key, at = _string(text, start) if text[start] == _QUOTE else _number(text, start)
            if key == DECLINED or (text[at] != _COMMA and (column == 0 or text[at] != _CLOSE)):
                return DECLINED, False
            # Small integers are their own slot, which keeps neighbouring names close in memory.
            slot = (key + ((key >> bits) * 0x1E3779B97F4A7C15 >> 24)) & mask
            while slots[slot] and not (
                keys[slots[slot] - 1] == key and (key >= 0 or _same(text, starts[slots[slot] - 1], start, at))
            ):
                slot = (slot + 1) & mask
            if slots[slot] == 0:
                keys[n] = key
                if key < 0:
                    starts[n] = start
                n += 1
                slots[slot] = n
            goods[e, column] = slots[slot] - 1
        value = 1
        for column in range(2, 4):
            if text[at] == _COMMA:
                value, at = _number(text, at + 1)
            else:
                complete = False
            total += value
            if value == DECLINED or total >= TOTAL_LIMIT:
                return DECLINED, False
            goods[e, column] = value
        if text[at] != _CLOSE:
            return DECLINED, False
        at += 2
    return (n if at == len(text) else DECLINED), complete


@kernel
def parse_edges(text: Text, m: int) -> tuple[Rows, int, bool]:
    """The rows (u, v, value to u, value to v), the number of agents or DECLINED, and whether all rows were full."""
    bits = 4
    while 1 << bits < 3 * m:
        bits += 1
    goods, slots = np.empty((m, 4), np.int64), np.zeros(1 << bits, np.int32)
    n, complete = _read(text, goods, slots, bits, np.empty(2 * m, np.int64), np.empty(2 * m, np.int64))
    return goods, n, complete
