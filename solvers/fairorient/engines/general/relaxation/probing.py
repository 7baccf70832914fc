"""Cuts that propagation finds: clauses and cliques among the Booleans. They are made at level 0.

The relaxation sees no clause, and little of what an inequality in whole numbers implies. Making the literals true that
its solution favours, and seeing where that fails, shows both.
"""

from fairorient.engines.general.relaxation.lines import point_of
from fairorient.engines.general.relaxation.rounding import bound_cut
from fairorient.engines.general.relaxation.state import IMPLICATIONS_PER_COLUMN, WHOLE, Lp
from fairorient.engines.general.search.conflicts import explain_conflict, explain_falsity
from fairorient.engines.general.search.log import CLIQUE, DETAIL, HINT, LINEARISED, log_entry, log_step
from fairorient.engines.general.search.program import add_term, begin_items, sort_items
from fairorient.engines.general.search.propagation import AT_REST, CONFLICT, propagate
from fairorient.engines.general.search.state import (
    FACT_LEVEL,
    NONE,
    Search,
    has_room,
    is_false,
    is_fixed,
    opposite,
    variable_of,
)
from fairorient.engines.general.search.trail import backtrack, decide
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_LEAST_VIOLATION = 0.03
_LONGEST_CLAUSE = 30
_PRECISION = 1 << 20


@inline
def _truth(lp: Ref[Lp], side: int) -> float:
    """How true the point makes it that a Boolean's side is at its upper bound."""
    return point_of(lp, side) + (side & 1)


@inline
def _top(side: int) -> int:
    return 1 - (side & 1)


@inline
def _is_open(s: Ref[Search], side: int) -> bool:
    return s.variables[variable_of(side)].is_boolean and not is_fixed(s, variable_of(side))


@inline
def _pool_clause(s: Ref[Search], lp: Ref[Lp], step: int) -> None:
    """Of the items, if the point violates it. In the pool it has a head with its size and its step."""
    gauges = lp.gauges
    size = s.counts.items
    truth = 0.0
    for i in range(size):
        truth += _truth(lp, s.items[i].side)
    if truth > 1.0 - _LEAST_VIOLATION or not 0 < size <= _LONGEST_CLAUSE or gauges.pooled + size >= len(lp.pool):
        return
    lp.pool[gauges.pooled].side = size
    lp.pool[gauges.pooled].number = step
    for i in range(size):
        lp.pool[gauges.pooled + 1 + i].side = s.items[i].side
    gauges.pooled += size + 1


@hot
def _try(s: Ref[Search], lp: Ref[Lp], side: int, keeps: bool) -> None:
    """Make a literal true, and pool a clause if that fails."""
    if s.low[side] == _top(side) or not has_room(s, 0, 0, 0, 0):
        return
    if is_fixed(s, variable_of(side)):
        _pool_clause(s, lp, explain_falsity(s, side, _top(side)))
        return
    decide(s, side, _top(side))
    outcome = propagate(s)
    if outcome == CONFLICT:
        _pool_clause(s, lp, explain_conflict(s))
    if outcome != AT_REST or not keeps:
        backtrack(s, s.counts.level - 1)


