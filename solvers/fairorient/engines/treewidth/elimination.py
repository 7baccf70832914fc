"""A tree decomposition by eliminating agents, in a given order or always one of least degree.

Eliminating an agent joins its remaining neighbours pairwise. Its list of neighbours then never changes again:
it is the agent's bag, less the agent.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.problem import Problem
from fairorient.runtime.jit import Ids, Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

# Scopes are bit sets in one word.
MAX_WIDTH = 61
PAUSED, DONE, NEEDS_ROOM, TOO_WIDE = range(4)
# Places in `counts`. From QUEUES on: for each degree, a list of agents that had it when they were put there.
ELIMINATED, CELLS, WIDTH, SCANNED, QUEUES = range(5)


class Elimination(NamedTuple):
    p: Problem
    given: bool
    order: Ids
    rank: Ids  # by agent: 1 + its place in the order, or 0 while it remains
    degree: Ids
    head: Ids  # by agent: the first cell of its neighbours
    bag: Ids
    counts: Ints
    cells: Ids  # of all linked lists: an agent, and the next cell or 0


def start_elimination(p: Problem, order: Ids | None = None) -> Elimination:
    own, rank, degree, head = np.zeros((4, p.n), np.int32)
    bag, count = np.empty(MAX_WIDTH + 1, np.int32), np.zeros(QUEUES + MAX_WIDTH + 1, np.int64)
    cells = np.empty(8 * (p.m + p.n) + 4 * (MAX_WIDTH + 1) ** 2, np.int32)
    return Elimination(p, order is not None, own if order is None else order, rank, degree, head, bag, count, cells)


@inline
def _cell(x: Ref[Elimination], agent: int, following: int) -> int:
    x.counts[CELLS] += 2
    cell = x.counts[CELLS]
    x.cells[cell], x.cells[cell + 1] = agent, following
    return cell


@inline
def _connect(x: Ref[Elimination], u: int, v: int) -> None:
    x.head[u], x.head[v] = _cell(x, v, x.head[u]), _cell(x, u, x.head[v])
    x.degree[u] += 1
    x.degree[v] += 1


@inline
def _enqueue(x: Ref[Elimination], v: int) -> None:
    if x.degree[v] <= MAX_WIDTH:
        x.counts[QUEUES + x.degree[v]] = _cell(x, v, x.counts[QUEUES + x.degree[v]])


@hot
def _adjacent(x: Ref[Elimination], u: int, v: int) -> bool:
    """Search u's list, dropping eliminated agents on the way. A find moves to the front, for the sake of hubs."""
    before, cell = 0, x.head[u]
    while cell:
        agent, following = x.cells[cell], x.cells[cell + 1]
        x.counts[SCANNED] += 1
        if x.rank[agent] or agent == v:
            if before:
                x.cells[before + 1] = following
            else:
                x.head[u] = following
            if agent == v:
                x.cells[cell + 1], x.head[u] = x.head[u], cell
                return True
        else:
            before = cell
        cell = following
    return False


@inline
def _next_agent(x: Ref[Elimination]) -> int:
    if x.given:
        return x.order[x.counts[ELIMINATED]]
    for degree in range(MAX_WIDTH + 1):
        while x.counts[QUEUES + degree]:
            cell = x.counts[QUEUES + degree]
            x.counts[QUEUES + degree] = x.cells[cell + 1]
            if x.rank[x.cells[cell]] == 0 and x.degree[x.cells[cell]] == degree:
                return x.cells[cell]
    return -1


@hot
def _remove(x: Ref[Elimination], v: int) -> None:
    _adjacent(x, v, -1)
    x.order[x.counts[ELIMINATED]] = v
    x.counts[ELIMINATED] += 1
    x.rank[v], x.counts[WIDTH], cell = x.counts[ELIMINATED], max(x.counts[WIDTH], x.degree[v]), x.head[v]
    for i in range(x.degree[v]):
        u = x.bag[i] = x.cells[cell]
        x.degree[u] -= 1
        for j in range(i):
            w = x.bag[j]
            if not (_adjacent(x, u, w) if x.degree[u] < x.degree[w] else _adjacent(x, w, u)):
                _connect(x, u, w)
        cell = x.cells[cell + 1]
    for i in range(x.degree[v]):
        _enqueue(x, x.bag[i])


@kernel
def eliminate(state: Elimination, widest: int, work: int) -> int:
    """Go on eliminating, unless that takes a bag of more than `widest` + 1 agents."""
    x = ref(state)
    p = x.p
    if x.counts[CELLS] == 0:
        for e in range(p.m):
            if p.pair[e] == e and p.agent[2 * e] != p.agent[2 * e + 1]:
                _connect(x, p.agent[2 * e], p.agent[2 * e + 1])
        for v in range(p.n):
            _enqueue(x, v)
    while x.counts[ELIMINATED] < p.n:
        if work <= 0:
            return PAUSED
        if x.counts[CELLS] + 2 * (MAX_WIDTH + 1) ** 2 > len(state.cells):
            return NEEDS_ROOM
        v = _next_agent(x)
        if v < 0 or x.degree[v] > widest:
            return TOO_WIDE
        x.counts[SCANNED] = 8
        _remove(x, v)
        work -= x.counts[SCANNED]
    return DONE
