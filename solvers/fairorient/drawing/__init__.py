"""Pictures of an instance, a result or an obstruction: an arrow points to a good's owner, and a donated good is dashed.

An instance with a good of more than two ends is a table of agents by goods, in which each owner's cell is marked.

Each function takes one of those, and optionally an orientation to show in place of the result's. A result is shown with
its value and payments, or as its counterexample. An obstruction is cut out of its instance, however large that is.
The same input gives the same picture, and the functions may be called from several threads.
"""

from fairorient.drawing.dotfile import dot
from fairorient.drawing.pngfile import png
from fairorient.drawing.scene import MAX_AGENTS, MAX_EDGES
from fairorient.drawing.svgfile import svg
from fairorient.drawing.tikzfile import tikz

__all__ = ["MAX_AGENTS", "MAX_EDGES", "dot", "png", "svg", "tikz"]
