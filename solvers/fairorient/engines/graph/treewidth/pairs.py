"""The goods of one pair: wide rows, and the packed rows that they end as.

After its cost a wide row has these columns, each with a word for either end. They count from `layout.zero`.

- lack: minus the agent's gain
- excess: what it sees in the other's hands, less its gain
- discounted, unless the notion is EF: the excess after the drop of one of the other's items. Where any item may
  be dropped, it is EMPTY_HANDED or NOTHING_TO_DROP while there is no such item
- strain, as in packed rows: minus the relief of its own items, or UNLIMITED

An agent's *claim* is what must hold for it to accept the other's bundle. Some notions leave it two ways:

| Notion       | PLAIN                      | SPECIAL                                                  |
|--------------|----------------------------|----------------------------------------------------------|
| efx, efx-all | it meets the whole excess  | the other is sole, and any drop makes up the difference  |
| ef1          | it drops the other's item  | it drops an item of its own                              |

Each way gets a row. An orientation may satisfy both, so for counting a third row, for BOTH, has a negative count.
"""

from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import EF, OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.graph.treewidth.join import no_strain, store_envy_and_strain, store_gain_and_need
from fairorient.engines.graph.treewidth.layout import (
    ABSENT,
    COST,
    HOLDS,
    LACK,
    NO_RELIEF,
    SOLE,
    Bench,
    greatest_value,
)
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

EXCESS = 3
DISCOUNTED = 5
STRAIN = 7

EMPTY_HANDED = 0
NOTHING_TO_DROP = 1
UNLIMITED = 0

PLAIN, SPECIAL, BOTH = range(3)


@hot
def write_empty_row(b: Ref[Bench], at: int) -> None:
    """Put into the pool the wide row of no goods, with a tail of one word."""
    layout = b.layout
    b.pool[at + COST] = 0
    for column in range(LACK, layout.wide_width):
        b.pool[at + column] = layout.zero
        if column >= DISCOUNTED and layout.rule & UP_TO_ANY:
            b.pool[at + column] = EMPTY_HANDED if column < STRAIN else UNLIMITED
    b.pool[at + layout.wide_width] = 1


@inline
def _gain(b: Ref[Bench], at: int, side: int, amount: int) -> None:
    out = b.out
    out[at + LACK + side] = max(out[at + LACK + side] - amount, b.layout.zero - b.ends[side].cap)
    out[at + EXCESS + side] -= amount
    if b.layout.rule != EF and out[at + DISCOUNTED + side] > NOTHING_TO_DROP:
        out[at + DISCOUNTED + side] -= amount


@inline
def _see(b: Ref[Bench], at: int, side: int, value: int) -> None:
    """The other end takes an item. Either that is the one to drop, or the earlier choice stays."""
    rule = b.layout.rule
    without_it = b.out[at + EXCESS + side]
    b.out[at + EXCESS + side] += value
    if rule == EF:
        return
    discounted = b.out[at + DISCOUNTED + side]
    if discounted > NOTHING_TO_DROP:
        discounted += value
    if rule & UP_TO_ONE:
        discounted = min(discounted, without_it)
    elif value > 0 or (value == 0 and rule & OTHERS_ZERO):
        discounted = max(discounted, without_it)
    elif rule & OTHERS_ZERO:
        discounted = max(discounted, NOTHING_TO_DROP)
    b.out[at + DISCOUNTED + side] = discounted


@inline
def _hold(b: Ref[Bench], at: int, side: int, value: int) -> None:
    layout = b.layout
    if layout.strain == ABSENT or value > 0 or (value == 0 and not layout.rule & OWN_ZERO):
        return
    if layout.rule & UP_TO_ONE:
        b.out[at + STRAIN + side] = min(b.out[at + STRAIN + side], layout.zero + value)
    else:
        b.out[at + STRAIN + side] = max(b.out[at + STRAIN + side], layout.zero + value)


@inline
def with_good(b: Ref[Bench], row: int, choice: int, at: int) -> bool:
    """Write to `out` a wide row with the step's good given to a side or to charity. False if that is hopeless."""
    layout = b.layout
    if choice != CHARITY and not b.ends[choice].open:
        return False
    for column in range(layout.wide_width):
        b.out[at + column] = b.pool[row + column]
    b.out[at + COST] += 1 if choice == CHARITY else b.ends[choice].cost
    least_excess = EXCESS if layout.rule == EF else DISCOUNTED
    for side in range(2):
        value = b.ends[side].value
        if side == choice:
            _gain(b, at, side, max(value, 0))
            _hold(b, at, side, value)
        else:
            if choice != CHARITY:
                _see(b, at, side, value)
            if value < 0:
                _gain(b, at, side, -value)
        if b.out[at + least_excess + side] - layout.zero > b.ends[side].slack:
            return False
    return True


@inline
def ways_of_notion(b: Ref[Bench]) -> int:
    """How many rows one claim may make."""
    layout = b.layout
    has_special = layout.rule & OTHERS_ZERO or (layout.rule & UP_TO_ONE and layout.envy != ABSENT)
    if not has_special:
        return 1
    return 3 if layout.counting else 2


@inline
def _ways_of(b: Ref[Bench], option: int) -> tuple[int, int]:
    """A PAIR has an option for each way of the first end with each of the second."""
    second = 0
    while option >= b.ends[0].ways:
        option -= b.ends[0].ways
        second += 1
    return option, second


