"""DOT, of any size, for Graphviz to lay out."""

from fairorient.drawing.subject import INK, PLAIN, Agent, Drawable, Good, Orientation, subject_of


def dot(drawable: Drawable, orientation: Orientation = None) -> str:
    """The figure in Graphviz's language.

    Args:
        drawable: An instance, a result or an obstruction.
        orientation: For an instance, the owner of each edge, or None for charity.

    Example:
        >>> "ann" in dot(Instance.from_edges([("ann", "bo", 3, 1)]))
        True
    """
    title, agents, goods, caption = subject_of(drawable, orientation)
    lines = [
        f"digraph {_quoted(title)} {{",
        "  graph [overlap=false, splines=true, nodesep=0.5, ranksep=0.7];",
        f'  node [style=filled, fillcolor="{PLAIN.colour}", color="{INK}", fontname=Helvetica, width=0.4, height=0.4];',
        "  edge [fontname=Helvetica, fontsize=10, labeldistance=1.8, len=1.6];",
        *(_node(place, agent) for place, agent in enumerate(agents)),
        *map(_edge, goods),
    ]
    if caption:
        lines.append("  label={};".format(_quoted("\n".join(caption))))
    return "\n".join([*lines, "}\n"])


def _node(place: int, agent: Agent) -> str:
    attributes = [f"label={_quoted(agent.name + agent.suffix)}"]
    if agent.look is not PLAIN:
        attributes += [f'fillcolor="{agent.look.colour}"', f"penwidth={agent.look.width}"]
    return f"  {place} [{', '.join(attributes)}];"


def _edge(good: Good) -> str:
    look = good.look
    keys = ("taillabel", "headlabel") if len(good.labels) == 2 else ("label",)
    attributes = [f"{key}={_quoted(text)}" for key, text in zip(keys, good.labels, strict=False)]
    attributes += [] if good.owned else ["dir=none"]
    attributes += ["style=dashed"] if look.dashed else []
    attributes += [f'color="{look.colour}"', f'fontcolor="{look.colour}"', f"penwidth={look.width}"]
    return f"  {good.u} -> {good.v} [{', '.join(attributes)}];"


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML entities inside quotes."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
