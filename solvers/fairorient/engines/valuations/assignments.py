"""Backtracking over the assignments of a small shape, under one valuation after another.

Bundles are sets of bits. Without chores, what an agent sees in another's bundle only grows as goods are placed, and
so does what it demands. A branch ends once that is more than the agent's *ceiling*: its revenue if it got all goods
that are left. With chores only the shares end a branch early. The dearest goods are placed first.
"""

from typing import NamedTuple

from fairorient.core.rules import UP_TO_ANY, UP_TO_ONE, no_relief, with_others_item, with_own_item
from fairorient.runtime.bits import lowest_bit, popcount, without_lowest
from fairorient.runtime.jit import Ints, Rows, hot, inline, kernel
from fairorient.runtime.randomness import below, next_state
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref, ref

MOST_AGENTS = 62
MOST_GOODS = 62
_CHARITY = -1
_UNLIMITED = 1 << 62
_WEIGHTS = 32

#: A condition is a rule of envy or one of these, then the numerator and the denominator of its ratio.
PROP = -1
PROP1 = -2
MMS = -3
PMMS = -4

#: What the searches return in place of a number.
GAVE_UP = -1

_FOUND = 1
_EXHAUSTED = 0


class Counters(Record):
    n: int
    m: int
    conditions: int
    has_chores: bool
    #: Whether some notion forgives nothing, so that a bundle of one good can be envied.
    minds_single_goods: bool
    #: Without chores: a condition under which an envied bundle can take no further good, or -1.
    closing: int
    #: A common multiple of the numbers of agents who may own a good.
    scale: int
    random: int

    depth: int
    donations_left: int
    most_views: int
    nodes_left: int


class Market(NamedTuple):
    at: Counters
    conditions: Rows

    # By depth.
    order: Ints  # the good that is placed there
    tried: Ints  # how many of its choices; all 0 beyond `depth`

    # By good.
    first_end: Ints  # and one more
    first_choice: Ints  # and one more
    is_fixed: Ints
    ends: Ints  # as bits
    share_weight: Ints  # `scale` over the number of agents who may own it
    choices: Ints  # as bits
    weight: Ints  # the greatest part that it is of an agent's values
    owner: Ints
    offset: Ints  # at which of its choices it begins
    viewers_before: Ints

    # By end, and by choice of an owner.
    agent: Ints
    slot: Ints
    choice: Ints

    # By agent.
    bundle: Ints
    viewers: Ints  # as bits: the ends of the goods in its bundle
    to_come: Ints  # its values above 0 for the goods that are left
    floor: Ints  # the least revenue that PROP and MMS allow it
    share: Ints  # its proportional share, times `scale`
    is_stale: Ints  # whether its values have changed since `floor` and `share` were set

    value: Ints  # by agent and good
    seen: Ints  # by agent and holder: what the holder's bundle is worth to it

    # For maximin shares.
    item: Ints
    part_of: Ints
    part_sum: Ints


@inline
def draw(s: Ref[Market], bound: int) -> int:
    s.at.random = next_state(s.at.random)
    return below(s.at.random, bound)


@hot
def set_values(s: Ref[Market], valuation: Ints) -> None:
    for good in range(s.at.m):
        for end in range(s.first_end[good], s.first_end[good + 1]):
            place = s.agent[end] * s.at.m + good
            if s.value[place] != valuation[s.slot[end]]:
                s.value[place] = valuation[s.slot[end]]
                s.is_stale[s.agent[end]] = 1


@hot
def _list_items(s: Ref[Market], agent: int, goods: int) -> int:
    """Its values for these goods but the zeros, descending. Returns how many."""
    count = 0
    while goods:
        value = s.value[agent * s.at.m + lowest_bit(goods)]
        goods = without_lowest(goods)
        if value == 0:
            continue
        place = count
        while place > 0 and s.item[place - 1] < value:
            s.item[place] = s.item[place - 1]
            place -= 1
        s.item[place] = value
        count += 1
    return count


@inline
def _is_like_earlier_part(s: Ref[Market], part: int) -> bool:
    for earlier in range(part):  # noqa: SIM110
        if s.part_sum[earlier] == s.part_sum[part]:
            return True
    return False


