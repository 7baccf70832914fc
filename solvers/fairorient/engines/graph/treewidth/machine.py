"""Runs a schedule on a stack of tables without leaving compiled code, and traces the orientation back at the end.

The tables lie one after another in the workspace's pool. A step leaves them as they are until it is done, so the stack
can be saved at any time.
"""

from typing import NamedTuple

from fairorient.core.edge_ends import end_of, other_end
from fairorient.core.rules import UP_TO_ONE
from fairorient.engines.graph.treewidth.layout import BLOCK, COST, GOOD, JOIN, WORD_BITS, Workspace, greatest_value
from fairorient.engines.graph.treewidth.limits import Task
from fairorient.engines.graph.treewidth.pairs import ways_of_notion, write_empty_row
from fairorient.engines.graph.treewidth.step import BEGIN, DONE, ORIGIN_SHIFT, advance, has_room
from fairorient.runtime.jit import CHECKED, Flags, Ints, hot, inline, kernel
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import Ref, ref

PAUSED, FINISHED, EMPTY, LARGE_STEP, NEEDS_ROOM = range(5)


class Table(Record):
    start: int
    rows: int
    stride: int


class Progress(Record):
    step: int  # the next one to finish
    tables: int
    pool_used: int
    trace_used: int
    max_rows: int
    ceiling: int  # rows that lead to a higher cost are dropped. It may be lowered at any time


class Machine(NamedTuple):
    task: Task
    w: Workspace
    progress: Progress
    tables: Records[Table]
    pool_size: int
    local_pairs: int  # the caller decides who computes a step of more row pairs
    trace: Ints  # the origins of all rows of all steps. Counting keeps none
    trace_size: int
    trace_starts: Ints  # by step
    swapped: Flags  # by step: whether its outer table was the upper one


@inline
def _operands(x: Ref[Machine], number: int) -> int:
    """How many tables a step takes from the stack. A pair's first good starts from a row of nothing."""
    schedule = x.task.schedule
    if schedule.kind[number] == JOIN:
        return 2
    good = schedule.good[number]
    return int(schedule.kind[number] != GOOD or x.task.p.pair[good] != good)


@inline
def least_cost(x: Ref[Machine], tables: int) -> int:
    """The lowest tables on the stack cover different goods, and each begins with its cheapest row."""
    total = 0
    for table in range(tables):
        total += x.w.pool[x.tables[table].start + COST]
    return total


