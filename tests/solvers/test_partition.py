"""Number partitioning with donation, and its kernels, against all signs."""

import functools
import itertools
import math
import random

import numpy as np
import pytest

from fairorient.core.steps import take_steps
from fairorient.engines.graph.bundles import bounds, four_lists
from fairorient.engines.graph.bundles.bitset import most_even
from fairorient.engines.graph.bundles.numbers import as_numbers, blocks_of
from fairorient.engines.graph.bundles.partition import Partition
from fairorient.engines.graph.bundles.quarters import FAR, list_sums
from fairorient.runtime.budget import Budget
from fairorient.runtime.records import fields, single
from fairorient.runtime.supervision import Supervisor

BUDGET = Budget(math.inf, None, Supervisor())

NUMBERS = {
    "small": lambda rng: rng.randint(0, 30),
    "wide": lambda rng: rng.randint(1, 10**9),
    "any size": lambda rng: rng.randint(1, 10 ** rng.randint(1, 16)),
    "near-equal": lambda rng: rng.randint(1000, 1060),
    "odd": lambda rng: 2 * rng.randint(0, 20) + 1,
    "repeated": lambda rng: rng.choice([10007, 30011, 70001]),
    "multiples": lambda rng: 120 * rng.randint(1, 6) + rng.choice([0, 0, 0, 0, 0, 0, 7, 50]),
    "huge": lambda rng: rng.randint(1, 4) * 3**50 + rng.randint(0, 10 ** rng.choice([0, 9])),
}


def samples(seed, count, most=8, kinds=tuple(NUMBERS)):
    rng = random.Random(seed)
    for kind in itertools.islice(itertools.cycle(kinds), count):
        yield sorted(NUMBERS[kind](rng) for _ in range(rng.randint(1, most)))


def least_by_level(numbers):
    """The least difference with exactly 0, 1, ... numbers donated."""
    sums = [{0}] + [set() for _ in numbers]
    for number in numbers:
        kept = [{total + sign * number for total in level for sign in (1, -1)} for level in sums]
        sums = [now | before for now, before in zip(kept, [set(), *sums], strict=False)]
    return [min(map(abs, level)) for level in sums]


def least_up_to_level(numbers):
    return list(itertools.accumulate(least_by_level(numbers), min))


def outcome(numbers, signs):
    signs = signs.tolist()
    return signs.count(0), abs(sum(sign * number for sign, number in zip(signs, numbers, strict=True)))


def finished(steps):
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


def partition(numbers, *, enough=0, reach=0, top=None, work=math.inf):
    """The partition once it has run, and the level and difference of each split that it reported."""
    found = []
    search = Partition(
        as_numbers(numbers),
        enough=enough,
        reach=reach,
        top=len(numbers) - 1 if top is None else top,
        budget=BUDGET,
        report=lambda signs: found.append(outcome(numbers, signs)),
    )
    take_steps(search.steps, work, BUDGET)
    return search, found


def test_bounds_by_counting_hold_and_are_often_tight():
    tight = 0
    for numbers in samples(1, 400):
        counting = bounds.Counting(numbers)
        for level, least in enumerate(least_by_level(numbers)):
            assert counting.donating(level) <= least, (numbers, level)
            tight += 1 < counting.donating(level) == least
    assert tight > 300


def test_bounds_by_divisibility_hold():
    bounded = stray = 0
    for numbers in samples(2, 500, 10, ["multiples", "multiples", "small", "odd"]):
        least = least_up_to_level(numbers)
        for level, (bound, donated) in enumerate(finished(bounds.by_residues(numbers))):
            assert bound <= least[level] and len(donated) <= level, numbers
            bounded += bound > 1
        strays = finished(bounds.strays(numbers, 3))
        assert not strays or least[len(strays) - 1] > 3, numbers
        stray += bool(strays)
    assert min(bounded, stray) > 20


def test_the_bitset_finds_the_most_even_split():
    for numbers in samples(3, 150, kinds=["small", "near-equal", "odd", "multiples"]):
        for level, least in enumerate(least_up_to_level(numbers)[:4]):
            donated, found = outcome(numbers, most_even(np.array(numbers), level))
            assert (donated <= level, found) == (True, least), numbers


