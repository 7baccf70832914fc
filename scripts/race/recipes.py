"""Tasks that no engine was built for: a graph model, a value model and a question, each drawn at random."""

import itertools
from collections.abc import Callable
from random import Random

import networkx as nx

from scripts.race.corpus import Edges, Pairs, Task, band, grid, partial_k_tree, random_pairs, regular, skewed, uniform


def _seed(rng: Random) -> int:
    return rng.randrange(2**31)


def sparse(rng: Random, m: int) -> Pairs:
    return random_pairs(rng, int(m * rng.uniform(0.25, 0.9)), m)


def even_degrees(rng: Random, m: int) -> Pairs:
    degree = rng.randint(3, 6)
    return regular(rng, degree, 2 * (m // degree))


def mesh(rng: Random, m: int) -> Pairs:
    rows = rng.randint(3, int((m / 2) ** 0.5))
    return grid(rows, m // (2 * rows) + 1)


def narrow(rng: Random, m: int) -> Pairs:
    width = rng.randint(2, 5)
    return rng.choice([band, partial_k_tree])(rng, m // width + width, width, 0.85)


def hubs(rng: Random, m: int) -> Pairs:
    links = rng.randint(2, 4)
    return list(nx.barabasi_albert_graph(m // links + links, links, seed=_seed(rng)).edges)


def small_world(rng: Random, m: int) -> Pairs:
    return list(nx.watts_strogatz_graph(m // 2, 4, rng.uniform(0.05, 0.4), seed=_seed(rng)).edges)


def communities(rng: Random, m: int) -> Pairs:
    size = rng.randint(4, 9)
    count = max(2, 2 * m // (size * (size - 1)))
    return list(nx.relaxed_caveman_graph(count, size, 0.1, seed=_seed(rng)).edges)


def lopsided(rng: Random, m: int) -> Pairs:
    """A few agents on one side, and many on the other."""
    few = rng.randint(3, 12)
    links = rng.randint(2, 3)
    return [(u, few + v) for v in range(m // links) for u in rng.sample(range(few), links)]


def multigraph(rng: Random, m: int) -> Pairs:
    most = rng.randint(2, 8)
    pairs = sparse(rng, max(8, 2 * m // (most + 1)))
    return [pair for pair in pairs for _ in range(rng.randint(1, most))]


def team(rng: Random, m: int) -> Pairs:
    """A few agents, with several goods between any two."""
    pairs = list(itertools.combinations(range(rng.randint(3, 9)), 2))
    return rng.choices(pairs, k=min(m, 8 * len(pairs)))


def independent(rng: Random, pairs: Pairs) -> Edges:
    return uniform(rng, pairs, rng.choice([3, 10, 100, 10**4]), low=rng.randint(0, 1))


def alike(rng: Random, pairs: Pairs) -> Edges:
    return uniform(rng, pairs, rng.choice([3, 10, 100, 10**4]), low=rng.randint(0, 1), symmetric=True)


def noisy(rng: Random, pairs: Pairs) -> Edges:
    return [[u, v, a, max(0, a + rng.randint(-5, 5))] for u, v, a, _ in uniform(rng, pairs, 50)]


def heavy_tailed(rng: Random, pairs: Pairs) -> Edges:
    shape = rng.uniform(0.7, 1.5)
    values = (min(10**4, int(2 * rng.paretovariate(shape))) for _ in pairs)
    return [[u, v, value, value] for (u, v), value in zip(pairs, values, strict=True)]


def precious(rng: Random, pairs: Pairs) -> Edges:
    return skewed(rng, pairs, rng.choice([4, 8, 20]))


def two_values(rng: Random, pairs: Pairs) -> Edges:
    values = rng.choice([(1, 2), (2, 3), (1, 5), (0, 1), (1, 10)])
    weights = (1, rng.uniform(0.1, 1))
    return [[u, v, *rng.choices(values, weights, k=2)] for u, v in pairs]


GRAPHS: tuple[Callable[[Random, int], Pairs], ...] = (
    sparse,
    even_degrees,
    mesh,
    narrow,
    hubs,
    small_world,
    communities,
    lopsided,
    multigraph,
    team,
)
VALUES: tuple[Callable[[Random, Pairs], Edges], ...] = (independent, alike, noisy, heavy_tailed, precious, two_values)
#: The share of the items that are chores.
CHORES = (0, 0, 0, 0.2, 0.5, 1)
GOALS = ("charity", "charity", "charity", "exists", "welfare", "welfare", "subsidy")
NOTIONS = ("ef", "ef", "efx", "efx", "ef1", "efx-plus", "efx-chores", "efx-all")


def draw(rng: Random, goals: tuple[str, ...] = GOALS, sizes: tuple[int, ...] = (60, 150, 400, 1000)) -> Task:
    """A task of about one of these numbers of goods."""
    graph = rng.choice(GRAPHS)
    values = rng.choice(VALUES)
    goal = rng.choice(goals)
    fairness = "ef" if goal == "subsidy" else rng.choice(NOTIONS)
    chores = 0 if goal == "subsidy" else rng.choice(CHORES)
    pairs = [(u, v) for u, v in graph(rng, rng.choice(sizes)) if u != v]
    edges = values(rng, pairs)
    for edge in edges:
        if rng.random() < chores:
            edge[2:] = -edge[2], -edge[3]
    return f"{graph.__name__}-{values.__name__}-{len(edges)}-chores{chores}", fairness, goal, edges


def tasks(count: int, seed: int) -> list[Task]:
    return [draw(Random(f"recipe {seed} {number}")) for number in range(count)]
