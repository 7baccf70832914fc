"""A tree decomposition by eliminating agents, in a given order or always one of least degree.

Eliminating an agent joins its remaining neighbours pairwise. Its list of neighbours then never changes again:
it is the agent's bag, less the agent.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of
from fairorient.core.problem import Problem
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.records import Int32, Record, Records, single
from fairorient.runtime.refs import Ref, ref

# Scopes are bit sets in one word.
MAX_WIDTH = 61
PAUSED, DONE, NEEDS_ROOM, TOO_WIDE = range(4)
#: The cell after the last of a list.
NO_CELL = 0

_NOBODY = -1
_CELLS_PER_ELIMINATION = (MAX_WIDTH + 1) ** 2
_WORK_PER_AGENT = 8


class Cell(Record):
    """A link of a list of agents."""

    agent: Int32
    following: Int32


class Tally(Record):
    eliminated: int
    cells: int  # the last one in use
    width: int
    work: int


class Elimination(NamedTuple):
    p: Problem
    is_given: bool
    order: Ids
    rank: Ids  # by agent: 1 + its place in the order, or 0 while it remains
    degree: Ids
    neighbours: Ids  # by agent: the first cell of a list
    queues: Ids  # by degree: the first cell of a list of agents that had that degree when they were put there
    bag: Ids
    tally: Tally
    cells: Records[Cell]


def start_elimination(p: Problem, order: Ids | None = None) -> Elimination:
    return Elimination(
        p=p,
        is_given=order is not None,
        order=np.zeros(p.n, np.int32) if order is None else order,
        rank=np.zeros(p.n, np.int32),
        degree=np.zeros(p.n, np.int32),
        neighbours=np.zeros(p.n, np.int32),
        queues=np.zeros(MAX_WIDTH + 1, np.int32),
        bag=np.empty(MAX_WIDTH + 1, np.int32),
        tally=single(Tally.dtype),
        cells=np.empty(4 * (p.m + p.n) + 2 * _CELLS_PER_ELIMINATION, Cell.dtype),
    )


@inline
def _new_cell(x: Ref[Elimination], agent: int, following: int) -> int:
    x.tally.cells += 1
    cell = x.cells[x.tally.cells]
    cell.agent = agent
    cell.following = following
    return x.tally.cells


@inline
def _connect(x: Ref[Elimination], u: int, v: int) -> None:
    x.neighbours[u] = _new_cell(x, v, x.neighbours[u])
    x.neighbours[v] = _new_cell(x, u, x.neighbours[v])
    x.degree[u] += 1
    x.degree[v] += 1


@inline
def _enqueue(x: Ref[Elimination], v: int) -> None:
    degree = x.degree[v]
    if degree <= MAX_WIDTH:
        x.queues[degree] = _new_cell(x, v, x.queues[degree])


@hot
def _is_neighbour(x: Ref[Elimination], u: int, v: int) -> bool:
    """Search u's list, dropping eliminated agents on the way. A find moves to the front, for the sake of hubs."""
    before = NO_CELL
    at = x.neighbours[u] + 0
    while at != NO_CELL:
        cell = x.cells[at]
        following = cell.following
        x.tally.work += 1
        if x.rank[cell.agent] == 0 and cell.agent != v:
            before = at
        elif before == NO_CELL:
            x.neighbours[u] = following
        else:
            x.cells[before].following = following
        if cell.agent == v:
            cell.following = x.neighbours[u]
            x.neighbours[u] = at
            return True
        at = following
    return False


@inline
def _next_agent(x: Ref[Elimination]) -> int:
    if x.is_given:
        return x.order[x.tally.eliminated]
    for degree in range(MAX_WIDTH + 1):
        while x.queues[degree] != NO_CELL:
            cell = x.cells[x.queues[degree]]
            x.queues[degree] = cell.following
            if x.rank[cell.agent] == 0 and x.degree[cell.agent] == degree:
                return cell.agent
    return _NOBODY


@inline
def _make_neighbours(x: Ref[Elimination], u: int, v: int) -> None:
    smaller = u if x.degree[u] < x.degree[v] else v
    if not _is_neighbour(x, smaller, u + v - smaller):
        _connect(x, u, v)


@hot
def _remove(x: Ref[Elimination], v: int) -> None:
    _is_neighbour(x, v, _NOBODY)  # Clears the list of eliminated agents.
    x.order[x.tally.eliminated] = v
    x.tally.eliminated += 1
    x.tally.width = max(x.tally.width, x.degree[v])
    x.tally.work += _WORK_PER_AGENT
    x.rank[v] = x.tally.eliminated
    at = x.neighbours[v]
    for i in range(x.degree[v]):
        x.bag[i] = x.cells[at].agent
        x.degree[x.bag[i]] -= 1
        for j in range(i):
            _make_neighbours(x, x.bag[i], x.bag[j])
        at = x.cells[at].following
    for i in range(x.degree[v]):
        _enqueue(x, x.bag[i])


@inline
def _lay_out(x: Ref[Elimination]) -> None:
    p = x.p
    for e in range(p.m):
        u = p.agent[end_of(e, 0)]
        v = p.agent[end_of(e, 1)]
        if p.pair[e] == e and u != v:
            _connect(x, u, v)
    for v in range(p.n):
        _enqueue(x, v)


@kernel
def eliminate(state: Elimination, widest: int, work: int) -> int:
    """Go on eliminating, unless that takes a bag of more than `widest` + 1 agents."""
    x = ref(state)
    if x.tally.cells == 0:
        _lay_out(x)
    deadline = x.tally.work + work
    while x.tally.eliminated < x.p.n:
        if x.tally.work >= deadline:
            return PAUSED
        if x.tally.cells + _CELLS_PER_ELIMINATION >= len(x.cells):
            return NEEDS_ROOM
        v = _next_agent(x)
        if v == _NOBODY or x.degree[v] > widest:
            return TOO_WIDE
        _remove(x, v)
    return DONE
