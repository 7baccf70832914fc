"""The log of a search's reasoning, from which `proofs` writes a certificate.

A *step* is an entry of the log with its kind in `side`, and then its parts, each an entry with a kind in `weight`.
Steps are cited by their positions. A sum's definition is not logged: it is cited as what `by_row` makes of the sum.
"""

from fairorient.engines.general.search.state import Search, by_row
from fairorient.runtime.jit import inline
from fairorient.runtime.refs import Ref

#: The kinds of steps. In brackets is what their `number` holds.
#: GIVEN is a clause of the program (why it is there), and LEMMA one that follows by propagation along its hints.
#: A FACT is a lemma of one literal or none, on which all later steps may rest without citing it.
#: COMBINATION adds up definitions. CUT bounds a new sum (that sum) by rounding a combination.
#: LINEARISED does so from a clause, and CLIQUE from literals of which propagation allows only one.
#: SPLIT defines a Boolean (that Boolean) as the truth of a literal.
GIVEN, LEMMA, FACT, COMBINATION, CUT, LINEARISED, CLIQUE, SPLIT = range(8)
#: The kinds of entries. In brackets is what their `side` and their `number` hold.
#: STEP; LITERAL (side, bound); HINT (nothing, the step); MULTIPLE (a sum, its multiplier); DETAIL (two numbers).
STEP, LITERAL, HINT, MULTIPLE, DETAIL = range(5)


@inline
def log_entry(s: Ref[Search], kind: int, side: int, number: int) -> None:
    if s.counts.logs:
        entry = s.log[s.counts.logged]
        entry.weight = kind
        entry.side = side
        entry.number = number
        s.counts.logged += 1


@inline
def log_step(s: Ref[Search], kind: int, number: int) -> int:
    """Returns its position."""
    log_entry(s, STEP, kind, number)
    return s.counts.logged - 1


@inline
def step_of(s: Ref[Search], reason: int) -> int:
    if reason >= 0:
        return s.clauses[reason].step
    return s.rows[by_row(reason)].step


@inline
def log_reason(s: Ref[Search], reason: int) -> None:
    log_entry(s, HINT, 0, step_of(s, reason))


@inline
def log_items(s: Ref[Search]) -> None:
    """As the literals of the present step."""
    if s.counts.logs:
        for i in range(s.counts.items):
            log_entry(s, LITERAL, s.items[i].side, s.items[i].number)
