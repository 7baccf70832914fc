"""Orderly generation (Read, "Every one a winner", 1978) of loopless multigraphs, without isomorphic copies.

A vertex's *column* is its multiplicities to the earlier vertices, read as a number in base `multiplicity + 1` with
vertex 0 first. A graph is *canonical* if no order of its vertices gives a lexicographically greater list of columns.
The first vertices of a canonical graph form a canonical graph, so each is reached once, from that one.
A canonical graph is connected exactly if no column but the first is 0.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Ints, Rows, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref


class _Orders(NamedTuple):
    """The search for a better order. A set of vertices is a bit mask."""

    n: int
    base: int
    matrix: Rows
    columns: Ints
    twins: Ints  # by vertex: the earlier ones whose exchange with it changes nothing
    would_be: Rows  # by position and vertex: its column if it came there
    unplaced: Ints  # by position: the vertices that do not come earlier
    untried: Ints  # by position: those of them that have the right column there, less those tried and their twins


@inline
def _set_column(s: Ref[_Orders], v: int, column: int) -> None:
    s.columns[v] = column
    for u in range(v - 1, -1, -1):
        s.matrix[u, v] = column % s.base
        s.matrix[v, u] = column % s.base
        column //= s.base


@inline
def _are_twins(s: Ref[_Orders], u: int, v: int) -> bool:
    differences = 0
    for w in range(s.n):
        differences += s.matrix[u, w] != s.matrix[v, w]
    # Their rows differ at their own two places if they are neighbours.
    return differences == 2 * (s.matrix[u, v] > 0)


@inline
def _place(s: Ref[_Orders], position: int, v: int) -> bool:
    """Put a vertex at a position. False if some vertex would then have a greater column at the next."""
    unplaced = s.unplaced[position] & ~(1 << v)
    target = s.columns[position + 1]
    equal = 0
    greater = 0
    for w in range(s.n):
        column = s.would_be[position, w] * s.base + s.matrix[v, w]
        s.would_be[position + 1, w] = column
        equal |= (column == target) << w
        greater |= (column > target) << w
    s.unplaced[position + 1] = unplaced
    s.untried[position + 1] = equal & unplaced
    return greater & unplaced == 0


@hot
def _is_canonical(s: Ref[_Orders]) -> bool:
    """Follows the orders that give the same columns so far, late vertices first since the last one is new."""
    for v in range(s.n):
        s.twins[v] = 0
        for u in range(v):
            s.twins[v] |= _are_twins(s, u, v) << u
    s.unplaced[0] = (1 << s.n) - 1
    s.untried[0] = s.unplaced[0]
    position = 0
    while position >= 0:
        if s.untried[position] == 0 or position == s.n - 1:
            position -= 1
            continue
        v = 63 - leading_zeros(s.untried[position])
        s.untried[position] &= ~((1 << v) | s.twins[v])
        if not _place(s, position, v):
            return False
        position += 1
    return True


@hot
def _keep_canonical(orders: _Orders, parent: Ints, start: int, kept: Ints) -> int:
    s = ref(orders)
    for v in range(len(parent)):
        _set_column(s, v, parent[v])
    count = 0
    for column in range(start, start + len(kept)):
        _set_column(s, len(parent), column)
        if _is_canonical(s):
            kept[count] = column
            count += 1
    return count


@kernel
def canonical_columns(parent: Ints, base: int, start: int, stop: int) -> Ints:
    """Of the columns in a range, those that extend a canonical graph, given by its columns, to a canonical one."""
    n = len(parent) + 1
    orders = _Orders(
        n=n,
        base=base,
        matrix=np.zeros((n, n), np.int64),
        columns=zero_ints(n),
        twins=zero_ints(n),
        would_be=np.zeros((n, n), np.int64),
        unplaced=zero_ints(n),
        untried=zero_ints(n),
    )
    kept = np.empty(stop - start, np.int64)
    return kept[: _keep_canonical(orders, parent, start, kept)]
