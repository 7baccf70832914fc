"""The geometry of a picture, which SVG, PNG and TikZ share. Points are complex numbers, in pixels, with y downward."""

import cmath
import math
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fairorient.drawing import positions
from fairorient.drawing.subject import INK, THIRD_PARTY, Agent, Cell, Drawable, Good, Orientation, subject_of
from fairorient.errors import InputError
from fairorient.model.instance import Instance
from fairorient.proofs.obstruction import Obstruction

MAX_AGENTS, MAX_EDGES = 1000, 5000
#: Of a table of agents by goods.
MAX_CELLS = 20_000
NAME_SIZE, VALUE_SIZE = 13, 11

_MOST_NAMED, _MOST_LABELLED = 250, 200
_GOOD_NAME_COLOUR = "#6B5B95"
_ROW_HEIGHT = 22
#: A wider table goes on below, unless it is taller than this too.
_TABLE_WIDTH = 640
_RADIUS, _DOT, _MARGIN, _LANE, _LOOP = 14.0, 4.0, 12, 26, 52

Curve = tuple[complex, complex, complex, complex]


class Node(NamedTuple):
    """A circle, stretched sideways by `stretch` each way to hold a long name."""

    centre: complex
    radius: float
    stretch: float
    text: str
    agent: Agent

    def holds(self, point: complex, gap: float = 0) -> bool:
        offset = point - self.centre
        return math.hypot(max(0, abs(offset.real) - self.stretch), offset.imag) < self.radius + gap


class Stroke(NamedTuple):
    curve: Curve
    #: The corners of the arrow's head, or none.
    head: tuple[complex, ...]
    good: Good


class Label(NamedTuple):
    centre: complex
    text: str
    colour: str
    names_good: bool = False
    #: Whether a value follows at once. The edge is hidden between the two, where it would look like a minus sign.
    is_joined: bool = False

    @property
    def width(self) -> float:
        return text_width(self.text, VALUE_SIZE) + 4

    @property
    def joint(self) -> tuple[complex, complex]:
        """Two opposite corners of the room between it and the value that follows."""
        start = self.centre - 0.5j * (VALUE_SIZE + 2)
        return start, start + complex(self.width / 2 + 5, VALUE_SIZE + 2)


class Box(NamedTuple):
    """A cell of a table, in its place."""

    centre: complex
    size: complex
    cell: Cell


class Scene(NamedTuple):
    title: str
    corner: complex
    size: complex
    nodes: list[Node]
    strokes: list[Stroke]
    labels: list[Label]
    boxes: Sequence[Box] = ()


def scene_of(drawable: Drawable, orientation: Orientation, spelling: Callable[[str], str] = str) -> Scene:
    """`spelling` gives the names as they will be written."""
    if not isinstance(drawable, Obstruction):
        # Before millions of edges are described.
        check_size(drawable if isinstance(drawable, Instance) else drawable.instance)
    title, agents, goods, caption, columns = subject_of(drawable, orientation)
    if columns:
        spelt = [[cell._replace(text=spelling(cell.text)) for cell in column] for column in columns]
        return _table(title, spelt, caption)
    _check_size(len(agents), len(goods))
    pairs: dict[positions.Pair, list[Good]] = defaultdict(list)
    for good in goods:
        pairs[min(good.u, good.v), max(good.u, good.v)].append(good._replace(name=spelling(good.name)))
    labelled = len(goods) <= _MOST_LABELLED
    nodes = _nodes([agent._replace(name=spelling(agent.name)) for agent in agents], pairs, labelled)
    strokes = [stroke for pair in pairs for stroke in _strokes(nodes, pair, pairs)]
    arrows = [_to_third_party(stroke, nodes) for stroke in strokes if stroke.good.third_party is not None]
    labels = _labels(strokes, arrows, nodes) if labelled else []
    strokes += arrows
    points = [at(stroke.curve, t / 8) for stroke in strokes for t in range(9)]
    points += [node.centre + s * complex(node.radius + node.stretch, node.radius) for node in nodes for s in (1, -1)]
    labels += _caption(caption, *_box(np.array(points or [0j]), _MARGIN))
    points += [label.centre + s * complex(label.width, VALUE_SIZE) / 2 for label in labels for s in (1, -1)]
    corner, size = _box(np.array(points or [0j]), _MARGIN)
    return Scene(title, corner, size, nodes, strokes, labels)


