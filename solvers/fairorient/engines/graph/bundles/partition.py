"""Number partitioning with donation: how even can a split be if at most k numbers are left out?

A *split* gives each number a sign: 1 or -1 for its side, or 0 if it is donated. Its *difference* is the size of the
signed sum, and its *level* how many it donates. A level is *closed* when more work on it could tell the caller nothing.
Levels are closed from 0 upwards, in rounds of growing effort, while cheaper probes look for good splits further up.
"""

import functools
import itertools
import math
import random
from collections.abc import Callable, Generator, Sequence

import numpy as np

from fairorient.core.steps import Steps, for_a_while
from fairorient.engines.graph.bundles import bounds, four_lists
from fairorient.engines.graph.bundles.bitset import most_even
from fairorient.engines.graph.bundles.differencing import Blocks, difference
from fairorient.engines.graph.bundles.numbers import Numbers, blocks_of, fit
from fairorient.engines.graph.bundles.quarters import FAR, QUARTERS, Lists, lengths, list_sums
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Ints
from fairorient.runtime.records import fields, single

_FIRST_EFFORT = 1000
_GROWTH = 3
# From this effort on, a round also tries what rarely helps.
_THOROUGH = 50_000
_WORK_PER_CALL = 400
_WORK_PER_NUMBER = 10
_WORK_PER_LARGE_NUMBER = 60
_SCANNED_PER_WORK = 8
_LISTED_PER_WORK = 4
_WORDS_PER_WORK = 8
_SCANNED_PER_CALL = 1 << 21
_MOST_LISTED = 1 << 22
_MOST_WORDS = 1 << 23
_BYTES_PER_LISTED = 16
_DRAWS = 8


