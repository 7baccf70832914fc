"""EFX-chores: what each group does with its one agent who needs no burden. That is 2-SAT.

The agent either stays *free*, and may then hold any number of items that it does not mind, or it takes one item that
burdens only it. So a group *serves* a set of ends: all of one agent's that it does not mind, or one other. Each item
that is free to some end needs one of its two ends served.

A choice is followed through until nothing more is forced. If that meets no conflict it is kept, since it has served
every item that it touched (Even, Itai and Shamir, 1976). The two ends of an item are tried in turns of doubling
length, so that the failing one costs no more than the one that is kept.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.engines.graph.chores.forest import NO_END, Forest, burdens_all, put_burden
from fairorient.runtime.jit import Flags, Ids, hot, inline, inner
from fairorient.runtime.records import Record, single
from fairorient.runtime.refs import Ref, ref

_KEPT, _FAILED, _UNFINISHED = range(3)
_FIRST_TURN = 64
# After the first failure, what is left only improves an upper bound.
_SCANS_PER_GOOD = 32


class _Count(Record):
    scanned: int


class _Roots(NamedTuple):
    f: Forest
    counts: _Count
    chosen: Ids  # by group: an end that it serves, or NO_END
    trail: Ids  # the groups that the choice at hand has decided
    donated: Flags


_COUNT = _Count.dtype


@inline
def _is_served(r: Ref[_Roots], end: int) -> bool:
    p = r.f.p
    chosen = r.chosen[r.f.group[p.agent[end]]]
    if chosen == NO_END or not p.open[end]:
        return False
    return chosen == end or (p.agent[chosen] == p.agent[end] and p.value[chosen] == 0 and p.value[end] == 0)


@inline
def _may_serve(r: Ref[_Roots], end: int) -> bool:
    group = r.f.group[r.f.p.agent[end]]
    return r.f.p.open[end] != 0 and not r.f.is_full[group] and r.chosen[group] == NO_END


@inline
def _is_waiting(r: Ref[_Roots], end: int) -> bool:
    if burdens_all(r.f.p, end) or r.donated[good_of(end)]:
        return False
    return not _is_served(r, end) and not _is_served(r, other_end(end))


@hot
def _try_serving(r: Ref[_Roots], first: int, scans: int) -> int:
    f = r.f
    p = f.p
    if not _may_serve(r, first):
        return _FAILED
    until = r.counts.scanned + scans
    r.trail[0] = f.group[p.agent[first]]
    r.chosen[r.trail[0]] = first
    decided = 1
    followed = 0
    outcome = _KEPT
    while followed < decided and outcome == _KEPT:
        group = r.trail[followed]
        followed += 1
        member = f.begin[group]
        while member < f.begin[group + 1] and outcome == _KEPT:
            v = f.members[member]
            member += 1
            for i in range(p.first[v], p.first[v + 1]):
                r.counts.scanned += 1
                if r.counts.scanned > until:
                    outcome = _UNFINISHED
                    break
                across = other_end(p.ends[i])
                if not _is_waiting(r, across):
                    continue
                if not _may_serve(r, across):
                    outcome = _FAILED
                    break
                r.trail[decided] = f.group[p.agent[across]]
                r.chosen[r.trail[decided]] = across
                decided += 1
    if outcome != _KEPT:
        for i in range(decided):
            r.chosen[r.trail[i]] = NO_END
    return outcome


@hot
def _serve(r: Ref[_Roots], e: int) -> bool:
    scans = _FIRST_TURN
    while True:
        failures = 0
        for side in range(2):
            outcome = _try_serving(r, end_of(e, side), scans)
            if outcome == _KEPT:
                return True
            failures += outcome == _FAILED
        if failures == 2:
            return False
        scans *= 2


@hot
def _apply_choices(r: Ref[_Roots]) -> None:
    f = r.f
    p = f.p
    for group in range(p.n):
        end = r.chosen[group]
        if end != NO_END:
            put_burden(f, p.agent[end], NO_END)
    for end in range(2 * p.m):
        if not burdens_all(p, end) and f.sides[good_of(end)] == CHARITY and _is_served(r, end):
            f.sides[good_of(end)] = side_of(end)


@inner
def place_free_items(forest: Forest) -> bool:
    """Hand out the items that are free to some end. False if they cannot all be, and then some are donated."""
    p = forest.p
    roots = _Roots(
        f=forest,
        counts=single(_COUNT),
        chosen=np.full(p.n, NO_END, np.int32),
        trail=np.empty(p.n, np.int32),
        donated=np.full(p.m, 0, np.int8),
    )
    r = ref(roots)
    satisfiable = True
    for e in range(p.m):
        if not _is_waiting(r, end_of(e, 0)):
            continue
        if not satisfiable and r.counts.scanned > _SCANS_PER_GOOD * p.m:
            break
        if not _serve(r, e):
            r.donated[e] = 1
            satisfiable = False
    _apply_choices(r)
    return satisfiable
