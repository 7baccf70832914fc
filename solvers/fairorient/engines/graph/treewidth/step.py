"""One step of the DP, which can pause at any point, however large it is.

It goes through the pairs of an outer and an inner row, a *tile* of outer rows and a *block* of inner ones at a time,
so that both stay in the cache. Rows of equal state are combined as they are made: the cheaper one stays, or their
counts are added. That is all the difference between the goals. The phases are:

- INDEX: enter the rows made so far into a hash table of the size for `room` rows;
- COMBINE: make rows. When room runs out, either take more, or first thin the rows out by the next two phases;
- SORT and SIFT: drop dominated rows. Counting needs every row, and skips these.
"""

from fairorient.engines.graph.treewidth.counts import add_multiple, add_product, limbs_for_sum, trim
from fairorient.engines.graph.treewidth.dominance import sift_more, sort_more
from fairorient.engines.graph.treewidth.join import enclose_blocks, hull_of_block, joined
from fairorient.engines.graph.treewidth.layout import BLOCK, COST, GOOD, JOIN, LACK, MERGE, PAIR, WORD_BITS, Bench
from fairorient.engines.graph.treewidth.pairs import packed, sign_of, with_good
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

BEGIN, INDEX, COMBINE, SORT, SIFT, DONE = range(6)
#: An origin is the outer row's number, shifted by this, plus the inner row's or the option.
ORIGIN_SHIFT = 32

_TILE = 256
_FIRST_ROOM = 4 * _TILE * BLOCK
# Thinning costs more than it saves until there are this many rows, and a few times as many as it left last time.
_THIN_FROM = 1 << 19
_THIN_FACTOR = 3
_MIXER = 0x1E3779B97F4A7C15
_PRIME = (1 << 61) - 1

_NANOSECONDS_PER_STEP = 300
_NANOSECONDS_PER_TRIAL = 12
_NANOSECONDS_PER_ROW = 35
_NANOSECONDS_PER_CACHE_MISS = 100
_SLOTS_IN_CACHE = 1 << 18


@inline
def _hash(b: Ref[Bench], row: int) -> int:
    code = 0
    for column in range(LACK, b.step.width):
        word = b.out[row + column]
        if b.layout.bits > WORD_BITS:
            word %= _PRIME
        code = (code ^ word ^ (code >> 29)) * _MIXER
    return ((code ^ (code >> 32)) * _MIXER) >> 32


@inline
def _same_state(b: Ref[Bench], row: int, other: int) -> bool:
    column = LACK
    while column < b.step.width and b.out[row + column] == b.out[other + column]:
        column += 1
    return column == b.step.width


@inline
def _first_of_its_state(b: Ref[Bench], number: int) -> int:
    """Enter a row of `out` into the hash table unless its state is there. Returns the number of the one there."""
    step = b.step
    row = number * step.stride
    slot = _hash(b, row) & step.mask
    while b.slots[slot]:
        twin = b.slots[slot] - 1
        if _same_state(b, twin * step.stride, row):
            return twin
        slot = (slot + 1) & step.mask
    b.slots[slot] = number + 1
    return number


@inline
def _keep_cheaper(b: Ref[Bench], outer: int, inner: int) -> None:
    """Keep the row after the last of `out`, or its cost and origin if its state is known and they are less."""
    step = b.step
    out = b.out
    origin = ((step.first + outer) << ORIGIN_SHIFT) + inner
    cost = out[step.made * step.stride + COST]
    twin = _first_of_its_state(b, step.made)
    at = twin * step.stride
    if twin == step.made:
        step.made += 1
    elif cost > out[at + COST] or (cost == out[at + COST] and origin > out[at + step.width]):
        return
    out[at + COST] = cost
    out[at + step.width] = origin


@inline
def _row_to_count_in(b: Ref[Bench]) -> int:
    """Keep the row after the last of `out`, with a count of 0, unless its state is known. Returns where that is."""
    step = b.step
    twin = _first_of_its_state(b, step.made)
    at = twin * step.stride
    if twin == step.made:
        step.made += 1
        for column in range(step.width, step.stride):
            b.out[at + column] = 0
    return at


@inline
def _charge(b: Ref[Bench], trials: int, rows: int) -> None:
    step = b.step
    per_row = _NANOSECONDS_PER_ROW
    if step.mask > _SLOTS_IN_CACHE:
        per_row += _NANOSECONDS_PER_CACHE_MISS
    if b.layout.counting:
        per_row += (step.stride - step.width) * max(1, min(step.outer_stride, step.inner_stride) - step.width)
    step.nanoseconds += trials * _NANOSECONDS_PER_TRIAL * b.layout.words + rows * per_row


@hot
def _join_tile(b: Ref[Bench], outer_stop: int, inner_stop: int) -> None:
    step = b.step
    hull = hull_of_block(b, step.block)
    trials = outer_stop - step.tile
    rows = 0
    for outer in range(step.tile, outer_stop):
        row = step.outer + outer * step.outer_stride
        if step.inner_rows > BLOCK and not joined(b, row, hull, step.made * step.stride):
            continue
        affordable = step.ceiling - b.pool[row + COST]
        for inner in range(step.block, inner_stop):
            other = step.inner + inner * step.inner_stride
            if b.pool[other + COST] > affordable:
                break
            trials += 1
            if not joined(b, row, other, step.made * step.stride):
                continue
            rows += 1
            if b.layout.counting:
                add_product(b, _row_to_count_in(b), row, other)
            else:
                _keep_cheaper(b, outer, inner)
    _charge(b, trials, rows)


