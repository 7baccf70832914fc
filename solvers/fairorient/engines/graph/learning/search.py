"""The main loop of the CDCL search. It returns after a given amount of work and can be called again."""

from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem
from fairorient.core.rules import EF, EFX
from fairorient.engines.graph.learning.clauses import store_learnt
from fairorient.engines.graph.learning.conflicts import NO_CORE, resolve_conflict
from fairorient.engines.graph.learning.cores import open_round, release_core
from fairorient.engines.graph.learning.decisions import CONFLICT, DRAFT_HOLDS
from fairorient.engines.graph.learning.formula import END_OF_CLAUSE, Formula
from fairorient.engines.graph.learning.heap import raise_in_heap
from fairorient.engines.graph.learning.literals import NO_LITERAL, is_unset, positive, variable_of
from fairorient.engines.graph.learning.minimal_cores import minimise_core
from fairorient.engines.graph.learning.state import (
    ASSUMPTION_LEVEL,
    DECIDED,
    FACT_LEVEL,
    FIRST_CLAUSE,
    LITERALS,
    REDUCE_CONFLICTS,
    RESTART_CONFLICTS,
    Search,
    blank_search,
)
from fairorient.engines.graph.learning.step import keep_draft, take_step
from fairorient.engines.graph.learning.trail import backtrack, deny, imply, open_level
from fairorient.engines.graph.local_search.draft import Draft, empty_draft
from fairorient.runtime.jit import inline, kernel
from fairorient.runtime.refs import Ref, ref

PAUSED, PROVEN, NEEDS_ROOM, EXHAUSTED = range(4)
_FIRST_ARENA = 1 << 18


@inline
def _begin(s: Ref[Search]) -> None:
    s.counts.upper = s.d.p.m + 1
    s.counts.arena = FIRST_CLAUSE
    s.counts.epoch = 1
    s.counts.bump = 1.0
    s.counts.next_restart = RESTART_CONFLICTS
    s.counts.next_reduction = REDUCE_CONFLICTS
    open_level(s)


@kernel
def search_on_draft(draft: Draft, complete: bool) -> Search:
    """For EF or EFX of goods. The draft may donate only goods that have no open end."""
    first_overflow = 3 * draft.p.m + (draft.p.n if draft.rule == EFX else 0)
    search = blank_search(draft, True, complete, first_overflow, _FIRST_ARENA)
    s = ref(search)
    p = s.d.p
    _begin(s)
    for v in range(p.n):
        s.potential[v] = p.base[v]
        s.safe_potential[v] = s.d.enough[v]
    for end in range(2 * p.m):
        v = p.agent[end]
        if p.open[end]:
            s.potential[v] += p.value[end]
            s.safe_potential[v] = max(s.safe_potential[v], s.d.enough[v] + p.value[end])
        else:
            deny(s, end, FACT_LEVEL)
    for e in range(p.m):
        if s.d.sides[e] == CHARITY:
            s.counts.lower += 1
            s.counts.donated += 1
        else:
            deny(s, s.first_donated + e, FACT_LEVEL if complete else ASSUMPTION_LEVEL)
    return search


@kernel
def search_on_formula(problem: Problem, formula: Formula) -> Search:
    """On clauses alone. Short clauses make their variables active."""
    words = 6 * len(formula.clauses) + _FIRST_ARENA
    search = blank_search(empty_draft(problem, EF), False, True, formula.variables, words)
    s = ref(search)
    _begin(s)
    size = 0
    for literal in formula.clauses:
        if literal != END_OF_CLAUSE:
            s.learnt[size] = literal
            size += 1
            continue
        if size > 1:
            store_learnt(s, size, 0)
        elif size == 0 or not imply(s, s.learnt[0], DECIDED, 0, 0):
            s.counts.lower = 1
        for i in range(size):
            s.activity[variable_of(s.learnt[i])] += 0.5 ** (size + 4)
        size = 0
    for x in range(s.variables):
        s.focus[x] = s.counts.epoch
        raise_in_heap(s, x)
    return search


@kernel
def splitting_literal(search: Search) -> int:
    """Go back to the assumptions, and name the most active variable that is open there, or NO_LITERAL."""
    s = ref(search)
    backtrack(s, ASSUMPTION_LEVEL)
    best = NO_LITERAL
    highest = 0.0
    for x in range(s.variables):
        if s.activity[x] > highest and is_unset(s, positive(x)):
            best = positive(x)
            highest = s.activity[x]
    return best


@kernel
def assume(search: Search, literal: int) -> None:
    """After `splitting_literal`, where nothing may be donated: confine the search to the half with this literal."""
    imply(ref(search), literal, DECIDED, 0, 0)


@inline
def _relax(s: Ref[Search], size: int, room: int) -> None:
    """The search has found a core, which is at the start of `learnt`."""
    if not s.complete:
        if s.counts.is_thorough:
            size = minimise_core(s, size, room)
        release_core(s, size)
    s.counts.lower += 1
    s.counts.restarts = 0
    s.counts.next_restart = s.counts.conflicts + RESTART_CONFLICTS


@kernel
def advance(search: Search, work: int) -> int:
    """Search until the bounds in `counts` meet (PROVEN) or about this much more work is done."""
    s = ref(search)
    until = s.counts.work + work
    while s.counts.lower < (min(1, s.counts.upper) if s.complete else s.counts.upper):
        if 2 * (s.counts.arena + LITERALS) + s.variables > len(search.arena):
            return NEEDS_ROOM
        if s.counts.work >= until:
            return PAUSED
        outcome = take_step(s)
        if outcome == CONFLICT:
            size = resolve_conflict(s)
            if size != NO_CORE:
                _relax(s, size, len(search.arena))
        elif outcome == DRAFT_HOLDS:
            keep_draft(s)
            if s.counts.lower < s.counts.upper:
                backtrack(s, FACT_LEVEL)
                if not open_round(s):
                    return EXHAUSTED
    return PROVEN
