"""The fairness rules as propagators. Each returns False on a conflict; `reasons` explains them afterwards.

A hub is checked only once everything else has been propagated, so that a cascade does not rescan it at each step.
"""

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end
from fairorient.core.problem import agent_across, degree, pair_stop
from fairorient.engines.graph.learning.clauses import visit_watchers
from fairorient.engines.graph.learning.cores import check_core, core_counted_by, recount
from fairorient.engines.graph.learning.literals import (
    NO_LITERAL,
    is_false,
    is_negative,
    is_true,
    is_unset,
    lacks,
    negated,
    placed,
    sole,
    takes,
    variable_of,
)
from fairorient.engines.graph.learning.state import BY_DEMAND, BY_HUB, BY_LITERALS, Search
from fairorient.engines.graph.learning.trail import imply
from fairorient.engines.graph.local_search.draft import BELOW_FLOOR, HUB_DEGREE, holds, move
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

_NO_LEAST = 1 << 62
# From this degree on, the literals of one check share their reason.
_SHARED_REASON_DEGREE = 256


@hot
def follow(s: Ref[Search], e: int, side: int) -> None:
    """Move a good in the draft."""
    if CHECKED:
        assert side == CHARITY or s.d.p.open[end_of(e, side)], "a draft is judged rightly only on open ends"
    was = s.d.sides[e]
    move(s.d, e, side)
    if CHARITY in (was + 0, side):
        change = 1 if side == CHARITY else -1
        s.counts.donated += change
        recount(s, s.first_donated + e, change)


@hot
def check_good(s: Ref[Search], e: int) -> bool:
    """A good is at exactly one side, and the draft has it at one that is not ruled out."""
    left = 0
    first_left = CHARITY
    for side in range(CHARITY, -1, -1):
        literal = placed(s, e, side)
        if is_true(s, literal):
            if s.d.sides[e] != side:
                follow(s, e, side)
            for other in range(CHARITY + 1):
                against = negated(placed(s, e, other))
                if other == side or is_true(s, against):
                    continue
                if not imply(s, against, BY_LITERALS, negated(literal), NO_LITERAL):
                    return False
            return True
        if is_unset(s, literal):
            left += 1
            first_left = side
    if left <= 1:
        others = placed(s, e, (first_left + 1) % 3), placed(s, e, (first_left + 2) % 3)
        return imply(s, placed(s, e, first_left), BY_LITERALS, others[0], others[1])
    if is_false(s, placed(s, e, s.d.sides[e])):
        follow(s, e, first_left)
    return True


@inline
def _certain_load(s: Ref[Search], start: int, stop: int) -> tuple[int, int]:
    """What an agent sees for certain in a neighbour's hands, and the least good of it."""
    p = s.d.p
    load = 0
    least = _NO_LEAST
    for i in range(start, stop):
        if is_true(s, takes(other_end(p.ends[i]))):
            load += p.value[p.ends[i]]
            least = min(least, p.value[p.ends[i]])
    return load, least


@inline
def _imply_by_demand(s: Ref[Search], literal: int, v: int, start: int, checked_at: int) -> None:
    if degree(s.d.p, v) >= _SHARED_REASON_DEGREE:
        imply(s, literal, BY_HUB, v, checked_at)
    else:
        imply(s, literal, BY_DEMAND, v, start)


@inline
def _check_pair(s: Ref[Search], v: int, start: int, potential: int, checked_at: int) -> int:
    """Keep from a neighbour what the agent could not make up for. Returns the agent's demand through this pair."""
    p = s.d.p
    stop = pair_stop(p, start)
    load, least = _certain_load(s, start, stop)
    holder_is_sole = sole(s, agent_across(p, p.ends[start]))
    discount = s.efx and not is_false(s, holder_is_sole)
    demand = load - least if discount else load
    if demand > potential:
        return demand
    if discount and load > potential:
        _imply_by_demand(s, holder_is_sole, v, start, checked_at)
    for i in range(start, stop):
        end = p.ends[i]
        if is_unset(s, takes(other_end(end))):
            value = p.value[end]
            left = potential if is_false(s, takes(end)) else potential - value
            seen = load + value - min(least, value) if discount else load + value
            if seen > left:
                _imply_by_demand(s, lacks(other_end(end)), v, start, checked_at)
    return demand


@hot
def check_demands(s: Ref[Search], v: int) -> bool:
    """An agent's potential covers its floor and what it sees in each neighbour's hands."""
    p = s.d.p
    potential = s.potential[v]
    if potential >= s.safe_potential[v]:
        return True
    s.counts.work += degree(p, v) >> 2
    checked_at = s.counts.trail
    demand = p.floor[v]
    source = BELOW_FLOOR
    start = p.first[v] + 0
    while start < p.first[v + 1] and demand <= potential:
        through_pair = _check_pair(s, v, start, potential, checked_at)
        if through_pair > demand:
            demand = through_pair
            source = start
        start = pair_stop(p, start)
    if demand > potential:
        return imply(s, NO_LITERAL, BY_DEMAND, v, source)
    if demand > 0:
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            if potential - p.value[end] < demand and is_unset(s, takes(end)):
                _imply_by_demand(s, takes(end), v, source, checked_at)
    return True


