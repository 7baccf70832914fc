"""What to try next: a variable of the recent conflicts, and else whatever mends the draft."""

from fairorient.engines.general.search.heap import most_active
from fairorient.engines.general.search.state import (
    NONE,
    Search,
    drafted,
    is_false,
    is_fixed,
    is_minus,
    is_sum,
    is_true,
    opposite,
    plus,
    variable_of,
)
from fairorient.engines.general.search.trail import decide
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

#: What `mend` returns, unless that is the side of a wish that the draft goes against.
DECISION_MADE = -1
DRAFT_HOLDS = -2

_NOISE = 0.3
_WISH_PENALTY = 0.5
# Numbers in a cycle could be moved one unit at a time for ever.
_DEEPEST_PER_VARIABLE = 4


@inline
def chance(s: Ref[Search]) -> float:
    """From 0 up to 1. The state stays within 64 bits, also where it is one of Python's integers."""
    s.counts.random = (s.counts.random % 2147483647) * 48271 + 1
    return (s.counts.random % 2147483647) / 2147483647


@inline
def decide_as_drafted(s: Ref[Search], variable: int) -> None:
    """For a Boolean."""
    if s.draft[variable]:
        decide(s, plus(variable), 1)
    else:
        decide(s, opposite(plus(variable)), 0)


@hot
def decide_most_active(s: Ref[Search]) -> bool:
    variable = most_active(s)
    if variable != NONE:
        decide_as_drafted(s, variable)
    return variable != NONE


@inline
def _goes_against_a_wish(s: Ref[Search], side: int) -> bool:
    """Whether a rise of this side of a Boolean plainly does."""
    if s.sides[opposite(side)].is_wished:
        return True
    at = s.sides[side].uses + 0
    while at != NONE:
        total = s.sides[s.terms[s.rows[s.terms[at].row].start].side]
        if total.is_wished and total.wish > total.fact:
            return True
        at = s.terms[at].following + 0
    return False


@hot
def _lower(s: Ref[Search], total: int, excess: int) -> bool:
    """Decide something so that a sum falls in the draft, a Boolean if one would do. False if it gives up."""
    while True:
        row = s.rows[s.variables[total].row]
        best = NONE
        best_score = -1.0
        for at in range(row.start + 1, row.stop):
            term = s.terms[at]
            gain = term.weight * (drafted(s, term.side) - s.low[term.side])
            variable = s.variables[variable_of(term.side)]
            is_number = not variable.is_boolean and variable.row == NONE
            if gain <= 0 or (is_number and s.counts.level > _DEEPEST_PER_VARIABLE * s.counts.free):
                continue
            score = min(gain, excess) / excess + _NOISE * chance(s)
            if is_number:
                score = score / 4 - 0.9 + 0.3 * is_minus(term.side)
            if score > best_score and variable.is_boolean and _goes_against_a_wish(s, opposite(term.side)):
                score -= _WISH_PENALTY
            if score > best_score:
                best = at
                best_score = score
        s.counts.ticks += row.stop - row.start
        if best == NONE:
            return False
        side = s.terms[best].side + 0
        excess = (excess - 1) // s.terms[best].weight + 1
        if not is_sum(s, variable_of(side)):
            decide(s, opposite(side), -max(s.low[side], drafted(s, side) - excess))
            return True
        total = variable_of(side)


@inline
def _is_broken(s: Ref[Search], number: int) -> bool:
    clause = s.clauses[number]
    at = clause.start + 0
    while at < clause.start + clause.size and drafted(s, s.literals[at].side) < s.literals[at].bound:
        at += 1
    s.counts.ticks += 1 + (at - clause.start >> 1)
    return at == clause.start + clause.size


@hot
def _mend_clause(s: Ref[Search], number: int) -> bool:
    """Work towards a literal that is true already, or else make one true."""
    clause = s.clauses[number]
    best = NONE
    best_score = -1.0
    for at in range(clause.start, clause.start + clause.size):
        literal = s.literals[at]
        if is_true(s, literal.side, literal.bound):
            return _lower(s, variable_of(literal.side), literal.bound - drafted(s, literal.side))
        if not is_false(s, literal.side, literal.bound):
            score = chance(s)
            if s.variables[variable_of(literal.side)].is_boolean and _goes_against_a_wish(s, literal.side):
                score -= _WISH_PENALTY
            if score > best_score:
                best = at
                best_score = score
    decide(s, s.literals[best].side, s.literals[best].bound)
    return True


@inline
def _mend_side(s: Ref[Search], side: int) -> bool:
    """Whether it has made a decision."""
    about = s.sides[side]
    draft = drafted(s, side)
    if is_minus(side) and (draft < about.fact or (about.is_wished and draft < about.wish)):
        if _lower(s, variable_of(side), s.low[side] - draft):
            return True
        s.counts.is_lax = True
    at = about.mentions + 0
    while at != NONE:
        if _is_broken(s, s.mentions[at].clause):
            if _mend_clause(s, s.mentions[at].clause):
                return True
            s.counts.is_lax = True
        at = s.mentions[at].following + 0
    return False


@hot
def mend(s: Ref[Search]) -> int:
    """Propagation must be at rest. Where the search is lax, the draft holds only once every Boolean is decided."""
    counts = s.counts
    while counts.suspects:
        side = s.suspects[counts.suspects - 1] + 0
        about = s.sides[side]
        if about.is_wished and drafted(s, side) < about.wish and not is_true(s, side, about.wish):
            return side
        if _mend_side(s, side):
            return DECISION_MADE
        about.is_suspect = False
        counts.suspects -= 1
    while counts.is_lax and counts.next_undecided < counts.free:
        if s.variables[counts.next_undecided].is_boolean and not is_fixed(s, counts.next_undecided):
            decide_as_drafted(s, counts.next_undecided)
            return DECISION_MADE
        counts.next_undecided += 1
    return DRAFT_HOLDS
