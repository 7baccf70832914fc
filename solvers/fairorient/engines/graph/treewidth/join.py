"""The join of two packed rows: gains add, each side's gain pays off the other's need, and promises must be kept.

Every test here only gets harder to pass as fields grow. So what cannot join the *minima* of a block, a row with the
least of each field, cannot join any row of that block.
"""

from fairorient.core.rules import UP_TO_ONE
from fairorient.engines.graph.treewidth.layout import (
    ABSENT,
    BLOCK,
    COST,
    LACK,
    Workspace,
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
def store_gain_and_need(w: Ref[Workspace], at: int, word: int, gain: int, need: int) -> bool:
    """Write one word of each into the new row, in the one form that equivalent states share. False if hopeless."""
    layout = w.layout
    guard = layout.guard
    bits = layout.bits
    limit = w.limits[w.step.limits + word]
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
    w.out[at + LACK + word] = layout.full - field_min(cap, gain, guard, bits)
    w.out[at + layout.need + word] = need
    return True


@inline
def store_envy_and_relief_gap(w: Ref[Workspace], at: int, word: int, envy: int, relief_gap: int) -> bool:
    """Likewise. The cost and the need must be in the row already."""
    layout = w.layout
    guard = layout.guard
    limit = w.limits[w.step.limits + word]
    unrelieved = monus(envy, layout.full - relief_gap, guard, layout.bits)
    if at_least(limit.envy_room, unrelieved, guard) != guard:
        return False
    if layout.pays:
        w.out[at + COST] += field_sum(envy & ~limit.relieved, layout.bits)
    need = w.out[at + layout.need + word]
    w.out[at + layout.envy + word] = field_max(envy, need, guard, layout.bits) & limit.relieved
    w.out[at + layout.relief_gap + word] = (relief_gap & limit.relieved) | (no_relief_gap(w) & ~limit.relieved)
    return True


@inline
def no_relief_gap(w: Ref[Workspace]) -> int:
    """The word for agents that hold nothing to drop: under EF1 they have no relief, and else an unlimited one."""
    return w.layout.full if w.layout.rule & UP_TO_ONE else 0


@inline
def _unpaid(w: Ref[Workspace], row: int, other: int, column: int, gain: int, other_gain: int) -> int:
    """What remains of the two rows' needs or envies in a column."""
    guard = w.layout.guard
    bits = w.layout.bits
    mine = monus(w.pool[row + column], other_gain, guard, bits)
    theirs = monus(w.pool[other + column], gain, guard, bits)
    return field_max(mine, theirs, guard, bits)


@inline
def _join_holdings(w: Ref[Workspace], row: int, other: int, at: int, word: int) -> bool:
    layout = w.layout
    mine = w.pool[row + layout.holds + word]
    theirs = w.pool[other + layout.holds + word]
    # SOLE is HOLDS with the next bit up.
    if ((mine >> 1) & theirs) | ((theirs >> 1) & mine):
        return False
    is_open = w.limits[w.step.limits + word].open
    w.out[at + layout.holds + word] = (mine | theirs) & is_open
    if layout.idle == ABSENT:
        return True
    my_idle = w.pool[row + layout.idle + word]
    their_idle = w.pool[other + layout.idle + word]
    w.out[at + layout.idle + word] = (my_idle | their_idle) & is_open
    return (my_idle & theirs) | (their_idle & mine) == 0


@inline
def _join_reliefs(w: Ref[Workspace], row: int, other: int, at: int, word: int, gain: int, other_gain: int) -> bool:
    layout = w.layout
    mine = w.pool[row + layout.relief_gap + word]
    theirs = w.pool[other + layout.relief_gap + word]
    if layout.rule & UP_TO_ONE:
        relief_gap = field_min(mine, theirs, layout.guard, layout.bits)
    else:
        relief_gap = field_max(mine, theirs, layout.guard, layout.bits)
    envy = _unpaid(w, row, other, layout.envy + word, gain, other_gain)
    return store_envy_and_relief_gap(w, at, word, envy, relief_gap)


@inline
def joined(w: Ref[Workspace], row: int, other: int, at: int) -> bool:
    """Write the join of two rows of the pool to `out`, but for its tail. False if they do not go together."""
    layout = w.layout
    w.out[at + COST] = w.pool[row + COST] + w.pool[other + COST]
    for word in range(layout.words):
        if layout.holds != ABSENT and not _join_holdings(w, row, other, at, word):
            return False
        gain = layout.full - w.pool[row + LACK + word]
        other_gain = layout.full - w.pool[other + LACK + word]
        need = _unpaid(w, row, other, layout.need + word, gain, other_gain)
        if not store_gain_and_need(w, at, word, gain + other_gain, need):
            return False
        if layout.envy != ABSENT and not _join_reliefs(w, row, other, at, word, gain, other_gain):
            return False
    return True


@inline
def minima_of_block(w: Ref[Workspace], block: int) -> int:
    """Where in the pool the minima are of the block that begins with this inner row."""
    return w.step.blocks + block // BLOCK * w.step.width


@hot
def enclose_blocks(w: Ref[Workspace]) -> None:
    """For each block of the inner table make its minima: a row with the least of every field."""
    step = w.step
    for number in range(step.inner_rows):
        row = step.inner + number * step.inner_stride
        minima = minima_of_block(w, number)
        for column in range(step.width):
            if number % BLOCK == 0:
                w.pool[minima + column] = w.pool[row + column]
            elif column != COST:
                w.pool[minima + column] = field_min(
                    w.pool[minima + column], w.pool[row + column], step.guard, step.bits
                )
