"""PNG, painted by matplotlib without its global state."""

import cmath
import io
import math
import threading
from collections.abc import Iterable
from typing import Any

from fairorient.drawing.scene import NAME_SIZE, VALUE_SIZE, Scene, scene_of
from fairorient.drawing.subject import INK, Drawable, Orientation

_DPI, _LONGEST_SIDE = 300, 6000
_POINTS_AN_INCH = 72
#: matplotlib's font cache is not safe to share between threads.
PAINTING = threading.Lock()


def png(drawable: Drawable, orientation: Orientation = None) -> bytes:
    """The figure as a PNG image.

    At 300 dots an inch, or fewer if a side would pass 6,000 dots.

    Args:
        drawable: An instance, a result or an obstruction.
        orientation: For an instance, the owner of each edge, or None for charity.

    Example:
        >>> png(Instance.from_edges([("ann", "bo", 3, 1)]))[1:4]
        b'PNG'
    """
    from matplotlib.figure import Figure

    scene = scene_of(drawable, orientation)
    width, height = scene.size.real / _POINTS_AN_INCH, scene.size.imag / _POINTS_AN_INCH
    with PAINTING:
        figure = Figure((width, height))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        end = scene.corner + scene.size
        axes.set(xlim=(scene.corner.real, end.real), ylim=(end.imag, scene.corner.imag))
        _paint(axes, scene)
        picture = io.BytesIO()
        dpi = min(_DPI, _LONGEST_SIDE / max(width, height))
        figure.savefig(picture, format="png", dpi=dpi, facecolor="white", metadata={"Software": None})
    return picture.getvalue()


def missing_letters(names: Iterable[str]) -> bool:
    """Whether the font of a PNG lacks some letter of these names."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with PAINTING:
        font = get_font(findfont(FontProperties()))
        return not all(font.get_char_index(ord(letter)) for name in names for letter in name)


def _paint(axes: Any, scene: Scene) -> None:
    from matplotlib.patches import PathPatch, Polygon
    from matplotlib.path import Path

    def pairs(points: tuple[complex, ...]) -> list[tuple[float, float]]:
        return [(point.real, point.imag) for point in points]

    def write(centre: complex, text: str, size: float, colour: str, **more: Any) -> None:
        plain = {"ha": "center", "va": "baseline", "parse_math": False, "usetex": False}
        axes.text(centre.real, centre.imag + 0.35 * size, text, size=0.93 * size, color=colour, **plain, **more)

    for centre, size, cell in scene.boxes:
        corners = tuple(centre + half / 2 for half in (size, size.conjugate(), -size, -size.conjugate()))
        border: dict[str, Any] = {"ec": INK, "lw": cell.look.width, "ls": "dashed" if cell.look.dashed else "solid"}
        axes.add_artist(Polygon(pairs(corners), fc=cell.look.colour, **border))
        if cell.text:
            write(centre, cell.text, VALUE_SIZE, INK)
    for curve, head, good in scene.strokes:
        path, look = Path(pairs(curve), [Path.MOVETO, *[Path.CURVE4] * 3]), good.look
        dashes = (0, (3.3, 2.7)) if look.dashed else "solid"
        axes.add_artist(PathPatch(path, fill=False, color=look.colour, linewidth=look.width, linestyle=dashes))
        if head:
            axes.add_artist(Polygon(pairs(head), color=look.colour, linewidth=0))
    for label in scene.labels:
        backing = {"boxstyle": "round,pad=0.12", "color": "white"}
        if label.is_joined:
            start, end = label.joint
            corners = (start, complex(end.real, start.imag), end, complex(start.real, end.imag))
            axes.add_artist(Polygon(pairs(corners), color="white", linewidth=0, zorder=1.5))
        style = "italic" if label.names_good else "normal"
        write(label.centre, label.text, VALUE_SIZE, label.colour, bbox=backing, zorder=2, style=style)
    for node in scene.nodes:
        half = [node.stretch + cmath.rect(node.radius, step * math.pi / 40) for step in range(-20, 21)]
        outline = tuple(node.centre + side * point for side in (1, -1) for point in half)
        look = node.agent.look
        axes.add_artist(Polygon(pairs(outline), fc=look.colour, ec=INK, lw=look.width, zorder=3))
        write(node.centre, node.text, NAME_SIZE, INK, zorder=4)
