"""The existence of an EF orientation of a simple graph as a small formula, with a variable for each good.

Literal `end` says that the end takes its good, so `end ^ 1` is its negation. An agent contributes a clause for each
least set of goods that it cannot afford to lose. A literal that occurs only in one clause of two literals is then
replaced by the negation of the other, which shrinks chains and gadgets to nothing: the paper's reduction from SAT
comes back as the formula that it was made from.
"""

import numpy as np

from fairorient.engines.problem import Problem
from fairorient.runtime.arrays import sort_descending
from fairorient.runtime.jit import Flags, Ids, Ints, hot, inner, kernel

_WORDS_PER_END = 8
_MOST_DEGREE = 256


@hot
def _sort_by_value(p: Problem, v: int, ends: Ints, rest: Ints) -> int:
    """The agent's ends, dearest first, and the value of all from each on."""
    degree = p.first[v + 1] - p.first[v]
    for i in range(degree):
        ends[i] = p.ends[p.first[v] + i]
    sort_descending(ends, degree, p.value)
    rest[degree] = 0
    for i in range(degree - 1, -1, -1):
        rest[i] = rest[i + 1] + p.value[ends[i]]
    return degree


@inner
def _clauses(p: Problem) -> tuple[Ids, bool]:
    """Clauses, each ended by -1, and whether the problem is simple and they are few."""
    out, size = np.empty(_WORDS_PER_END * 2 * p.m + 2 * _MOST_DEGREE, np.int32), 0
    room = _MOST_DEGREE + 1
    ends, rest, lost = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    for e in range(p.m):
        if p.pair_size[e] > 1 or p.agent[2 * e] == p.agent[2 * e + 1]:
            return out, False
    for v in range(p.n):
        if p.first[v + 1] - p.first[v] > _MOST_DEGREE:
            return out, False
        degree = _sort_by_value(p, v, ends, rest)
        revenue, depth, i = p.base[v] + rest[0], 0, 0
        while True:
            demand = max(p.floor[v], p.value[ends[lost[0] if depth else min(i, degree - 1)]])
            if revenue < (demand if depth else p.floor[v]):
                if size + depth >= len(out):
                    return out, False
                for k in range(depth):
                    out[size + k] = ends[lost[k]]
                out[size + depth], size = -1, size + depth + 1
            elif i < degree and (depth == 0 or revenue - rest[i] < demand):
                lost[depth], revenue, depth, i = i, revenue - p.value[ends[i]], depth + 1, i + 1
                continue
            if depth == 0:
                break
            depth -= 1
            revenue, i = revenue + p.value[ends[lost[depth]]], lost[depth] + 1
    return out[:size], True


@hot
def _resolved(same: Ids, literal: int) -> int:
    while same[literal] != literal:
        same[literal] = same[same[literal]]
        literal = same[literal]
    return literal


@inner
def _substitute(clauses: Ids, m: int) -> Ids:
    """For each literal an equal one. `uses` may count too many, never too few."""
    same, uses, start = np.empty(2 * m, np.int32), np.zeros(2 * m, np.int32), 0
    for literal in range(2 * m):
        same[literal] = literal
    for literal in clauses:
        if literal >= 0:
            uses[literal] += 1
    for at in range(len(clauses)):
        if clauses[at] >= 0:
            continue
        if at - start == 2:
            a, b = _resolved(same, clauses[start]), _resolved(same, clauses[start + 1])
            a, b = (a, b) if uses[a] == 1 else (b, a)
            if uses[a] == 1 and a >> 1 != b >> 1:
                same[a], same[a ^ 1] = b ^ 1, b
                uses[b] += uses[a ^ 1] - 1
        start = at + 1
    return same


@kernel
def as_formula(p: Problem) -> tuple[Ids, Ids, int]:
    """The clauses, each good's literal for going to side 0 (-1 for true, -2 for false, if it is in no clause),
    and the number of variables. That is -1 if there is no small formula."""
    clauses, small = _clauses(p)
    if not small:
        return clauses, clauses, -1
    same = _substitute(clauses, p.m)
    number, last_seen = np.zeros(p.m, np.int32), np.zeros(2 * p.m, np.int32)
    size = start = variables = 0
    stamp, needless = 1, False
    for at in range(len(clauses)):
        if clauses[at] >= 0:
            literal = _resolved(same, clauses[at])
            needless = needless or last_seen[literal ^ 1] == stamp
            clauses[size] = literal
            size += last_seen[literal] != stamp
            last_seen[literal] = stamp
            continue
        for i in range(start, start if needless else size):
            x = clauses[i] >> 1
            if number[x] == 0:
                number[x] = variables = variables + 1
            clauses[i] = 2 * (number[x] - 1) + (clauses[i] & 1)
        clauses[size] = -1
        size = start = start if needless else size + 1
        stamp, needless = stamp + 1, False
    meaning = np.empty(p.m, np.int32)
    for e in range(p.m):
        literal = _resolved(same, 2 * e)
        meaning[e] = 2 * (number[literal >> 1] - 1) + (literal & 1) if number[literal >> 1] else -1 - (literal & 1)
    return clauses[:size], meaning, variables


@kernel
def sides_from_model(meaning: Ids, truth: Flags) -> Flags:
    sides = np.empty(len(meaning), np.int8)
    for e in range(len(meaning)):
        sides[e] = meaning[e] == -2 if meaning[e] < 0 else truth[meaning[e]] < 0
    return sides
