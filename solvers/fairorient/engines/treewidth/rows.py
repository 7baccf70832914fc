"""Tables, and the rows that one step of the DP makes from them.

A table covers a set of goods. A row is its charity, some words of state, and its origin: the two rows that it was
made from. In every field less is better, so one row dominates another if none of its fields is greater.

A *packed* row has a field for each open agent in each of three groups of words. Agents that share a bag have
different slots, so all tables have one layout, and fields are computed many at a time, kept apart by guard bits.

- lack: the greatest field value less the agent's revenue, which is capped at what can still be demanded
- need: how much more revenue it must get to meet the demands so far
- holds (EFX only): 0 for nothing, 1 for some goods, 3 for *sole*: a promise to take nothing from other neighbours

An agent with all its goods covered can get nothing and be asked nothing, so its need must be 0, and its fields fall
to 0 with that: forgetting is no step of its own.

A *wide* row covers some goods of one bundle, where demands add up, and has a word for each end's lack, excess
(demand less revenue) and, for EFX, its excess after the discount, which is 0 while the other end holds nothing.
"""

from typing import NamedTuple

from fairorient.engines.edge_ends import CHARITY
from fairorient.runtime.jit import Ids, Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

# Kinds of step: one more good for a wide table; a wide table into a packed one; two packed tables into one.
GOOD, PAIR, JOIN = range(3)

# A step's description, all that is needed besides its tables. OUTER and INNER say where those lie in the pool;
# for GOOD and PAIR the inner "rows" are the options. FIRST is the number of the first outer row within its table.
(
    KIND, EFX, WORDS, BITS, GUARD, CEILING, IN_STRIDE, STRIDE, ROW_GUARD, OUTER, OUTER_ROWS, INNER, INNER_ROWS, FIRST,
    MADE, DONE,
) = range(16)  # fmt: skip
# For each of two ends. GOOD: value, open, cap on revenue. PAIR: slot, base, floor.
VALUE, OPEN, CAP = 16, 18, 20
SLOT, BASE, FLOOR = 16, 18, 20
# Three groups of words: the revenue that can still come, the most that can still be asked, and the open agents.
# For a GOOD, two words: the most excess that each end can still make up for.
LIMITS = 22

# Columns of a wide row, each for two ends.
LACK, EXCESS, DISCOUNTED = 1, 3, 5
WIDE_ZERO, WIDE_GUARD = 1 << 61, 1 << 62
BLOCK = 16


class Bench(NamedTuple):
    """What one step works with."""

    step: Ints
    pool: Ints
    out: Ints
    spare: Ints
    hulls: Ints  # for blocks of rows, the least of each field
    recent: Ids  # by hash of its state: 1 + a row of `out`. Forgetful, since sifting finds the duplicates it misses


@inline
def monus(x: int, y: int, guard: int, bits: int) -> int:
    """max(0, x - y) in every field."""
    difference = (x | guard) - y
    kept = difference & guard
    return difference & (kept - (kept >> (bits - 1)))


@inline
def _with_good(b: Ref[Bench], row: int, side: int, at: int) -> bool:
    step, out = b.step, b.out
    if side != CHARITY and not step[OPEN + side]:
        return False
    for i in range(step[STRIDE] - 1):
        out[at + i] = b.pool[row + i]
    if side == CHARITY:
        out[at] += 1
    else:
        _take(b, side, at)
    least = at + (DISCOUNTED if step[EFX] else EXCESS)
    return out[least] - WIDE_ZERO <= step[LIMITS] and out[least + 1] - WIDE_ZERO <= step[LIMITS + 1]


@inline
def _take(b: Ref[Bench], side: int, at: int) -> None:
    step, out = b.step, b.out
    other, gain, seen = 1 - side, step[VALUE + side], step[VALUE + 1 - side]
    if step[EFX]:
        # The sum less the least: either the new good is the least, or the old least stays so.
        before = out[at + DISCOUNTED + other]
        out[at + DISCOUNTED + other] = max(before + seen if before else 0, out[at + EXCESS + other])
        out[at + DISCOUNTED + side] -= gain if out[at + DISCOUNTED + side] else 0
    out[at + LACK + side] = max(out[at + LACK + side] - gain, WIDE_ZERO - step[CAP + side])
    out[at + EXCESS + side] -= gain
    out[at + EXCESS + other] += seen


@inline
def _packed(b: Ref[Bench], row: int, soles: int, at: int) -> bool:
    """Bit i of `soles` says that end i promises to be sole, which is worth it only if the other end gains by it."""
    step, out, pool = b.step, b.out, b.pool
    words, bits, guard = step[WORDS], step[BITS], step[GUARD]
    out[at] = pool[row]
    for i in range(1, step[STRIDE] - 1):
        out[at + i] = guard - (guard >> (bits - 1)) if i <= words else 0
    for side in range(1 + (step[SLOT] != step[SLOT + 1])):
        word, shift = step[SLOT + side] >> 6, step[SLOT + side] & 63
        revenue, excess = WIDE_ZERO - pool[row + LACK + side], pool[row + EXCESS + side]
        if soles >> (1 - side) & 1:
            if not 0 < pool[row + DISCOUNTED + side] < excess or excess - WIDE_ZERO <= step[BASE + side]:
                return False
            excess = pool[row + DISCOUNTED + side]
        need = max(0, max(excess - WIDE_ZERO, step[FLOOR + side] - revenue) - step[BASE + side])
        field = (1 << bits - 1) - 1
        if need > step[LIMITS + word] >> shift & field:
            return False
        out[at + 1 + word] -= min(revenue, max(0, (step[LIMITS + words + word] >> shift & field) - need)) << shift
        out[at + 1 + words + word] += need << shift
        if step[EFX] and pool[row + DISCOUNTED + 1 - side]:
            out[at + 1 + 2 * words + word] += (1 + 2 * (soles >> side & 1) << shift) & step[LIMITS + 2 * words + word]
    return True


