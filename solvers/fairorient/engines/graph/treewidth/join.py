"""The join of two packed rows: gains add, each side's gain pays off the other's need, and promises must be kept.

Every test here only gets harder to pass as fields grow, so what cannot join a hull cannot join any row within it.
"""

from fairorient.core.rules import UP_TO_ONE
from fairorient.engines.graph.treewidth.layout import (
    ABSENT,
    BLOCK,
    COST,
    LACK,
    Bench,
    at_least,
    field_max,
    field_min,
    field_sum,
    monus,
    whole_fields,
)
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@inline
def store_gain_and_need(b: Ref[Bench], at: int, word: int, gain: int, need: int) -> bool:
    """Write one word of each into the new row, in the one form that equivalent states share. False if hopeless."""
    layout = b.layout
    guard = layout.guard
    bits = layout.bits
    limit = b.limits[b.step.limits + word]
    if at_least(limit.to_come, need, guard) != guard:
        return False
    # What is needed will be gained, and then counts towards what is asked.
    cap = monus(limit.asked, need, guard, bits)
    if limit.last:
        # With one good to come, any need just says "take it", and a gain helps only if it allows to let it go.
        ones = guard >> (bits - 1)
        needy = whole_fields(at_least(need, ones, guard), bits) & limit.last
        short = ~whole_fields(at_least(gain, cap, guard), bits) & limit.last
        cap &= ~(needy | short)
        need = (need & ~needy) | (needy & ones)
    b.out[at + LACK + word] = layout.full - field_min(cap, gain, guard, bits)
    b.out[at + layout.need + word] = need
    return True


@inline
def store_envy_and_strain(b: Ref[Bench], at: int, word: int, envy: int, strain: int) -> bool:
    """Likewise. The cost and the need must be in the row already."""
    layout = b.layout
    guard = layout.guard
    limit = b.limits[b.step.limits + word]
    unrelieved = monus(envy, layout.full - strain, guard, layout.bits)
    if at_least(limit.envy_room, unrelieved, guard) != guard:
        return False
    if layout.pays:
        b.out[at + COST] += field_sum(envy & ~limit.relieved, layout.bits)
    need = b.out[at + layout.need + word]
    b.out[at + layout.envy + word] = field_max(envy, need, guard, layout.bits) & limit.relieved
    b.out[at + layout.strain + word] = (strain & limit.relieved) | (no_strain(b) & ~limit.relieved)
    return True


@inline
def no_strain(b: Ref[Bench]) -> int:
    """The word for agents that hold nothing to drop: under EF1 they have no relief, and else an unlimited one."""
    return b.layout.full if b.layout.rule & UP_TO_ONE else 0


@inline
def _unpaid(b: Ref[Bench], row: int, other: int, column: int, gain: int, other_gain: int) -> int:
    """What remains of the two rows' needs or envies in a column."""
    guard = b.layout.guard
    bits = b.layout.bits
    mine = monus(b.pool[row + column], other_gain, guard, bits)
    theirs = monus(b.pool[other + column], gain, guard, bits)
    return field_max(mine, theirs, guard, bits)


@inline
def _join_holdings(b: Ref[Bench], row: int, other: int, at: int, word: int) -> bool:
    layout = b.layout
    mine = b.pool[row + layout.holds + word]
    theirs = b.pool[other + layout.holds + word]
    # SOLE is HOLDS with the next bit up.
    if ((mine >> 1) & theirs) | ((theirs >> 1) & mine):
        return False
    is_open = b.limits[b.step.limits + word].open
    b.out[at + layout.holds + word] = (mine | theirs) & is_open
    if layout.idle == ABSENT:
        return True
    my_idle = b.pool[row + layout.idle + word]
    their_idle = b.pool[other + layout.idle + word]
    b.out[at + layout.idle + word] = (my_idle | their_idle) & is_open
    return (my_idle & theirs) | (their_idle & mine) == 0


@inline
def _join_reliefs(b: Ref[Bench], row: int, other: int, at: int, word: int, gain: int, other_gain: int) -> bool:
    layout = b.layout
    mine = b.pool[row + layout.strain + word]
    theirs = b.pool[other + layout.strain + word]
    if layout.rule & UP_TO_ONE:
        strain = field_min(mine, theirs, layout.guard, layout.bits)
    else:
        strain = field_max(mine, theirs, layout.guard, layout.bits)
    envy = _unpaid(b, row, other, layout.envy + word, gain, other_gain)
    return store_envy_and_strain(b, at, word, envy, strain)


@inline
def joined(b: Ref[Bench], row: int, other: int, at: int) -> bool:
    """Write the join of two rows of the pool to `out`, but for its tail. False if they do not go together."""
    layout = b.layout
    b.out[at + COST] = b.pool[row + COST] + b.pool[other + COST]
    for word in range(layout.words):
        if layout.holds != ABSENT and not _join_holdings(b, row, other, at, word):
            return False
        gain = layout.full - b.pool[row + LACK + word]
        other_gain = layout.full - b.pool[other + LACK + word]
        need = _unpaid(b, row, other, layout.need + word, gain, other_gain)
        if not store_gain_and_need(b, at, word, gain + other_gain, need):
            return False
        if layout.envy != ABSENT and not _join_reliefs(b, row, other, at, word, gain, other_gain):
            return False
    return True


@inline
def hull_of_block(b: Ref[Bench], block: int) -> int:
    """Where in the pool the hull is of the block that begins with this inner row."""
    return b.step.blocks + block // BLOCK * b.step.width


@hot
def enclose_blocks(b: Ref[Bench]) -> None:
    """For each block of the inner table make its hull: a row with the least of every field."""
    step = b.step
    for number in range(step.inner_rows):
        row = step.inner + number * step.inner_stride
        hull = hull_of_block(b, number)
        for column in range(step.width):
            if number % BLOCK == 0:
                b.pool[hull + column] = b.pool[row + column]
            elif column != COST:
                b.pool[hull + column] = field_min(b.pool[hull + column], b.pool[row + column], step.guard, step.bits)
