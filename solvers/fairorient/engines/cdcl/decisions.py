"""What to try next: the variables of recent conflicts, and else whatever mends the draft."""

from fairorient.engines.cdcl.cores import check_core, core_counted_by, next_overflowing, true_in_draft
from fairorient.engines.cdcl.propagators import check_agent, check_good, check_sole, choice
from fairorient.engines.cdcl.state import PROPAGATED, TRAIL, WORK, Search
from fairorient.engines.cdcl.trail import lose_focus, most_active
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.local_search.draft import next_unhappy
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# What is returned in place of a literal.
DRAFT_HOLDS, LOOK_AGAIN, CONFLICT = -1, -2, -3


@hot
def _catch_up(s: Ref[Search], v: int) -> bool:
    """Draw the consequences at an agent that nothing on the trail has asked for yet."""
    p = s.d.p
    s.counts[WORK] += p.first[v + 1] - p.first[v] >> 1
    for i in range(p.first[v], p.first[v + 1]):
        if not check_good(s, p.ends[i] >> 1):
            return False
    return check_agent(s, v) and (not s.d.efx or check_sole(s, v, -1))


@hot
def _remedy(s: Ref[Search], v: int, at: int) -> int:
    """An unassigned literal that helps an unhappy agent, or -1. `at` is its grievance."""
    d, p = s.d, s.d.p
    stop = at + p.pair_size[p.ends[at] >> 1] if at >= 0 else at
    best, highest = -1, -9.0
    for i in range(p.first[v], p.first[v + 1]):
        end, envied = p.ends[i], at <= i < stop
        e, other = end >> 1, p.agent[end ^ 1]
        if d.sides[e] == end & 1 or p.value[end] == 0:
            continue
        if s.truth[2 * end] == 0:
            left = d.revenue[other] - (0 if d.sides[e] == CHARITY else p.value[end ^ 1])
            score = min(1.0, (left + 1) / (d.top[other] + 1)) + 0.5 * min(p.value[end], d.top[v]) / d.top[v]
            if score > highest:
                best, highest = 2 * end, score
        if envied and d.sides[e] != CHARITY and s.truth[choice(s, e, CHARITY)] == 0 and highest < 0.9:
            best, highest = choice(s, e, CHARITY), 0.9
    if d.efx and at >= 0:
        holder = p.agent[p.ends[at] ^ 1]
        if s.truth[2 * (s.first_sole + holder)] == 0 and highest < 2.0 / d.held[holder]:
            best = 2 * (s.first_sole + holder)
    return best


@hot
def _mend_agent(s: Ref[Search], v: int, at: int) -> int:
    p = s.d.p
    revenue, held = s.d.revenue[v], s.d.held[v]
    if not _catch_up(s, v):
        return CONFLICT
    if s.counts[PROPAGATED] < s.counts[TRAIL] or (revenue, held) != (s.d.revenue[v], s.d.held[v]):
        return LOOK_AGAIN
    literal = _remedy(s, v, at)
    if literal >= 0:
        return literal
    # Nothing helps the agent itself, so fix the goods that it envies: that ends in a conflict or frees the holder.
    for i in range(at, at + p.pair_size[p.ends[at] >> 1] if at >= 0 else at):
        if s.truth[2 * (p.ends[i] ^ 1)] == 0:
            return 2 * (p.ends[i] ^ 1) + (s.d.sides[p.ends[i] >> 1] != (p.ends[i] ^ 1) & 1)
    return LOOK_AGAIN if at < 0 or _catch_up(s, p.agent[p.ends[at] ^ 1]) else CONFLICT


@hot
def _mend_core(s: Ref[Search], overflow: int) -> int:
    """The draft makes a false overflow true: decide one of the members that it counts."""
    c = s.c
    while True:
        core, best, deeper = core_counted_by(s, overflow), -1, 0
        if not check_core(s, core):
            return CONFLICT
        if s.counts[PROPAGATED] < s.counts[TRAIL]:
            return LOOK_AGAIN
        for i in range(c.begin[core], c.begin[core + 1]):
            x = c.members[i]
            if not true_in_draft(s, x):
                continue
            if s.truth[2 * x] == 0 and (best < 0 or s.activity[x] > s.activity[best]):
                best = x
            elif s.truth[2 * x] < 0:
                deeper = x
        if deeper == 0:
            return 2 * best + 1
        if deeper < s.first_overflow:
            return LOOK_AGAIN if check_good(s, deeper - 2 * s.d.p.m) else CONFLICT
        overflow = deeper


@inline
def _as_drafted(s: Ref[Search], x: int) -> bool:
    if not s.native:
        return s.phase[x] != 0
    if s.first_sole <= x < s.first_overflow:
        return s.phase[x] != 0 and s.d.held[x - s.first_sole] <= 2
    return s.d.sides[x >> 1] == x & 1 if x < 2 * s.d.p.m else true_in_draft(s, x)


@hot
def decide(s: Ref[Search]) -> int:
    """The next literal to try, or one of the three marks."""
    x = most_active(s)
    if x >= 0:
        return 2 * x + 1 - _as_drafted(s, x)
    if not s.native:
        return DRAFT_HOLDS
    lose_focus(s)
    v, at = next_unhappy(s.d)
    if v >= 0:
        return _mend_agent(s, v, at)
    overflow = next_overflowing(s)
    return _mend_core(s, overflow) if overflow else DRAFT_HOLDS
