"""The goods of one pair: wide rows, and the packed rows that they end as.

After its cost a wide row has these columns, each with a word for either end. They count from `layout.zero`.

- lack: minus the agent's gain
- excess: what it sees in the other's hands, less its gain
- discounted, unless the notion is EF: the excess after the drop of one of the other's items. Where any item may
  be dropped, it is EMPTY_HANDED or NOTHING_TO_DROP while there is no such item
- relief_gap, as in packed rows: minus the relief of its own items, or UNLIMITED

An agent's *claim* is what must hold for it to accept the other's bundle. Some notions leave it two ways:

| Notion       | PLAIN                      | SPECIAL                                                  |
|--------------|----------------------------|----------------------------------------------------------|
| efx, efx-all | it meets the whole excess  | the other is sole, and any drop makes up the difference  |
| ef1          | it drops the other's item  | it drops an item of its own                              |

Each way gets a row. An orientation may satisfy both, so for counting a third row, for BOTH, has a negative count.
"""

from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import EF, OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.graph.treewidth.join import no_relief_gap, store_envy_and_relief_gap, store_gain_and_need
from fairorient.engines.graph.treewidth.layout import (
    ABSENT,
    COST,
    HOLDS,
    LACK,
    NO_RELIEF,
    SOLE,
    Workspace,
    greatest_value,
)
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

EXCESS = 3
DISCOUNTED = 5
RELIEF_GAP = 7

EMPTY_HANDED = 0
NOTHING_TO_DROP = 1
UNLIMITED = 0

PLAIN, SPECIAL, BOTH = range(3)


@hot
def write_empty_row(w: Ref[Workspace], at: int) -> None:
    """Put into the pool the wide row of no goods, with a tail of one word."""
    layout = w.layout
    w.pool[at + COST] = 0
    for column in range(LACK, layout.wide_width):
        w.pool[at + column] = layout.zero
        if column >= DISCOUNTED and layout.rule & UP_TO_ANY:
            w.pool[at + column] = EMPTY_HANDED if column < RELIEF_GAP else UNLIMITED
    w.pool[at + layout.wide_width] = 1


@inline
def _gain(w: Ref[Workspace], at: int, side: int, amount: int) -> None:
    out = w.out
    out[at + LACK + side] = max(out[at + LACK + side] - amount, w.layout.zero - w.ends[side].cap)
    out[at + EXCESS + side] -= amount
    if w.layout.rule != EF and out[at + DISCOUNTED + side] > NOTHING_TO_DROP:
        out[at + DISCOUNTED + side] -= amount


@inline
def _see(w: Ref[Workspace], at: int, side: int, value: int) -> None:
    """The other end takes an item. Either that is the one to drop, or the earlier choice stays."""
    rule = w.layout.rule
    without_it = w.out[at + EXCESS + side]
    w.out[at + EXCESS + side] += value
    if rule == EF:
        return
    discounted = w.out[at + DISCOUNTED + side]
    if discounted > NOTHING_TO_DROP:
        discounted += value
    if rule & UP_TO_ONE:
        discounted = min(discounted, without_it)
    elif value > 0 or (value == 0 and rule & OTHERS_ZERO):
        discounted = max(discounted, without_it)
    elif rule & OTHERS_ZERO:
        discounted = max(discounted, NOTHING_TO_DROP)
    w.out[at + DISCOUNTED + side] = discounted


@inline
def _hold(w: Ref[Workspace], at: int, side: int, value: int) -> None:
    layout = w.layout
    if layout.relief_gap == ABSENT or value > 0 or (value == 0 and not layout.rule & OWN_ZERO):
        return
    if layout.rule & UP_TO_ONE:
        w.out[at + RELIEF_GAP + side] = min(w.out[at + RELIEF_GAP + side], layout.zero + value)
    else:
        w.out[at + RELIEF_GAP + side] = max(w.out[at + RELIEF_GAP + side], layout.zero + value)


@inline
def with_good(w: Ref[Workspace], row: int, choice: int, at: int) -> bool:
    """Write to `out` a wide row with the step's good given to a side or to charity. False if that is hopeless."""
    layout = w.layout
    if choice != CHARITY and not w.ends[choice].open:
        return False
    for column in range(layout.wide_width):
        w.out[at + column] = w.pool[row + column]
    w.out[at + COST] += 1 if choice == CHARITY else w.ends[choice].cost
    least_excess = EXCESS if layout.rule == EF else DISCOUNTED
    for side in range(2):
        value = w.ends[side].value
        if side == choice:
            _gain(w, at, side, max(value, 0))
            _hold(w, at, side, value)
        else:
            if choice != CHARITY:
                _see(w, at, side, value)
            if value < 0:
                _gain(w, at, side, -value)
        if w.out[at + least_excess + side] - layout.zero > w.ends[side].slack:
            return False
    return True


@inline
def ways_of_notion(w: Ref[Workspace]) -> int:
    """How many rows one claim may make."""
    layout = w.layout
    has_special = layout.rule & OTHERS_ZERO or (layout.rule & UP_TO_ONE and layout.envy != ABSENT)
    if not has_special:
        return 1
    return 3 if layout.counting else 2


@inline
def _ways_of(w: Ref[Workspace], option: int) -> tuple[int, int]:
    """A PAIR has an option for each way of the first end with each of the second."""
    second = 0
    while option >= w.ends[0].ways:
        option -= w.ends[0].ways
        second += 1
    return option, second