@inline
def _with_option(b: Ref[Bench], row: int, option: int, at: int) -> bool:
    if b.step.kind == GOOD:
        return with_good(b, row, option, at)
    if b.step.kind == PAIR:
        return packed(b, row, option, at)
    for column in range(b.step.width):
        b.out[at + column] = b.pool[row + column]
    return True


@inline
def _outer_width(b: Ref[Bench]) -> int:
    return b.layout.wide_width if b.step.kind == PAIR else b.step.width


@hot
def _extend_tile(b: Ref[Bench], outer_stop: int, inner_stop: int) -> None:
    """The steps with one table."""
    step = b.step
    width = _outer_width(b)
    rows = 0
    for outer in range(step.tile, outer_stop):
        row = step.outer + outer * step.outer_stride
        for option in range(step.block, inner_stop):
            at = step.made * step.stride
            if not _with_option(b, row, option, at) or b.out[at + COST] > step.ceiling:
                continue
            rows += 1
            if b.layout.counting:
                sign = sign_of(b, option) if step.kind == PAIR else 1
                at = _row_to_count_in(b)
                add_multiple(b, at + step.width, at + step.stride - 1, sign, row + width, step.outer_stride - width)
            else:
                _keep_cheaper(b, outer, option)
    _charge(b, 2 * (outer_stop - step.tile) * (inner_stop - step.block), rows)


@inline
def _enter_phase(b: Ref[Bench], phase: int) -> None:
    b.step.phase = phase
    b.step.cursor = 0


@inline
def _take_room(b: Ref[Bench], room: int) -> None:
    step = b.step
    step.room = room
    step.mask = 3
    while step.mask < room + room // 2:
        step.mask = 2 * step.mask + 1
    _enter_phase(b, INDEX)


@inline
def _begin(b: Ref[Bench]) -> None:
    step = b.step
    layout = b.layout
    pairs = step.outer_rows * step.inner_rows
    step.stride = step.width + 1
    if layout.counting:
        limbs = step.outer_stride - _outer_width(b)
        if step.kind == JOIN:
            limbs += step.inner_stride - step.width
        step.stride = step.width + limbs_for_sum(limbs, pairs)
    elif CHECKED:
        assert step.kind != MERGE, "a merge would lose the origins"
    step.tile = 0
    step.block = 0
    step.made = 0
    step.kept = 0
    step.nanoseconds += _NANOSECONDS_PER_STEP
    if step.kind == JOIN and step.inner_rows > BLOCK:
        enclose_blocks(b)
    _take_room(b, min(pairs + 1, _FIRST_ROOM))


@hot
def _index_more(b: Ref[Bench], deadline: int) -> bool:
    step = b.step
    if step.cursor == 0:
        for slot in range(step.mask + 1):
            b.slots[slot] = 0
        step.nanoseconds += step.mask >> 2
    while step.cursor < step.made:
        _first_of_its_state(b, step.cursor)
        step.cursor += 1
        step.nanoseconds += _NANOSECONDS_PER_ROW
        if step.nanoseconds >= deadline:
            return False
    return True


@inline
def _combine_tile(b: Ref[Bench]) -> None:
    """Or go on to another phase, if there is no room for the tile or it was the last."""
    step = b.step
    outer_stop = min(step.tile + _TILE, step.outer_rows)
    inner_stop = min(step.block + BLOCK, step.inner_rows)
    if step.made + (outer_stop - step.tile) * (inner_stop - step.block) >= step.room:
        if b.layout.counting or step.made < max(_THIN_FROM, _THIN_FACTOR * step.kept):
            _take_room(b, step.room * (4 if step.room < _THIN_FROM else 2))
        else:
            _enter_phase(b, SORT)
        return
    if step.kind == JOIN:
        _join_tile(b, outer_stop, inner_stop)
    else:
        _extend_tile(b, outer_stop, inner_stop)
    step.block = inner_stop
    if inner_stop == step.inner_rows:
        step.block = 0
        step.tile = outer_stop
    if step.tile < step.outer_rows:
        return
    if b.layout.counting:
        trim(b)
    _enter_phase(b, DONE if b.layout.counting else SORT)


@inline
def has_room(b: Ref[Bench]) -> bool:
    return b.step.room * b.step.stride <= b.out_size and b.step.mask < b.slots_size


@hot
def advance(b: Ref[Bench], deadline: int, until: int) -> None:
    """Go on until a phase is reached, the step's `nanoseconds` reach the deadline, or the bench needs more room."""
    step = b.step
    if step.phase == BEGIN:
        _begin(b)
    while step.phase != until and step.nanoseconds < deadline:
        if step.phase == INDEX:
            if not has_room(b):
                return
            if _index_more(b, deadline):
                _enter_phase(b, COMBINE)
        elif step.phase == COMBINE:
            _combine_tile(b)
        elif step.phase == SORT:
            if sort_more(b, deadline):
                step.kept = 0
                _enter_phase(b, SIFT)
        elif sift_more(b, deadline):
            step.made = step.kept
            _enter_phase(b, INDEX if step.tile < step.outer_rows else DONE)
