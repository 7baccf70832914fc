"""Reductions that keep the minimum EF charity of goods, and the existence of a complete orientation.

1. An end is closed when the other agent could never make up for the good. A good with both ends closed is donated.
2. A good goes to an open end when the other agent neither needs it nor can be made envious by its bundle.
   The taker only gains, and under EF nobody else sees the difference.
3. When nothing may be donated, a lone good with one open end goes there, and raises the other agent's floor.

None of them holds for EFX, where one more good can make its holder envied.

Invariant: a good that is given has both ends closed, and its value is in its holder's `base`.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, degree, pair_stop
from fairorient.runtime.jit import CHECKED, Flags, Ids, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

# Agents of a higher degree wait until the others are done, so that a long cascade does not rescan them at each step.
_HUB_DEGREE = 24
_SCANS_PER_END = 16
_ORDINARY = 0
_HUBS = 1
_NOBODY = -1


class Reduction(NamedTuple):
    sides: Flags  # by good: its side if it is given, or else CHARITY
    keep: Flags  # by good: whether it is still undecided
    kept: int  # how many are
    donated: int  # how many goods must be donated. Where none may be, only whether that is more than 0 counts


class _State(NamedTuple):
    sides: Flags
    keep: Flags
    waiting: Flags  # by agent: whether it is on a stack
    below: Ids  # by agent: the next on its stack
    top: Ids  # of the stacks _ORDINARY and _HUBS


class _Outlook(NamedTuple):
    """What one pass over an agent's ends tells. Mostly that no rule applies."""

    potential: int
    demand: int  # the most that it can ever need
    dearest_loss: int  # the potential below which rule 1 applies
    may_hand_over: bool


@inline
def _wake(p: Ref[Problem], s: Ref[_State], v: int) -> None:
    if not s.waiting[v]:
        stack = _HUBS if degree(p, v) > _HUB_DEGREE else _ORDINARY
        s.waiting[v] = 1
        s.below[v] = s.top[stack]
        s.top[stack] = v


@inline
def _next_awake(s: Ref[_State]) -> int:
    stack = _HUBS if s.top[_ORDINARY] == _NOBODY else _ORDINARY
    v = s.top[stack] + 0
    if v != _NOBODY:
        s.top[stack] = s.below[v]
        s.waiting[v] = 0
    return v


@inline
def _give(p: Ref[Problem], s: Ref[_State], end: int) -> None:
    if CHECKED:
        assert p.open[end]
        assert s.keep[good_of(end)]
    s.sides[good_of(end)] = side_of(end)
    s.keep[good_of(end)] = 0
    p.open[end] = 0
    p.open[other_end(end)] = 0
    p.base[p.agent[end]] += p.value[end]
    _wake(p, s, p.agent[end])


@inline
def _potential(p: Ref[Problem], v: int) -> int:
    """The most revenue that an agent can still get."""
    total = p.base[v]
    for i in range(p.first[v], p.first[v + 1]):
        total += p.value[p.ends[i]] * p.open[p.ends[i]]
    return total


@inline
def _outlook(p: Ref[Problem], v: int) -> _Outlook:
    potential = p.base[v]
    demand = p.floor[v]
    dearest_loss = 0
    may_hand_over = False
    load = 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        own = p.value[end] * p.open[end]
        rival_is_open = p.open[other_end(end)] != 0
        potential += own
        load = load * (p.pair[good_of(end)] != good_of(end)) + p.value[end] * rival_is_open
        demand = max(demand, load)
        dearest_loss = max(dearest_loss, (max(p.value[end], p.floor[v]) + own) * rival_is_open)
        may_hand_over |= rival_is_open & (own == 0)
    return _Outlook(potential=potential, demand=demand, dearest_loss=dearest_loss, may_hand_over=may_hand_over)