@inline
def _check_agent(s: Ref[Search], v: int) -> bool:
    """`check_demands`, at once or for a hub later."""
    if s.potential[v] >= s.safe_potential[v]:
        return True
    if degree(s.d.p, v) <= HUB_DEGREE:
        return check_demands(s, v)
    if not s.is_stale[v]:
        s.is_stale[v] = 1
        s.stale_hubs[s.counts.stale_hubs] = v
        s.counts.stale_hubs += 1
    return True


@inline
def _same_pair(s: Ref[Search], first_end: int, second_end: int) -> bool:
    return s.d.p.pair[good_of(first_end)] == s.d.p.pair[good_of(second_end)]


@hot
def check_sole(s: Ref[Search], v: int, taken: int) -> bool:
    """A sole agent holds goods of one pair only. `taken` is an end at which it took one, or -1 to look for one."""
    p = s.d.p
    is_sole = sole(s, v)
    is_hub = degree(p, v) > HUB_DEGREE
    if is_false(s, is_sole):
        return True
    if taken >= 0 and (is_unset(s, is_sole) or is_hub):
        witness = s.witness[v]
        if p.agent[witness] != v or not is_true(s, takes(witness)):
            s.witness[v] = taken
        elif not _same_pair(s, witness, taken):
            return imply(s, negated(is_sole), BY_LITERALS, lacks(taken), lacks(witness))
        elif witness != taken:
            return True
    if is_unset(s, is_sole):
        return True
    s.counts.work += degree(p, v) >> 2
    if taken < 0:
        for i in range(p.first[v], p.first[v + 1]):
            if is_true(s, takes(p.ends[i])):
                taken = p.ends[i]
    if taken < 0:
        return True
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        # A hub is denied only what it holds; the rest is refused if it ever takes it.
        if _same_pair(s, end, taken) or (is_hub and not holds(s.d, end) and not is_true(s, takes(end))):
            continue
        if not imply(s, lacks(end), BY_LITERALS, negated(is_sole), lacks(taken)):
            return False
    return True


@inline
def _on_end(s: Ref[Search], end: int, has_taken: bool) -> bool:
    p = s.d.p
    if not has_taken:
        return check_good(s, good_of(end)) and _check_agent(s, p.agent[end])
    # If the other end is not ruled out yet, it will be now, and its agent is checked then.
    if is_false(s, takes(other_end(end))) and not _check_agent(s, agent_across(p, end)):
        return False
    return check_good(s, good_of(end)) and (not s.efx or check_sole(s, p.agent[end], end))


@hot
def _on_not_sole(s: Ref[Search], v: int) -> bool:
    p = s.d.p
    if degree(p, v) > HUB_DEGREE:
        # While it could be sole it took from one neighbour at most. The others can wait until it takes from them.
        return _check_agent(s, agent_across(p, s.witness[v]))
    for i in range(p.first[v], p.first[v + 1]):
        if not is_false(s, takes(p.ends[i])) and not _check_agent(s, agent_across(p, p.ends[i])):
            return False
    return True


@inline
def _apply_rules(s: Ref[Search], literal: int) -> bool:
    x = variable_of(literal)
    true = not is_negative(literal)
    if x < s.first_donated:
        return _on_end(s, x, true)
    if s.first_sole <= x < s.first_overflow:
        return check_sole(s, x - s.first_sole, -1) if true else _on_not_sole(s, x - s.first_sole)
    if x < s.first_sole and not check_good(s, x - s.first_donated):
        return False
    if true:
        return s.c.core_of[x] == 0 or check_core(s, s.c.core_of[x] - 1)
    return x < s.first_sole or check_core(s, core_counted_by(s, x))


@hot
def propagate(s: Ref[Search]) -> bool:
    """Work off the trail."""
    while s.counts.propagated < s.counts.trail:
        literal = s.trail[s.counts.propagated]
        s.counts.propagated += 1
        s.counts.work += 1
        if s.native and not _apply_rules(s, literal):
            return False
        if s.watch[negated(literal)] and not visit_watchers(s, negated(literal)):
            return False
    return True


@inline
def check_stale_hub(s: Ref[Search]) -> bool:
    s.counts.stale_hubs -= 1
    v = s.stale_hubs[s.counts.stale_hubs]
    s.is_stale[v] = 0
    return check_demands(s, v)