@inline
def _joined(b: Ref[Bench], row: int, other: int, at: int) -> bool:
    """Revenues add, each pays off the other's need, and sole goes only with nothing."""
    step, out, pool = b.step, b.out, b.pool
    words, bits, guard = step[WORDS], step[BITS], step[GUARD]
    full = guard - (guard >> (bits - 1))
    for w in range(words):
        if step[EFX]:
            mine, theirs = pool[row + 1 + 2 * words + w], pool[other + 1 + 2 * words + w]
            if (mine >> 1 & theirs) | (theirs >> 1 & mine):
                return False
            out[at + 1 + 2 * words + w] = (mine | theirs) & step[LIMITS + 2 * words + w]
        mine, theirs = full - pool[row + 1 + w], full - pool[other + 1 + w]
        need = monus(pool[row + 1 + words + w], theirs, guard, bits)
        need += monus(monus(pool[other + 1 + words + w], mine, guard, bits), need, guard, bits)
        if (step[LIMITS + w] | guard) - need & guard != guard:
            return False
        cap = monus(step[LIMITS + words + w], need, guard, bits)
        out[at + 1 + w] = full - cap + monus(cap, mine + theirs, guard, bits)
        out[at + 1 + words + w] = need
    out[at] = pool[row] + pool[other]
    return True


@inline
def _keep(b: Ref[Bench], made: int, origin: int, mask: int) -> int:
    """Keep the row after the last of `out`, unless its state is there already. Returns how many rows there are."""
    out, stride = b.out, b.step[STRIDE]
    at, code = made * stride, 0
    for i in range(1, stride - 1):
        code = (code ^ out[at + i] ^ (code >> 29)) * 0x1E3779B97F4A7C15
    code = (code ^ (code >> 32)) * 0x1E3779B97F4A7C15 >> 38 & mask
    twin, same = (b.recent[code] - 1) * stride, 1
    while twin >= 0 and same < stride - 1 and out[twin + same] == out[at + same]:
        same += 1
    if same < stride - 1:
        out[at + stride - 1], b.recent[code] = origin, made + 1
        return made + 1
    if out[at] < out[twin] or (out[at] == out[twin] and origin < out[twin + stride - 1]):
        out[twin], out[twin + stride - 1] = out[at], origin
    return made


@inline
def _hulls_of_inner(b: Ref[Bench]) -> int:
    step = b.step
    return max(step[OUTER] + step[OUTER_ROWS] * step[IN_STRIDE], step[INNER] + step[INNER_ROWS] * step[IN_STRIDE])


@hot
def enclose_inner(b: Ref[Bench]) -> None:
    """After the two tables put a hull for each block of the inner. What cannot join the hull cannot join its rows."""
    step, pool, stride = b.step, b.pool, b.step[IN_STRIDE]
    for j in range(step[INNER_ROWS]):
        row, hull = step[INNER] + j * stride, _hulls_of_inner(b) + j // BLOCK * stride
        for i in range(stride - 1):
            if j % BLOCK == 0:
                pool[hull + i] = pool[row + i]
            elif i:
                pool[hull + i] -= monus(pool[hull + i], pool[row + i], step[GUARD], step[BITS])


@hot
def combine(b: Ref[Bench], stop: int, mask: int) -> None:
    """Add to `out` what the outer rows from DONE to `stop` make. There must be room for all of it and one row."""
    step, pool, made = b.step, b.pool, b.step[MADE]
    kind, stride, ceiling, options = step[KIND], step[IN_STRIDE], step[CEILING], step[INNER_ROWS]
    for i in range(step[DONE], stop if kind != JOIN else 0):
        row, origin = step[OUTER] + i * stride, step[FIRST] + i << 32
        for j in range(options):
            at = made * step[STRIDE]
            if (_with_good(b, row, j, at) if kind == GOOD else _packed(b, row, j, at)) and b.out[at] <= ceiling:
                made = _keep(b, made, origin + j, mask)
    # A block of the inner table meets all these outer rows while it is in the cache.
    for block in range(0, options if kind == JOIN else 0, BLOCK):
        hull = _hulls_of_inner(b) + block // BLOCK * stride
        for i in range(step[DONE], stop):
            row, origin = step[OUTER] + i * stride, step[FIRST] + i << 32
            if options > BLOCK and not _joined(b, row, hull, made * stride):
                continue
            for j in range(block, min(block + BLOCK, options)):
                other = step[INNER] + j * stride
                if pool[row] + pool[other] > ceiling:
                    break
                if _joined(b, row, other, made * stride):
                    made = _keep(b, made, origin + j, mask)
    step[MADE], step[DONE] = made, stop


@kernel
def combine_more(bench: Bench, stop: int) -> None:
    b = ref(bench)
    if b.step[DONE] == 0 and b.step[KIND] == JOIN:
        enclose_inner(b)
    combine(b, stop, len(bench.recent) - 1)
