"""The fairness rules as propagators. Each returns False on a conflict; `reasons` explains them afterwards."""

from fairorient.engines.cdcl.clauses import visit_watchers
from fairorient.engines.cdcl.cores import check_core, core_counted_by, recount
from fairorient.engines.cdcl.state import BY_DEMAND, BY_LITERALS, DONATED, PROPAGATED, TRAIL, WORK, Search
from fairorient.engines.cdcl.trail import imply
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.local_search.draft import move
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_NO_LEAST = 1 << 62
_HUB_DEGREE = 48


@inline
def choice(s: Ref[Search], e: int, side: int) -> int:
    """The literal that puts a good at a side."""
    return 2 * (2 * s.d.p.m + e if side == CHARITY else 2 * e + side)


@inline
def _follow(s: Ref[Search], e: int, side: int) -> None:
    was = s.d.sides[e]
    if was != side:
        move(s.d, e, side)
        if max(was, side) == CHARITY:
            change = 1 if side == CHARITY else -1
            s.counts[DONATED] += change
            recount(s, 2 * s.d.p.m + e, change)


@hot
def check_good(s: Ref[Search], e: int) -> bool:
    """A good is at exactly one side, and the draft has it at one that is not ruled out."""
    ruled_out = 0
    for side in range(3):
        literal = choice(s, e, side)
        if s.truth[literal] > 0:
            _follow(s, e, side)
            for other in range(3):
                against = choice(s, e, other) ^ 1
                if other != side and s.truth[against] <= 0 and not imply(s, against, BY_LITERALS, literal ^ 1, -1):
                    return False
            return True
        ruled_out += s.truth[literal] < 0
    side = 0 if s.truth[4 * e] == 0 else 1 if s.truth[4 * e + 2] == 0 else CHARITY
    if ruled_out >= 2:
        return imply(s, choice(s, e, side), BY_LITERALS, choice(s, e, (side + 1) % 3), choice(s, e, (side + 2) % 3))
    if s.truth[choice(s, e, s.d.sides[e])] < 0:
        _follow(s, e, side)
    return True


@inline
def _load(s: Ref[Search], start: int, stop: int) -> tuple[int, int]:
    """What an agent sees for certain in a neighbour's hands, and the least good of it."""
    p, load, least = s.d.p, 0, _NO_LEAST
    for i in range(start, stop):
        if s.truth[2 * (p.ends[i] ^ 1)] > 0:
            load, least = load + p.value[p.ends[i]], min(least, p.value[p.ends[i]])
    return load, least


@hot
def _check_demands(s: Ref[Search], v: int) -> bool:
    p, potential = s.d.p, s.potential[v]
    demand, source, i = p.floor[v], -1, p.first[v]
    s.counts[WORK] += p.first[v + 1] - i >> 2
    while i < p.first[v + 1]:
        stop = i + p.pair_size[p.ends[i] >> 1]
        load, least = _load(s, i, stop)
        sole = 2 * (s.first_sole + p.agent[p.ends[i] ^ 1])
        discount = s.d.efx and s.truth[sole] >= 0
        asked = load - least if discount else load
        if asked > demand:
            demand, source = asked, i
        if asked > potential:
            break
        if discount and load > potential:
            imply(s, sole, BY_DEMAND, v, i)
        for j in range(i, stop):
            end = p.ends[j]
            if s.truth[2 * (end ^ 1)] == 0:
                value = p.value[end]
                left = potential - (value if s.truth[2 * end] >= 0 else 0)
                if load + value - (min(least, value) if discount else 0) > left:
                    imply(s, 2 * (end ^ 1) + 1, BY_DEMAND, v, i)
        i = stop
    if demand > potential:
        return imply(s, -1, BY_DEMAND, v, source)
    for i in range(p.first[v], p.first[v + 1] if demand else 0):
        end = p.ends[i]
        if potential - p.value[end] < demand and s.truth[2 * end] == 0:
            imply(s, 2 * end, BY_DEMAND, v, source)
    return True


@inline
def check_agent(s: Ref[Search], v: int) -> bool:
    """An agent's potential covers its floor and what it sees in each neighbour's hands."""
    return s.potential[v] >= s.carefree[v] or _check_demands(s, v)


@hot
def check_sole(s: Ref[Search], v: int, taken: int) -> bool:
    """A sole agent holds goods of one bundle only. `taken` is an end at which it took one, or -1 to look for one."""
    p, sole = s.d.p, 2 * (s.first_sole + v)
    if taken >= 0 and s.truth[sole] == 0:
        other = s.witness[v]
        if p.agent[other] != v or s.truth[2 * other] <= 0:
            s.witness[v] = taken
        elif p.pair[other >> 1] != p.pair[taken >> 1]:
            return imply(s, sole + 1, BY_LITERALS, 2 * taken + 1, 2 * other + 1)
    if s.truth[sole] <= 0:
        return True
    s.counts[WORK] += p.first[v + 1] - p.first[v] >> 2
    for i in range(p.first[v], p.first[v + 1] if taken < 0 else 0):
        if s.truth[2 * p.ends[i]] > 0:
            taken = p.ends[i]
    hub = p.first[v + 1] - p.first[v] > _HUB_DEGREE
    for i in range(p.first[v], p.first[v + 1] if taken >= 0 else 0):
        end = p.ends[i]
        # A hub is denied only what it holds in the draft; the rest is refused if it ever takes it.
        if hub and s.d.sides[end >> 1] != end & 1 and s.truth[2 * end] <= 0:
            continue
        elsewhere = p.pair[end >> 1] != p.pair[taken >> 1]
        if elsewhere and not imply(s, 2 * end + 1, BY_LITERALS, sole + 1, 2 * taken + 1):
            return False
    return True


@inline
def _apply_rules(s: Ref[Search], literal: int) -> bool:
    p, x, true = s.d.p, literal >> 1, literal & 1 == 0
    if x < 2 * p.m:
        if not true:
            return check_good(s, x >> 1) and check_agent(s, p.agent[x])
        # If the other end is not ruled out yet, it will be now, and its agent is checked then.
        if s.truth[2 * (x ^ 1)] < 0 and not check_agent(s, p.agent[x ^ 1]):
            return False
        return check_good(s, x >> 1) and (not s.d.efx or check_sole(s, p.agent[x], x))
    if s.first_sole <= x < s.first_overflow:
        v = x - s.first_sole
        if true:
            return check_sole(s, v, -1)
        if p.first[v + 1] - p.first[v] > _HUB_DEGREE:
            # While it could be sole it took from one neighbour at most. The others can wait until it takes from them.
            return check_agent(s, p.agent[s.witness[v] ^ 1])
        for i in range(p.first[v], p.first[v + 1]):
            if s.truth[2 * p.ends[i]] >= 0 and not check_agent(s, p.agent[p.ends[i] ^ 1]):
                return False
        return True
    if x < s.first_sole and not check_good(s, x - 2 * p.m):
        return False
    if true:
        return s.c.core_of[x] == 0 or check_core(s, s.c.core_of[x] - 1)
    return x < s.first_sole or check_core(s, core_counted_by(s, x))


@hot
def propagate(s: Ref[Search]) -> bool:
    while s.counts[PROPAGATED] < s.counts[TRAIL]:
        literal = s.trail[s.counts[PROPAGATED]]
        s.counts[PROPAGATED] += 1
        s.counts[WORK] += 1
        if s.native and not _apply_rules(s, literal):
            return False
        if s.watch[literal ^ 1] and not visit_watchers(s, literal ^ 1):
            return False
    return True