@inline
def sign_of(b: Ref[Bench], option: int) -> int:
    """By inclusion and exclusion."""
    first, second = _ways_of(b, option)
    return -1 if (first == BOTH) != (second == BOTH) else 1


@inline
def _paid_excess(b: Ref[Bench], row: int, side: int, way: int) -> int:
    """Here a way is a level that the other's payment is taken to be at."""
    if b.step.is_loop:
        return 0
    return b.pool[row + EXCESS + side] - b.layout.zero + b.pay_levels[b.ends[side].pay_levels + way]


@inline
def _relief(b: Ref[Bench], row: int, side: int, other_way: int) -> int:
    if not b.layout.pays:
        return b.layout.zero - b.pool[row + STRAIN + side]
    other = b.ends[1 - side]
    if other_way + 1 == other.ways:
        return b.ends[side].relief
    return min(b.ends[side].relief, b.pay_levels[other.pay_levels + other_way + 1] - 1)


@inline
def _claim(b: Ref[Bench], row: int, side: int, way: int) -> tuple[bool, int, int]:
    """Whether this way is worth a row, and the need and the envy that it leaves."""
    layout = b.layout
    end = b.ends[side]
    revenue = end.base + layout.zero - b.pool[row + LACK + side]
    least = max(0, end.floor - revenue)
    soft = max(0, end.soft_floor - revenue)
    whole = max(least, b.pool[row + EXCESS + side] - layout.zero - end.base)
    if layout.pays:
        return True, 0, max(least, _paid_excess(b, row, side, way))
    if b.step.is_loop:
        return True, least, soft
    if layout.rule == EF:
        return True, whole, soft
    discounted = least
    if b.pool[row + DISCOUNTED + side] > NOTHING_TO_DROP:
        discounted = max(least, b.pool[row + DISCOUNTED + side] - layout.zero - end.base)
    if layout.rule & UP_TO_ONE:
        is_worth = way == PLAIN or max(least, whole - end.relief) < discounted
        need = least if way == SPECIAL else discounted
        envy = soft if way == PLAIN else max(soft, whole)
        return is_worth, need, envy
    if layout.rule & OTHERS_ZERO and way != SPECIAL:
        return way == PLAIN or discounted < whole, whole, soft
    return way == PLAIN or discounted < whole, discounted, max(soft, whole)


@inline
def _add_holdings(b: Ref[Bench], row: int, side: int, promised: bool, at: int) -> None:
    layout = b.layout
    end = b.ends[side]
    is_open = b.limits[b.step.limits + end.word].open
    if b.pool[row + DISCOUNTED + 1 - side] != EMPTY_HANDED:
        holds = SOLE if promised else HOLDS
        b.out[at + layout.holds + end.word] += (holds << end.shift) & is_open
    elif promised:
        if CHECKED:
            assert layout.idle != ABSENT, "only an agent in debt envies empty hands"
        b.out[at + layout.idle + end.word] += (1 << end.shift) & is_open


@inline
def _add_relief(b: Ref[Bench], side: int, envy: int, relief: int, at: int) -> None:
    layout = b.layout
    end = b.ends[side]
    greatest = greatest_value(layout.bits)
    strain = greatest - min(greatest, relief)
    column = at + layout.strain + end.word
    b.out[column] = (b.out[column] & ~(greatest << end.shift)) | (strain << end.shift)
    b.out[at + layout.envy + end.word] += envy << end.shift


@inline
def _add_end(b: Ref[Bench], row: int, side: int, way: int, other_way: int, at: int) -> bool:
    """Write one agent's claim, with its gain in the place of its lack for now."""
    layout = b.layout
    end = b.ends[side]
    is_worth, need, envy = _claim(b, row, side, way)
    if not is_worth:
        return False
    gain = layout.zero - b.pool[row + LACK + side]
    if CHECKED:
        assert 0 <= gain <= greatest_value(layout.bits) and need <= greatest_value(layout.bits)
    b.out[at + LACK + end.word] += gain << end.shift
    b.out[at + layout.need + end.word] += need << end.shift
    if end.relief != NO_RELIEF:
        _add_relief(b, side, envy, _relief(b, row, side, other_way), at)
    return True


@inline
def packed(b: Ref[Bench], row: int, option: int, at: int) -> bool:
    """Write to `out` the packed row for a wide one and an option. False if it is hopeless or not worth a row."""
    layout = b.layout
    out = b.out
    out[at + COST] = b.pool[row + COST]
    for column in range(LACK, layout.packed_width):
        out[at + column] = 0
    if layout.strain != ABSENT:
        for word in range(layout.words):
            out[at + layout.strain + word] = no_strain(b)
    ways = _ways_of(b, option)
    for side in range(2 - b.step.is_loop):
        if not _add_end(b, row, side, ways[side], ways[1 - side], at):
            return False
    if layout.holds != ABSENT:
        for side in range(2 - b.step.is_loop):
            _add_holdings(b, row, side, ways[1 - side] != PLAIN, at)
    for word in range(layout.words):
        if not store_gain_and_need(b, at, word, out[at + LACK + word], out[at + layout.need + word]):
            return False
        if layout.envy != ABSENT:
            envy = out[at + layout.envy + word]
            if not store_envy_and_strain(b, at, word, envy, out[at + layout.strain + word]):
                return False
    return True
