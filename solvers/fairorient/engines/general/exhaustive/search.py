"""Branch and bound over the goods in their order. It can pause at any node."""

from fairorient.core.market import NOBODY, Market
from fairorient.engines.general.exhaustive.layout import lay_out
from fairorient.engines.general.exhaustive.leaves import is_dominated, may_be_fair
from fairorient.engines.general.exhaustive.state import NONE, Table, give, is_promising, lack, revenue, take_back
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

#: What a search is for. EACH finds every fair assignment, and CHEAPEST each that is better than the last.
#: EGALITARIAN is like that for the least revenue, and COUNT returns only the first.
EACH, CHEAPEST, EGALITARIAN, COUNT = range(4)
PAUSED, FOUND, DONE = range(3)

#: A count of assignments stays below this between returns to Python.
MOST_WAYS = 1 << 40


@inline
def _rank_owners(t: Ref[Table], good: int) -> None:
    """The cheapest first, and of those the one to whom it is worth most for what it has or lacks. Charity is last."""
    row = good * t.n
    earliest = t.goods[good - 1].owner if t.goods[good].is_like_previous else 0
    count = 0
    for agent in range(earliest, t.n):
        cell = t.cells[row + agent]
        about = t.agents[agent]
        if cell.end == NONE or (about.twin != NONE and t.agents[about.twin].held == 0):
            continue
        if t.cursor.cost + cell.price > t.cursor.ceiling:
            continue
        score = _appeal(t, agent, cell.value, cell.price)
        at = count
        while at and t.cells[row + at - 1].score < score:
            t.cells[row + at].score = t.cells[row + at - 1].score
            t.cells[row + at].ranked = t.cells[row + at - 1].ranked
            at -= 1
        t.cells[row + at].score = score
        t.cells[row + at].ranked = agent
        count += 1
    t.goods[good].options = count


@inline
def _appeal(t: Ref[Table], agent: int, value: int, price: int) -> float:
    if t.purpose == COUNT or t.purpose == EACH:
        return 0.0
    total = t.cells[agent].gains + t.cells[agent].burdens + 1
    if value <= 0:
        appeal = (revenue(t, agent) + value) / total - 2.0 * (value < 0) - 1.0
    else:
        appeal = value / (max(revenue(t, agent), 0) + value + total // 16) + 0.3 * (lack(t, agent) > 0)
    return appeal - 4.0 * min(price, total) / total - (price > 0)


@inline
def _undo(t: Ref[Table], good: int) -> None:
    if t.goods[good].owner != t.n:
        take_back(t, good, t.goods[good].owner)
    t.cursor.cost = t.goods[good].cost_before


@inline
def _back_up(t: Ref[Table]) -> None:
    t.cursor.depth -= 1
    if t.cursor.depth >= 0:
        _undo(t, t.cursor.depth)


@inline
def _try_next_owner(t: Ref[Table]) -> None:
    cursor = t.cursor
    depth = cursor.depth
    good = t.goods[depth]
    good.cost_before = cursor.cost
    ways = good.ways
    if good.tried == good.options:
        good.owner = t.n
        cursor.cost += 1
    else:
        good.owner = t.cells[depth * t.n + good.tried].ranked
        cursor.cost += t.cells[depth * t.n + good.owner].price
        if t.purpose == COUNT and t.agents[good.owner].held == 0:
            ways *= t.agents[good.owner].followers + 1
        give(t, depth, good.owner)
    good.tried += 1
    cursor.nodes += 1
    if is_promising(t, depth + 1) and not (cursor.betters and is_dominated(t, depth + 1)):
        cursor.depth += 1
        t.goods[depth + 1].tried = NONE
        t.goods[depth + 1].ways = ways
    else:
        _undo(t, depth)


@inline
def _note_find(t: Ref[Table], takers: Ids) -> None:
    cursor = t.cursor
    cursor.found += t.goods[t.m].ways
    if t.purpose == COUNT and cursor.found > t.goods[t.m].ways:
        return
    for good in range(t.m):
        owner = t.goods[good].owner
        takers[t.goods[good].position] = NOBODY if owner == t.n else t.cells[good * t.n + owner].end
    if t.purpose == CHEAPEST:
        cursor.ceiling = cursor.cost - 1
    elif t.purpose == EGALITARIAN:
        cursor.has_least = True
        cursor.least = revenue(t, 0) + 1
        for agent in range(t.n):
            cursor.least = min(cursor.least, revenue(t, agent) + 1)


@hot
def search(t: Ref[Table], takers: Ids, until: int, returns_finds: bool) -> int:
    """`takers` gets each find. Unless it returns at those, it has the last one in the end."""
    cursor = t.cursor
    while cursor.depth >= 0:
        good = t.goods[cursor.depth]
        if cursor.depth == t.m:
            is_find = may_be_fair(t) and (t.m > 0 or is_promising(t, 0))
            if is_find:
                _note_find(t, takers)
            _back_up(t)
            if is_find and returns_finds:
                return FOUND
        elif cursor.nodes >= until or cursor.found > MOST_WAYS:
            return PAUSED
        elif cursor.ceiling < 0:
            break
        elif good.tried == NONE:
            _rank_owners(t, cursor.depth)
            good.tried = 0
        elif good.tried >= good.options + (good.may_donate and cursor.cost < cursor.ceiling):
            _back_up(t)
        else:
            _try_next_owner(t)
    cursor.depth = NONE
    return DONE


@kernel
def begin(table: Table, market: Market, merges_agents: bool, merges_goods: bool) -> None:
    lay_out(ref(table), ref(market), merges_agents, merges_goods)


@kernel
def search_on(table: Table, takers: Ids, until: int, returns_finds: bool) -> int:
    return search(ref(table), takers, until, returns_finds)