def _table(title: str, columns: Sequence[Sequence[Cell]], caption: Sequence[str]) -> Scene:
    """In bands, one below the other. Each repeats the first column."""
    widths = [max(_ROW_HEIGHT, *(text_width(cell.text, VALUE_SIZE) + 10 for cell in column)) for column in columns]
    band_height = (len(columns[0]) + 0.5) * _ROW_HEIGHT
    room = max(_TABLE_WIDTH, math.sqrt(sum(widths) * band_height))
    bands = [[0]]
    for place in range(1, len(columns)):
        if len(bands[-1]) > 1 and sum(widths[other] for other in bands[-1]) + widths[place] > room:
            bands.append([0])
        bands[-1].append(place)
    boxes = []
    for number, band in enumerate(bands):
        left = 0.0
        for place in band:
            size = complex(widths[place], _ROW_HEIGHT)
            for row, cell in enumerate(columns[place]):
                boxes.append(Box(complex(left, number * band_height + row * _ROW_HEIGHT) + size / 2, size, cell))
            left += widths[place]
    boxes.sort(key=lambda box: box.cell.look.width)  # No thin outline is painted over a mark.
    points = [box.centre + sign * box.size / 2 for box in boxes for sign in (1, -1)]
    labels = _caption(caption, *_box(np.array(points), _MARGIN))
    points += [label.centre + sign * complex(label.width, VALUE_SIZE) / 2 for label in labels for sign in (1, -1)]
    return Scene(title, *_box(np.array(points), _MARGIN), nodes=[], strokes=[], labels=labels, boxes=boxes)


def check_size(instance: Instance) -> None:
    """Raises InputError if it is too large for a picture."""
    if instance.is_graph:
        _check_size(instance.n, instance.m)
    elif instance.n * instance.m > MAX_CELLS:
        raise InputError(
            f"{instance.n:,} agents by {instance.m:,} goods are too many for a table, which holds {MAX_CELLS:,} cells"
        )


def _check_size(n: int, m: int) -> None:
    if m > MAX_EDGES or n > MAX_AGENTS:
        raise InputError(
            f"{n:,} agents and {m:,} edges are too many for a picture, which holds "
            f"{MAX_AGENTS:,} and {MAX_EDGES:,}; write DOT and lay it out with Graphviz's sfdp"
        )


def _caption(lines: Sequence[str], corner: complex, size: complex) -> list[Label]:
    """Centred below the box of the graph."""
    foot = corner + complex(size.real / 2, size.imag)
    return [Label(foot + 1j * (VALUE_SIZE + 4) * (row + 0.5), line, INK) for row, line in enumerate(lines)]


def text_width(text: str, size: float) -> float:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw" for letter in text)
    return size * (0.6 * len(text) + 0.4 * wide)


