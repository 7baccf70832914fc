"""Finds one multigraph in another, as a subgraph that need not be induced, by backtracking over its agents."""

import functools
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.problem import Problem, agent_across, unarranged
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Ints, Rows, hot, inline, kernel, unchecked
from fairorient.runtime.refs import Ref, ref

_FOUND = 1
_ABSENT = 0
_PAUSED = -1
_NOBODY = -1
_STEPS_A_CALL = 300_000


class Pattern(NamedTuple):
    """The graph to look for. Its agents are renumbered, so that each has many goods to the earlier ones."""

    multiplicity: Rows  # by two agents: how many ends of the first have the second across
    degree: Ints
    anchor: Ints  # by agent: an earlier neighbour, if it has one
    agent: Ints  # by agent: its number before


class _Search(NamedTuple):
    pattern: Pattern
    host: Problem
    image: Ints  # by agent of the pattern
    tried: Ints  # by agent of the pattern: how many of its candidates; all 0 beyond the agent at hand


def pattern_of(graph: Sequence[Sequence[int]]) -> Pattern:
    """From rows that begin with the two ends of a good."""
    neighbours: dict[int, Counter[int]] = defaultdict(Counter)
    for u, v, *_ in graph:
        neighbours[u][v] += 1
        neighbours[v][u] += 1
    order = []
    links = dict.fromkeys(neighbours, 0)
    while links:
        agent = max(links, key=lambda v: (links[v], neighbours[v].total()))
        order.append(agent)
        del links[agent]
        for other in neighbours[agent].keys() & links.keys():
            links[other] += neighbours[agent][other]
    rows = [[neighbours[u][v] for v in order] for u in order]
    anchors = [next((earlier for earlier in range(at) if row[earlier]), _NOBODY) for at, row in enumerate(rows)]
    return Pattern(
        multiplicity=np.array(rows, np.int64).reshape(len(order), len(order)),
        degree=np.array([sum(row) for row in rows], np.int64),
        anchor=np.array(anchors, np.int64),
        agent=np.array(order, np.int64),
    )


@inline
def _next_candidate(s: Ref[_Search], agent: int) -> int:
    """A neighbour of its anchor's image, or without an anchor anybody."""
    tried = s.tried[agent]
    s.tried[agent] += 1
    if s.pattern.anchor[agent] == _NOBODY:
        return tried if tried < s.host.n else _NOBODY
    anchor = s.image[s.pattern.anchor[agent]]
    if s.host.first[anchor] + tried == s.host.first[anchor + 1]:
        return _NOBODY
    return agent_across(s.host, s.host.ends[s.host.first[anchor] + tried])


@inline
def _fits(s: Ref[_Search], agent: int, image: int) -> bool:
    start = s.host.first[image]
    stop = s.host.first[image + 1]
    if stop - start < s.pattern.degree[agent]:
        return False
    for earlier in range(agent):
        if s.image[earlier] == image:
            return False
    s.image[agent] = image
    for other in range(agent + 1):
        missing = s.pattern.multiplicity[agent, other]
        i = start + 0
        while missing and i < stop:
            missing -= agent_across(s.host, s.host.ends[i]) == s.image[other]
            i += 1
        if missing:
            return False
    return True


@hot
def _backtrack(search: _Search, steps: int) -> int:
    s = ref(search)
    size = len(search.image)
    agent = 0
    while agent + 1 < size and s.tried[agent + 1]:
        agent += 1
    while agent < size:
        image = _next_candidate(s, agent)
        if image == _NOBODY:
            s.tried[agent] = 0
            if agent == 0:
                return _ABSENT
            agent -= 1
            continue
        steps -= 1 + s.host.first[image + 1] - s.host.first[image]
        if _fits(s, agent, image):
            agent += 1
        elif steps < 0:
            return _PAUSED
    return _FOUND


@kernel
def _embed(pattern: Pattern, goods: Rows, n: int, image: Ints, tried: Ints, steps: int) -> int:
    """_FOUND, with the agents of `goods` in `image`; _ABSENT; or _PAUSED, to go on with the same `image` and `tried`.

    Both have a place for each agent of the pattern, and `tried` begins with zeros.
    """
    host = unarranged(goods, n, zero_ints(0))
    return _backtrack(_Search(pattern=pattern, host=host, image=image, tried=tried), steps)


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(_embed)


def embedding(pattern: Pattern, goods: Rows, n: int, *, brief: bool = False) -> list[int] | None:
    """For each agent of the pattern one of `goods`, or None. A `brief` search gives up after a millisecond or so."""
    image = np.zeros(len(pattern.agent), np.int64)
    tried = image.copy()
    outcome = _kernel()(pattern, goods, n, image, tried, _STEPS_A_CALL)
    while outcome == _PAUSED and not brief:
        outcome = _kernel()(pattern, goods, n, image, tried, _STEPS_A_CALL)
    return image.tolist() if outcome == _FOUND else None