@hot
def _rank_literals(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Into `candidates`, the truest first: those of open Booleans that the point does not make false."""
    begin_items(s)
    count = 0
    for side in range(2 * lp.gauges.columns):
        truth = _truth(lp, side)
        if truth > 1.0 - WHOLE and _is_open(s, side):
            lp.candidates[count] = side
            count += 1
        elif truth > WHOLE and _is_open(s, side):
            s.items[s.counts.items].side = side
            s.items[s.counts.items].number = int(truth * _PRECISION)
            s.counts.items += 1
    sort_items(s)
    for i in range(s.counts.items):
        lp.candidates[count + i] = s.items[i].side
    s.counts.ticks += lp.gauges.columns
    return count + s.counts.items


@hot
def cut_by_clauses(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Returns how many cuts it made.

    A violated clause has at most one literal that is half true or more. So the literals that the point favours are
    kept, and each of the others is tried alone on top of them.
    """
    gauges = lp.gauges
    gauges.pooled = 0
    count = _rank_literals(s, lp)
    first_fractional = 0
    while first_fractional < count and _truth(lp, lp.candidates[first_fractional]) > 1.0 - WHOLE:
        _try(s, lp, lp.candidates[first_fractional], True)
        first_fractional += 1
    for i in range(first_fractional, count):
        _try(s, lp, lp.candidates[i], False)
    before = gauges.pooled
    for i in range(first_fractional, count):
        _try(s, lp, lp.candidates[i], _truth(lp, lp.candidates[i]) > 0.5 + _LEAST_VIOLATION)
    backtrack(s, FACT_LEVEL)
    return _cut_by_pool(s, lp, before)


@inline
def _signature(lp: Ref[Lp], head: int) -> int:
    signature = 0
    for at in range(head + 1, head + 1 + lp.pool[head].side):
        signature += (lp.pool[at].side + 12345) ** 3
    return signature


@hot
def _cut_by_pool(s: Ref[Search], lp: Ref[Lp], first_repeat: int) -> int:
    """Not all the opposites of a clause's literals are true. Clauses from some place on may repeat earlier ones."""
    made = 0
    head = 0
    while head < lp.gauges.pooled and has_room(s, 1, _LONGEST_CLAUSE + 1, 0, 0):
        size = lp.pool[head].side
        lp.pool[head].weight = _signature(lp, head)
        earlier = 0
        while first_repeat <= head and earlier < first_repeat and lp.pool[earlier].weight != lp.pool[head].weight:
            earlier += lp.pool[earlier].side + 1
        if head < first_repeat or earlier == first_repeat:
            begin_items(s)
            most = size - 1
            for at in range(head + 1, head + 1 + size):
                add_term(s, opposite(lp.pool[at].side), 1)
                most -= opposite(lp.pool[at].side) & 1
            log_step(s, LINEARISED, bound_cut(s, lp, most))
            log_entry(s, HINT, 0, lp.pool[head].number)
            made += 1
        head += size + 1
    return made


@hot
def _find_exclusions(s: Ref[Search], lp: Ref[Lp], side: int) -> None:
    """What a literal excludes stays true, so it is found once."""
    gauges = lp.gauges
    probe = lp.probes[side]
    if probe.is_known:
        return
    probe.is_known = True
    probe.start = gauges.implications
    first = s.counts.events + 1
    decide(s, side, _top(side))
    if propagate(s) == AT_REST:
        for at in range(first, s.counts.events):
            has_room_left = gauges.implications < IMPLICATIONS_PER_COLUMN * gauges.columns
            if has_room_left and s.variables[variable_of(s.events[at].side)].is_boolean:
                lp.implications[gauges.implications] = opposite(s.events[at].side)
                gauges.implications += 1
    probe.stop = gauges.implications
    backtrack(s, FACT_LEVEL)


@inline
def _count_hits(s: Ref[Search], lp: Ref[Lp], side: int, change: int) -> None:
    _find_exclusions(s, lp, side)
    for at in range(lp.probes[side].start, lp.probes[side].stop):
        lp.probes[lp.implications[at]].hits += change


@hot
def _log_exclusions(s: Ref[Search], lp: Ref[Lp], size: int) -> bool:
    """A lemma for each two members of a clique. False if room is short, or propagation no longer shows them all."""
    is_shown = True
    for i in range(size - 1):
        if is_shown:
            decide(s, lp.touched[i] + 0, _top(lp.touched[i]))
            is_shown = propagate(s) == AT_REST
        for j in range(i + 1, size):
            other = lp.touched[j] + 0
            is_shown = is_shown and has_room(s, 0, 0, 0, 0) and is_false(s, other, _top(other))
            if is_shown:
                explain_falsity(s, other, _top(other))
        backtrack(s, FACT_LEVEL)
    return is_shown and has_room(s, 1, size, 0, 0)


@hot
def _grow_clique(s: Ref[Search], lp: Ref[Lp], seed: int) -> bool:
    """Greedily, in `touched`: the truest literal that all members exclude. Makes a cut if it is violated."""
    size = 0
    truth = 0.0
    member = seed
    while member != NONE:
        lp.touched[size] = member
        size += 1
        truth += _truth(lp, member)
        _count_hits(s, lp, member, 1)
        member = NONE
        for at in range(lp.probes[seed].start, lp.probes[seed].stop):
            other = lp.implications[at] + 0
            if lp.probes[other].hits == size and _is_open(s, other):
                if member == NONE or _truth(lp, other) > _truth(lp, member):
                    member = other
        s.counts.ticks += lp.probes[seed].stop - lp.probes[seed].start
        if member != NONE and _truth(lp, member) < WHOLE and truth < 1.0 + _LEAST_VIOLATION:
            member = NONE
    for i in range(size):
        _count_hits(s, lp, lp.touched[i], -1)
    if truth < 1.0 + _LEAST_VIOLATION:
        return False
    first_step = s.counts.logged
    if s.counts.logs and not _log_exclusions(s, lp, size):
        return False
    begin_items(s)
    most = 1
    for i in range(size):
        add_term(s, lp.touched[i], 1)
        most -= lp.touched[i] & 1
        lp.probes[lp.touched[i]].is_in_clique = True
    log_step(s, CLIQUE, bound_cut(s, lp, most))
    log_entry(s, DETAIL, 0, first_step)
    return True


@hot
def cut_by_cliques(s: Ref[Search], lp: Ref[Lp]) -> int:
    """Sets of literals that exclude each other. Returns how many cuts it made."""
    for side in range(2 * lp.gauges.columns):
        lp.probes[side].is_in_clique = False
    made = 0
    for side in range(2 * lp.gauges.columns):
        is_seed = _truth(lp, side) > WHOLE and _is_open(s, side) and not lp.probes[side].is_in_clique
        if is_seed and (side & 1 == 0 or _truth(lp, side) < 1.0 - WHOLE) and has_room(s, 1, lp.gauges.columns, 0, 0):
            made += _grow_clique(s, lp, side)
    return made
