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
from fairorient.engines.graph.treewidth.join import enclose_blocks, joined, minima_of_block
from fairorient.engines.graph.treewidth.layout import BLOCK, COST, GOOD, JOIN, LACK, MERGE, PAIR, WORD_BITS, Workspace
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
def _hash(w: Ref[Workspace], row: int) -> int:
    code = 0
    for column in range(LACK, w.step.width):
        word = w.out[row + column]
        if w.layout.bits > WORD_BITS:
            word %= _PRIME
        code = (code ^ word ^ (code >> 29)) * _MIXER
    return ((code ^ (code >> 32)) * _MIXER) >> 32


@inline
def _same_state(w: Ref[Workspace], row: int, other: int) -> bool:
    column = LACK
    while column < w.step.width and w.out[row + column] == w.out[other + column]:
        column += 1
    return column == w.step.width


@inline
def _first_of_its_state(w: Ref[Workspace], number: int) -> int:
    """Enter a row of `out` into the hash table unless its state is there. Returns the number of the one there."""
    step = w.step
    row = number * step.stride
    slot = _hash(w, row) & step.mask
    while w.slots[slot]:
        twin = w.slots[slot] - 1
        if _same_state(w, twin * step.stride, row):
            return twin
        slot = (slot + 1) & step.mask
    w.slots[slot] = number + 1
    return number


@inline
def _keep_cheaper(w: Ref[Workspace], outer: int, inner: int) -> None:
    """Keep the row after the last of `out`, or its cost and origin if its state is known and they are less."""
    step = w.step
    out = w.out
    origin = ((step.first + outer) << ORIGIN_SHIFT) + inner
    cost = out[step.made * step.stride + COST]
    twin = _first_of_its_state(w, step.made)
    at = twin * step.stride
    if twin == step.made:
        step.made += 1
    elif cost > out[at + COST] or (cost == out[at + COST] and origin > out[at + step.width]):
        return
    out[at + COST] = cost
    out[at + step.width] = origin


@inline
def _row_to_count_in(w: Ref[Workspace]) -> int:
    """Keep the row after the last of `out`, with a count of 0, unless its state is known. Returns where that is."""
    step = w.step
    twin = _first_of_its_state(w, step.made)
    at = twin * step.stride
    if twin == step.made:
        step.made += 1
        for column in range(step.width, step.stride):
            w.out[at + column] = 0
    return at


@inline
def _charge(w: Ref[Workspace], trials: int, rows: int) -> None:
    step = w.step
    per_row = _NANOSECONDS_PER_ROW
    if step.mask > _SLOTS_IN_CACHE:
        per_row += _NANOSECONDS_PER_CACHE_MISS
    if w.layout.counting:
        per_row += (step.stride - step.width) * max(1, min(step.outer_stride, step.inner_stride) - step.width)
    step.nanoseconds += trials * _NANOSECONDS_PER_TRIAL * w.layout.words + rows * per_row


@hot
def _join_tile(w: Ref[Workspace], outer_stop: int, inner_stop: int) -> None:
    step = w.step
    minima = minima_of_block(w, step.block)
    trials = outer_stop - step.tile
    rows = 0
    for outer in range(step.tile, outer_stop):
        row = step.outer + outer * step.outer_stride
        if step.inner_rows > BLOCK and not joined(w, row, minima, step.made * step.stride):
            continue
        affordable = step.ceiling - w.pool[row + COST]
        for inner in range(step.block, inner_stop):
            other = step.inner + inner * step.inner_stride
            if w.pool[other + COST] > affordable:
                break
            trials += 1
            if not joined(w, row, other, step.made * step.stride):
                continue
            rows += 1
            if w.layout.counting:
                add_product(w, _row_to_count_in(w), row, other)
            else:
                _keep_cheaper(w, outer, inner)
    _charge(w, trials, rows)


@inline
def _with_option(w: Ref[Workspace], row: int, option: int, at: int) -> bool:
    if w.step.kind == GOOD:
        return with_good(w, row, option, at)
    if w.step.kind == PAIR:
        return packed(w, row, option, at)
    for column in range(w.step.width):
        w.out[at + column] = w.pool[row + column]
    return True


@inline
def _outer_width(w: Ref[Workspace]) -> int:
    return w.layout.wide_width if w.step.kind == PAIR else w.step.width