@pytest.mark.parametrize("radius", [FAR // 2, 1000])
def test_a_scan_in_many_calls_finds_the_most_even_split(radius):
    for numbers in samples(4, 120, 15, [kind for kind in NUMBERS if kind != "huge"]):
        least = min(
            map(abs, functools.reduce(lambda sums, x: np.append(sums + x, sums - x), numbers, np.zeros(1, int)))
        )
        lists = list_sums(np.array(numbers), np.ones(len(numbers), np.int64), 0, False, 10_000)
        scan = four_lists.Scan(lists=lists, costs=np.zeros(4, np.int64), cursor=single(four_lists.Cursor.dtype))
        cursor = fields(scan.cursor)
        cursor.radius = radius
        while not cursor.finished:
            four_lists.advance(scan, -1, 1)
        assert cursor.found == (least <= radius), numbers
        assert not cursor.found or outcome(numbers, four_lists.best_signs(scan)) == (0, least), numbers


@pytest.mark.parametrize("nested", [False, True])
def test_differencing_leaves_few_blocks_whose_values_are_their_signed_sums(nested):
    for numbers in samples(5, 100, 60, ["small", "wide", "repeated", "huge"]):
        blocks = blocks_of(as_numbers(numbers), 4, nested)
        sums = [0] * len(blocks.values)
        for number, block, sign in zip(numbers, blocks.block, blocks.sign.tolist(), strict=True):
            sums[block] += sign * number
        assert sums == blocks.values.tolist() and len(sums) <= 5 and min(sums) >= 0
        assert set(blocks.sign) <= {1, -1} and blocks.sizes.sum() == len(numbers)


@pytest.mark.parametrize("first_effort", [100, 50_000])
def test_partition_closes_every_level_at_its_true_difference(monkeypatch, first_effort):
    monkeypatch.setattr("fairorient.engines.graph.bundles.partition._FIRST_EFFORT", first_effort)
    rng = random.Random(6)
    for numbers in samples(first_effort, 200, 9):
        reach = rng.choice([0, 5, 10**4, 10**40])
        search, found = partition(numbers, reach=reach)
        for level, least in enumerate(least_up_to_level(numbers)[:-1]):
            assert search.least(level) <= least, (numbers, level)
            if sum(numbers) < 2**60:
                assert search.least(level) == min(least, reach + 1), (numbers, level)
                assert least > reach or min(d for at, d in found if at <= level) == least, (numbers, level)


def planted(rng, count, top):
    numbers = [rng.randint(1, top) for _ in range(count - 1)]
    return [*numbers, abs(sum(number * (-1) ** i for i, number in enumerate(numbers)))]


LARGE = {
    "planted": (lambda rng: planted(rng, 36, 10**15), 0),
    "planted beyond 64 bits": (lambda rng: planted(rng, 30, 10**40), 0),
    "many beyond 64 bits": (lambda rng: [rng.randint(1, 10**27) for _ in range(5000)], 0),
    "near-equal, odd count": (lambda rng: [10**12 + 2 * rng.randint(0, 10**6) for _ in range(100)] + [10**12], 1),
    "near-equal, all odd": (lambda rng: [10**6 + 1 + 2 * rng.randint(0, 999) for _ in range(199)], 1),
    "two exceptions": (lambda rng: [1000 * rng.randint(1, 10**9) for _ in range(150)] + [7 + 10**9, 300 + 10**9], 2),
    "two sizes": (lambda rng: [size * 10**9 + rng.randint(0, 999) for size in [2] * 40 + [5] * 41], None),
    "no common unit": (lambda rng: [rng.randint(1, 10**30) for _ in range(22)], 22),
}


@pytest.mark.parametrize("shape", LARGE)
def test_large_partitions_are_closed_with_little_work(shape):
    draw, expected = LARGE[shape]
    numbers = draw(random.Random(shape))
    search, found = partition(numbers, work=3e7)
    level = min((at for at, difference in found if difference == 0), default=len(numbers))
    assert level == 0 or search.least(level - 1) > 0
    assert expected is None or expected <= level <= expected + 1