@inline
def _close_rivals(p: Ref[Problem], s: Ref[_State], v: int, potential: int) -> None:
    """Rule 1, for the goods that this agent cannot bear to see across."""
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        without = potential - p.value[end] * p.open[end]
        if p.open[other_end(end)] and max(p.value[end], p.floor[v]) > without:
            p.open[other_end(end)] = 0
            _wake(p, s, agent_across(p, end))
            _wake(p, s, v)


@hot
def _give_all_away(p: Ref[Problem], s: Ref[_State], v: int) -> None:
    """Rule 2, for an agent that is content whatever happens."""
    for i in range(p.first[v], p.first[v + 1]):
        if p.open[other_end(p.ends[i])]:
            _give(p, s, other_end(p.ends[i]))


@inline
def _hand_over(p: Ref[Problem], s: Ref[_State], v: int, start: int, stop: int, complete: bool) -> None:
    """Rules 2 and 3, for one of an agent's pairs."""
    load = 0
    undecided = 0
    for i in range(start, stop):
        load += p.value[p.ends[i]] * p.open[other_end(p.ends[i])]
        undecided += s.keep[good_of(p.ends[i])]
    harmless = load <= max(p.base[v], p.floor[v])
    for i in range(start, stop):
        end = p.ends[i]
        if not p.open[other_end(end)]:
            continue
        if p.value[end] == 0 or (harmless and not p.open[end]):
            _give(p, s, other_end(end))
        elif complete and undecided == 1 and not p.open[end]:
            p.floor[v] = max(p.floor[v], p.value[end])
            _give(p, s, other_end(end))
            _wake(p, s, v)


@hot
def _apply_rules(p: Ref[Problem], state: _State, complete: bool, give: bool) -> None:
    """Until none applies, or each end has been scanned a few times on average."""
    s = ref(state)
    for v in range(p.n):
        _wake(p, s, v)
    effort = _SCANS_PER_END * 2 * p.m
    while effort > 0:
        v = _next_awake(s)
        if v == _NOBODY:
            return
        effort -= degree(p, v)
        outlook = _outlook(p, v)
        if p.base[v] >= outlook.demand:
            if give:
                _give_all_away(p, s, v)
            continue
        if outlook.potential < outlook.dearest_loss:
            _close_rivals(p, s, v, outlook.potential)
        start = p.first[v] + 0
        while give and outlook.may_hand_over and start < p.first[v + 1]:
            stop = pair_stop(p, start)
            _hand_over(p, s, v, start, stop, complete)
            start = stop


@inner
def _new_state(p: Problem) -> _State:
    return _State(
        sides=np.full(p.m, CHARITY, np.int8),
        keep=np.full(p.m, 1, np.int8),
        waiting=np.full(p.n, 0, np.int8),
        below=np.empty(p.n, np.int32),
        top=np.full(2, _NOBODY, np.int32),
    )


@hot
def _some_floor_is_out_of_reach(p: Ref[Problem]) -> bool:
    for v in range(p.n):  # noqa: SIM110
        if _potential(p, v) < p.floor[v]:
            return True
    return False


@kernel
def reduce_ef(problem: Problem, complete: bool) -> Reduction:
    """Decide what can be decided. The problem's `open`, `base` and `floor` change in place."""
    p = ref(problem)
    state = _new_state(problem)
    _apply_rules(p, state, complete, True)
    kept = 0
    donated = 0
    for e in range(p.m):
        if state.keep[e] and not (p.open[end_of(e, 0)] or p.open[end_of(e, 1)]):
            state.keep[e] = 0
            donated += 1
        kept += state.keep[e]
    if complete and donated == 0 and _some_floor_is_out_of_reach(p):
        donated = 1
    return Reduction(sides=state.sides, keep=state.keep, kept=kept, donated=donated)


@kernel
def close_ends(problem: Problem) -> None:
    """Rule 1 alone, which rules out no fair orientation."""
    _apply_rules(ref(problem), _new_state(problem), False, False)
