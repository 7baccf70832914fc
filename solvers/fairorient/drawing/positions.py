"""Where the agents go: stress majorisation, so that distances on paper follow distances in the graph.

Points are complex numbers, and an edge is about 1 long.
"""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Pair = tuple[int, int]

_SMALL, _STARTS = 16, 12
_CLEARANCE = 0.25
_LONGEST_STRAIGHT = 3.5
_ARCH = 1.5 * math.pi


def components(n: int, pairs: list[Pair]) -> list[tuple[list[int], Points]]:
    """Each component's agents and their places, the largest first."""
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for u, v in pairs:
        neighbours[u].append(v)
        neighbours[v].append(u)
    placed, seen = [], set[int]()
    for root in range(n):
        if root not in seen:
            members = sorted(_distances(neighbours, root))
            seen.update(members)
            rows = (_distances(neighbours, agent) for agent in members)
            placed.append((members, _place(np.array([[row[agent] for agent in members] for row in rows], float))))
    return sorted(placed, key=lambda component: -len(component[0]))


def _distances(neighbours: list[list[int]], root: int) -> dict[int, int]:
    distances, queue = {root: 0}, [root]
    for agent in queue:
        for other in neighbours[agent]:
            if other not in distances:
                distances[other] = distances[agent] + 1
                queue.append(other)
    return distances


def _place(distances: NDArray[np.float64]) -> Points:
    n = len(distances)
    if n <= 2:
        return np.arange(n, dtype=complex)
    random = np.random.default_rng(0)

    def noise() -> Points:
        return random.normal(size=n) + 1j * random.normal(size=n)

    edges = np.argwhere(np.triu(distances == 1))
    layouts = [_relaxed(_classical(distances) + 0.05 * noise(), distances)]
    if n <= _SMALL:
        layouts += [_relaxed(noise(), distances) for _ in range(_STARTS)]
        layouts.append(np.array([cmath.rect(0.5 / math.sin(math.pi / n), math.tau * i / n) for i in range(n)]))
        layouts.sort(key=lambda points: _clutter(points, edges))
    points = _levelled(layouts[0], edges)
    return _curled(points) if n <= _SMALL else points


def _classical(distances: NDArray[np.float64]) -> Points:
    squares = distances**2
    centred = squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()
    sizes, axes = np.linalg.eigh(centred / 2)
    x, y = (axes[:, i] * math.sqrt(abs(sizes[i])) for i in (-1, -2))
    return x + 1j * y


def _relaxed(points: Points, distances: NDArray[np.float64]) -> Points:
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    solver = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / len(points)).astype(complex)
    pulls = weights * distances
    for _ in range(200 if len(points) < 200 else 60):
        offsets = points[:, None] - points
        before, points = points, solver @ (pulls * offsets / np.maximum(abs(offsets), 1e-9)).sum(1)
        if abs(points - before).max() < 1e-4:
            break
    return points


def _clutter(points: Points, edges: NDArray[np.intp]) -> float:
    """An edge that runs through an agent misleads, a crossing distracts, and uneven edges are merely ugly."""
    starts, steps = points[edges[:, 0], None], (points[edges[:, 1]] - points[edges[:, 0]])[:, None]
    along = (points - starts) / steps
    grazed = (abs(along.real - 0.5) < 0.49) & (abs(along.imag * abs(steps)) < _CLEARANCE * abs(steps).min())
    parted = along.imag[:, edges[:, 0]] * along.imag[:, edges[:, 1]] < -1e-9
    return round(5 * grazed.sum() + (parted & parted.T).sum() / 2 + 3 * abs(steps).max() / abs(steps).min(), 1)


def _levelled(points: Points, edges: NDArray[np.intp]) -> Points:
    """Turned to lie wide, with as many edges level or upright as a small turn allows."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    steps = points[edges[:, 1]] - points[edges[:, 0]]
    if len(points) <= _SMALL:
        turns = [abs(step) / step for step in steps]
        points = points * min(turns, key=lambda turn: (round(np.ptp((points * turn).imag), 2), -abs(turn.real)))
    elif abs(square := ((steps / abs(steps)) ** 4).mean()) > 0.5:
        points = points * np.exp(-0.25j * np.angle(square))
    return points


def _curled(points: Points) -> Points:
    """A long and thin graph, such as a path, is bent into an arch, so that it fits a page without shrinking much."""
    length = np.ptp(points.real)
    if length < _LONGEST_STRAIGHT or np.ptp(points.imag) > length / 5:
        return points
    radius = length / _ARCH
    along = points.real - (points.real.min() + length / 2)
    return -1j * (radius - points.imag) * np.exp(1j * along / radius)


def spread(points: Points, radii: NDArray[np.float64]) -> Points:
    """Push apart the agents whose shapes overlap."""
    wanted = (radii[:, None] + radii) * (1 - np.eye(len(points)))
    for _ in range(30):
        offsets = points[:, None] - points
        overlaps = np.maximum(0, wanted - abs(offsets))
        if overlaps.max() < 1:
            break
        points = points + (0.5 * overlaps * offsets / np.maximum(abs(offsets), 1e-9)).sum(1)
    return points
