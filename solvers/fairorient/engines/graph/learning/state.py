"""The state of the CDCL search. `literals` lists its variables.

Level 0 holds facts. Level 1 holds the assumptions, that no good is donated and nothing overflows, and what follows
from them. Assumptions are not on the trail and their consequences are drawn only where the search goes. That is
safe because the search ends only when the *draft*, which follows every assignment, is fair by direct inspection.
A conflict at level 1 is a core: one of its members must be true, so the lower bound rises by one and the members
are released, under a new assumption that no second one is true (the OLL rule of core-guided MaxSAT).

With `native` off there is no draft, only clauses, and this is an ordinary SAT solver.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.rules import EFX
from fairorient.engines.graph.local_search.draft import Draft
from fairorient.runtime.arrays import zero_ids
from fairorient.runtime.jit import Flags, Floats, Ids, Ints, inner
from fairorient.runtime.records import Int32, Record, Records, single

FACT_LEVEL = 0
ASSUMPTION_LEVEL = 1
OFF_TRAIL = -1
RESTART_CONFLICTS = 64
REDUCE_CONFLICTS = 600

# Why a literal holds, and what the `first` and `second` of its assignment then are.
DECIDED = 0
BY_LITERALS = 1  # two false literals, the second NO_LITERAL if there is one
BY_CLAUSE = 2  # the clause
BY_DEMAND = 3  # the agent, and where the pair begins in `ends`, or BELOW_FLOOR
BY_HUB = 4  # the hub, and the length of the trail when it was checked
BY_OVERFLOW = 5  # the overflow

# A clause in the arena: its size, its glue (0 if given; negative while unused), two watch links, then its literals.
SIZE = 0
GLUE = 1
LINKS = 2
LITERALS = 4
FIRST_CLAUSE = 1


class Assignment(Record):
    """Valid while the variable is assigned."""

    level: Int32
    position: Int32  # on the trail, or OFF_TRAIL for facts and assumptions
    why: Int32
    first: Int32
    second: Int32


class Conflict(Record):
    literal: int  # which was implied though false, or NO_LITERAL
    why: int
    first: int
    second: int


class SearchCount(Record):
    work: int
    lower: int
    upper: int
    donated: int  # in the draft
    # The trail:
    level: int
    trail: int
    propagated: int
    stale_hubs: int
    explained_check: int  # 1 + the `second` of the last BY_HUB reason that this conflict has used
    # Clauses and decisions:
    arena: int
    conflicts: int
    restarts: int
    next_restart: int
    next_reduction: int
    heap: int
    epoch: int
    bump: float  # what the next conflict adds to an activity
    # Cores:
    cores: int
    bounded_cores: int
    overflows: int
    released: int
    crowded: int
    is_thorough: bool  # whether each core is worth a pass over all goods, and a minimisation
    must_revisit: bool
    probe_until: int  # while a core is minimised: the number of conflicts at which the probe ends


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
    efx: bool
    first_donated: int
    first_sole: int
    first_overflow: int
    variables: int
    counts: SearchCount
    conflict: Conflict
    truth: Flags  # by literal: 1, -1 or 0
    watch: Ids  # by literal: the first clause that watches it
    assigned: Records[Assignment]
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
    core: Ids
    set_aside: Ids
    potential: Ints  # by agent: its revenue if it took every good that it still may
    safe_potential: Ints  # by agent: a potential from which nothing follows
    witness: Ids  # by agent: an end at which it took a good
    stale_hubs: Ids  # a stack of hubs that wait for their check
    is_stale: Flags
    best: Flags  # the fair draft with the least charity so far
    arena: Ids


_ASSIGNMENT = Assignment.dtype
_CONFLICT = Conflict.dtype
_COUNT = SearchCount.dtype


@inner
def _no_cores(most: int, variables: int) -> Cores:
    return Cores(
        begin=zero_ids(most),
        members=np.empty(3 * most, np.int32),
        tally=zero_ids(most),
        newest=zero_ids(most),
        crowded=np.empty(most, np.int32),
        is_crowded=np.full(most, 0, np.int8),
        core_of=zero_ids(variables),
        counted=np.empty(2 * most, np.int32),
        bound=np.empty(2 * most, np.int32),
        previous=np.empty(2 * most, np.int32),
        released=np.empty(2 * most, np.int32),
    )


@inner
def blank_search(d: Draft, native: bool, complete: bool, first_overflow: int, clause_words: int) -> Search:
    """Nothing is assigned. The arena has room for this many words, and one more clause of any size."""
    m = d.p.m
    n = d.p.n
    most_cores = 0 if complete else m + 2
    variables = first_overflow + 2 * most_cores
    size = variables + 2
    return Search(
        d=d,
        c=_no_cores(most_cores, size),
        native=native,
        complete=complete,
        efx=d.rule == EFX,
        first_donated=2 * m,
        first_sole=3 * m,
        first_overflow=first_overflow,
        variables=variables,
        counts=single(_COUNT),
        conflict=single(_CONFLICT),
        truth=np.full(2 * size, 0, np.int8),
        watch=zero_ids(2 * size),
        assigned=np.empty(size, _ASSIGNMENT),
        phase=np.full(size, 0, np.int8),
        seen=np.full(size, 0, np.int8),
        activity=np.zeros(size, np.float64),
        slot=zero_ids(size),
        focus=zero_ids(size),
        heap=np.empty(size, np.int32),
        trail=np.empty(size, np.int32),
        level_start=np.empty(size, np.int32),
        level_stamp=np.empty(size, np.int32),
        learnt=np.empty(size, np.int32),
        reason=np.empty(size, np.int32),
        marked=np.empty(size, np.int32),
        core=np.empty(size, np.int32),
        set_aside=np.empty(size, np.int32),
        potential=np.empty(n, np.int64),
        safe_potential=np.empty(n, np.int64),
        witness=zero_ids(n),
        stale_hubs=np.empty(n, np.int32),
        is_stale=np.full(n, 0, np.int8),
        best=np.empty(m, np.int8),
        arena=np.empty(clause_words + LITERALS + size, np.int32),
    )
