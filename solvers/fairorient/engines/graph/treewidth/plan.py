"""Finding a tree decomposition, and the plan that follows from it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.core.problem import Problem, by_end
from fairorient.core.rules import EF, OTHERS_ZERO
from fairorient.engines.graph.treewidth import elimination, limits
from fairorient.engines.graph.treewidth.debts import Case, instance_agents
from fairorient.engines.graph.treewidth.layout import ABSENT, LACK, NO_RELIEF, WORD_BITS, Layout, Limit
from fairorient.engines.graph.treewidth.limits import Agent, Cover, Guess, Outlook, Pay, Planner, Task
from fairorient.engines.graph.treewidth.pairs import DISCOUNTED, RELIEF_GAP
from fairorient.engines.graph.treewidth.schedule import HEIGHT, Schedule, make_schedule
from fairorient.model.decomposition import Decomposition
from fairorient.model.packed import AGENT_BITS
from fairorient.runtime.arithmetic import COMPILED, INTERPRETED, Arithmetic
from fairorient.runtime.jit import Ids
from fairorient.runtime.records import Records

_WORK = 2_000_000
_BYTES_PER_GOOD = 400
_INTERPRETED_BYTES_PER_GOOD = 4000
# Least degree is instant and good enough for a cheap DP. A dearer one is worth a second opinion, unless the graph
# is so large that the library, which cannot be interrupted, would overrun a time limit.
_NARROW = 5
_CHEAP_PAIRS = 3e7
_MOST_GOODS_FOR_LIBRARY = 10_000
# Without dominance two large tables make a very large join, which a single front across the graph avoids.
_CHEAP_PAIRS_PER_GOOD = 300
_NO_PAY = Pay(most=NO_RELIEF, first=np.empty(0, np.int32), levels=np.empty(0, np.int64))


class Objective(NamedTuple):
    """What a run of the DP is after. By default: any complete fair orientation."""

    counting: bool = False
    donates: bool = False
    #: A row for each of the instance's goods: the cost of giving it to either end. Whole numbers of any size.
    costs: NDArray[Any] | None = None
    #: Whether to use the instance's true values, where the problem has rounded ones.
    unrounded: bool = False
    pay: Pay = _NO_PAY


class Plan(NamedTuple):
    arithmetic: Arithmetic
    task: Task
    layout: Layout
    limits: Records[Limit]
    #: A rough guess at the row pairs of all steps. It errs on the high side.
    pairs: float

    @property
    def width(self) -> int:
        return self.task.schedule.slots - 1


def plan_for(attempt: Attempt, case: Case, objective: Objective, widest: int) -> Plan | None:
    """The most promising plan of at most that width, if one is found."""
    costs = _costs(case.problem, objective)
    fits = costs.dtype != object and not objective.unrounded
    plans: list[Plan] = []
    for order in _orders(attempt, case.problem, objective, plans):
        if schedule := _schedule(attempt, case.problem, order, widest):
            plans.append(
                plan_on(attempt, COMPILED, case, schedule, objective, costs if fits else _no_costs(case.problem))
            )
    best = min(plans, key=lambda plan: plan.pairs, default=None)
    if best is None or fits:
        return best
    attempt.budget.reserve(_INTERPRETED_BYTES_PER_GOOD * case.problem.m)
    if objective.unrounded:
        case = case._replace(problem=_unrounded(attempt, case.problem))
    return plan_on(attempt, INTERPRETED, case, best.task.schedule, objective, costs.astype(object))


def _orders(attempt: Attempt, p: Problem, objective: Objective, plans: list[Plan]) -> Iterator[Ids | None]:
    """The orders worth a try, given the plans made from earlier ones. None stands for least degree."""
    if attempt.order is not None:
        place = {agent: i for i, agent in enumerate(attempt.order)}
        places = np.array([place[agent] for agent in attempt.instance.agents])
        yield np.argsort(places[instance_agents(attempt, p)]).astype(np.int32)
        return
    yield None
    if not plans:
        return
    if (objective.counting or objective.costs is not None) and plans[0].pairs > _CHEAP_PAIRS_PER_GOOD * p.m:
        yield np.arange(p.n - 1, -1, -1, dtype=np.int32)  # Agents are numbered breadth first.
    is_dear = plans[0].width > _NARROW and min(plan.pairs for plan in plans) > _CHEAP_PAIRS
    if is_dear and p.m <= _MOST_GOODS_FOR_LIBRARY and (order := _least_fill(p)) is not None:
        yield order


def _least_fill(p: Problem) -> Ids | None:
    try:
        import goatd
    except ImportError:  # It has no wheel for this platform.
        return None
    pairs = {(u, v) for u, v in p.agent.reshape(-1, 2).tolist() if u != v}
    found = goatd.decompose(goatd.Graph(p.n, sorted(pairs)), order="minfill", seed=0)
    return np.array(Decomposition(found.bags, found.edges).leaves_first(), np.int32)


def _schedule(attempt: Attempt, p: Problem, order: Ids | None, widest: int) -> Schedule | None:
    budget = attempt.budget
    state = elimination.start_elimination(p, order)
    while (status := elimination.eliminate(state, widest, _WORK)) != elimination.DONE:
        budget.poll()
        if status == elimination.TOO_WIDE:
            return None
        if status == elimination.NEEDS_ROOM:
            cells: Any = state.cells
            state = state._replace(cells=budget.grown(cells, 2 * len(cells)))
    budget.poll()
    budget.reserve(_BYTES_PER_GOOD * p.m)
    return make_schedule(state)


def _no_costs(p: Problem) -> NDArray[Any]:
    return np.zeros(2 * p.m, np.int64)


def _costs(p: Problem, objective: Objective) -> NDArray[Any]:
    return _no_costs(p) if objective.costs is None else by_end(p, objective.costs)


def _unrounded(attempt: Attempt, p: Problem) -> Problem:
    edges = attempt.instance.packed.whole_edges()
    values = np.array([(to_u, 0 if u == v else to_v) for u, v, to_u, to_v in edges], object)
    return p._replace(value=by_end(p, values), base=np.zeros(p.n, np.int64))


def plan_on(
    attempt: Attempt, arithmetic: Arithmetic, case: Case, schedule: Schedule, objective: Objective, costs: NDArray[Any]
) -> Plan:
    p = case.problem
    task = Task(
        p=arithmetic.adopt(p),
        schedule=arithmetic.adopt(schedule),
        rule=attempt.rule,
        donates=objective.donates,
        cost=costs,
        debt=case.debt,
        pay=arithmetic.adopt(objective.pay),
        agents=arithmetic.records(Agent, p.n),
        outlook=arithmetic.records(Outlook, 2 * p.m + p.n),
        ahead=arithmetic.zeros(2 * p.m),
    )
    layout = _layout(arithmetic, task, objective.counting)
    attempt.budget.poll()
    planner = Planner(
        task=task,
        bits=layout.bits,
        fields=WORD_BITS // layout.bits if arithmetic.is_compiled else schedule.slots,
        words=layout.words,
        limits=arithmetic.records(Limit, (schedule.steps - p.m) * layout.words),
        covers=arithmetic.records(Cover, HEIGHT * schedule.slots),
        guesses=arithmetic.records(Guess, HEIGHT),
    )
    pairs = arithmetic.choose(limits.fill_limits_compiled, limits.fill_limits)(planner)
    return Plan(arithmetic=arithmetic, task=task, layout=layout, limits=planner.limits, pairs=pairs)


def _layout(arithmetic: Arithmetic, task: Task, counting: bool) -> Layout:
    highest_demand, has_relief, has_debts = arithmetic.choose(limits.assess_compiled, limits.assess)(task)
    # A field holds the sum of two capped gains, and has a guard bit above that.
    bits = max(highest_demand, 1).bit_length() + 2
    fields = WORD_BITS // bits
    value_bits = AGENT_BITS
    if not arithmetic.is_compiled:
        bits = max(bits, WORD_BITS + 1)
        fields = task.schedule.slots
        value_bits = max(AGENT_BITS, int(abs(task.p.value).sum() + max(task.pay.most, 0)).bit_length()) + 1
    words = -(-task.schedule.slots // fields)
    guard = sum(1 << (field * bits + bits - 1) for field in range(fields))
    has_holds = bool(task.rule & OTHERS_ZERO)
    wanted = {
        "need": True,
        "holds": has_holds,
        "idle": has_holds and has_debts,
        "envy": has_relief,
        "relief_gap": has_relief,
    }
    groups = [group for group, is_wanted in wanted.items() if is_wanted]
    starts = dict.fromkeys(wanted, ABSENT) | {group: LACK + words * (i + 1) for i, group in enumerate(groups)}
    wide_width = DISCOUNTED if task.rule == EF else RELIEF_GAP + 2 * has_relief
    return Layout(
        rule=task.rule,
        counting=int(counting),
        pays=int(task.pay.most != NO_RELIEF),
        words=words,
        bits=bits,
        guard=guard,
        full=guard - (guard >> (bits - 1)),
        **starts,
        packed_width=LACK + words * (len(groups) + 1),
        wide_width=wide_width,
        zero=1 << (value_bits + 1),
        wide_bits=value_bits + 3,
    )
