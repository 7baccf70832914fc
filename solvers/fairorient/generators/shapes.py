"""Who is an end of which good, in each family. A function checks its parameters, and gives what draws the graph."""

import itertools
import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from random import Random
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.generators.parameters import whole
from fairorient.generators.values import Pair

#: The number of vertices, and the edges.
Graph = tuple[int, list[Pair]]
Draw = Callable[[Random], Graph]


class Market(NamedTuple):
    """Every agent is an end of every good, so there is nothing to draw."""

    agents: int
    goods: int


def probability(what: str, given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, (numbers.Real, Decimal)) or not 0 <= float(given) <= 1:
        raise InputError(f"{what} is {given}; it is a probability, from 0 to 1")
    return float(given)


def market(agents: int, goods: int) -> Market:
    return Market(whole("agents", agents, 1), whole("goods", goods))


def gnm(n: int, m: int) -> Draw:
    """Uniform among the simple graphs with m edges."""
    room = math.comb(whole("n", n, 1), 2)
    if whole("m", m) > room:
        raise InputError(f"m is {m}, but a simple graph on {n} vertices has at most {room} edges")
    return lambda rng: (n, sorted(map(_pair, rng.sample(range(room), m))))


def gnp(n: int, p: float) -> Draw:
    """Each pair is an edge with probability p. The gap to the next edge is geometric, so no other pair is visited."""
    room = math.comb(whole("n", n, 1), 2)
    if probability("p", p) == 1:
        return complete(n)

    def draw(rng: Random) -> Graph:
        pairs = []
        place = 0
        while p and (gap := math.log1p(-rng.random()) / math.log1p(-p)) < room - place:
            place += int(gap) + 1
            pairs.append(_pair(place - 1))
        return n, sorted(pairs)

    return draw


def _pair(place: int) -> Pair:
    """In the order (0, 1), (0, 2), (1, 2), (0, 3), and so on."""
    v = (1 + math.isqrt(1 + 8 * place)) // 2
    return place - math.comb(v, 2), v


def complete(n: int) -> Draw:
    whole("n", n, 1)
    return lambda rng: (n, list(itertools.combinations(range(n), 2)))


def cycle(n: int) -> Draw:
    whole("n", n, 3)
    return lambda rng: (n, [(u, (u + 1) % n) for u in range(n)])


def path(n: int) -> Draw:
    whole("n", n, 1)
    return lambda rng: (n, list(itertools.pairwise(range(n))))


def tree(n: int) -> Draw:
    """Uniform among the labelled trees: a random walk on the complete graph, as Aldous shortened it."""
    whole("n", n, 1)

    def draw(rng: Random) -> Graph:
        labels = list(range(n))
        rng.shuffle(labels)
        return n, [(labels[min(rng.randrange(n), child - 1)], labels[child]) for child in range(1, n)]

    return draw


def partial_k_tree(n: int, k: int, keep: float = 0.8) -> Draw:
    """Each vertex after the first k + 1 is joined to a random k-clique; then each edge is kept with that chance."""
    whole("n", n, whole("k", k, 1) + 1)
    probability("keep", keep)

    def draw(rng: Random) -> Graph:
        pairs = list(itertools.combinations(range(k + 1), 2))
        bags = [list(range(k + 1))]
        for vertex in range(k + 1, n):
            clique = rng.sample(rng.choice(bags), k)
            pairs += [(other, vertex) for other in sorted(clique)]
            bags.append([*clique, vertex])
        return n, [pair for pair in pairs if rng.random() < keep]

    return draw


def grid(rows: int, columns: int) -> Draw:
    n = whole("rows", rows, 1) * whole("columns", columns, 1)

    def draw(rng: Random) -> Graph:
        across = [(cell, cell + 1) for cell in range(n) if (cell + 1) % columns]
        return n, sorted(across + [(cell, cell + columns) for cell in range(n - columns)])

    return draw


def regular(n: int, degree: int) -> Draw:
    import networkx

    if whole("n", n, whole("degree", degree) + 1) * degree % 2:
        raise InputError(f"no graph on {n} vertices has degree {degree} everywhere: n times the degree must be even")

    def draw(rng: Random) -> Graph:
        # The pairing behind this seldom succeeds on a dense graph, so that is drawn as its complement.
        if 2 * degree >= n:
            graph = networkx.complement(networkx.random_regular_graph(n - 1 - degree, n, rng))
        else:
            graph = networkx.random_regular_graph(degree, n, rng)
        return n, sorted((min(edge), max(edge)) for edge in graph.edges)

    return draw


def bipartite(left: int, right: int, m: int) -> Draw:
    if whole("m", m) > (room := whole("left", left, 1) * whole("right", right, 1)):
        raise InputError(f"m is {m}, but a simple graph between {left} and {right} vertices has at most {room} edges")

    def draw(rng: Random) -> Graph:
        return left + right, [(place // right, left + place % right) for place in sorted(rng.sample(range(room), m))]

    return draw


def multigraph(n: int, m: int, loops: bool = False) -> Draw:
    whole("n", n, 1 if loops else 2)
    whole("m", m)

    def draw(rng: Random) -> Graph:
        starts = (rng.randrange(n) for _ in range(m))
        return n, [(u, (u + rng.randrange(not loops, n)) % n) for u in starts]

    return draw
