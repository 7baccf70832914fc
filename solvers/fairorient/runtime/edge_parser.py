"""Edges as packed rows, with no new Python object for each: from a list of rows, or from its compact JSON.

Only the common case is read here: integers or strings as names, and whole values of a modest total.
Anything else, errors included, is declined and left to `model.packed`.

A name first becomes a *key*: a natural number stands for itself, a negative one for TOTAL_LIMIT plus its size,
and a string for a negative hash. Then the keys are numbered in order of first appearance.
"""

import numpy as np

from fairorient.runtime import objects
from fairorient.runtime.arrays import zero_ids
from fairorient.runtime.jit import Ints, Rows, Text, hot, inline, inner, python_kernel
from fairorient.runtime.memory import AHEAD, prefetch, roomy
from fairorient.runtime.objects import Object

DECLINED = -1
TOTAL_LIMIT = 1 << 60
_OPEN, _CLOSE, _COMMA, _MINUS, _ZERO, _NINE = b"[],-09"
_MOST_DIGITS = 18
_GOLDEN_RATIO = 0x61C8864680B583EB


@inline
def _key_of(number: int) -> int:
    return number if number >= 0 else TOTAL_LIMIT - number


@inline
def _number_in(text: Text, at: int) -> tuple[int, int]:
    """The integer at a position, or TOTAL_LIMIT if there is none, and the position after it."""
    is_negative = text[at] == _MINUS
    start = at + is_negative
    at = start
    size = 0
    while _ZERO <= text[at] <= _NINE:
        size = size * 10 + text[at] - _ZERO
        at += 1
    if not 0 < at - start <= _MOST_DIGITS:
        return TOTAL_LIMIT, at
    return (-size if is_negative else size), at


@hot
def _read_text(text: Text, start: int, stop: int, goods: Rows) -> tuple[int, bool, bool]:
    """Fill the rows, with keys for names.

    Returns the highest key or DECLINED, whether all rows were full, and whether a value is negative.
    """
    at = start + 1
    highest = 0
    total = 0
    full = True
    has_chores = False
    for e in range(len(goods)):
        if text[at] != _OPEN:
            return DECLINED, False, False
        for column in range(2):
            name, at = _number_in(text, at + 1)
            if name == TOTAL_LIMIT or not (text[at] == _COMMA or (column == 1 and text[at] == _CLOSE)):
                return DECLINED, False, False
            goods[e, column] = _key_of(name)
            highest = max(highest, goods[e, column])
        value = 1
        for column in range(2, 4):
            if text[at] == _COMMA:
                value, at = _number_in(text, at + 1)
            else:
                full = False
            total += abs(value)
            if total >= TOTAL_LIMIT:
                return DECLINED, False, False
            goods[e, column] = value
            has_chores |= value < 0
        if text[at] != _CLOSE:
            return DECLINED, False, False
        at += 2
    if at != stop:
        return DECLINED, False, False
    return highest, full, has_chores


@inline
def _number_of(thing: int, kind: int) -> int:
    """The value of an int, given its type, or TOTAL_LIMIT for a larger one and for anything else."""
    if kind != objects.int_type():
        return TOTAL_LIMIT
    number = objects.integer_of(thing, TOTAL_LIMIT)
    if not -TOTAL_LIMIT < number < TOTAL_LIMIT:
        return TOTAL_LIMIT
    return number


