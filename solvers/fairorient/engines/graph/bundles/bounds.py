"""Lower bounds on the difference of a split. Numbers are Python's integers, in ascending order."""

import itertools
import math
from collections.abc import Generator, Sequence

# Candidates for a unit are the common divisors of runs of this many numbers.
_RUN = 6
_MOST_UNITS = 4
_MOST_EXCEPTIONS = 32
_MOST_RESIDUES = 2000
_BITS_PER_WORK = 100


class Counting:
    """Bounds by parity and by how many numbers each side has."""

    def __init__(self, ascending: Sequence[int]) -> None:
        self._numbers = ascending
        self._below = [0, *itertools.accumulate(ascending)]

    def donating(self, count: int) -> int:
        """A bound for the splits that donate exactly so many numbers."""
        m = len(self._numbers)
        if count >= m:
            return 0
        if count == 0:
            return self._donating_none()
        kept = m - count
        outweighed = min(self._numbers[i] - self._below[i] for i in range(kept - 1, m))
        if kept % 2 == 0:
            return max(0, outweighed)
        all_odd = all(number % 2 for number in self._numbers)
        return max(int(all_odd), outweighed, self._below[kept // 2 + 1] - self._largest(kept // 2))

    def _largest(self, count: int) -> int:
        return self._below[-1] - self._below[-1 - count]

    def _donating_none(self) -> int:
        """Of the largest 2h + 1 numbers one side has h + 1. At best it has the least of them, and nothing else."""
        below = self._below
        m = len(self._numbers)
        heavier = max(below[m - h] - below[m - 2 * h - 1] for h in range((m + 1) // 2))
        return max(2 * heavier - below[m], below[m] % 2)


def _distance(number: int, modulus: int) -> int:
    """To the nearest multiple."""
    if modulus == 0:
        return number
    return min(number % modulus, -number % modulus)


def strays(numbers: Sequence[int], reach: int) -> Generator[float, None, set[int]]:
    """The numbers that every split with a difference up to `reach` donates. Yields the work done on the way.

    The others add up to multiples of their common divisor, and a stray is too far from those. Fractions with
    unrelated denominators are mostly strays.
    """
    found: set[int] = set()
    while True:
        kept = [i for i in range(len(numbers)) if i not in found]
        after = [0]
        for i in reversed(kept):
            after.append(math.gcd(after[-1], numbers[i]))
            yield _work_of_gcd(after[-1], numbers[i])
        before = 0
        for i in kept:
            after.pop()
            if _distance(numbers[i], math.gcd(before, after[-1])) > reach:
                found.add(i)
            else:
                before = math.gcd(before, numbers[i])
            yield 2 * _work_of_gcd(before, numbers[i])
        if len(found) + len(kept) == len(numbers):
            return found


def _work_of_gcd(one: int, other: int) -> float:
    return 10 + one.bit_length() * other.bit_length() / _BITS_PER_WORK**2


def by_residues(numbers: Sequence[int]) -> Generator[float, None, list[tuple[int, tuple[int, ...]]]]:
    """Bounds for when all numbers but a few are multiples of one unit. Yields the work done on the way.

    Returns, for at most 0, 1, ... numbers donated, a bound above 0; and last a bound of 0. Each comes with the
    numbers whose donation could reach it.
    """
    best: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    runs = range(0, min(len(numbers), _RUN * (_MOST_EXCEPTIONS + 1)) - _RUN + 1, _RUN)
    units = set()
    for start in runs:
        units.add(math.gcd(*numbers[start : start + _RUN]))
        yield _RUN * _work_of_gcd(numbers[start], numbers[start])
    for unit in sorted(units - {0, 1}, reverse=True)[:_MOST_UNITS]:
        donations = yield from _residues(numbers, unit)
        steps: list[tuple[int, tuple[int, ...]]] = []
        while donations and (not steps or steps[-1][0]):
            within = (item for item in donations.items() if len(item[1]) <= len(steps))
            steps.append(min((_distance(residue, 2 * unit), donated) for residue, donated in within))
        if steps and (len(steps), steps[0]) > (len(best), best[0]):
            best = steps
    return best


def _residues(numbers: Sequence[int], unit: int) -> Generator[float, None, dict[int, tuple[int, ...]]]:
    """For each difference modulo twice the unit, a least donation that gives it. Empty if there are too many."""
    exceptions = []
    odd_multiples = []
    for i, number in enumerate(numbers):
        if number % unit:
            exceptions.append(i)
        elif number // unit % 2:
            odd_multiples.append(i)
        if len(exceptions) > _MOST_EXCEPTIONS:
            return {}
        yield _work_of_gcd(number, unit)
    residue = len(odd_multiples) % 2 * unit
    donations: dict[int, tuple[int, ...]] = {residue: ()}
    if odd_multiples:
        donations[unit - residue] = (odd_multiples[0],)
    for i in exceptions:
        before = donations
        donations = {residue: (*donated, i) for residue, donated in before.items()}
        for (residue, donated), sign in itertools.product(before.items(), (1, -1)):
            moved = (residue + sign * numbers[i]) % (2 * unit)
            if moved not in donations or len(donated) < len(donations[moved]):
                donations[moved] = donated
        yield 40 * len(before)
        if len(donations) > _MOST_RESIDUES:
            return {}
    return donations