@functools.lru_cache(maxsize=1024)
def _block_count(level: int, effort: int) -> int:
    """How many numbers a probe can list for its effort, if each quarter donates its share of the level."""
    cost = -(-level // QUARTERS)
    sums = min(effort // 6, _MOST_LISTED // 32)
    size = 1
    while sum(math.comb(size + 1, k) << (size + 1 - k) for k in range(min(cost, size + 1) + 1)) <= sums:
        size += 1
    return QUARTERS * size


def _shares(level: int, sizes: list[list[int]]) -> list[tuple[int, ...]]:
    """The ways to share a cost among the quarters. First come those whose scans compare most pairs for their work."""
    ranked = []
    for three in itertools.product(*(range(len(size) - size.count(0)) for size in sizes[:3])):
        if sum(three) <= level:
            share = (*three, level - sum(three))
            a, b, c, d = (size[cost] for size, cost in zip(sizes, share, strict=True))
            if d:
                ranked.append((1 / (a * b) + 1 / (c * d), share))
    return [share for _, share in sorted(ranked)]


class Partition:
    """A difference up to `enough` is as good as none, and one above `reach` is of no use.

    Levels above `top` are of no use either, and the caller may lower it. `report` gets the signs of each split that
    is more even than all before it at its level and below.
    """

    def __init__(
        self, numbers: Numbers, *, enough: int, reach: int, top: int, budget: Budget, report: Callable[[Ints], object]
    ) -> None:
        self.top = top
        self._order = numbers.argsort()
        self._ascending = numbers[self._order]
        self._listed: list[int] = self._ascending.tolist()
        self._enough = enough
        self._reach = min(max(reach, enough), sum(self._listed))
        self._budget = budget
        self._report = report
        self._counting = bounds.Counting(self._listed)
        #: By level up to the lowest that is open: a bound on the difference, at that level and below.
        self._least = [self._counting.donating(0)]
        #: The same by level, from arguments that cover many levels at once.
        self._known: dict[int, int] = {}
        #: By level: the least difference found.
        self._found: dict[int, int] = {}
        #: By level: the numbers that seem best to donate.
        self._hints: list[tuple[int, ...]] = [()]
        #: The numbers that need not be donated in any case.
        self._free = np.arange(len(numbers))
        per_number = _WORK_PER_LARGE_NUMBER if numbers.dtype == object else _WORK_PER_NUMBER
        self._work_of_differencing = _WORK_PER_CALL + per_number * len(numbers)
        self.steps = self._rounds()

    def least(self, level: int) -> int:
        """No split that donates at most so many numbers has a smaller difference."""
        proven = self._least[level] if level < len(self._least) else 0
        return min(max(proven, self._known.get(level, 0)), self._reach + 1)

    def _radius(self, level: int) -> int:
        """The largest difference that would be news at this level."""
        return min([self._reach, *(found - 1 for at, found in self._found.items() if at <= level)])

    def _is_closed(self, level: int) -> bool:
        if level > self.top or self._radius(level) < self.least(level):
            return True
        return any(at <= level and found <= self._enough for at, found in self._found.items())

    def _open_level(self) -> int | None:
        while self._is_closed(len(self._least) - 1):
            if len(self._least) > self.top:
                return None
            self._next_level()
        return len(self._least) - 1

    def _next_level(self) -> None:
        level = len(self._least)
        self._budget.poll()
        bound = 0 if self.least(level) > self._reach else self._counting.donating(level)
        self._least.append(min(self.least(level - 1), bound))

    def _raise_bound(self, level: int, bound: int) -> None:
        self._least[level] = max(self._least[level], bound)

    def _record(self, among: Ints, signs: Ints) -> None:
        """A split of some of the numbers, which donates the others."""
        level = len(self._listed) - int(np.count_nonzero(signs))
        found = abs(int(self._ascending[among] @ signs))
        if found <= self._radius(level):
            self._found[level] = found
            self.top = min(self.top, level - 1) if found <= self._enough else self.top
            whole = np.zeros(len(self._listed), np.int64)
            whole[self._order[among]] = signs
            self._report(whole)

    def _rounds(self) -> Steps:
        effort = _FIRST_EFFORT + _WORK_PER_NUMBER * len(self._listed)
        proofs: dict[int, Steps] = {}
        divided = False
        while (level := self._open_level()) is not None:
            if effort >= _THOROUGH and not divided:
                divided = True
                yield from self._divide()
                continue
            if divided and self._any_level_is_due(effort):
                yield from self._try_any_level()
                continue
            if level not in proofs:
                yield from self._probe(level, effort)
                if not self._is_closed(level) and effort >= _THOROUGH:
                    yield from self._tabulate(level, effort)
                if not self._is_closed(level) and (lists := (yield from self._all_sums(level, effort))):
                    proofs[level] = self._exhaust(level, lists)
            if level in proofs and not self._is_closed(level):
                yield from for_a_while(proofs[level], 2 * effort)
            if self._open_level() != level:
                if proofs.pop(level, None):
                    effort *= 2
                continue
            if effort >= _THOROUGH:
                is_empty_handed = self.top == len(self._listed) - 1
                yield from self._look_above(level, effort if is_empty_handed else effort // 3)
            effort *= _GROWTH

    def _divide(self) -> Steps:
        """Arguments by divisibility."""
        steps = yield from bounds.by_residues(self._listed)
        self._known = {level: bound for level, (bound, _) in enumerate(steps)}
        self._hints = [donated for _, donated in steps]
        strays = yield from bounds.strays(self._listed, self._reach)
        self._known.update(dict.fromkeys(range(len(strays)), self._reach + 1))
        self._free = np.delete(self._free, list(strays))

    def _spare(self, level: int) -> int:
        """How many of the free numbers may be donated."""
        return level - len(self._listed) + len(self._free)

    def _look_above(self, level: int, effort: int) -> Steps:
        m = len(self._free)
        if self._spare(self.top) >= m - 2 > 0:
            twins = difference(fit(self._ascending[self._free])[0], m // 2, False)
            self._record(self._free, np.where(twins.block == 0, twins.sign, 0))
        # Donation multiplies the splits, so it serves best where the lists of all numbers just fit. A little of it may
        # also mend what the open level lacks.
        cost = 0
        while cost < m // (2 * QUARTERS) and _block_count(QUARTERS * (cost + 1), effort) >= m:
            cost += 1
        richest = max(level + 2, len(self._listed) - m + QUARTERS * cost)
        while level < (above := min(richest, self.top)) and not self._is_closed(above):
            yield from self._probe(above, effort)
            if not self._is_closed(above):
                return
            richest = above - 1

    def _list(
        self, fitted: Ints, costs: Ints, level: int, room: int, *, at_most: bool
    ) -> Generator[float, None, Lists | None]:
        room = min(room, _MOST_LISTED)
        if (len(fitted) + QUARTERS) * (level + 1) > room:
            return None
        self._budget.reserve(_BYTES_PER_LISTED * room)
        lists = list_sums(fitted, costs, level, at_most, room)
        yield _WORK_PER_CALL + int(lists.begin.max()) / _LISTED_PER_WORK
        return lists if lists.levels else None

    def _scan(
        self, lists: Lists, share: Sequence[int], radius: int, enough: int, take: Callable[[Ints], object], scanned: int
    ) -> Generator[float, None, int]:
        """Hand ever better splits to `take`, in steps of `scanned` sums. Returns the radius that is left."""
        scan = four_lists.Scan(lists=lists, costs=np.array(share, np.int64), cursor=single(four_lists.Cursor.dtype))
        cursor = fields(scan.cursor)
        cursor.radius = radius = min(radius, FAR // 2)
        while not cursor.finished:
            taken = four_lists.advance(scan, min(enough, FAR), min(scanned, _SCANNED_PER_CALL))
            if cursor.radius < radius:
                radius = int(cursor.radius)
                take(four_lists.best_signs(scan))
            yield _WORK_PER_CALL + taken / _SCANNED_PER_WORK
        return radius

    def _all_sums(self, level: int, effort: int) -> Generator[float, None, Lists | None]:
        fitted, _ = fit(self._ascending[self._free])
        return (yield from self._list(fitted, np.ones_like(fitted), self._spare(level), 4 * effort, at_most=False))

    def _exhaust(self, level: int, lists: Lists) -> Steps:
        """Try every split at this level, and close it."""
        free = self._free
        _, shift = fit(self._ascending[free])
        error = len(free) if shift else 0
        target = max(self._enough, self.least(level))
        radius = (self._radius(level) >> shift) + error
        take = functools.partial(self._record, free)
        scanned = 8 * len(lists.sums)
        for share in _shares(lists.levels - 1, lengths(lists)):
            radius = yield from self._scan(lists, share, radius, (target >> shift) - error, take, scanned)
            if self._is_closed(level):
                return
            if radius == four_lists.OVER:
                break
        below = self.least(level - 1) if level else self._reach + 1
        self._raise_bound(level, min(below, (radius + 1 - error) << shift))
        if not self._is_closed(level):
            self._next_level()  # The dropped bits leave the level in doubt, and no more work would settle it.

    def _any_level_is_due(self, effort: int) -> bool:
        last = len(self._listed) - 1
        return self.top == last and last not in self._known and len(self._free) < 2 * math.log(4 * effort, 3)

    def _try_any_level(self) -> Steps:
        """A bound for all splits that keep any number, in 3^(n/2) steps: take each in turn as the largest kept."""
        last = len(self._listed) - 1
        fitted, shift = fit(self._ascending[self._free])
        error = len(fitted) if shift else 0
        radius = (self._reach >> shift) + error
        for count in range(1, len(fitted) + 1):
            costs = np.zeros(count, np.int64)
            costs[-1] = 1
            lists = yield from self._list(fitted[:count], costs, 0, 16 * 3 ** (count // 4 + 2), at_most=False)
            if lists is None or radius == four_lists.OVER:
                self._known.setdefault(last, 0)
                return
            take = functools.partial(self._record, self._free[:count])
            radius = yield from self._scan(lists, [0] * QUARTERS, radius, -1, take, _SCANNED_PER_CALL)
        for level in range(last + 1):
            self._known[level] = max(self._known.get(level, 0), (radius + 1 - error) << shift)

    def _tabulate(self, level: int, effort: int) -> Steps:
        """The DP on bits, with as many low bits dropped as the effort requires. That still proves a wide gap,
        unless plain differencing shows that there is none."""
        numbers = self._ascending[self._free]
        rows = (len(numbers) + 1) * (self._spare(level) + 1)
        words = min(effort * _WORDS_PER_WORK, _MOST_WORDS) // rows
        if words == 0:
            return
        shift = (int(numbers.sum()) // (64 * words)).bit_length()
        coarse = (numbers + (1 << shift >> 1)) >> shift
        error = int(abs(numbers - (coarse << shift)).sum())
        if error and blocks_of(numbers, 1, False).values.sum() <= error:
            yield self._work_of_differencing
            return
        words = int(coarse.sum()) // 64 + 1
        self._budget.reserve(8 * rows * words)
        signs = most_even(coarse.astype(np.int64), self._spare(level))
        self._record(self._free, signs)
        self._raise_bound(level, (abs(int(coarse @ signs)) << shift) - error)
        yield _WORK_PER_CALL + rows * words / _WORDS_PER_WORK

    def _probe(self, level: int, effort: int) -> Steps:
        """Difference the numbers down to as many blocks as the effort can list, and scan those for a while."""
        among = self._free
        spare = self._spare(level)
        count = _block_count(spare, effort)
        if len(among) <= count and level == len(self._least) - 1 and effort < _THOROUGH:
            return
        if len(among) > 1.5 * count and spare:
            among = self._after_donation(level, effort)
            spare -= len(self._free) - len(among)
            count = _block_count(spare, effort)
        for nested in (False, True):
            blocks = blocks_of(self._ascending[among], count, nested)
            yield self._work_of_differencing
            yield from for_a_while(self._scan_blocks(level, among, blocks, spare, effort), 2 * effort)
            if self._is_closed(level) or 2 * blocks.values.max() <= blocks.values.sum():
                return

    def _scan_blocks(self, level: int, among: Ints, blocks: Blocks, spare: int, effort: int) -> Steps:
        fitted, shift = fit(blocks.values)
        share = [(spare + extra) // QUARTERS for extra in (0, 3, 1, 2)]
        lists = yield from self._list(fitted, blocks.sizes, max(share), 8 * effort, at_most=True)
        if lists is None:
            return
        enough = max(self._enough, self.least(level)) >> shift

        def take(signs: Ints) -> None:
            self._record(among, signs[blocks.block] * blocks.sign)

        yield from self._scan(lists, share, self._radius(level) >> shift, enough, take, effort * _SCANNED_PER_WORK // 2)

    def _after_donation(self, level: int, effort: int) -> Ints:
        """The free numbers less a few, drawn so that no simple bound stands against the rest."""
        hint = self._hints[min(level, len(self._hints) - 1)]
        kept = [number for number in self._free.tolist() if number not in hint]
        spare = level - len(self._listed) + len(kept)
        if spare < 0:
            return self._free
        rng = random.Random(effort + level)
        best = (math.inf, kept)
        for draw in range(_DRAWS):
            trial = kept.copy()
            for _ in range(max(0, min(spare, 2 - draw % 2 if draw else len(hint) == 0, len(kept) - 1))):
                del trial[rng.randrange(len(trial))]
            bound = bounds.Counting([self._listed[number] for number in trial]).donating(0)
            if bound < best[0]:
                best = (bound, trial)
            if bound <= max(self._enough, self.least(level)):
                break
        return np.array(best[1], np.int64)
