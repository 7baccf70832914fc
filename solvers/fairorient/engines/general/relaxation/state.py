"""The linear relaxation of a program.

Its *columns* are the program's free variables. A *line* is one of the program's sums, written out in columns, and says
that the sum is at most its present upper bound. Only sums that a solution of the relaxation has exceeded get a line.
Each line has a slack variable of 0 or more, numbered after the columns. Floats are scaled to be near 1.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.general.relaxation.etas import Etas, Vector, new_etas, new_vector
from fairorient.engines.general.search.state import Item
from fairorient.engines.general.search.storage import refilled
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Floats, Ids, Ints, inline
from fairorient.runtime.records import Int32, Record, Records, fields, single
from fairorient.runtime.refs import Ref

PRIMAL_TOLERANCE = 1e-7
#: A Boolean that is nearer than this to a whole number is not fractional.
WHOLE = 1e-5

_BYTES_PER_ENTRY = 100


class Line(Record):
    constant: int
    scale: float
    size: float  # no sum of its terms and its constant is larger
    variable: Int32
    start: Int32
    stop: Int32
    idle: Int32  # for how many solutions in a row it has had slack


class Column(Record):
    cost: int
    scale: float
    #: By how much the bound has risen for each unit by which a branch moved it down or up, and how often one did.
    down_gain: float
    up_gain: float
    downs: int
    ups: int


class Probe(Record):
    """The Booleans' literals that propagation makes false if this one is true."""

    start: Int32
    stop: Int32
    is_known: bool
    is_in_clique: bool
    hits: Int32


class Gauges(Record):
    columns: int
    lines: int
    entries: int
    is_factored: bool
    is_short_of_room: bool
    lacks_eta_entries: bool
    touched: int
    written: int
    used: int
    pivots: int
    # The cost:
    cost: int  # its sum
    cost_constant: int
    cost_scale: float
    cost_size: float
    objective: float  # of the last solution, in the cost's units
    lower: int  # proven
    # Cuts:
    pooled: int
    implications: int
    rounds_left: int
    stalls: int
    objective_at_last_round: float
    best_gain: float
    # Branching:
    nodes: int
    branched_on: int  # the side, or -1
    branched_by: float
    objective_at_branch: float
    total_gain: float
    gains: int
    repair_until: int  # the count of conflicts up to which the draft leads
    next_repair: int
    repair_level: int
    repair_ticks: int
    root_visits: int
    #: Whether it is to return to Python once the first rounds of cuts are over.
    pauses_at_root: bool
    # The lengths of arrays:
    most_lines: int
    most_entries: int
    most_eta_entries: int


class Factors(NamedTuple):
    """The inverse of the basis, and vectors with a place for each line. Nothing here needs to be kept."""

    #: The two triangles of the factorisation, as their columns came. `order` has the lines so, slack ones first.
    lower: Etas
    upper: Etas
    order: Vector
    #: The inverse that they make, and its transpose.
    forward: Etas
    backward: Etas
    #: One for each pivot since.
    updates: Etas
    row: Vector
    column: Vector


def new_factors(lines: int, entries: int) -> Factors:
    return Factors(
        lower=new_etas(lines, lines, entries),
        upper=new_etas(lines, lines, entries),
        order=new_vector(lines),
        forward=new_etas(lines, 2 * lines, entries),
        backward=new_etas(lines, 2 * lines, entries + 2 * lines),
        updates=new_etas(0, MOST_UPDATES + 1, entries),
        row=new_vector(lines),
        column=new_vector(lines),
    )


class Lp(NamedTuple):
    gauges: Gauges
    factors: Factors
    columns: Records[Column]
    probes: Records[Probe]  # by side of a column
    #: By column and slack variable:
    lowest: Floats
    highest: Floats
    price: Floats
    reduced: Floats
    value: Floats
    place: Ids  # in the basis, or -1
    alpha: Floats
    touched: Ids
    candidates: Ids
    first_in_column: Ids
    #: By column: whole weights that are being added up. `written` lists those that may be other than 0.
    exact: Ints
    written: Ids
    is_written: Ids
    #: By line:
    lines: Records[Line]
    head: Ids  # the variable that is basic there
    edge: Floats  # the squared norm of that row of the inverse
    urgency: Floats  # the square of its variable's excess, over that norm
    multiplier: Floats
    #: Whole multiples of some lines, which `used` lists.
    multiple: Ints
    used: Ids
    counts: Ids
    #: By entry of a line, and the same entries by column:
    entry_column: Ids
    entry_exact: Ints
    entry_value: Floats
    by_column_line: Ids
    by_column_value: Floats
    #: By variable of the program: its value in the last solution, and 1 if it has a line.
    point: Floats
    has_line: Ids
    #: Clauses and cliques that wait to become cuts.
    pool: Records[Item]
    implications: Ids


