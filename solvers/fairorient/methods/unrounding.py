"""What `auto` does when its best orientation for rounded values is not fair for the true ones."""

import dataclasses

import numpy as np

from fairorient.instance import Instance
from fairorient.kernels.jit import Flags
from fairorient.kernels.problem import CHARITY
from fairorient.methods.mending import donate_envied
from fairorient.methods.part import whole_problem
from fairorient.question import Question

# A decision diagram can have a node for each set of an agent's goods.
_MOST_DEGREE_FOR_SAT = 16


def solve_misled_components(question: Question, sides: Flags, used: list[str]) -> None:
    """Solve again, without rounding, the components in which `sides` is unfair. It is optimal in the others."""
    instance, p = question.instance, whole_problem(question)
    component = np.empty(p.m, np.int64)
    component[p.origin >> 1] = np.repeat(np.arange(len(p.parts) - 1), np.diff(p.parts))
    misled = np.isin(component, component[donate_envied(question, sides) != sides])
    inside, outside = (int(np.count_nonzero(sides[where] == CHARITY)) for where in (misled, ~misled))
    piece = Instance.from_edges([instance.edges[e] for e in np.flatnonzero(misled)])
    again = dataclasses.replace(question, instance=piece, sides=None, charity=None, lower_bound=inside)
    used.append("sat" if np.bincount(piece.packed.goods[:, :2].ravel()).max() <= _MOST_DEGREE_FOR_SAT else "cpsat")
    try:
        question.budget.load(f"fairorient.methods.{used[-1]}").run(again)
    finally:
        question.prove(outside + again.lower_bound)
        if again.sides is not None:
            sides[misled] = again.sides
            question.offer(sides)
