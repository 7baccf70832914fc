"""Why a literal holds, worked out only when a conflict asks: false literals that form a clause together with it."""

from fairorient.engines.cdcl.cores import bound_of, core_counted_by
from fairorient.engines.cdcl.state import (
    BY_CLAUSE,
    BY_DEMAND,
    BY_LITERALS,
    FAILED,
    FAILED_A,
    FAILED_B,
    FAILED_KIND,
    GLUE,
    LITERALS,
    SIZE,
    TRAIL,
    WORK,
    Search,
)
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@inline
def _held(s: Ref[Search], literal: int, implied: int, before: int) -> bool:
    """Whether a literal was true before a trail position, if the implied one is supposed false."""
    return literal == implied ^ 1 or (s.truth[literal] > 0 and s.position[literal >> 1] < before)


@inline
def _cite(s: Ref[Search], size: int, true: int, implied: int) -> int:
    s.reason[size] = true ^ 1
    return size + (true != implied ^ 1)


@hot
def _explain_demand(s: Ref[Search], implied: int, v: int, start: int, before: int) -> int:
    """Without the implied literal, the agent's demand through one bundle would exceed its potential."""
    p = s.d.p
    stop = start + p.pair_size[p.ends[start] >> 1] if start >= 0 else start
    potential, demand, least, size = p.base[v], 0 if start >= 0 else p.floor[v], 1 << 62, 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if start <= i < stop and _held(s, 2 * (end ^ 1), implied, before):
            demand, least = demand + p.value[end], min(least, p.value[end])
        elif not _held(s, 2 * end + 1, implied, before):
            potential += p.value[end]
    discounted = s.d.efx and start >= 0 and demand - least > potential
    if discounted:
        demand -= least
    elif s.d.efx and start >= 0:
        size = _cite(s, size, 2 * (s.first_sole + p.agent[p.ends[start] ^ 1]) + 1, implied)
    slack = demand - potential - 1
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if start <= i < stop and _held(s, 2 * (end ^ 1), implied, before):
            if p.value[end] or discounted:
                size = _cite(s, size, 2 * (end ^ 1), implied)
        elif 2 * end != implied and _held(s, 2 * end + 1, implied, before) and s.level[end]:
            # A lost good that would not have closed the gap is no part of the reason.
            if p.value[end] <= slack:
                slack -= p.value[end]
            else:
                size = _cite(s, size, 2 * end + 1, implied)
    s.counts[WORK] += p.first[v + 1] - p.first[v] >> 2
    return size


@inline
def _explain_overflow(s: Ref[Search], implied: int, overflow: int, before: int) -> int:
    c, core = s.c, core_counted_by(s, overflow)
    size = _cite(s, 0, 2 * overflow + 1, implied)
    for i in range(c.begin[core], c.begin[core + 1]):
        if size <= bound_of(s, overflow) and _held(s, 2 * c.members[i], implied, before):
            size = _cite(s, size, 2 * c.members[i], implied)
    return size


@hot
def _explain(s: Ref[Search], implied: int, kind: int, a: int, b: int, before: int) -> int:
    if kind == BY_LITERALS:
        s.reason[0], s.reason[1] = a, b
        return 1 + (b >= 0)
    if kind == BY_CLAUSE:
        size = 0
        for at in range(a + LITERALS, a + LITERALS + s.arena[a + SIZE]):
            s.reason[size] = s.arena[at]
            size += s.arena[at] != implied
        s.arena[a + GLUE] = abs(s.arena[a + GLUE])
        return size
    if kind == BY_DEMAND:
        return _explain_demand(s, implied, a, b, before)
    return _explain_overflow(s, implied, a, before)


@inline
def explain(s: Ref[Search], x: int) -> int:
    """Put the reason for an implied variable into `reason`, and return its size."""
    return _explain(s, 2 * x + (s.truth[2 * x] < 0), s.why[x], s.why_a[x], s.why_b[x], s.position[x])


@inline
def explain_conflict(s: Ref[Search]) -> int:
    """Put the clause that the latest conflict falsifies into `reason`, and return its size."""
    failed = s.counts[FAILED]
    size = _explain(s, failed, s.counts[FAILED_KIND], s.counts[FAILED_A], s.counts[FAILED_B], s.counts[TRAIL])
    s.reason[size] = failed
    return size + (failed >= 0)