#: The basis is factored again after so many pivots.
MOST_UPDATES = 80
IMPLICATIONS_PER_COLUMN = 64


def new_lp(columns: int, variables: int, lines: int, entries: int, eta_entries: int, budget: Budget) -> Lp:
    budget.reserve(_BYTES_PER_ENTRY * (entries + eta_entries + columns + lines))
    both = columns + lines + 2
    lp = Lp(
        gauges=single(Gauges.dtype),
        factors=new_factors(lines, eta_entries),
        columns=np.zeros(columns, Column.dtype),
        probes=np.zeros(2 * columns, Probe.dtype),
        lowest=np.empty(both),
        highest=np.empty(both),
        price=np.empty(both),
        reduced=np.empty(both),
        value=np.empty(both),
        place=np.empty(both, np.int32),
        alpha=np.zeros(both),
        touched=np.empty(both, np.int32),
        candidates=np.empty(both + columns, np.int32),
        first_in_column=np.empty(columns + 2, np.int32),
        exact=np.zeros(columns, np.int64),
        written=np.empty(columns, np.int32),
        is_written=np.zeros(columns, np.int32),
        lines=np.empty(lines, Line.dtype),
        head=np.empty(lines, np.int32),
        edge=np.empty(lines),
        urgency=np.empty(lines),
        multiplier=np.empty(lines),
        multiple=np.empty(lines, np.int64),
        used=np.empty(lines, np.int32),
        counts=np.empty(lines, np.int32),
        entry_column=np.empty(entries, np.int32),
        entry_exact=np.empty(entries, np.int64),
        entry_value=np.empty(entries),
        by_column_line=np.empty(entries, np.int32),
        by_column_value=np.empty(entries),
        point=np.empty(variables),
        has_line=np.zeros(variables, np.int32),
        pool=np.empty(8 * columns + 64, Item.dtype),
        implications=np.empty(IMPLICATIONS_PER_COLUMN * columns, np.int32),
    )
    return _measured(lp)


def lp_with_room(lp: Lp, variables: int, budget: Budget) -> Lp:
    """For a program with room for so many variables, and with more of whatever is half used."""
    gauges = fields(lp.gauges)
    if variables > len(lp.point):
        has_line = np.zeros(variables, np.int32)
        has_line[: len(lp.has_line)] = lp.has_line
        lp = lp._replace(point=np.resize(lp.point, variables), has_line=has_line)
    if not gauges.is_short_of_room:
        return lp
    gauges.is_short_of_room = False
    gauges.is_factored = False
    lines = max(len(lp.lines), 2 * gauges.lines + 16)
    entries = max(len(lp.entry_column), 2 * gauges.entries + 2 * gauges.columns)
    eta_entries = max(gauges.most_eta_entries * (2 if gauges.lacks_eta_entries else 1), 8 * lines)
    gauges.lacks_eta_entries = False
    larger = new_lp(len(lp.columns), variables, lines, entries, eta_entries, budget)
    return _measured(refilled(larger, lp)._replace(factors=larger.factors))


def _measured(lp: Lp) -> Lp:
    gauges = fields(lp.gauges)
    gauges.most_lines = len(lp.lines)
    gauges.most_entries = len(lp.entry_column)
    gauges.most_eta_entries = len(lp.factors.lower.entries)
    return lp


@inline
def slack_of(lp: Ref[Lp], line: int) -> int:
    return lp.gauges.columns + line


@inline
def write(lp: Ref[Lp], column: int, weight: int) -> None:
    """Add to an exact weight."""
    if not lp.is_written[column]:
        lp.is_written[column] = 1
        lp.written[lp.gauges.written] = column
        lp.gauges.written += 1
    lp.exact[column] += weight


@inline
def erase(lp: Ref[Lp]) -> None:
    for i in range(lp.gauges.written):
        lp.exact[lp.written[i]] = 0
        lp.is_written[lp.written[i]] = 0
    lp.gauges.written = 0