@inline
def _describe_end(x: Ref[Machine], good: int, side: int) -> None:
    task = x.task
    layout = x.w.layout
    at = end_of(good, side)
    v = task.p.agent[at]
    agent = task.agents[v]
    end = x.w.ends[side]
    end.word = 0
    end.shift = task.schedule.slot[v] * layout.bits
    if layout.words > 1:
        end.word = task.schedule.slot[v] // (WORD_BITS // layout.bits)
        end.shift = task.schedule.slot[v] % (WORD_BITS // layout.bits) * layout.bits
    end.base = agent.base
    end.floor = agent.floor
    end.soft_floor = agent.soft_floor
    end.relief = agent.relief
    end.value = task.p.value[at]
    end.open = task.p.open[at]
    end.cost = task.cost[at]
    limit = x.w.limits[x.w.step.limits + end.word]
    asked = (limit.asked >> end.shift) & greatest_value(layout.bits)
    to_come = (limit.to_come >> end.shift) & greatest_value(layout.bits)
    end.cap = max(asked, agent.floor - agent.base, agent.soft_floor - agent.base)
    end.slack = task.ahead[at] + to_come + agent.base
    if layout.rule & UP_TO_ONE or layout.pays:
        end.slack += max(agent.relief, 0)
    end.ways = ways_of_notion(x.w)
    if layout.pays:
        other = task.p.agent[other_end(at)]
        end.pay_levels = task.pay.first[other]
        end.ways = task.pay.first[other + 1] - end.pay_levels
    if x.w.step.is_loop:
        # Nobody sees a loop. Its second end only shows whether it is held.
        end.slack = layout.zero
        end.ways = 1


@inline
def _describe_join(x: Ref[Machine], below: int) -> None:
    """The table of more rows is the outer one."""
    step = x.w.step
    swapped = int(x.tables[below + 1].rows > x.tables[below].rows)
    outer = x.tables[below + swapped]
    inner = x.tables[below + 1 - swapped]
    x.swapped[x.progress.step] = swapped
    step.outer = outer.start
    step.outer_rows = outer.rows
    step.outer_stride = outer.stride
    step.inner = inner.start
    step.inner_rows = inner.rows
    step.inner_stride = inner.stride
    step.blocks = x.progress.pool_used


@inline
def _describe_pair(x: Ref[Machine], below: int) -> None:
    """A GOOD or a PAIR."""
    step = x.w.step
    good = x.task.schedule.good[x.progress.step]
    step.is_loop = x.task.p.agent[end_of(good, 0)] == x.task.p.agent[end_of(good, 1)]
    for side in range(2):
        _describe_end(x, good, side)
    table = x.tables[below]
    if below == x.progress.tables:
        table.start = x.progress.pool_used
        table.rows = 1
        table.stride = x.w.layout.wide_width + 1
        write_empty_row(x.w, table.start)
    step.outer = table.start
    step.outer_rows = table.rows
    step.outer_stride = table.stride
    step.inner_stride = 0
    if step.kind == GOOD:
        step.inner_rows = 2 + x.task.donates
    else:
        step.inner_rows = x.w.ends[0].ways * x.w.ends[1].ways


@hot
def _describe(x: Ref[Machine]) -> None:
    step = x.w.step
    layout = x.w.layout
    number = x.progress.step
    below = x.progress.tables - _operands(x, number)
    step.kind = x.task.schedule.kind[number]
    if step.kind == GOOD:
        step.width = layout.wide_width
        step.guard = 2 * layout.zero
        step.bits = layout.wide_bits
    else:
        step.width = layout.packed_width
        step.guard = layout.guard
        step.bits = layout.bits
    step.limits = x.task.schedule.table[number] * layout.words
    step.ceiling = x.progress.ceiling - least_cost(x, below)
    if step.kind == JOIN:
        _describe_join(x, below)
    else:
        _describe_pair(x, below)


@inline
def pool_wanted(tables: int, packed_width: int, wide_width: int) -> int:
    """Room for tables of so many words, and behind them for the minima of any join or for a row of nothing."""
    return tables + tables // BLOCK + packed_width + wide_width + 1


@inline
def _can_push(x: Ref[Machine]) -> bool:
    step = x.w.step
    layout = x.w.layout
    tables = x.progress.pool_used + step.made * step.stride
    if pool_wanted(tables, layout.packed_width, layout.wide_width) > x.pool_size:
        return False
    return layout.counting != 0 or x.progress.trace_used + step.made <= x.trace_size


@hot
def _push(x: Ref[Machine]) -> None:
    """Put the rows of a finished step on the stack, in the place of its operands."""
    step = x.w.step
    progress = x.progress
    below = progress.tables - _operands(x, progress.step)
    table = x.tables[below]
    table.rows = step.made
    table.stride = step.stride
    for word in range(step.made * step.stride):
        x.w.pool[table.start + word] = x.w.out[word]
    if not x.w.layout.counting:
        x.trace_starts[progress.step] = progress.trace_used
        for row in range(step.made):
            x.trace[progress.trace_used + row] = x.w.out[row * step.stride + step.width]
        progress.trace_used += step.made
    progress.pool_used = table.start + step.made * step.stride
    progress.tables = below + 1
    progress.max_rows = max(progress.max_rows, step.made)
    progress.step += 1
    step.phase = BEGIN


@hot
def run_steps(x: Ref[Machine], deadline: int, is_local: bool) -> int:
    """Run steps until the schedule ends, a table is empty, the deadline in nanoseconds of work is met, or the caller
    is needed. After LARGE_STEP the caller either puts its rows on the workspace, or says that it `is_local`."""
    step = x.w.step
    while x.progress.step < x.task.schedule.steps:
        if step.phase == BEGIN:
            _describe(x)
            if step.outer_rows * step.inner_rows > x.local_pairs and not is_local:
                return LARGE_STEP
        is_local = False
        advance(x.w, deadline, DONE)
        if step.phase != DONE:
            return PAUSED if has_room(x.w) else NEEDS_ROOM
        if step.made == 0:
            return EMPTY
        if not _can_push(x):
            return NEEDS_ROOM
        _push(x)
    if CHECKED:
        assert x.progress.tables == 1 and x.tables[0].rows == 1, "with every agent closed, one state remains"
    return FINISHED


@hot
def trace_back(x: Ref[Machine], wanted: Ints, sides: Flags) -> None:
    """Write the best orientation. `wanted` is a zeroed stack, for the row of each table that it comes from."""
    top = 0
    for number in range(x.task.schedule.steps - 1, -1, -1):
        origin = x.trace[x.trace_starts[number] + wanted[top]]
        inner = origin & ((1 << ORIGIN_SHIFT) - 1)
        wanted[top + x.swapped[number]] = origin >> ORIGIN_SHIFT
        wanted[top + 1 - x.swapped[number]] = inner
        if x.task.schedule.kind[number] == GOOD:
            sides[x.task.schedule.good[number]] = inner
        top += _operands(x, number) - 1


@kernel
def run_steps_compiled(machine: Machine, deadline: int, is_local: bool) -> int:
    return run_steps(ref(machine), deadline, is_local)


@kernel
def trace_back_compiled(machine: Machine, wanted: Ints, sides: Flags) -> None:
    trace_back(ref(machine), wanted, sides)


@kernel
def advance_compiled(workspace: Workspace, deadline: int, until: int) -> None:
    advance(ref(workspace), deadline, until)
