"""DOT for Graphviz to lay out. A graph may be of any size."""

from collections.abc import Sequence
from html import escape

from fairorient.drawing.scene import check_size
from fairorient.drawing.subject import INK, PLAIN, THIRD_PARTY, Agent, Cell, Drawable, Good, Orientation, subject_of
from fairorient.model.instance import Instance


def dot(drawable: Drawable, orientation: Orientation = None) -> str:
    """The figure in Graphviz's language.

    Args:
        drawable: An instance, a result or an obstruction.
        orientation: For an instance, the owner of each edge, or None for charity.

    Example:
        >>> "ann" in dot(Instance.from_edges([("ann", "bo", 3, 1)]))
        True
    """
    instance = drawable if isinstance(drawable, Instance) else drawable.instance
    if not instance.is_graph:
        check_size(instance)
    title, agents, goods, caption, columns = subject_of(drawable, orientation)
    lines = [
        f"digraph {_quoted(title)} {{",
        "  graph [overlap=false, splines=true, nodesep=0.5, ranksep=0.7];",
        f'  node [style=filled, fillcolor="{PLAIN.colour}", color="{INK}", fontname=Helvetica, width=0.4, height=0.4];',
        "  edge [fontname=Helvetica, fontsize=10, labeldistance=1.8, len=1.6];",
    ]
    if columns:
        lines += _table(columns)
    else:
        lines += [_node(place, agent) for place, agent in enumerate(agents)]
        lines += [line for number, good in enumerate(goods) for line in _edges(number, good)]
    if caption:
        lines.append("  label={};".format(_quoted("\n".join(caption))))
    return "\n".join([*lines, "}\n"])


def _node(place: int, agent: Agent) -> str:
    attributes = [f"label={_quoted(agent.name + agent.suffix)}"]
    if agent.look is not PLAIN:
        attributes += [f'fillcolor="{agent.look.colour}"', f"penwidth={agent.look.width}"]
    return f"  {place} [{', '.join(attributes)}];"


def _edges(number: int, good: Good) -> list[str]:
    """The good of a third party has a point in its middle, from which an arrow leads to the owner."""
    if len(good.labels) == 2:
        at_u, at_v = [f"taillabel={_quoted(good.labels[0])}"], [f"headlabel={_quoted(good.labels[1])}"]
        middle = f"label={_quoted(good.name)}"
    else:
        at_u = at_v = []
        middle = f"label={_quoted(': '.join([good.name, *good.labels]))}"
    if good.third_party is None:
        return [_edge(good.u, good.v, [*at_u, *at_v, middle], good)]
    point = f"good{number}"
    return [
        f"  {point} [shape=point, width=0.05, height=0.05];",
        _edge(good.u, point, [*at_u, middle], good),
        _edge(point, good.v, at_v, good),
        _edge(point, good.third_party, [], good._replace(owned=True, look=THIRD_PARTY)),
    ]


def _edge(tail: object, head: object, labels: list[str], good: Good) -> str:
    look = good.look
    attributes = list(labels)
    if not good.owned:
        attributes.append("dir=none")
    if look.dashed:
        attributes.append("style=dashed")
    attributes += [f'color="{look.colour}"', f'fontcolor="{look.colour}"', f"penwidth={look.width}"]
    return f"  {tail} -> {head} [{', '.join(attributes)}];"


def _table(columns: Sequence[Sequence[Cell]]) -> list[str]:
    rows = [f"    <tr>{''.join(map(_cell, row))}</tr>" for row in zip(*columns, strict=True)]
    return ['  table [shape=plain, style="", label=<<table border="0" cellspacing="0">', *rows, "  </table>>];"]


def _cell(cell: Cell) -> str:
    border = f'border="{max(1, round(cell.look.width))}"'
    text = escape(cell.text, quote=False).replace("\\", "\\\\")
    return f'<td {border} bgcolor="{cell.look.colour}">{text}</td>'


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML entities inside quotes."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