def at(curve: Curve, t: float) -> complex:
    a, b, c, d = curve
    return (1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t * t * (1 - t) * c + t**3 * d


def _box(points: positions.Points, margin: float) -> tuple[complex, complex]:
    corner = complex(points.real.min() - margin, points.imag.min() - margin)
    return corner, complex(points.real.max() + margin, points.imag.max() + margin) - corner


def _texts(good: Good) -> list[str]:
    return [good.name, *good.labels]


def _nodes(agents: list[Agent], pairs: dict[positions.Pair, list[Good]], labelled: bool) -> list[Node]:
    named = len(agents) <= _MOST_NAMED
    radius = _RADIUS if named else _DOT
    texts = [agent.text * named for agent in agents]
    stretches = np.array([max(0.0, text_width(text, NAME_SIZE) / 2 + 6 - radius) * named for text in texts])
    goods = [good for pair in pairs.values() for good in pair]
    words = max((sum(text_width(label, VALUE_SIZE) + 12 for label in _texts(good)) for good in goods), default=0)
    lanes = max((len(pair) for (u, v), pair in pairs.items() if u != v), default=1)
    length = 5.5 * radius + 2 * stretches.mean() + labelled * words + min(lanes - 1, 30) * radius if agents else 0
    loops = np.array([len(pairs.get((agent, agent), ())) for agent in range(len(agents))])
    reach = radius + stretches + np.where(loops, radius / _RADIUS * (_LOOP - 16 + 24 * loops), 0)
    parts = []
    for members, points in positions.components(len(agents), [(u, v) for u, v in pairs if u != v]):
        if 1 < len(members) <= 16:
            points = points / np.sort(abs(points[:, None] - points), axis=1)[:, 1].min().clip(0.5, 1)
        points = positions.spread(points * length, 1.6 * radius + stretches[members])
        bulge = 1j * (len(pairs[members[0], members[1]]) - 1) * _LANE / 2 if len(members) == 2 else 0
        around = reach[members] + 1j * (reach[members] - stretches[members]) + bulge
        parts.append((members, points, *_box(np.concatenate([points - around, points + around]), radius)))
    centres = _shelved(parts, len(agents))
    return [Node(centres[i], radius, float(stretches[i]), texts[i], agents[i]) for i in range(len(agents))]


def _shelved(parts: list[tuple[list[int], positions.Points, complex, complex]], n: int) -> list[complex]:
    """The components side by side, in rows."""
    sizes = [size for *_, size in parts]
    room = max([1.5 * math.sqrt(sum(size.real * size.imag for size in sizes)), *(size.real for size in sizes)])
    centres, x, y, height = [0j] * n, 0.0, 0.0, 0.0
    for members, points, corner, size in parts:
        if x and x + size.real > room:
            x, y, height = 0.0, y + height, 0.0
        for agent, point in zip(members, points, strict=True):
            centres[agent] = complex(point - corner + complex(x, y))
        x, height = x + size.real, max(height, size.imag)
    return centres


def _strokes(nodes: list[Node], pair: positions.Pair, pairs: dict[positions.Pair, list[Good]]) -> list[Stroke]:
    goods, (u, v) = pairs[pair], pair
    start, end, zoom = nodes[u].centre, nodes[v].centre, nodes[u].radius / _RADIUS
    if u == v:
        away = _widest_gap([nodes[a + b - u].centre - start for a, b in pairs if a != b and u in (a, b)])
        reach = nodes[u].stretch * abs(away.real) * 1.6
        arms = [(zoom * (_LOOP + 24 + 38 * i) + reach) * away for i in range(len(goods))]
        curves = [(start, start + arm * cmath.rect(1, -0.6), start + arm * cmath.rect(1, 0.6), start) for arm in arms]
    else:
        step = end - start
        across = 4 / 3 * _LANE * math.sqrt(zoom) * 1j * step / (abs(step) or 1)
        bends = [(i - (len(goods) - 1) / 2) * across for i in range(len(goods))]
        if len(goods) == 1 and len(nodes) <= _MOST_NAMED:
            bends = [_detour(nodes, u, v)]
        curves = [(start, start + step / 4 + bend, end - step / 4 + bend, end) for bend in bends]
    return [
        _stroke(curve if good.u == u else curve[::-1], nodes[good.u], nodes[good.v], good)
        for curve, good in zip(curves, goods, strict=True)
    ]


def _to_third_party(stroke: Stroke, nodes: list[Node]) -> Stroke:
    """An arrow from the good's edge to its owner. It is bent, so as not to run along other edges."""
    good = stroke.good
    assert good.third_party is not None
    owner = nodes[good.third_party]
    start = at(stroke.curve, 0.5)
    step = owner.centre - start
    bend = 0.2j * step
    curve = (start, start + step / 4 + bend, owner.centre - step / 4 + bend, owner.centre)
    origin = owner._replace(centre=start, radius=0, stretch=0)
    return _stroke(curve, origin, owner, good._replace(owned=True, look=THIRD_PARTY))


def _detour(nodes: list[Node], u: int, v: int) -> complex:
    """The bend that takes an edge around an agent in its way, which it would otherwise seem to end at."""
    start, step = nodes[u].centre, (nodes[v].centre - nodes[u].centre) or 1
    for node in nodes:
        place = (node.centre - start) / step
        if 0.15 < place.real < 0.85 and node.holds(start + place.real * step, 5):
            clear = node.radius + 10 + node.stretch * abs(step.imag / abs(step)) - abs(place.imag * step)
            bend = min(clear, 2 * _LANE) / (3 * place.real * (1 - place.real))
            return math.copysign(bend, -place.imag) * 1j * step / abs(step)
    return 0


def _widest_gap(directions: list[complex]) -> complex:
    angles = sorted(map(cmath.phase, directions)) or [math.pi / 2]
    gap, start = max((b - a, a) for a, b in zip(angles, [*angles[1:], angles[0] + math.tau], strict=True))
    return cmath.rect(1, start + gap / 2)


def _stroke(curve: Curve, tail: Node, owner: Node, good: Good) -> Stroke:
    """The part of the curve between the two shapes, with a head that touches the owner's."""
    first, last = _leaving(curve, tail, 0), 1 - _leaving(curve[::-1], owner, 0.5)
    if not good.owned:
        return Stroke(_part(curve, first, last), (), good)
    length = 5 + owner.radius / 3
    neck = 1 - _leaving(curve[::-1], owner, length * 0.8)
    tip = at(curve, last)
    back = (at(curve, neck) - tip) or 1
    back *= length / abs(back)
    return Stroke(_part(curve, first, neck), (tip, tip + back * (1 + 0.38j), tip + back * (1 - 0.38j)), good)


def _leaving(curve: Curve, node: Node, gap: float) -> float:
    inside, outside = 0.0, 0.5
    for _ in range(14):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if node.holds(at(curve, middle), gap) else (inside, middle)
    return outside


def _part(curve: Curve, first: float, last: float) -> Curve:
    def lead(t: float) -> complex:
        a, b, c, d = curve
        return (last - first) * ((1 - t) ** 2 * (b - a) + 2 * t * (1 - t) * (c - b) + t * t * (d - c))

    start, end = at(curve, first), at(curve, last)
    return start, start + lead(first), end - lead(last), end


def _labels(strokes: list[Stroke], arrows: list[Stroke], nodes: list[Node]) -> list[Label]:
    """Each sits on its edge where it covers the least: a value near the agent who has it, and the name between."""
    samples = np.array([[at(stroke.curve, t / 30) for t in range(31)] for stroke in strokes + arrows])
    labels: list[Label] = []
    for i, (curve, _, good) in enumerate(strokes):
        others = np.delete(samples, i, axis=0)
        name = Label(0, good.name, _GOOD_NAME_COLOUR, names_good=True)
        values = [Label(0, text, good.look.colour) for text in good.labels]
        middle = (0.5, 0.4, 0.6, 0.3, 0.7)
        if len(values) == 2:
            groups = [(values[:1], (0.2, 0.27, 0.14, 0.34)), (values[1:], (0.82, 0.75, 0.68)), ([name], middle[:3])]
        elif values:
            groups = [([name._replace(text=f"{good.name}:", is_joined=True), *values], middle)]
        else:
            groups = [([name], middle)]
        for group, choices in groups:
            options = [_in_a_row(group, at(curve, t)) for t in choices]
            labels += min(options, key=lambda row: sum(_covered(label, labels, others, nodes) for label in row))
    return labels


def _in_a_row(labels: list[Label], centre: complex) -> list[Label]:
    left = centre - sum(label.width for label in labels) / 2
    placed = []
    for label in labels:
        placed.append(label._replace(centre=left + label.width / 2))
        left += label.width
    return placed


def _covered(label: Label, labels: list[Label], curves: positions.Points, nodes: list[Node]) -> int:
    offsets = curves - label.centre
    crossed = ((abs(offsets.real) < label.width / 2 + 2) & (abs(offsets.imag) < VALUE_SIZE * 0.7)).any(axis=1).sum()
    hidden = sum(
        abs((other.centre - label.centre).real) < (other.width + label.width) / 2
        and abs((other.centre - label.centre).imag) < VALUE_SIZE + 2
        for other in labels
    )
    return int(crossed) + 5 * (hidden + sum(node.holds(label.centre, label.width / 2) for node in nodes))