@inline
def sign_of(w: Ref[Workspace], option: int) -> int:
    """By inclusion and exclusion."""
    first, second = _ways_of(w, option)
    return -1 if (first == BOTH) != (second == BOTH) else 1


@inline
def _paid_excess(w: Ref[Workspace], row: int, side: int, way: int) -> int:
    """Here a way is a level that the other's payment is taken to be at."""
    if w.step.is_loop:
        return 0
    return w.pool[row + EXCESS + side] - w.layout.zero + w.pay_levels[w.ends[side].pay_levels + way]


@inline
def _relief(w: Ref[Workspace], row: int, side: int, other_way: int) -> int:
    if not w.layout.pays:
        return w.layout.zero - w.pool[row + RELIEF_GAP + side]
    other = w.ends[1 - side]
    if other_way + 1 == other.ways:
        return w.ends[side].relief
    return min(w.ends[side].relief, w.pay_levels[other.pay_levels + other_way + 1] - 1)


@inline
def _claim(w: Ref[Workspace], row: int, side: int, way: int) -> tuple[bool, int, int]:
    """Whether this way is worth a row, and the need and the envy that it leaves."""
    layout = w.layout
    end = w.ends[side]
    revenue = end.base + layout.zero - w.pool[row + LACK + side]
    least = max(0, end.floor - revenue)
    soft = max(0, end.soft_floor - revenue)
    whole = max(least, w.pool[row + EXCESS + side] - layout.zero - end.base)
    if layout.pays:
        return True, 0, max(least, _paid_excess(w, row, side, way))
    if w.step.is_loop:
        return True, least, soft
    if layout.rule == EF:
        return True, whole, soft
    discounted = least
    if w.pool[row + DISCOUNTED + side] > NOTHING_TO_DROP:
        discounted = max(least, w.pool[row + DISCOUNTED + side] - layout.zero - end.base)
    if layout.rule & UP_TO_ONE:
        is_worth = way == PLAIN or max(least, whole - end.relief) < discounted
        need = least if way == SPECIAL else discounted
        envy = soft if way == PLAIN else max(soft, whole)
        return is_worth, need, envy
    if layout.rule & OTHERS_ZERO and way != SPECIAL:
        return way == PLAIN or discounted < whole, whole, soft
    return way == PLAIN or discounted < whole, discounted, max(soft, whole)


@inline
def _add_holdings(w: Ref[Workspace], row: int, side: int, promised: bool, at: int) -> None:
    layout = w.layout
    end = w.ends[side]
    is_open = w.limits[w.step.limits + end.word].open
    if w.pool[row + DISCOUNTED + 1 - side] != EMPTY_HANDED:
        holds = SOLE if promised else HOLDS
        w.out[at + layout.holds + end.word] += (holds << end.shift) & is_open
    elif promised:
        if CHECKED:
            assert layout.idle != ABSENT, "only an agent in debt envies empty hands"
        w.out[at + layout.idle + end.word] += (1 << end.shift) & is_open


@inline
def _add_relief(w: Ref[Workspace], side: int, envy: int, relief: int, at: int) -> None:
    layout = w.layout
    end = w.ends[side]
    greatest = greatest_value(layout.bits)
    relief_gap = greatest - min(greatest, relief)
    column = at + layout.relief_gap + end.word
    w.out[column] = (w.out[column] & ~(greatest << end.shift)) | (relief_gap << end.shift)
    w.out[at + layout.envy + end.word] += envy << end.shift


@inline
def _add_end(w: Ref[Workspace], row: int, side: int, way: int, other_way: int, at: int) -> bool:
    """Write one agent's claim, with its gain in the place of its lack for now."""
    layout = w.layout
    end = w.ends[side]
    is_worth, need, envy = _claim(w, row, side, way)
    if not is_worth:
        return False
    gain = layout.zero - w.pool[row + LACK + side]
    if CHECKED:
        assert 0 <= gain <= greatest_value(layout.bits) and need <= greatest_value(layout.bits)
    w.out[at + LACK + end.word] += gain << end.shift
    w.out[at + layout.need + end.word] += need << end.shift
    if end.relief != NO_RELIEF:
        _add_relief(w, side, envy, _relief(w, row, side, other_way), at)
    return True


@inline
def packed(w: Ref[Workspace], row: int, option: int, at: int) -> bool:
    """Write to `out` the packed row for a wide one and an option. False if it is hopeless or not worth a row."""
    layout = w.layout
    out = w.out
    out[at + COST] = w.pool[row + COST]
    for column in range(LACK, layout.packed_width):
        out[at + column] = 0
    if layout.relief_gap != ABSENT:
        for word in range(layout.words):
            out[at + layout.relief_gap + word] = no_relief_gap(w)
    ways = _ways_of(w, option)
    for side in range(2 - w.step.is_loop):
        if not _add_end(w, row, side, ways[side], ways[1 - side], at):
            return False
    if layout.holds != ABSENT:
        for side in range(2 - w.step.is_loop):
            _add_holdings(w, row, side, ways[1 - side] != PLAIN, at)
    for word in range(layout.words):
        if not store_gain_and_need(w, at, word, out[at + LACK + word], out[at + layout.need + word]):
            return False
        if layout.envy != ABSENT:
            envy = out[at + layout.envy + word]
            if not store_envy_and_relief_gap(w, at, word, envy, out[at + layout.relief_gap + word]):
                return False
    return True
