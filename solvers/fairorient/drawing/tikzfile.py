"""TikZ to `\\input` into a paper. It needs the package and no library, and its styles can be changed at the top."""

from fairorient.drawing.scene import scene_of
from fairorient.drawing.subject import AGENT_FILL, INK, LOOKS, Drawable, Orientation

_POINTS_A_PIXEL = 0.7
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"$\sim$", "<": "$<$", ">": "$>$", "|": "$|$", '"': "''"}
)


def tikz(drawable: Drawable, orientation: Orientation = None) -> str:
    scene = scene_of(drawable, orientation)

    def place(point: complex) -> str:
        return f"({point.real - scene.corner.real:.1f},{point.imag - scene.corner.imag:.1f})"

    lines = [f"% {scene.title.translate(_ESCAPES)}", r"\begin{tikzpicture}[", *_styles(), "]"]
    for curve, head, good in scene.strokes:
        lines.append(r"  \draw[{}] {} .. controls {} and {} .. {};".format(good.look.name, *map(place, curve)))
        if head:
            lines.append(rf"  \fill[{good.look.name}] {' -- '.join(map(place, head))} -- cycle;")
    for label in scene.labels:
        text = label.text.translate(_ESCAPES)
        lines.append(rf"  \node[value, text={_colour(label.colour)}] at {place(label.centre)} {{{text}}};")
    for node in scene.nodes:
        height, width = (2 * _POINTS_A_PIXEL * size for size in (node.radius, node.radius + node.stretch))
        shape = f"rounded corners={height / 2:.1f}pt, minimum height={height:.1f}pt, minimum width={width:.1f}pt"
        shape = shape if node.stretch else f"circle, minimum size={height:.1f}pt"
        lines.append(rf"  \node[agent, {shape}] at {place(node.centre)} {{{node.text.translate(_ESCAPES)}}};")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])


def _styles() -> list[str]:
    goods = [
        f"  {look.name}/.style={{color={_colour(look.colour)}, line width={look.width * _POINTS_A_PIXEL:.1f}pt"
        f"{', dashed' if look.dashed else ''}}},"
        for look in LOOKS
    ]
    return [
        f"  x={_POINTS_A_PIXEL}pt, y=-{_POINTS_A_PIXEL}pt,",
        rf"  agent/.style={{draw={_colour(INK)}, fill={_colour(AGENT_FILL)}, inner sep=0pt, font=\small}},",
        r"  value/.style={fill=white, inner sep=1pt, font=\footnotesize},",
        *goods,
    ]


def _colour(code: str) -> str:
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(code[1:]))
