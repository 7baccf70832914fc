"""What Python calls of the general search. A call that lacks room says so, and can be repeated once there is more."""

from fairorient.core.market import NOBODY, Market
from fairorient.engines.general import constraints
from fairorient.engines.general.constraints import Encoding, true_at
from fairorient.engines.general.incidence import Incidence
from fairorient.engines.general.search import cores, loop, program
from fairorient.engines.general.search.cores import Cores
from fairorient.engines.general.search.state import FACT_LEVEL, NONE, Search, drafted, has_room, is_false
from fairorient.engines.general.search.trail import backtrack, redraft
from fairorient.runtime.jit import Ids, Ints, kernel
from fairorient.runtime.refs import ref

NO_ROOM = -1


@kernel
def begin(
    search: Search,
    whole: Market,
    incidence: Incidence,
    encoding: Encoding,
    takers: Ids,
    extras: Ints,
    most_paid: int,
    seed: int,
) -> None:
    """All but the views. `extras` has the upper bound of each further variable that adds to the cost."""
    s = ref(search)
    market = ref(whole)
    e = ref(encoding)
    program.begin(s, seed)
    constraints.add_choices(s, market, e, takers)
    if most_paid != NONE:
        constraints.add_payments(s, market, e, most_paid)
    e.outline.first_extra = s.counts.variables
    for most in extras:
        program.new_variable(s, 0, most, most)
    s.counts.free = s.counts.variables
    constraints.add_goods(s, market, e, most_paid != NONE)
    constraints.add_agents(s, market, ref(incidence), e)
    if most_paid != NONE:
        for agent in range(market.n):
            constraints.add_highest_payment(s, market, ref(incidence), e, agent)


@kernel
def add_views(
    search: Search, whole: Market, incidence: Incidence, encoding: Encoding, views: Ids, pays: bool, until: int
) -> int:
    """Returns how many it has added. A judge that is its own holder stands for its claim under PROP1."""
    s = ref(search)
    backtrack(s, FACT_LEVEL)
    for i in range(len(views) // 2):
        judge = views[2 * i] + 0
        holder = views[2 * i + 1] + 0
        if s.counts.ticks > until:
            return i
        if judge == holder:
            has_fitted = constraints.add_prop1(s, ref(whole), ref(incidence), ref(encoding), judge)
        else:
            has_fitted = constraints.add_view(s, ref(whole), ref(incidence), ref(encoding), judge, holder, pays)
        if not has_fitted:
            return i
    return len(views) // 2


@kernel
def forbid_debts(search: Search, whole: Market, incidence: Incidence, encoding: Encoding, most_donated: int) -> int:
    backtrack(ref(search), FACT_LEVEL)
    return (
        0 if constraints.forbid_debts(ref(search), ref(whole), ref(incidence), ref(encoding), most_donated) else NO_ROOM
    )


@kernel
def add_sum(search: Search, sides: Ints, weights: Ints, constant: int) -> int:
    s = ref(search)
    backtrack(s, FACT_LEVEL)
    if not has_room(s, 1, len(sides) + 1, 0, 0):
        return NO_ROOM
    program.begin_items(s)
    s.counts.constant = constant
    for i in range(len(sides)):
        program.add_term(s, sides[i], weights[i])
    return program.new_sum(s)


@kernel
def add_clause(search: Search, sides: Ints, bounds: Ints, cause: int) -> int:
    """The sides must differ."""
    s = ref(search)
    backtrack(s, FACT_LEVEL)
    if not has_room(s, 0, 0, 1, len(sides)):
        return NO_ROOM
    program.begin_items(s)
    for i in range(len(sides)):
        program.add_literal(s, sides[i], bounds[i])
    program.require(s, cause)
    return 0


@kernel
def read_takers(search: Search, whole: Market, encoding: Encoding, takers: Ids) -> None:
    s = ref(search)
    market = ref(whole)
    e = ref(encoding)
    for good in range(market.m):
        takers[good] = NOBODY
        for end in range(market.first[good], market.first[good + 1]):
            if e.takes[end] != NONE and drafted(s, e.takes[end]) == true_at(e.takes[end]):
                takers[good] = end


@kernel
def draft_takers(search: Search, whole: Market, encoding: Encoding, takers: Ids) -> None:
    """As far as the facts allow."""
    s = ref(search)
    market = ref(whole)
    e = ref(encoding)
    backtrack(s, FACT_LEVEL)
    for good in range(market.m):
        for end in range(market.first[good], market.first[good + 1]):
            side = e.takes[end] + 0
            if side != NONE:
                side ^= takers[good] != end
                if not is_false(s, side, true_at(side)):
                    redraft(s, side, true_at(side))


@kernel
def undo_decisions(search: Search) -> None:
    backtrack(ref(search), FACT_LEVEL)


@kernel
def search_on(search: Search, until: int) -> int:
    return loop.search(ref(search), until)


@kernel
def begin_cores(search: Search, state: Cores, cost: int, ceiling: int) -> None:
    cores.begin_cores(ref(search), ref(state), cost, ceiling)


@kernel
def minimise(search: Search, state: Cores, until: int) -> int:
    return cores.minimise(ref(search), ref(state), until)


@kernel
def open_round(search: Search, state: Cores, ceiling: int) -> None:
    s = ref(search)
    c = ref(state)
    c.tally.ceiling = ceiling
    cores.open_round(s, c)
    if not s.counts.logs:
        cores.harden(s, c)
