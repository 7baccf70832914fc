"""The existence of an EF orientation of a simple graph as a small formula, with a variable for each good.

Here the literal `end` says that the end takes its good, so the other end is its negation. An agent contributes a
clause for each least set of goods that it cannot afford to lose. A literal that occurs only in one clause of two
literals is then replaced by the negation of the other, which shrinks chains and gadgets to nothing: the paper's
reduction from SAT comes back as the formula that it was made from.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of
from fairorient.core.problem import Problem
from fairorient.engines.graph.learning.literals import is_negative, negated, positive, variable_of
from fairorient.runtime.arrays import sort_descending, zero_ids
from fairorient.runtime.jit import Flags, Ids, Ints, hot, inline, inner, kernel

END_OF_CLAUSE = -1
NO_FORMULA = -1
# The meaning of a good that is in no clause.
_TO_SIDE_0 = -1
_TO_SIDE_1 = -2
_WORDS_PER_END = 8
_MOST_DEGREE = 256


class Formula(NamedTuple):
    clauses: Ids  # none names a variable twice
    meaning: Ids  # by good: the literal that gives it to side 0
    variables: int  # NO_FORMULA if the graph is not simple, or the clauses are many


class _Scratch(NamedTuple):
    ends: Ints  # one agent's, dearest first
    rest: Ints  # the value of all from each on
    lost: Ints  # positions in `ends`


@inline
def _add_clauses(p: Problem, v: int, scratch: _Scratch, out: Ids, size: int) -> int:
    """Search the sets that an agent may lose, depth first. Returns the new size of `out`, or NO_FORMULA."""
    ends, rest, lost = scratch
    degree = p.first[v + 1] - p.first[v]
    for i in range(degree):
        ends[i] = p.ends[p.first[v] + i]
    sort_descending(ends, degree, p.value)
    rest[degree] = 0
    for i in range(degree - 1, -1, -1):
        rest[i] = rest[i + 1] + p.value[ends[i]]
    revenue = p.base[v] + rest[0]
    depth = 0
    i = 0
    while True:
        demand = p.floor[v]
        if depth:
            demand = max(demand, p.value[ends[lost[0]]])
        if revenue < demand:
            if size + depth >= len(out):
                return NO_FORMULA
            for k in range(depth):
                out[size + k] = ends[lost[k]]
            out[size + depth] = END_OF_CLAUSE
            size += depth + 1
        elif i < degree and (depth == 0 or revenue - rest[i] < demand):
            lost[depth] = i
            revenue -= p.value[ends[i]]
            depth += 1
            i += 1
            continue
        if depth == 0:
            return size
        depth -= 1
        revenue += p.value[ends[lost[depth]]]
        i = lost[depth] + 1


@inner
def _write_clauses(p: Problem, out: Ids) -> int:
    """Returns how many words they take, or NO_FORMULA."""
    for e in range(p.m):
        if p.pair_size[e] > 1 or p.agent[end_of(e, 0)] == p.agent[end_of(e, 1)]:
            return NO_FORMULA
    room = _MOST_DEGREE + 1
    scratch = _Scratch(ends=np.empty(room, np.int64), rest=np.empty(room, np.int64), lost=np.empty(room, np.int64))
    size = 0
    for v in range(p.n):
        if p.first[v + 1] - p.first[v] > _MOST_DEGREE:
            return NO_FORMULA
        size = _add_clauses(p, v, scratch, out, size)
        if size == NO_FORMULA:
            break
    return size


@hot
def _resolved(same: Ids, literal: int) -> int:
    while same[literal] != literal:
        same[literal] = same[same[literal]]
        literal = same[literal]
    return literal


@inner
def _substitute(clauses: Ids, m: int) -> Ids:
    """For each literal an equal one. `uses` may count too many, never too few."""
    same = np.empty(2 * m, np.int32)
    uses = zero_ids(2 * m)
    for literal in range(2 * m):
        same[literal] = literal
    for literal in clauses:
        if literal != END_OF_CLAUSE:
            uses[literal] += 1
    start = 0
    for at in range(len(clauses)):
        if clauses[at] != END_OF_CLAUSE:
            continue
        if at - start == 2:
            rare = _resolved(same, clauses[start])
            other = _resolved(same, clauses[start + 1])
            if uses[rare] != 1:
                rare, other = other, rare
            if uses[rare] == 1 and variable_of(rare) != variable_of(other):
                same[rare] = negated(other)
                same[negated(rare)] = other
                uses[other] += uses[negated(rare)] - 1
        start = at + 1
    return same


@inline
def _renumbered(number: Ids, literal: int) -> int:
    return positive(number[variable_of(literal)] - 1) + is_negative(literal)


@inner
def _rewrite(clauses: Ids, same: Ids, number: Ids) -> tuple[int, int]:
    """Substitute in place, drop tautologies and repeats, and number the variables that are left from 1.

    Returns how many words and variables there are.
    """
    last_clause = zero_ids(len(same))  # by literal
    clause = 1
    is_tautology = False
    start = 0
    size = 0
    variables = 0
    for word in clauses:
        if word != END_OF_CLAUSE:
            literal = _resolved(same, word)
            is_tautology |= last_clause[negated(literal)] == clause
            clauses[size] = literal
            size += last_clause[literal] != clause
            last_clause[literal] = clause
            continue
        if not is_tautology:
            for i in range(start, size):
                if number[variable_of(clauses[i])] == 0:
                    variables += 1
                    number[variable_of(clauses[i])] = variables
                clauses[i] = _renumbered(number, clauses[i])
            clauses[size] = END_OF_CLAUSE
            start = size + 1
        size = start
        clause += 1
        is_tautology = False
    return size, variables


@kernel
def as_formula(p: Problem) -> Formula:
    clauses = np.empty(_WORDS_PER_END * 2 * p.m + 2 * _MOST_DEGREE, np.int32)
    meaning = np.empty(p.m, np.int32)
    size = _write_clauses(p, clauses)
    if size == NO_FORMULA:
        return Formula(clauses=clauses[:0], meaning=meaning, variables=size)
    same = _substitute(clauses[:size], p.m)
    number = zero_ids(p.m)
    size, variables = _rewrite(clauses[:size], same, number)
    for e in range(p.m):
        literal = _resolved(same, end_of(e, 0))
        if number[variable_of(literal)]:
            meaning[e] = _renumbered(number, literal)
        else:
            meaning[e] = _TO_SIDE_1 if is_negative(literal) else _TO_SIDE_0
    return Formula(clauses=clauses[:size], meaning=meaning, variables=variables)


@kernel
def sides_from_model(meaning: Ids, truth: Flags) -> Flags:
    sides = np.empty(len(meaning), np.int8)
    for e in range(len(meaning)):
        if meaning[e] < 0:
            sides[e] = meaning[e] == _TO_SIDE_1
        else:
            sides[e] = truth[meaning[e]] < 0
    return sides
