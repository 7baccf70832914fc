"""Runs a plan's small steps without leaving compiled code, and traces the orientation back at the end."""

from typing import NamedTuple

import numpy as np

from fairorient.engines.problem import Problem
from fairorient.engines.treewidth.dominance import merge_runs, sift
from fairorient.engines.treewidth.plan import HEIGHT, Plan
from fairorient.engines.treewidth.rows import (
    BASE,
    BITS,
    BLOCK,
    CAP,
    CEILING,
    DISCOUNTED,
    DONE,
    EFX,
    FIRST,
    FLOOR,
    GOOD,
    GUARD,
    IN_STRIDE,
    INNER,
    INNER_ROWS,
    JOIN,
    KIND,
    LIMITS,
    MADE,
    OPEN,
    OUTER,
    OUTER_ROWS,
    PAIR,
    ROW_GUARD,
    SLOT,
    STRIDE,
    VALUE,
    WIDE_GUARD,
    WIDE_ZERO,
    WORDS,
    Bench,
    combine,
    enclose_inner,
)
from fairorient.runtime.jit import Flags, Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

PAUSED, FINISHED, EMPTY, LARGE_STEP, NEEDS_ROOM = range(5)
# Places in `counts`. From STARTS on: where each table on the stack begins in the pool, and where the top one ends.
NEXT, TABLES, TRACED, MAX_ROWS, PAIRS, STARTS = range(6)


class Machine(NamedTuple):
    p: Problem
    plan: Plan
    b: Bench
    efx: bool
    ceiling: int  # rows that lead to more charity than this are dropped
    local_pairs: int  # a step of more row pairs is left to the caller
    counts: Ints
    trace: Ints  # the origins of all rows of all steps
    traced: Ints  # by step: twice the place of its rows in the trace, plus 1 if its outer table was the top one


def strides(efx: bool, words: int) -> tuple[int, int]:
    """The words in a wide row, and in a packed one."""
    return 6 + 2 * efx, 2 + (2 + efx) * words


def start_machine(p: Problem, plan: Plan, efx: bool, ceiling: int, local_pairs: int) -> Machine:
    step = np.zeros(LIMITS + 3 * plan.words, np.int64)
    step[[EFX, WORDS, BITS, GUARD]] = efx, plan.words, plan.bits, plan.guard
    room = (local_pairs + 1) * max(strides(efx, plan.words))
    pool, out, spare, hulls = (np.empty(room, np.int64) for _ in range(4))
    bench = Bench(step, pool, out, spare, hulls, np.empty(4 * local_pairs, np.int32))
    trace, traced = np.empty(4 * len(plan.kind) + local_pairs, np.int64), np.empty(len(plan.kind), np.int64)
    return Machine(p, plan, bench, efx, ceiling, local_pairs, np.zeros(STARTS + HEIGHT + 2, np.int64), trace, traced)


@inline
def _operands(x: Ref[Machine], i: int) -> int:
    """How many tables a step takes from the stack. A bundle's first good starts from a row of nothing."""
    if x.plan.kind[i] == GOOD:
        return x.p.pair[x.plan.good[i]] != x.plan.good[i]
    return 1 if x.plan.kind[i] == PAIR else 2


@inline
def least_charity(x: Ref[Machine], tables: int) -> int:
    """The tables on the stack cover different goods, and each begins with its cheapest row."""
    total = 0
    for table in range(tables):
        total += x.b.pool[x.counts[STARTS + table]]
    return total


