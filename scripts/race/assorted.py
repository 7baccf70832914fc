"""Seeded instances of 25 to about 70 goods, in shapes that between them let every engine in, and equivalent copies."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from random import Random

from scripts.race.corpus import Edges, band, covering, random_pairs, skewed, uniform
from scripts.race.hard_corpus import matched, pair, spoiler

FEWEST_GOODS = 25


def sparse(rng: Random) -> Edges:
    m = rng.randint(25, 50)
    pairs = random_pairs(rng, int(m * rng.uniform(0.5, 1.2)), m)
    loops = [(u, u) for u, _ in pairs[: rng.randint(0, 2)]]
    edges = uniform(rng, pairs, rng.choice([2, 5, 20, 1000]), low=rng.randint(0, 1), symmetric=rng.random() < 0.5)
    return edges + uniform(rng, loops, 5, symmetric=True)


def narrow(rng: Random) -> Edges:
    pairs = band(rng, rng.randint(14, 22), rng.randint(1, 3), 0.8)
    if rng.random() < 0.5:
        return skewed(rng, pairs)
    return uniform(rng, pairs, 10, symmetric=True, parallel=rng.randint(1, 3))


def binary(rng: Random) -> Edges:
    return uniform(rng, random_pairs(rng, rng.randint(20, 50), rng.randint(25, 40)), 1, low=rng.randint(0, 1))


def few_heavy(rng: Random) -> Edges:
    n = rng.randint(14, 22)
    edges = uniform(rng, rng.sample(list(itertools.combinations(range(n), 2)), rng.randint(25, 2 * n + 5)), 1)
    for edge in rng.sample(edges, rng.randint(2, 8)):
        edge[2:] = rng.randint(2, 3), rng.randint(1, 3)
    return edges


def precious(rng: Random) -> Edges:
    n = 2 * rng.randint(5, 9)
    return matched(rng, n, rng.randint(20, 28), *rng.choice([(1, 0), (20, 1), (4, 1), (3, 1)]))


def clusters(rng: Random) -> Edges:
    """Two dense groups with precious goods, and a few goods between them."""
    edges = uniform(rng, [(rng.randrange(8), rng.randrange(8, 16)) for _ in range(rng.randint(1, 3))], 2)
    for first in (0, 8):
        group = matched(rng, 8, rng.randint(20, 28), *rng.choice([(1, 0), (20, 1), (5, 1), (6, 1), (6, 1)]))
        edges += [[first + u, first + v, *values] for u, v, *values in group]
    return edges


def large_pairs(rng: Random) -> Edges:
    edges = uniform(rng, random_pairs(rng, rng.randint(8, 14), rng.randint(12, 18)), rng.choice([1, 5, 40]), low=0)
    for first in range(0, 2 * rng.randint(1, 2), 2):
        low, high = rng.choice([(100, 108), (1, 300), (1, 5000)])
        noise = rng.choice([0, 0, 2])
        goods = pair(rng, rng.randint(8, 10), low, high, (first, first + 1))
        edges += [[u, v, a, b + rng.randint(0, noise)] for u, v, a, b in goods]
    if rng.random() < 0.3:
        edges += spoiler(0) + spoiler(1)
    return edges


def bins(rng: Random) -> Edges:
    count = rng.randint(2, 3)
    top = rng.choice([1, 9, 200])
    return covering([rng.randint(1, top) for _ in range(24 // count + rng.randint(0, 1))], count)


def oversized(rng: Random) -> Edges:
    """Sums that 64 bits cannot tell apart."""
    edges = narrow(rng)
    for edge in edges:
        edge[2:] = [sum(rng.choices([3**50, 5**34], k=min(edge[2], 2))) + rng.randint(0, 1)] * 2
    return edges


SHAPES: dict[Callable[[Random], Edges], int] = {
    sparse: 8,
    narrow: 8,
    binary: 2,
    few_heavy: 4,
    precious: 4,
    clusters: 1,
    large_pairs: 4,
    bins: 1,
    oversized: 1,
}
#: The share of the values that are negative.
CHORES = (0, 0, 0, 0.1, 0.5, 1)


def draw(rng: Random) -> tuple[str, Edges]:
    (shape,) = rng.choices(list(SHAPES), list(SHAPES.values()))
    edges = shape(rng)
    while len(edges) < FEWEST_GOODS:
        edges = shape(rng)
    chores = rng.choice(CHORES)
    agreed = rng.random() < 0.7
    for edge in edges:
        signs = [-1 if rng.random() < chores else 1 for _ in range(2)]
        edge[2] *= signs[0]
        edge[3] *= signs[0] if agreed or edge[0] == edge[1] else signs[1]
    return shape.__name__, edges


def relabelled(rng: Random, edges: Edges) -> Edges:
    """With other names for the agents, the goods in another order, and some of them turned round."""
    agents = list(dict.fromkeys(agent for edge in edges for agent in edge[:2]))
    names = dict(zip(agents, rng.sample(range(len(agents)), len(agents)), strict=True))
    copy = [[names[u], names[v], a, b] if rng.random() < 0.5 else [names[v], names[u], b, a] for u, v, a, b in edges]
    rng.shuffle(copy)
    return copy


def rescaled(rng: Random, edges: Edges) -> Edges:
    """Each agent's values times a factor of its own."""
    choices = rng.choice([(1, 2, 7, 1000), (1, 2, 7, 1000), (1, 10**12), (3, 10**20, Fraction(1, 7))])
    factors = {agent: rng.choice(choices) for edge in edges for agent in edge[:2]}
    return [[u, v, a * factors[u], b * factors[v]] for u, v, a, b in edges]
