"""What `auto` does when its best orientation for rounded values is not fair for the true ones."""

import dataclasses

import numpy as np

from fairorient.engines.attempt import Attempt
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.exact_repair import donate_envied
from fairorient.engines.subproblem import whole_problem
from fairorient.model.findings import Findings, side_bytes
from fairorient.model.instance import Instance
from fairorient.portfolio.methods import NAMED
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor

# A decision diagram can have a node for each set of an agent's goods.
_MOST_DEGREE_FOR_SAT = 16


def solve_misled_components(attempt: Attempt, sides: Flags, used: list[str]) -> None:
    """Solve again, without rounding, the components in which `sides` is unfair. It is optimal in the others."""
    instance, p = attempt.instance, whole_problem(attempt)
    component = np.empty(p.m, np.int64)
    component[p.origin >> 1] = np.repeat(np.arange(len(p.components) - 1), np.diff(p.components))
    misled = np.isin(component, component[donate_envied(attempt, sides) != sides])
    inside, outside = (int(np.count_nonzero(sides[where] == CHARITY)) for where in (misled, ~misled))
    piece = Instance.from_edges([instance.edges[e] for e in np.flatnonzero(misled)])
    again = dataclasses.replace(attempt, instance=piece, findings=Findings(lower_bound=inside), supervisor=Supervisor())
    used.append("sat" if np.bincount(piece.packed.goods[:, :2].ravel()).max() <= _MOST_DEGREE_FOR_SAT else "cpsat")
    try:
        attempt.budget.load(NAMED[used[-1]].module).run(again)
    finally:
        attempt.raise_bound(outside + again.findings.lower_bound)
        if again.findings.sides is not None:
            sides[misled] = np.frombuffer(side_bytes(again.findings.sides), np.int8)
            attempt.propose(sides)
