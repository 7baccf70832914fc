"""TikZ to `\\input` into a paper. It needs the package and no library, and its styles can be changed at the top."""

from fairorient.drawing.scene import Node, scene_of
from fairorient.drawing.subject import AGENT_LOOKS, CELL_LOOKS, GOOD_LOOKS, INK, Drawable, Orientation
from fairorient.drawing.tex import tex, transliterated

_POINTS_A_PIXEL = 0.7
# In points: what an indented paragraph of LaTeX's `article` holds, with room for a caption.
_PAGE_WIDTH = 325
_PAGE_HEIGHT = 480


def tikz(drawable: Drawable, orientation: Orientation = None) -> str:
    """A `tikzpicture` in plain ASCII, shrunk to fit the page of an article if need be.

    Args:
        drawable: An instance, a result or an obstruction.
        orientation: For an instance, the owner of each edge, or None for charity.

    Example:
        >>> "tikzpicture" in tikz(Instance.from_edges([("ann", "bo", 3, 1)]))
        True
    """
    scene = scene_of(drawable, orientation, transliterated)
    unit = min(_POINTS_A_PIXEL, _PAGE_WIDTH / scene.size.real, _PAGE_HEIGHT / scene.size.imag)

    def place(point: complex) -> str:
        offset = (point - scene.corner) * unit
        return f"({offset.real:.2f},{offset.imag:.2f})"

    lines = [f"% {tex(scene.title)[:200]}", r"\begin{tikzpicture}[", *_styles(unit, bool(scene.boxes)), "]"]
    lines.append(rf"  \useasboundingbox (0,0) rectangle {place(scene.corner + scene.size)};")
    for centre, size, cell in scene.boxes:
        lines.append(rf"  \path[{cell.look.name}] {place(centre - size / 2)} rectangle {place(centre + size / 2)};")
        if cell.text:
            lines.append(rf"  \node[entry] at {place(centre)} {{{tex(cell.text)}}};")
    for curve, head, good in scene.strokes:
        lines.append(r"  \draw[{}] {} .. controls {} and {} .. {};".format(good.look.name, *map(place, curve)))
        if head:
            lines.append(rf"  \fill[{good.look.name}] {' -- '.join(map(place, head))} -- cycle;")
    for label in scene.labels:
        if label.is_joined:
            lines.append(r"  \fill[white] {} rectangle {};".format(*map(place, label.joint)))
        style = "good name" if label.names_good else f"value, text={_colour(label.colour)}"
        lines.append(rf"  \node[{style}] at {place(label.centre)} {{{tex(label.text)}}};")
    for node in scene.nodes:
        lines.append(rf"  \node[{node.agent.look.name}, {_shape(node, unit)}] at {place(node.centre)} {{}};")
        if node.text:
            lines.append(rf"  \node[agent name] at {place(node.centre)} {{{tex(node.text)}}};")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])


def _shape(node: Node, unit: float) -> str:
    height = 2 * unit * node.radius
    width = height + 2 * unit * node.stretch
    if node.stretch:
        return f"rounded corners={height / 2:.2f}pt, minimum height={height:.2f}pt, minimum width={width:.2f}pt"
    return f"circle, minimum size={height:.2f}pt"


def _styles(unit: float, is_table: bool) -> list[str]:
    zoom = f"scale={unit / _POINTS_A_PIXEL:.3f}"
    styles = {
        "agent name": rf"inner sep=0pt, font=\small, {zoom}",
        "value": rf"fill=white, inner sep=1pt, font=\footnotesize, {zoom}",
        "good name": rf"fill=white, inner sep=1pt, font=\footnotesize\itshape, {zoom}",
    }
    if is_table:
        styles["entry"] = rf"inner sep=0pt, font=\footnotesize, {zoom}"
    for look in CELL_LOOKS if is_table else AGENT_LOOKS:
        outline = f"draw={_colour(INK)}, line width={0.6 * look.width * unit:.2f}pt"
        styles[look.name] = f"{outline}, fill={_colour(look.colour)}, inner sep=0pt"
        if look.dashed:
            styles[look.name] += ", dashed"
    for look in () if is_table else GOOD_LOOKS:
        styles[look.name] = f"color={_colour(look.colour)}, line width={look.width * unit:.2f}pt"
        if look.dashed:
            styles[look.name] += ", dashed"
    return ["  x=1pt, y=-1pt,", *(f"  {name}/.style={{{style}}}," for name, style in styles.items())]


def _colour(code: str) -> str:
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(code[1:]))