@hot
def _maximin(s: Ref[Market], count: int, parts: int, known: int) -> int:
    """The most that the worst of so many parts of the listed items can be worth, or `known` if that is more."""
    best = known
    to_come = 0
    for k in range(count):
        to_come += max(s.item[k], 0)
    for part in range(parts):
        s.part_sum[part] = 0
    k = 0
    part = 0
    while s.at.nodes_left > 0:
        if part == 0:
            lacking = 0
            worst = _UNLIMITED
            for each in range(parts):
                lacking += max(0, best + 1 - s.part_sum[each])
                worst = min(worst, s.part_sum[each])
            if k == count:
                best = max(best, worst)
            if k == count or lacking > to_come:
                part = parts
            s.at.nodes_left -= 1
        if part == parts:
            if k == 0:
                break
            k -= 1
            s.part_sum[s.part_of[k]] -= s.item[k]
            to_come += max(s.item[k], 0)
            part = s.part_of[k] + 1
        elif _is_like_earlier_part(s, part):
            part += 1
        else:
            s.part_of[k] = part
            s.part_sum[part] += s.item[k]
            to_come -= max(s.item[k], 0)
            k += 1
            part = 0
    return best


@hot
def _set_shares(s: Ref[Market], agent: int) -> None:
    s.share[agent] = 0
    debts = 0
    for good in range(s.at.m):
        s.share[agent] += s.share_weight[good] * s.value[agent * s.at.m + good]
        debts += min(0, s.value[agent * s.at.m + good])
    s.floor[agent] = debts
    for k in range(s.at.conditions):
        if s.conditions[k, 0] == PROP:
            demand = s.conditions[k, 1] * s.share[agent]
            s.floor[agent] = max(s.floor[agent], -(-demand // (s.conditions[k, 2] * s.at.scale)))
        elif s.conditions[k, 0] == MMS:
            count = _list_items(s, agent, (1 << s.at.m) - 1)
            demand = s.conditions[k, 1] * _maximin(s, count, s.at.n, debts)
            s.floor[agent] = max(s.floor[agent], -(-demand // s.conditions[k, 2]))
    s.is_stale[agent] = s.at.nodes_left <= 0


@inline
def _relief(s: Ref[Market], rule: int, agent: int, own: int, other: int) -> int:
    relief = no_relief(rule)
    while other:
        relief = with_others_item(rule, relief, s.value[agent * s.at.m + lowest_bit(other)])
        other = without_lowest(other)
    while own:
        relief = with_own_item(rule, relief, s.value[agent * s.at.m + lowest_bit(own)])
        own = without_lowest(own)
    return relief


@hot
def _envies(s: Ref[Market], agent: int, holder: int, revenue: int) -> bool:
    """Beyond what some notion forgives."""
    for k in range(s.at.conditions):
        rule = s.conditions[k, 0]
        envy = s.conditions[k, 1] * s.seen[agent * s.at.n + holder] - s.conditions[k, 2] * revenue
        if rule < 0 or envy <= 0:
            continue
        if not rule & (UP_TO_ONE | UP_TO_ANY):
            return True
        if envy > s.conditions[k, 1] * _relief(s, rule, agent, s.bundle[agent], s.bundle[holder]):
            return True
    return False


@inline
def _is_hopeless(s: Ref[Market], good: int) -> bool:
    """Now that this good is placed."""
    n = s.at.n
    for end in range(s.first_end[good], s.first_end[good + 1]):
        agent = s.agent[end]
        ceiling = s.seen[agent * n + agent] + s.to_come[agent]
        if ceiling < s.floor[agent]:
            return True
        if not s.at.has_chores:
            for holder in range(n):
                if s.seen[agent * n + holder] > ceiling and _envies(s, agent, holder, ceiling):
                    return True
    holder = s.owner[good]
    if holder == _CHARITY or s.at.has_chores:
        return False
    others = s.viewers[holder] & ~s.ends[good]
    while others:
        agent = lowest_bit(others)
        others = without_lowest(others)
        ceiling = s.seen[agent * n + agent] + s.to_come[agent]
        if s.seen[agent * n + holder] > ceiling and _envies(s, agent, holder, ceiling):
            return True
    return False


@hot
def _strands_too_many(s: Ref[Market], depth: int) -> bool:
    """Whether more of the goods beyond this depth than may be donated have only owners whose bundles are envied."""
    n = s.at.n
    numerator = s.conditions[s.at.closing, 1]
    denominator = s.conditions[s.at.closing, 2]
    envied = 0
    for _ in range(2):
        for agent in range(n):
            ceiling = s.seen[agent * n + agent]
            if not envied & (1 << agent):
                ceiling += s.to_come[agent]
            for holder in range(n):
                envied |= (numerator * s.seen[agent * n + holder] > denominator * ceiling) << holder
        if not envied:
            return False
    stranded = 0
    for later in range(depth + 1, s.at.m):
        stranded += s.choices[s.order[later]] & ~envied == 0
    return stranded > s.at.donations_left


@hot
def _is_content(s: Ref[Market], agent: int) -> bool:
    """With a whole assignment."""
    n = s.at.n
    revenue = s.seen[agent * n + agent]
    for holder in range(n):
        if s.seen[agent * n + holder] > revenue and _envies(s, agent, holder, revenue):
            return False
    for k in range(s.at.conditions):
        if s.conditions[k, 0] == PROP1:
            others = ((1 << s.at.m) - 1) & ~s.bundle[agent]
            if s.at.scale * (revenue + _relief(s, UP_TO_ONE, agent, s.bundle[agent], others)) < s.share[agent]:
                return False
        elif s.conditions[k, 0] == PMMS:
            enough = s.conditions[k, 2] * revenue // s.conditions[k, 1]
            for holder in range(n):
                if holder != agent and s.seen[agent * n + holder] > revenue:
                    count = _list_items(s, agent, s.bundle[agent] | s.bundle[holder])
                    if _maximin(s, count, 2, enough) > enough:
                        return False
    return revenue >= s.floor[agent]


@inline
def _move(s: Ref[Market], good: int, sign: int) -> None:
    """Give the good to its `owner` (+1), or take it back (-1)."""
    holder = s.owner[good]
    for end in range(s.first_end[good], s.first_end[good + 1]):
        agent = s.agent[end]
        value = s.value[agent * s.at.m + good]
        s.to_come[agent] -= sign * max(value, 0)
        if holder != _CHARITY:
            s.seen[agent * s.at.n + holder] += sign * value
    if holder == _CHARITY:
        s.at.donations_left -= sign
        return
    s.bundle[holder] ^= 1 << good
    if sign > 0:
        s.viewers_before[good] = s.viewers[holder]
        s.viewers[holder] |= s.ends[good]
    else:
        s.viewers[holder] = s.viewers_before[good]


@inline
def _views(s: Ref[Market]) -> int:
    """How many pairs of an agent and another's bundle there are in which some valuation has an envy that counts."""
    views = 0
    for holder in range(s.at.n):
        if s.at.minds_single_goods or without_lowest(s.bundle[holder]):
            views += popcount(s.viewers[holder] & ~(1 << holder))
    return views


@inline
def _order_goods(s: Ref[Market]) -> None:
    for good in range(s.at.m):
        s.weight[good] = 0
        for end in range(s.first_end[good], s.first_end[good + 1]):
            agent = s.agent[end]
            part = s.value[agent * s.at.m + good] / (s.to_come[agent] + 1)
            s.weight[good] = max(s.weight[good], int(_WEIGHTS * max(part, 0.0)))
        s.weight[good] += _WEIGHTS * s.is_fixed[good]
        depth = good
        while depth > 0 and s.weight[s.order[depth - 1]] < s.weight[good]:
            s.order[depth] = s.order[depth - 1]
            depth -= 1
        s.order[depth] = good


@hot
def _begin(s: Ref[Market], donations: int) -> None:
    n = s.at.n
    for agent in range(n):
        if s.is_stale[agent]:
            _set_shares(s, agent)
        s.bundle[agent] = 0
        s.viewers[agent] = 0
        s.to_come[agent] = 0
        for good in range(s.at.m):
            s.to_come[agent] += max(s.value[agent * s.at.m + good], 0)
        for holder in range(n):
            s.seen[agent * n + holder] = 0
    _order_goods(s)
    for depth in range(s.at.m + 1):
        s.tried[depth] = 0
    s.at.depth = 0
    s.at.donations_left = donations
    s.at.most_views = _UNLIMITED
    s.at.nodes_left -= 1 + n * s.at.m // 16


@inline
def _is_promising(s: Ref[Market], depth: int) -> bool:
    if s.at.most_views != _UNLIMITED and _views(s) > s.at.most_views:
        return False
    if _is_hopeless(s, s.order[depth]):
        return False
    return s.at.closing < 0 or not _strands_too_many(s, depth)


@inline
def _place_next(s: Ref[Market], depth: int) -> bool:
    """Give the good its next promising owner. False if there is none.

    Charity comes last, or first if all goods that are left may be donated, which leaves the fewest views.
    """
    good = s.order[depth]
    choices = s.first_choice[good + 1] - s.first_choice[good]
    while s.tried[depth] <= choices:
        place = s.tried[depth]
        s.tried[depth] += 1
        if s.at.donations_left >= s.at.m - depth:
            place = choices if place == 0 else place - 1
        if place < choices:
            place += s.offset[good]
            if place >= choices:
                place -= choices
            s.owner[good] = s.choice[s.first_choice[good] + place]
        elif s.at.donations_left > 0 and not s.is_fixed[good]:
            s.owner[good] = _CHARITY
        else:
            continue
        s.at.nodes_left -= 1
        _move(s, good, 1)
        if _is_promising(s, depth):
            return True
        _move(s, good, -1)
    return False


@hot
def _next_fair(s: Ref[Market]) -> int:
    """Leaves the assignment in `owner` if it is _FOUND. Otherwise _EXHAUSTED or GAVE_UP."""
    while s.at.nodes_left > 0:
        depth = s.at.depth
        if depth == s.at.m and not s.tried[depth]:
            s.tried[depth] = 1
            agent = 0
            while agent < s.at.n and _is_content(s, agent):
                agent += 1
            if agent == s.at.n and s.at.nodes_left > 0:
                return _FOUND
        elif depth < s.at.m and _place_next(s, depth):
            s.at.depth += 1
        elif depth == 0:
            return _EXHAUSTED
        else:
            s.tried[depth] = 0
            s.at.depth -= 1
            _move(s, s.order[depth - 1], -1)
    return GAVE_UP


@hot
def count_fair(s: Ref[Market], donations: int, most: int) -> int:
    """The fair assignments with at most so many donations, counted up to `most`; or GAVE_UP."""
    _begin(s, donations)
    for count in range(most):
        outcome = _next_fair(s)
        if outcome == GAVE_UP:
            return GAVE_UP
        if outcome == _EXHAUSTED:
            return count
    return most


@hot
def least_charity(s: Ref[Market], least: int, most: int) -> int:
    """The least charity, but no less than `least` and no more than `most`; or GAVE_UP."""
    for donations in range(least, most):
        count = count_fair(s, donations, 1)
        if count == GAVE_UP:
            return GAVE_UP
        if count:
            return donations
    return most


@kernel
def charity_between(market: Market, valuation: Ints, least: int, most: int, nodes: int) -> int:
    s = ref(market)
    s.at.nodes_left = nodes
    set_values(s, valuation)
    return least_charity(s, least, most)


@hot
def _choose(s: Ref[Market], donations: int, chosen: Rows, further_nodes: int) -> int:
    count = 0
    _begin(s, donations)
    outcome = _next_fair(s)
    if outcome != _FOUND:
        return outcome
    s.at.nodes_left = further_nodes
    ties = 0
    while outcome == _FOUND:
        views = _views(s)
        if views < s.at.most_views:
            s.at.most_views = views
            count = 0
            ties = 0
        ties += 1
        row = count
        if count < len(chosen):
            count += 1
        else:
            row = draw(s, ties)
        if row < len(chosen):
            for good in range(s.at.m):
                chosen[row, good] = s.owner[good]
        outcome = _next_fair(s)
    return count


@kernel
def choose_fair(market: Market, valuation: Ints, donations: int, chosen: Rows, nodes: int, further_nodes: int) -> int:
    """Fill some rows with fair assignments, and return how many: 0 if there is none, or GAVE_UP.

    After the first, it looks a little further for those with the fewest views, which few valuations can make unfair.
    """
    s = ref(market)
    s.at.nodes_left = nodes
    set_values(s, valuation)
    for good in range(s.at.m):
        s.offset[good] = draw(s, s.first_choice[good + 1] - s.first_choice[good])
    return _choose(s, donations, chosen, further_nodes)
