"""Variables and literals. Variable x has the literals 2x (true) and 2x + 1 (false).

The variables are, in this order: for each end, whether it takes its good; for each good, whether it is donated; for
each agent, whether it is *sole* (all its goods are shared with one neighbour, who may then discount the least of
them); and *overflows*, each saying that more than some bound of a core's members are true.
"""

from fairorient.core.edge_ends import CHARITY, end_of
from fairorient.engines.graph.learning.state import Search
from fairorient.runtime.jit import inline
from fairorient.runtime.refs import Ref

NO_LITERAL = -1


@inline
def positive(variable: int) -> int:
    return 2 * variable


@inline
def negative(variable: int) -> int:
    return 2 * variable + 1


@inline
def negated(literal: int) -> int:
    return literal ^ 1


@inline
def variable_of(literal: int) -> int:
    return literal >> 1


@inline
def is_negative(literal: int) -> bool:
    return literal & 1 == 1


@inline
def takes(end: int) -> int:
    return 2 * end


@inline
def lacks(end: int) -> int:
    return 2 * end + 1


@inline
def placed(s: Ref[Search], e: int, side: int) -> int:
    """The literal that puts a good at a side, or gives it to charity."""
    return positive(s.first_donated + e) if side == CHARITY else takes(end_of(e, side))


@inline
def sole(s: Ref[Search], v: int) -> int:
    return positive(s.first_sole + v)


@inline
def is_true(s: Ref[Search], literal: int) -> bool:
    return s.truth[literal] > 0


@inline
def is_false(s: Ref[Search], literal: int) -> bool:
    return s.truth[literal] < 0


@inline
def is_unset(s: Ref[Search], literal: int) -> bool:
    return s.truth[literal] == 0
