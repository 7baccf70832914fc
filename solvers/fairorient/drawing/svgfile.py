"""SVG that can stand alone or inside a page: it has no script, style sheet, id or link."""

from html import escape

from fairorient.drawing.scene import NAME_SIZE, VALUE_SIZE, Box, Label, Node, Stroke, scene_of
from fairorient.drawing.subject import INK, PLAIN, Drawable, Orientation
from fairorient.errors import InputError


def svg(drawable: Drawable, orientation: Orientation = None) -> str:
    """The figure as SVG text.

    Raises InputError beyond MAX_AGENTS or MAX_EDGES. Pointing at an agent or an edge shows it in full.

    Args:
        drawable: An instance, a result or an obstruction.
        orientation: For an instance, the owner of each edge, or None for charity.

    Example:
        >>> "<svg" in svg(Instance.from_edges([("ann", "bo", 3, 1)]), ["ann"])
        True
    """
    scene = scene_of(drawable, orientation)
    x, y, width, height = scene.corner.real, scene.corner.imag, scene.size.real, scene.size.imag
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="{x:.1f} {y:.1f} {width:.1f} {height:.1f}" font-family="Helvetica, Arial, sans-serif" '
            'text-anchor="middle">',
            f"<title>{escape(scene.title)}</title>",
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="white"/>',
            *map(_cell, scene.boxes),
            *map(_stroke, scene.strokes),
            *map(_label, scene.labels),
            *map(_node, scene.nodes),
            "</svg>\n",
        ]
    )


def preview(drawable: Drawable) -> str | None:
    """For a notebook, which shows the text form in place of a picture that would be too large."""
    try:
        return svg(drawable)
    except InputError:
        return None


def _points(points: tuple[complex, ...]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def _stroke(stroke: Stroke) -> str:
    look = stroke.good.look
    dashes = ' stroke-dasharray="5 4"' if look.dashed else ""
    head = f'<polygon points="{_points(stroke.head)}" fill="{look.colour}"/>' if stroke.head else ""
    return (
        f'<g class="good {look.name}"><title>{escape(stroke.good.description)}</title>'
        f'<path d="M{_points(stroke.curve[:1])} C{_points(stroke.curve[1:])}" fill="none" stroke="{look.colour}" '
        f'stroke-width="{look.width}"{dashes}/>{head}</g>'
    )


def _box(centre: complex, width: float, height: float, paint: str) -> str:
    return (
        f'<rect x="{centre.real - width / 2:.1f}" y="{centre.imag - height / 2:.1f}" width="{width:.1f}" '
        f'height="{height:.1f}" rx="{min(width, height) / 2:.1f}" {paint}/>'
    )


def _text(centre: complex, text: str, size: int, colour: str) -> str:
    place = f'x="{centre.real:.1f}" y="{centre.imag + 0.35 * size:.1f}"'
    return f'<text {place} font-size="{size}" fill="{colour}">{escape(text)}</text>' if text else ""


def _label(label: Label) -> str:
    box = _box(label.centre, label.width, VALUE_SIZE + 2, 'fill="white"')
    if label.is_joined:
        start, end = label.joint
        box += _box((start + end) / 2, (end - start).real, (end - start).imag, 'fill="white"')
    kind = 'class="name" font-style="italic"' if label.names_good else 'class="value"'
    return f"<g {kind}>{box}{_text(label.centre, label.text, VALUE_SIZE, label.colour)}</g>"


def _cell(box: Box) -> str:
    text, look, description = box.cell
    corner = box.centre - box.size / 2
    dashes = ' stroke-dasharray="5 4"' if look.dashed else ""
    title = f"<title>{escape(description)}</title>" if description else ""
    return (
        f'<g class="cell {look.name}">{title}<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" '
        f'width="{box.size.real:.1f}" height="{box.size.imag:.1f}" fill="{look.colour}" stroke="{INK}" '
        f'stroke-width="{look.width}"{dashes}/>{_text(box.centre, text, VALUE_SIZE, INK)}</g>'
    )


def _node(node: Node) -> str:
    look = node.agent.look
    paint = f'fill="{look.colour}" stroke="{INK}" stroke-width="{look.width}"'
    shape = _box(node.centre, 2 * (node.radius + node.stretch), 2 * node.radius, paint)
    kind = "agent" if look is PLAIN else f"agent {look.name}"
    name = _text(node.centre, node.text, NAME_SIZE, INK)
    return f'<g class="{kind}"><title>{escape(node.agent.description)}</title>{shape}{name}</g>'