@hot
def _read_objects(rows: int, goods: Rows, names: Ints) -> tuple[int, bool]:
    """Fill the rows, with keys for names, and note each end's name.

    Returns the highest key or DECLINED, where a string counts as a very high one; and whether a value is negative.
    """
    highest = 0
    total = 0
    has_chores = False
    rows_kind = objects.type_of(rows)
    for e in range(len(goods)):
        row = objects.item_of(rows, rows_kind, e)
        row_kind = objects.type_of(row)
        width = objects.length_of(row, row_kind)
        if not 2 <= width <= 4:
            return DECLINED, False
        for column in range(2):
            name = objects.item_of(row, row_kind, column)
            names[2 * e + column] = name
            kind = objects.type_of(name)
            if kind == objects.str_type():
                goods[e, column] = -1 - (objects.hash_of_str(name) & (TOTAL_LIMIT - 1))
                highest = TOTAL_LIMIT
                continue
            number = _number_of(name, kind)
            if number == TOTAL_LIMIT:
                return DECLINED, False
            goods[e, column] = _key_of(number)
            highest = max(highest, goods[e, column])
        value = 1
        for column in range(2, 4):
            if column < width:
                cell = objects.item_of(row, row_kind, column)
                value = _number_of(cell, objects.type_of(cell))
            total += abs(value)
            if total >= TOTAL_LIMIT:
                return DECLINED, False
            goods[e, column] = value
            has_chores |= value < 0
    return highest, has_chores


@inner
def _number_directly(goods: Rows, highest: int, names: Ints) -> int:
    number = zero_ids(highest + 1)  # by key: 1 + its agent
    n = 0
    for e in range(len(goods)):
        for column in range(2):
            prefetch(number, goods[min(e + AHEAD, len(goods) - 1), column])
            key = goods[e, column]
            # Arithmetic in place of a branch, which could not be predicted.
            is_new = number[key] == 0
            names[n] = names[2 * e + column]
            n += is_new
            number[key] += is_new * n
            goods[e, column] = number[key] - 1
    return n


@inline
def _slot(key: int, bits: int) -> int:
    return ((key * _GOLDEN_RATIO) >> (64 - bits)) & ((1 << bits) - 1)


@inner
def _number_by_hashing(goods: Rows, names: Ints) -> int:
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
            name = names[2 * e + column]
            slot = _slot(key, bits)
            while number[slot]:
                agent = number[slot] - 1
                if keys[agent] == key and (key >= 0 or objects.is_same_str(names[agent], name)):
                    break
                slot = (slot + 1) & (len(number) - 1)
            if number[slot] == 0:
                keys[n] = key
                names[n] = name
                n += 1
                number[slot] = n
            goods[e, column] = number[slot] - 1
    return n


@inner
def _number_agents(goods: Rows, highest: int, names: Ints) -> int:
    """Replace the keys, and return how many agents there are. `names` comes by end, and begins by agent afterwards."""
    if highest == DECLINED:
        return DECLINED
    if highest < 8 * len(goods) + 64:
        return _number_directly(goods, highest, names)
    return _number_by_hashing(goods, names)


@inner
def parse_between(text: Text, start: int, stop: int, goods: Rows) -> tuple[int, bool, bool]:
    """Fill the rows (u, v, value to u, value to v) from JSON without strings.

    Returns the number of agents or DECLINED, whether all rows were full, and whether a value is negative.
    """
    highest, full, has_chores = _read_text(text, start, stop, goods)
    return _number_agents(goods, highest, roomy(np.empty(2 * len(goods), np.int64))), full, has_chores


@python_kernel
def parse_edges(text: Text, goods: Rows) -> tuple[int, bool, bool]:
    return parse_between(text, 0, len(text), goods)


@python_kernel
def pack_rows(rows: Object, agents: Object) -> tuple[Rows, int, bool]:
    """Pack a list or a tuple of rows, and add the agents' names to the list `agents`. It needs `objects.CAN_BORROW`.

    Returns the packed rows, the number of agents or DECLINED, and whether a value is negative.
    """
    address = objects.address_of(rows)
    m = objects.length_of(address, objects.type_of(address))
    goods = roomy(np.empty((m, 4), np.int64))
    names = roomy(np.empty(2 * m, np.int64))
    highest, has_chores = _read_objects(address, goods, names)
    n = _number_agents(goods, highest, names)
    for agent in range(n):
        name = names[agent]
        is_valid = objects.type_of(name) == objects.int_type() or objects.has_utf8(name) != 0
        if not (is_valid and objects.append(objects.address_of(agents), name)):
            return goods, DECLINED, False
    return goods, n, has_chores
