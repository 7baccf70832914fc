"""The most even split of small numbers, by dynamic programming on sets of bits.

A split's *position* is twice the sum of its plus side, and once the sum of what it donates. Its difference is that
less the total. Every split has a mirror image, so positions above the total are not kept.

A *row* is a set of positions: those that the first i numbers reach with at most k of them donated.
"""

import numpy as np

from fairorient.runtime.jit import CHECKED, Ints, hot, inline, kernel
from fairorient.runtime.memory import roomy

_BITS = 64


@inline
def _row(numbers: int, donated: int, level: int, words: int) -> int:
    """Where a row begins."""
    return (numbers * (level + 1) + donated) * words


@inline
def _has(table: Ints, row: int, position: int) -> bool:
    return position >= 0 and (table[row + position // _BITS] >> (position % _BITS)) & 1 == 1


@hot
def _add_shifted(target: Ints, source: Ints, distance: int) -> None:
    whole = distance // _BITS
    bits = distance % _BITS
    if whole >= len(target):
        return
    moved = target[whole:]
    for word in range(len(moved)):
        moved[word] |= source[word] << bits
    if bits:
        carried = moved[1:]
        mask = ~(-1 << bits)
        for word in range(len(carried)):
            carried[word] |= (source[word] >> (_BITS - bits)) & mask


@hot
def _fill(table: Ints, values: Ints, level: int, words: int) -> None:
    for word in range(_row(1, 0, level, words)):
        table[word] = word % words == 0
    for i in range(len(values)):
        for donated in range(level + 1):
            before = _row(i, donated, level, words)
            after = _row(i + 1, donated, level, words)
            source = table[before : before + words]
            target = table[after : after + words]
            for word in range(words):
                target[word] = source[word]
            _add_shifted(target, source, 2 * values[i])
            if donated:
                _add_shifted(target, table[before - words : before], values[i])


@kernel
def most_even(values: Ints, level: int) -> Ints:
    """The signs of a split with the least difference, among those that donate at most `level` numbers."""
    m = len(values)
    position = 0
    for value in values:
        position += value
    words = position // _BITS + 1
    table = roomy(np.empty(_row(m + 1, 0, level, words), np.int64))
    _fill(table, values, level, words)
    donated = level
    while not _has(table, _row(m, donated, level, words), position):
        position -= 1
    signs = np.empty(m, np.int64)
    for i in range(m - 1, -1, -1):
        row = _row(i, donated, level, words)
        if _has(table, row, position):
            signs[i] = -1
        elif _has(table, row, position - 2 * values[i]):
            signs[i] = 1
        else:
            signs[i] = 0
            donated -= 1
        position -= (signs[i] + 1) * values[i]
    if CHECKED:
        assert position == 0
        assert donated >= 0
    return signs