@hot
def _extend_tile(w: Ref[Workspace], outer_stop: int, inner_stop: int) -> None:
    """The steps with one table."""
    step = w.step
    width = _outer_width(w)
    rows = 0
    for outer in range(step.tile, outer_stop):
        row = step.outer + outer * step.outer_stride
        for option in range(step.block, inner_stop):
            at = step.made * step.stride
            if not _with_option(w, row, option, at) or w.out[at + COST] > step.ceiling:
                continue
            rows += 1
            if w.layout.counting:
                sign = sign_of(w, option) if step.kind == PAIR else 1
                at = _row_to_count_in(w)
                add_multiple(w, at + step.width, at + step.stride - 1, sign, row + width, step.outer_stride - width)
            else:
                _keep_cheaper(w, outer, option)
    _charge(w, 2 * (outer_stop - step.tile) * (inner_stop - step.block), rows)


@inline
def _enter_phase(w: Ref[Workspace], phase: int) -> None:
    w.step.phase = phase
    w.step.cursor = 0


@inline
def _take_room(w: Ref[Workspace], room: int) -> None:
    step = w.step
    step.room = room
    step.mask = 3
    while step.mask < room + room // 2:
        step.mask = 2 * step.mask + 1
    _enter_phase(w, INDEX)


@inline
def _begin(w: Ref[Workspace]) -> None:
    step = w.step
    layout = w.layout
    pairs = step.outer_rows * step.inner_rows
    step.stride = step.width + 1
    if layout.counting:
        limbs = step.outer_stride - _outer_width(w)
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
        enclose_blocks(w)
    _take_room(w, min(pairs + 1, _FIRST_ROOM))


@hot
def _index_more(w: Ref[Workspace], deadline: int) -> bool:
    step = w.step
    if step.cursor == 0:
        for slot in range(step.mask + 1):
            w.slots[slot] = 0
        step.nanoseconds += step.mask >> 2
    while step.cursor < step.made:
        _first_of_its_state(w, step.cursor)
        step.cursor += 1
        step.nanoseconds += _NANOSECONDS_PER_ROW
        if step.nanoseconds >= deadline:
            return False
    return True


@inline
def _combine_tile(w: Ref[Workspace]) -> None:
    """Or go on to another phase, if there is no room for the tile or it was the last."""
    step = w.step
    outer_stop = min(step.tile + _TILE, step.outer_rows)
    inner_stop = min(step.block + BLOCK, step.inner_rows)
    if step.made + (outer_stop - step.tile) * (inner_stop - step.block) >= step.room:
        if w.layout.counting or step.made < max(_THIN_FROM, _THIN_FACTOR * step.kept):
            _take_room(w, step.room * (4 if step.room < _THIN_FROM else 2))
        else:
            _enter_phase(w, SORT)
        return
    if step.kind == JOIN:
        _join_tile(w, outer_stop, inner_stop)
    else:
        _extend_tile(w, outer_stop, inner_stop)
    step.block = inner_stop
    if inner_stop == step.inner_rows:
        step.block = 0
        step.tile = outer_stop
    if step.tile < step.outer_rows:
        return
    if w.layout.counting:
        trim(w)
    _enter_phase(w, DONE if w.layout.counting else SORT)


@inline
def has_room(w: Ref[Workspace]) -> bool:
    return w.step.room * w.step.stride <= w.out_size and w.step.mask < w.slots_size


@hot
def advance(w: Ref[Workspace], deadline: int, until: int) -> None:
    """Go on until a phase is reached, the step's `nanoseconds` reach the deadline, or the workspace needs more room."""
    step = w.step
    if step.phase == BEGIN:
        _begin(w)
    while step.phase != until and step.nanoseconds < deadline:
        if step.phase == INDEX:
            if not has_room(w):
                return
            if _index_more(w, deadline):
                _enter_phase(w, COMBINE)
        elif step.phase == COMBINE:
            _combine_tile(w)
        elif step.phase == SORT:
            if sort_more(w, deadline):
                step.kept = 0
                _enter_phase(w, SIFT)
        elif sift_more(w, deadline):
            step.made = step.kept
            _enter_phase(w, INDEX if step.tile < step.outer_rows else DONE)