@hot
def _describe(x: Ref[Machine], i: int) -> None:
    p, plan, step = x.p, x.plan, x.b.step
    kind, below, words = plan.kind[i], x.counts[TABLES] - _operands(x, i), plan.words
    wide, packed, end = DISCOUNTED + 1 + 2 * x.efx, 2 + (2 + x.efx) * words, x.counts[STARTS + x.counts[TABLES]]
    step[KIND], step[CEILING], step[MADE], step[DONE], step[FIRST] = kind, x.ceiling - least_charity(x, below), 0, 0, 0
    step[IN_STRIDE], step[STRIDE] = packed if kind == JOIN else wide, wide if kind == GOOD else packed
    step[ROW_GUARD], step[OUTER] = WIDE_GUARD if kind == GOOD else plan.guard, x.counts[STARTS + below]
    for word in range(3 * words):
        step[LIMITS + word] = plan.limits[3 * words * i + word]
    if kind == JOIN:
        first, second = step[OUTER], x.counts[STARTS + below + 1]
        swap = end - second > second - first
        step[OUTER], step[INNER] = (second, first) if swap else (first, second)
        step[OUTER_ROWS] = max(end - second, second - first) // packed
        step[INNER_ROWS] = min(end - second, second - first) // packed
        return
    step[OUTER_ROWS], step[INNER] = max(1, (end - step[OUTER]) // wide), end
    step[INNER_ROWS] = (
        3 if kind == GOOD else 4 if x.efx and p.agent[2 * plan.good[i]] != p.agent[2 * plan.good[i] + 1] else 1
    )
    for column in range(wide if end == step[OUTER] else 0):
        x.b.pool[end + column] = WIDE_ZERO if 0 < column < DISCOUNTED else 0
    for side in range(2):
        at = 2 * plan.good[i] + side
        v = p.agent[at]
        if kind == GOOD:
            step[VALUE + side], step[OPEN + side] = p.value[at], p.open[at]
            pair = 3 * words * (i + p.pair[at >> 1] + p.pair_size[at >> 1] - (at >> 1)) + (plan.place[v] >> 6)
            shift, field = plan.place[v] & 63, (1 << plan.bits - 1) - 1
            step[CAP + side] = max(plan.limits[pair + words] >> shift & field, p.floor[v] - p.base[v])
            step[LIMITS + side] += (plan.limits[pair] >> shift & field) + p.base[v]
        else:
            step[SLOT + side], step[BASE + side], step[FLOOR + side] = plan.place[v], p.base[v], p.floor[v]


@inline
def _record(x: Ref[Machine], rows: int) -> None:
    """The rows of the current step now lie in the pool in place of its operands."""
    i, step = x.counts[NEXT], x.b.step
    below = x.counts[TABLES] - _operands(x, i)
    start = x.counts[STARTS + below]
    for row in range(rows):
        x.trace[x.counts[TRACED] + row] = x.b.pool[start + (row + 1) * step[STRIDE] - 1]
    x.traced[i] = 2 * x.counts[TRACED] + (step[OUTER] > step[INNER])
    x.counts[NEXT], x.counts[TABLES], x.counts[STARTS + below + 1] = i + 1, below + 1, start + rows * step[STRIDE]
    x.counts[TRACED] += rows
    x.counts[PAIRS] += step[OUTER_ROWS] * step[INNER_ROWS]
    x.counts[MAX_ROWS] = max(x.counts[MAX_ROWS], rows)


@hot
def _compute(x: Ref[Machine], pairs: int) -> int:
    b, step, mask = x.b, x.b.step, 3
    while mask < pairs:
        mask = 2 * mask + 1
    for code in range(mask + 1):
        b.recent[code] = 0
    if step[KIND] == JOIN and step[INNER_ROWS] > BLOCK:
        enclose_inner(b)
    combine(b, step[OUTER_ROWS], mask)
    while merge_runs(b, 0, step[MADE] * step[STRIDE]) >= 0:
        pass
    rows, start = sift(b, 0, 0, step[MADE], True), min(step[OUTER], step[INNER])
    for word in range(rows * step[STRIDE]):
        b.pool[start + word] = b.out[word]
    return rows


@kernel
def run_steps(machine: Machine, work: int) -> int:
    """Run steps until the plan ends, a table is empty, or the caller is needed. `step` describes a LARGE_STEP."""
    x = ref(machine)
    step = x.b.step
    while x.counts[NEXT] < len(machine.traced):
        if work <= 0:
            return PAUSED
        free = len(machine.b.pool) - x.counts[STARTS + x.counts[TABLES]]
        if free < len(machine.b.out) or len(machine.trace) - x.counts[TRACED] < x.local_pairs:
            return NEEDS_ROOM
        _describe(x, x.counts[NEXT])
        pairs = step[OUTER_ROWS] * step[INNER_ROWS]
        if pairs > x.local_pairs:
            return LARGE_STEP
        rows = _compute(x, pairs)
        if rows == 0:
            return EMPTY
        _record(x, rows)
        work -= 8 + pairs + 8 * rows
    return FINISHED


@kernel
def record_step(machine: Machine, rows: int) -> None:
    _record(ref(machine), rows)


@kernel
def trace_back(machine: Machine) -> Flags:
    x = ref(machine)
    sides, wanted, top = np.empty(x.p.m, np.int8), np.zeros(HEIGHT + 2, np.int64), 0
    for i in range(len(machine.traced) - 1, -1, -1):
        origin, swapped = x.trace[(x.traced[i] >> 1) + wanted[top]], x.traced[i] & 1
        outer, inner = origin >> 32, origin & 0xFFFFFFFF
        wanted[top + swapped], wanted[top + 1 - swapped] = outer, inner
        if x.plan.kind[i] == GOOD:
            sides[x.plan.good[i]] = inner
        top += _operands(x, i) - 1
    return sides
