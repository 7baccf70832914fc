"""Tables, their rows, and what one step of the DP works with.

A *table* covers a set of goods. A *row* is a cost (goods donated, or welfare lost), some words of state, and a tail.
To minimise, the tail is the row's *origin*: the two rows that it was made from. To count, it is a count.
In every field less is better, so one row dominates another if none of its fields is greater.

Revenue is counted up from the worst case, so that it only grows: an agent's `base` has all its chores, and it *gains*
by taking a good or by not taking a chore.

A *packed* row has a field for each open agent in each of several groups of words. Agents that share a bag have
different slots, so all tables have one layout, and fields are computed many at a time, kept apart by guard bits.

- lack: the greatest field value less the agent's gain, which is capped at what can still be demanded
- need: how much more it must gain to meet the demands so far
- holds, where worthless items may be dropped: 0 for nothing, HOLDS for something, and SOLE for something together
  with a promise to take nothing from other pairs, without which no neighbour may discount what it sees
- idle, where an agent in debt may envy empty hands: 1 for that promise by an agent that holds nothing
- envy, where an agent may drop an item of its own: like need, but the relief of that item helps to meet it
- relief_gap, likewise: the greatest field value less that relief

An agent with all its goods covered can gain nothing and be asked nothing, so its need must be 0, and its fields fall
back to those of an agent that was never met: forgetting is no step of its own.

With payments, an agent's whole need is its envy, its relief is the most that it may be paid, and what envy is left
when it closes is added to the cost. `subsidies` explains that.

A *wide* row covers some goods of one pair, where demands add up. `pairs` describes it.
"""

from typing import NamedTuple

from fairorient.runtime.jit import Ids, Ints, inline
from fairorient.runtime.records import Record, Records

#: Kinds of step: one more good for a wide table; a wide table into a packed one; two packed tables into one;
#: and the rows of a table as they are, so that those of equal state are combined.
GOOD, PAIR, JOIN, MERGE = range(4)

COST = 0
LACK = 1
ABSENT = 0
HOLDS = 1
SOLE = 3
NO_RELIEF = -1
WORD_BITS = 63
#: The inner table of a join is cut into blocks of this many rows.
BLOCK = 16


class Layout(NamedTuple):
    """What all tables of one run have in common."""

    rule: int
    counting: int
    pays: int
    words: int  # in a group
    bits: int  # in a field, with its guard bit
    guard: int  # a word with every guard bit set
    full: int  # a word with the greatest value in every field
    # Where each group begins in a packed row, or ABSENT:
    need: int
    holds: int
    idle: int
    envy: int
    relief_gap: int
    # The words of a row before its tail:
    packed_width: int
    wide_width: int
    # A word of a wide row is one field, in which `zero` stands for 0 and twice that is the guard bit.
    zero: int
    wide_bits: int


class Limit(Record):
    """For one word of a packed table, what the goods outside the table can still do to each agent."""

    to_come: int  # the most that it can gain
    asked: int  # the most that can be demanded of it
    envy_room: int  # the most envy that can be met, besides the relief so far
    # Masks of whole fields:
    open: int
    relieved: int  # open agents that may drop an item of their own
    last: int  # open agents without chores or relief that have just one good outside


class StepEnd(Record):
    """One end of the good or the pair that a step is about."""

    # For a GOOD:
    value: int
    open: int
    cost: int
    cap: int  # more gain than this is of no use
    slack: int  # more excess than this cannot be made up for
    # For a PAIR. See also `limits.Agent`.
    word: int
    shift: int
    base: int
    floor: int
    soft_floor: int
    relief: int
    ways: int  # how many rows its claim may make
    pay_levels: int  # where the other agent's begin


class Step(Record):
    kind: int
    ceiling: int  # dearer rows are dropped
    limits: int  # where the new table's begin
    is_loop: int
    # Where the tables lie in the pool. Except in a JOIN, the inner "rows" are the options for each outer one.
    outer: int
    outer_rows: int
    outer_stride: int
    inner: int
    inner_rows: int
    inner_stride: int
    blocks: int  # room for the minima of each block of the inner table
    first: int  # the number of the first outer row within its table, of which a chunk has only a range
    # The new rows:
    width: int
    guard: int
    bits: int
    stride: int  # set when the step begins
    # How far the step has come. `step` explains the phases.
    phase: int
    tile: int
    block: int
    made: int
    kept: int
    trusted: int
    cursor: int
    room: int
    mask: int
    nanoseconds: int  # the work so far, priced as on an ordinary machine


class Workspace(NamedTuple):
    """What one step works with."""

    layout: Layout
    step: Step
    ends: Records[StepEnd]
    limits: Records[Limit]
    pay_levels: Ints
    pool: Ints  # the tables that it reads
    out: Ints  # the rows that it makes
    spare: Ints  # for sorting
    minima: Ints  # for sifting
    out_size: int
    slots: Ids  # a hash table by state: 1 + the number of a row of `out`, or 0
    slots_size: int


@inline
def monus(x: int, y: int, guard: int, bits: int) -> int:
    """max(0, x - y) in every field."""
    difference = (x | guard) - y
    return difference & whole_fields(difference & guard, bits)


@inline
def whole_fields(guards: int, bits: int) -> int:
    """A mask of the fields whose guard bits are given."""
    return guards - (guards >> (bits - 1))


@inline
def at_least(x: int, y: int, guard: int) -> int:
    """The guard bits of the fields in which x >= y."""
    return ((x | guard) - y) & guard


@inline
def field_max(x: int, y: int, guard: int, bits: int) -> int:
    return x + monus(y, x, guard, bits)


@inline
def field_min(x: int, y: int, guard: int, bits: int) -> int:
    return x - monus(x, y, guard, bits)


@inline
def greatest_value(bits: int) -> int:
    return (1 << (bits - 1)) - 1


@inline
def field_sum(x: int, bits: int) -> int:
    total = 0
    while x:
        total += x & greatest_value(bits)
        x >>= bits
    return total
