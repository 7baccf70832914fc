"""The hard benchmark's families of tasks, drawn from a seed. None has more than a few thousand goods."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from random import Random
from typing import Any

from scripts.race.corpus import Edges, Task, band, covering, grid, regular, skewed, uniform


def alike(pairs: Iterable[tuple[Any, Any]], draw: Callable[[], Any]) -> Edges:
    return [[u, v, value, value] for u, v in pairs for value in [draw()]]


def pair(rng: Random, goods: int, low: int, high: int, agents: tuple[Any, Any] = (0, 1)) -> Edges:
    return alike([agents] * goods, lambda: rng.randint(low, high))


def fractions(rng: Random, goods: int) -> Edges:
    return alike([(0, 1)] * goods, lambda: Fraction(rng.randint(1, 10**6), rng.randint(1, 10**6)))


def tail(agent: Any, value: int = 1) -> Edges:
    """A triangle on a stalk."""
    a, b, c = (f"{agent}{name}" for name in "abc")
    return alike([(agent, a), (a, b), (b, c), (c, a)], lambda: value)


def matched(rng: Random, n: int, m: int, precious: int, cheap: int) -> Edges:
    """A perfect matching of precious goods, and m cheap ones at random."""
    pairs = rng.sample(list(itertools.combinations(range(n), 2)), m)
    return alike(pairs, lambda: cheap) + [[v, v + 1, precious, precious] for v in range(0, n, 2)]


def matched_clique(n: int) -> Edges:
    precious = 3 * n // 4 + 1
    edges = []
    for u, v in itertools.combinations(range(n), 2):
        value = precious if v == u + 1 and u % 2 == 0 else 1
        edges.append([u, v, value, value])
    return edges


def short_hubs(hubs: int, n: int) -> Edges:
    """Each small agent keeps one of its goods, and the hubs together need more than are left."""
    need = n * (hubs - 1) // hubs + 1
    return [[h, hubs + v, 1, 1] for v in range(n) for h in range(hubs)] + [[h, -1 - h, need, 1] for h in range(hubs)]


def spoiler(agent: Any) -> Edges:
    """Under EFX, whoever holds the precious good is sole. So the agent must take a worthless good, and is not."""
    a, b = (f"{agent}{name}" for name in "ab")
    return [[a, b, 1, 1], [agent, a, 0, 0], [agent, b, 0, 0]]


def conflicts(rng: Random) -> Iterator[Task]:
    """Precious goods force agents to be sole, and sole neighbours clash: much like MAX-2-SAT."""
    for n in (160, 220, 400):
        yield f"regular{n}", "efx", "charity", skewed(rng, regular(rng, 5, n))
    for n in (80, 120, 200):
        yield f"zero-one{n}", "efx", "charity", matched(rng, n, 3 * n, 1, 0)
    for n in (50, 70, 100):
        yield f"dense{n}", "efx", "charity", matched(rng, n, 4 * n, 20, 1)
    yield "tight200", "efx", "charity", matched(rng, 200, 432, 8, 1)


def counting(rng: Random) -> Iterator[Task]:
    """The bound is a pigeonhole argument."""
    for n, fairness in ((12, "efx"), (14, "efx"), (18, "efx"), (16, "ef"), (20, "ef")):
        yield f"clique{n}", fairness, "charity", matched_clique(n)
    for hubs, n in ((5, 50), (8, 200)):
        yield f"hubs{hubs}", "ef", "charity", short_hubs(hubs, n + hubs * rng.randrange(4))


def splits(rng: Random) -> Iterator[Task]:
    """Two agents with many goods between them, alone or with a little more."""
    for goal in ("charity", "exists"):
        yield f"leaf-{goal}", "ef", goal, [*pair(rng, 60, 1, 10**6), [0, 2, 1, 1]]
    yield "near-equal", "ef", "exists", pair(rng, 61, 10_000, 10_100)
    yield "tail", "ef", "exists", pair(rng, 40, 1, 10**9) + tail(1)
    yield "digits12", "ef", "charity", pair(rng, 40, 10**11, 10**12)


def tangled(rng: Random) -> Iterator[Task]:
    """Conflicts between precious goods in other graphs, and with cheap goods that matter too."""

    def drawn(edges: Edges, cheap: tuple[int, int], precious: tuple[int, int]) -> Edges:
        return [[u, v, *(rng.randint(*(precious if value else cheap)) for _ in "uv")] for u, v, value, _ in edges]

    yield "degree4", "efx", "charity", skewed(rng, regular(rng, 4, 500))
    yield "degree6", "efx", "charity", skewed(rng, regular(rng, 6, 140), 12)
    yield "fine-values", "efx", "charity", skewed(rng, regular(rng, 5, 200), 100)
    yield "asymmetric", "efx", "charity", drawn(matched(rng, 140, 350, 1, 0), (0, 3), (12, 20))
    yield "irregular", "efx", "charity", skewed(rng, rng.sample(list(itertools.combinations(range(200), 2)), 600), 16)
    doubled = matched(rng, 120, 300, 30, 1)
    yield "parallel", "efx", "charity", doubled + [list(edge) for edge in rng.sample(doubled, 90)]
    yield "small-world", "efx", "charity", skewed(rng, band(rng, 300, 2, 1) + regular(rng, 1, 300))
    yield "reachable", "ef", "charity", drawn(matched(rng, 120, 360, 1, 0), (1, 2), (6, 9))


def crowded(rng: Random) -> Iterator[Task]:
    """Other pigeonholes."""
    for fairness in ("ef", "efx"):
        yield "thinned", fairness, "charity", [e for e in matched_clique(18) if e[2] > 1 or rng.random() < 0.93]
    bipartite = [[u, 14 + v, *[11 if u == v else 1] * 2] for u in range(14) for v in range(14)]
    yield "bipartite", "ef", "charity", bipartite
    twins = [[k * 14 + u, k * 14 + v, a, b] for k in range(3) for u, v, a, b in matched_clique(14)]
    yield "chained", "efx", "charity", twins + alike([(0, 14), (15, 28), (29, 1)], lambda: 1)
    spokes = alike([(h, 6 + v) for v in range(90) for h in rng.sample(range(6), 4)], lambda: 1)
    yield "sparse-hubs", "ef", "charity", spokes + [[h, -1 - h, 46, 1] for h in range(6)]
    sizes = [rng.randint(1, 3) for _ in range(60)]
    need = 4 * sum(sizes) // 5 + 2
    weighted = [[h, 5 + v, size, size] for v, size in enumerate(sizes) for h in range(5)]
    yield "weighted-hubs", "ef", "charity", weighted + [[h, -1 - h, need, 1] for h in range(5)]
    yield "hub-exists", "ef", "exists", short_hubs(7, 140)


def embedded(rng: Random) -> Iterator[Task]:
    """Large pairs inside larger graphs, and several in one."""
    mesh = uniform(rng, grid(8, 8), 10, symmetric=True)
    yield "in-grid", "ef", "charity", mesh + pair(rng, 36, 1, 10**11, (27, 28))
    yield "stairs", "ef", "charity", uniform(rng, grid(3, 5), 60, symmetric=True) + pair(rng, 28, 1, 10**11, (0, 14))
    five = [edge for k in range(5) for edge in pair(rng, 30 + k, 1, 10**8, (2 * k, 2 * k + 1))]
    yield "five", "ef", "charity", uniform(rng, regular(rng, 3, 100), 9, symmetric=True) + five
    ring = [edge for k in range(6) for edge in pair(rng, 31, 10**6, 10**6 + 9999, (2 * k, 2 * k + 1))]
    yield "ring", "ef", "charity", ring + [[2 * k + 1, (2 * k + 2) % 12, 10**6, 10**6] for k in range(6)]
    scales = pair(rng, 41, 10**9, 10**9 + 10**6) + pair(rng, 40, 1, 6 * 10**7, (1, 2))
    yield "path", "ef", "charity", scales + pair(rng, 30, 1, 10**4, (2, 3))
    yield "star", "ef", "exists", [edge for leaf in range(1, 6) for edge in pair(rng, 40, 1, 10**9, (0, leaf))]
    sides = [(0, 1), (1, 2), (2, 0)]
    yield "triangle", "ef", "exists", [edge for agents in sides for edge in pair(rng, 40, 1, 10**9, agents)]
    rival = pair(rng, 34, 1, 10**10)
    dear = 3 * sum(edge[2] for edge in rival) // 4
    yield "dear-leaf", "ef", "charity", [*rival, [0, 2, dear, dear], *tail(1)]
    for goal in ("charity", "exists"):
        yield f"efx-{goal}", "efx", goal, pair(rng, 36, 1, 10**10) + spoiler(0) + spoiler(1)
        sizes = [rng.randint(1, 10**9) for _ in range(40)]
        yield f"bins-{goal}", "ef", goal, covering(sizes, 2) + tail("bin0")


def valued(rng: Random) -> Iterator[Task]:
    """One large pair, whose values have some structure."""
    yield "asymmetric", "ef", "charity", [[0, 1, rng.randint(1, 10**9), rng.randint(1, 10**9)] for _ in range(50)]
    noisy = [[u, v, a, 3 * b + rng.randint(0, 200)] for u, v, a, b in pair(rng, 30, 1, 10**11)]
    yield "noisy", "ef", "charity", noisy + tail(0)
    yield "near-equal", "ef", "charity", pair(rng, 101, 10**9, 10**9 + 10**6) + tail(1)
    yield "barely", "ef", "charity", pair(rng, 61, 10**7, 10**7 + 9 * 10**5)
    thousands = alike([(0, 1)] * 80, lambda: 1000 * rng.randint(1, 10**6))
    yield "exceptions", "ef", "charity", thousands + pair(rng, 2, 10**8, 10**9) + tail(1)
    two_sizes = pair(rng, 41, 10**9, 10**9 + 999) + pair(rng, 30, 2 * 10**9, 2 * 10**9 + 999)
    yield "two-sizes", "ef", "charity", two_sizes
    yield "many", "ef", "charity", pair(rng, 1000, 1, 10**14) + tail(0)
    target = pair(rng, 44, 1, 10**10)
    total = sum(edge[2] for edge in target)
    need = 2 * total // 3
    yield "target", "ef", "exists", [*target, [0, 2, need, 1], [1, 1, 2 * need - total, 2 * need - total]]


def oversized(rng: Random) -> Iterator[Task]:
    """Values beyond 64 bits. No peer takes them, so they are timed but not raced."""
    yield "floats", "ef", "charity", alike([(0, 1)] * 300, rng.random)
    yield "fractions", "ef", "charity", fractions(rng, 40)
    yield "digits30", "ef", "charity", pair(rng, 26, 1, 10**30) + tail(0)
    yield "digits20", "ef", "charity", pair(rng, 2000, 1, 10**20) + tail(0)


FAMILIES = {f.__name__: f for f in (conflicts, counting, splits, tangled, crowded, embedded, valued, oversized)}


def tasks(family: str, seed: int) -> list[Task]:
    return list(FAMILIES[family](Random(f"{family}{seed}")))


def overruns(rng: Random) -> Iterator[tuple[Task, str]]:
    """Tasks on which a time limit is easily overrun, each with its method."""
    values = [rng.randint(1, 100) for _ in range(30_000)]
    big = [[0, 1, value, value] for value in [*values, sum(values) - 1]]
    yield ("big-pair", "ef", "exists", big + tail(1)), "auto"
    n = 40_000
    spokes = [[hub, v, 0, 0] for hub in (0, 1) for v in range(2, n)]
    yield ("efx-hubs", "efx", "exists", [[0, 1, 1, 1], *spokes, *([v, v + 1, 1, 1] for v in range(2, n, 2))]), "auto"
    yield ("fractions", "ef", "charity", fractions(rng, 1000)), "auto"
    yield ("cpsat-pair", "efx", "exists", pair(rng, 2000, 1, 10**6)), "cpsat"
    yield ("digits18", "ef", "charity", pair(rng, 50, 10**17, 10**18)), "auto"
    yield ("digits60", "ef", "charity", pair(rng, 20_000, 1, 10**60) + tail(0)), "auto"
    many = [edge for k in range(2000) for edge in pair(rng, 30, 1, 10**12, (2 * k, 2 * k + 1))]
    yield ("many-pairs", "ef", "charity", many + [[v, v + 1, 5, 5] for v in range(1, 3999, 2)]), "auto"
