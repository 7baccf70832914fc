"""What to try next: the variables of recent conflicts, and else whatever mends the draft."""

from fairorient.core.edge_ends import CHARITY, good_of, other_end
from fairorient.core.problem import agent_across, degree, pair_stop
from fairorient.engines.graph.learning.cores import (
    NO_OVERFLOW,
    check_core,
    core_counted_by,
    next_overflowing,
    true_in_draft,
)
from fairorient.engines.graph.learning.heap import NO_VARIABLE, end_epoch, most_active
from fairorient.engines.graph.learning.literals import (
    NO_LITERAL,
    is_false,
    is_unset,
    lacks,
    negative,
    placed,
    positive,
    sole,
    takes,
)
from fairorient.engines.graph.learning.propagators import check_demands, check_good, check_sole
from fairorient.engines.graph.learning.state import Search
from fairorient.engines.graph.local_search.draft import NOBODY, envied_agent, holds, next_unhappy
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# What is returned in place of a literal.
DRAFT_HOLDS = -1
LOOK_AGAIN = -2
CONFLICT = -3

# A remedy scores up to 1 for how well the other agent can spare the good, and up to this for the good's worth.
_WORTH_SCORE = 0.5
_DONATION_SCORE = 0.9


@hot
def _catch_up(s: Ref[Search], v: int) -> bool:
    """Draw the consequences at an agent that nothing on the trail has asked for yet."""
    p = s.d.p
    s.counts.work += degree(p, v) >> 1
    for i in range(p.first[v], p.first[v + 1]):
        if not check_good(s, good_of(p.ends[i])):
            return False
    return check_demands(s, v) and (not s.efx or check_sole(s, v, -1))


@inline
def _score(s: Ref[Search], end: int) -> float:
    d = s.d
    p = d.p
    other = agent_across(p, end)
    left = d.revenue[other]
    if holds(d, other_end(end)):
        left -= p.value[other_end(end)]
    enough = d.enough[p.agent[end]]
    return min(1.0, (left + 1) / (d.enough[other] + 1)) + _WORTH_SCORE * min(p.value[end], enough) / enough


@hot
def _remedy(s: Ref[Search], v: int, start: int, stop: int) -> int:
    """An unassigned literal that helps an unhappy agent, or NO_LITERAL. It envies through this range of `ends`."""
    d = s.d
    p = d.p
    best = NO_LITERAL
    highest = -1.0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if holds(d, end) or p.value[end] == 0:
            continue
        if is_unset(s, takes(end)) and _score(s, end) > highest:
            best = takes(end)
            highest = _score(s, end)
        donation = placed(s, good_of(end), CHARITY)
        if start <= i < stop and holds(d, other_end(end)) and is_unset(s, donation) and highest < _DONATION_SCORE:
            best = donation
            highest = _DONATION_SCORE
    if s.efx and start < stop:
        holder = envied_agent(d, start)
        if is_unset(s, sole(s, holder)) and highest < 2.0 / d.held[holder]:
            return sole(s, holder)
    return best


@hot
def _mend_agent(s: Ref[Search], v: int, start: int) -> int:
    """`start` is the agent's grievance."""
    d = s.d
    p = d.p
    revenue = d.revenue[v]
    held = d.held[v]
    if not _catch_up(s, v):
        return CONFLICT
    if s.counts.propagated < s.counts.trail or revenue != d.revenue[v] or held != d.held[v]:
        return LOOK_AGAIN
    stop = pair_stop(p, start) if start >= 0 else start
    literal = _remedy(s, v, start, stop)
    if literal != NO_LITERAL:
        return literal
    # Nothing helps the agent itself, so fix the goods that it envies: that ends in a conflict or frees the holder.
    for i in range(start, stop):
        rival = other_end(p.ends[i])
        if is_unset(s, takes(rival)):
            return takes(rival) if holds(d, rival) else lacks(rival)
    if start >= 0 and not _catch_up(s, envied_agent(d, start)):
        return CONFLICT
    return LOOK_AGAIN


@hot
def _mend_core(s: Ref[Search], overflow: int) -> int:
    """The draft makes a false overflow true: decide one of the members that it counts."""
    c = s.c
    while True:
        core = core_counted_by(s, overflow)
        if not check_core(s, core):
            return CONFLICT
        if s.counts.propagated < s.counts.trail:
            return LOOK_AGAIN
        best = NO_VARIABLE
        contradicted = NO_VARIABLE
        for i in range(c.begin[core], c.begin[core + 1]):
            x = c.members[i]
            if not true_in_draft(s, x):
                continue
            if is_unset(s, positive(x)) and (best == NO_VARIABLE or s.activity[x] > s.activity[best]):
                best = x
            elif is_false(s, positive(x)):
                contradicted = x
        if contradicted == NO_VARIABLE:
            return negative(best)
        if contradicted < s.first_overflow:
            return LOOK_AGAIN if check_good(s, contradicted - s.first_donated) else CONFLICT
        overflow = contradicted


@inline
def _as_drafted(s: Ref[Search], x: int) -> bool:
    if not s.native:
        return s.phase[x] != 0
    if x < s.first_donated:
        return holds(s.d, x)
    if s.first_sole <= x < s.first_overflow:
        return s.phase[x] != 0 and s.d.held[x - s.first_sole] <= 2
    return true_in_draft(s, x)


@hot
def decide(s: Ref[Search]) -> int:
    """The next literal to try, or one of the three marks."""
    x = most_active(s)
    if x != NO_VARIABLE:
        return positive(x) if _as_drafted(s, x) else negative(x)
    if not s.native:
        return DRAFT_HOLDS
    end_epoch(s)
    v, at = next_unhappy(s.d)
    if v != NOBODY:
        return _mend_agent(s, v, at)
    overflow = next_overflowing(s)
    return DRAFT_HOLDS if overflow == NO_OVERFLOW else _mend_core(s, overflow)
