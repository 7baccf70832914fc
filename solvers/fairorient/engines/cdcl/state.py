"""The state of the clause-learning search.

Variables, in this order: for each end, whether it takes its good; for each good, whether it is donated; for each
agent, whether it is *sole* (all its goods are shared with one neighbour, who may then discount the least of them);
and *overflows*, each saying that more than `bound` members of a core are true. Variable x has the literals 2x
(true) and 2x + 1 (false).

Level 0 holds facts. Level 1 holds the assumptions, that no good is donated and nothing overflows, and what follows
from them. Assumptions are not on the trail and their consequences are drawn only where the search goes. That is
safe because the search ends only when the *draft*, which follows every assignment, is fair by direct inspection.
A conflict at level 1 is a core: one of its members must be true, so the lower bound rises by one and the members
are released, under a new assumption that no second one is true (the OLL rule of core-guided MaxSAT).

With `native` off there is no draft, only clauses, and this is an ordinary SAT solver.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.local_search.draft import Draft
from fairorient.runtime.jit import Flags, Floats, Ids, Ints

# Places in `counts`.
(
    LEVEL, TRAIL, PROPAGATED, HEAP, EPOCH, ARENA, LEARNED, CONFLICTS, WORK, NEXT_RESTART, RESTARTS, NEXT_SWEEP,
    LOWER, UPPER, DONATED, CORES, BOUNDED, OVERFLOWS, RELEASED, CROWDED,
    FAILED, FAILED_KIND, FAILED_A, FAILED_B, COUNTS,
) = range(25)  # fmt: skip

# Why a literal holds, and what `why_a` and `why_b` then are.
DECIDED = 0
BY_LITERALS = 1  # two false literals, the second -1 if there is one
BY_CLAUSE = 2  # the clause
BY_DEMAND = 3  # the agent, and where its bundle begins in `ends`, or -1 for its floor
BY_OVERFLOW = 4  # the overflow

# A clause in the arena: its size, its glue (0 if given; negative while unused), two watch links, then its literals.
SIZE, GLUE, LINKS, LITERALS = 0, 1, 2, 4


class Cores(NamedTuple):
    begin: Ids  # by core: where its members begin
    members: Ids
    tally: Ids  # by core: how many members the draft makes true
    newest: Ids  # by core: its overflow of the highest bound, or 0
    crowded: Ids  # a stack that has every core whose tally is above its newest bound
    is_crowded: Flags
    core_of: Ids  # by variable: 1 + the core that it is a member of
    counted: Ids  # by overflow, counted from `first_overflow`: its core
    bound: Ids
    previous: Ids  # the same core's overflow with the next lower bound, or 0
    released: Ids  # overflows that were in a core during this round


class Search(NamedTuple):
    d: Draft
    c: Cores
    native: bool
    complete: bool
    first_sole: int
    first_overflow: int
    variables: int
    room: int  # the size of the arena
    counts: Ints
    bump: Floats  # one number: what the next conflict adds to an activity
    truth: Flags  # by literal: 1, -1 or 0
    watch: Ids  # by literal: the first clause that watches it
    level: Ids
    position: Ids  # on the trail; -1 for facts and assumptions
    why: Flags
    why_a: Ids
    why_b: Ids
    phase: Flags
    seen: Flags
    activity: Floats
    slot: Ids  # by variable: its place in the heap, from 1, or 0
    focus: Ids  # by variable: the epoch in which it was last in a conflict
    heap: Ids
    trail: Ids
    level_start: Ids
    level_stamp: Ids
    learnt: Ids
    reason: Ids
    marked: Ids
    potential: Ints  # by agent: its revenue if it took every good that it still may
    carefree: Ints  # by agent: a potential from which nothing follows
    witness: Ids  # by agent: an end at which it took a good
    best: Flags  # the fair draft with the least charity so far
    arena: Ids


def new_search(d: Draft, complete: bool, clause_variables: int | None = None, given: int = 0) -> Search:
    """Zeroed state, for the fairness rules or else for `given` words of clauses."""
    m, n, native = d.p.m, d.p.n, clause_variables is None
    cores = 0 if complete else m + 2
    first_overflow = 3 * m + n * d.efx if clause_variables is None else clause_variables
    variables = first_overflow + 2 * cores
    room = given + variables + (1 << 16)
    begin, tally, newest, crowded = np.zeros((4, cores), np.int32)
    counted, bound, previous, released = np.empty((4, 2 * cores), np.int32)
    level, slot, focus, level_stamp, core_of = np.zeros((5, variables + 2), np.int32)
    position, why_a, why_b, heap, trail, level_start, learnt, reason, marked = np.empty((9, variables + 2), np.int32)
    why, phase, seen, is_crowded = np.zeros((4, variables + 2), np.int8)
    potential, carefree = np.empty((2, n), np.int64)
    members = np.empty(3 * cores, np.int32)
    return Search(
        d, Cores(begin, members, tally, newest, crowded, is_crowded, core_of, counted, bound, previous, released),
        native, complete, 3 * m, first_overflow, variables, room, np.zeros(COUNTS, np.int64), np.ones(1),
        np.zeros(2 * variables, np.int8), np.zeros(2 * variables, np.int32), level, position, why, why_a, why_b,
        phase, seen, np.zeros(variables), slot, focus, heap, trail, level_start, level_stamp, learnt, reason, marked,
        potential, carefree, np.zeros(n, np.int32), np.empty(m, np.int8), np.empty(room, np.int32),
    )  # fmt: skip
