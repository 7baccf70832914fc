"""Seeded random instances, and the judgement of an answer by exhaustive search."""

import functools
import itertools
import random
from fractions import Fraction
from typing import NamedTuple

from fairorient import Instance, solve
from tests import referee

VALUES = {
    "binary": lambda rng: int(rng.random() < 0.85),
    "small": lambda rng: rng.randint(0, 4),
    "skewed": lambda rng: rng.choice([0, 0, 1, 1, 2, 7, 8]),
    "wide": lambda rng: rng.randint(1, 10 ** rng.randint(1, 16)),
    # Sums that are equal or differ by 1 at a size where 64 bits cannot tell.
    "huge": lambda rng: rng.randint(0, 3) * 2**80 + rng.randint(0, 2),
    # The same with no common unit, so that rounding really misleads.
    "stubborn": lambda rng: rng.choice([3**50, 5**34, 3**50 + 5**34]) + rng.randint(0, 1),
    "decimal": lambda rng: Fraction(rng.choice(["0.1", "0.2", "0.3", "0.30000000000000004", "1e-25", "0.5"])),
}


def multigraph(rng, agents, goods, kind, *, simple=False, reach=None):
    """With `reach`, agents are joined only to near numbers, which bounds the treewidth."""
    symmetric, edges, pairs = rng.random() < 0.7, [], set()
    for _ in range(goods):
        u = rng.randrange(agents)
        v = u if rng.random() < 0.04 else (u + rng.randint(1, reach or agents - 1)) % agents
        if simple and frozenset((u, v)) in pairs:
            continue
        pairs.add(frozenset((u, v)))
        value = VALUES[kind](rng)
        edges.append([*rng.sample([u, v], 2), value, value if symmetric else VALUES[kind](rng)])
    return edges


def small(seed, count, kinds=tuple(VALUES), **shape):
    rng = random.Random(seed)
    return [multigraph(rng, rng.randint(2, 6), rng.randint(1, 7), rng.choice(kinds), **shape) for _ in range(count)]


#: For each kind of instance, the chance that a value is negative.
SIGNS = {"goods": 0, "chores": 1, "mixed": 0.35}


def with_signs(rng, edges, signs):
    def signed(value):
        return -value if rng.random() < SIGNS[signs] else value

    return [[u, v, signed(a), signed(b)] for u, v, a, b in edges]


class Case(NamedTuple):
    edges: list
    isolated: list
    minimum: int

    @property
    def instance(self):
        return Instance.from_edges(self.edges, agents=self.isolated, signed=True)


@functools.cache
def judged(fairness, signs, kinds=tuple(VALUES), count=60):
    """Small cases with their minimum charity by exhaustive search."""
    rng, cases = random.Random(f"{fairness}{signs}"), []
    for _ in range(count):
        edges = with_signs(rng, multigraph(rng, rng.randint(2, 5), rng.randint(1, 6), rng.choice(kinds)), signs)
        isolated = ["alone"] * (rng.random() < 0.3)
        cases.append(Case(edges, isolated, referee.min_charity(edges, fairness, isolated)))
    return cases


def judged_large_pairs(fairness, count=12):
    """Eight goods between two agents, and one more at the side."""
    rng = random.Random(fairness)
    for _ in range(count):
        values = [rng.randint(1, 40) for _ in range(8)]
        edges = [*([0, 1, value, value] for value in values), [1, 2, rng.randint(0, 3), rng.randint(0, 3)]]
        yield Case(edges, [], referee.min_charity(edges, fairness, []))


def medium(seed, count, kinds=("small", "skewed", "skewed", "wide"), **shape):
    rng = random.Random(seed)
    sizes = [rng.randint(8, 30) for _ in range(count)]
    return [
        multigraph(rng, n, int(n * rng.uniform(1.2, 2.8)), rng.choice(kinds), reach=rng.randint(2, 3), **shape)
        for n in sizes
    ]


def grid(rng, rows, columns, top=10):
    cells = list(itertools.product(range(rows), range(columns)))
    pairs = [(r * columns + c, (r + dr) * columns + c + dc) for r, c in cells for dr, dc in ((0, 1), (1, 0))
             if r + dr < rows and c + dc < columns]  # fmt: skip
    return [[u, v, *[rng.randint(1, top)] * 2] for u, v in pairs]


def partition(rng, goods, top):
    return [["a", "b", *[rng.randint(1, top)] * 2] for _ in range(goods)]


def disputed_partition(rng, goods, top):
    """The two agents differ a little on each good, so no one subset sum shows that they cannot share."""
    return [[u, v, value, value + good] for good, (u, v, value, _) in enumerate(partition(rng, goods, top))]


def precious_matching(rng, agents, cheap_goods, cheap_values, precious_values, symmetric=True):
    pairs = [rng.sample(range(agents), 2) for _ in range(cheap_goods)]
    edges = [[u, v, rng.choice(cheap_values), rng.choice(cheap_values)] for u, v in pairs]
    edges += [[v, v + 1, rng.choice(precious_values), rng.choice(precious_values)] for v in range(0, agents, 2)]
    return [[u, v, a, a if symmetric else b] for u, v, a, b in edges]


def check(edges, fairness, goal, method, minimum=None, isolated=(), **options):
    """Solve, and have the referee judge the answer against the minimum, by default that of exhaustive search."""
    result = solve(Instance.from_edges(edges, agents=isolated, signed=True), fairness, goal, method, **options)
    minimum = referee.min_charity(edges, fairness, isolated) if minimum is None else minimum
    case = {"edges": edges, "isolated": isolated, "expect": {fairness: minimum}}
    fault = referee.fault(case, result.to_dict(), fairness, goal)
    assert (result.status, fault) == ("solved", None), (edges, fairness, goal)
    return result


def minimum_by_sat(edges, fairness):
    return solve(Instance.from_edges(edges, signed=True), fairness, "charity", "sat").charity
