"""What `auto` does when the compiled engines cannot serve: values beyond 64 bits, or a notion without a rule."""

import dataclasses
import math

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.exact_repair import donate_envied
from fairorient.core.problem import lift
from fairorient.core.rules import RULES
from fairorient.core.subproblem import Subproblem, whole_problem
from fairorient.engines.general import cpsat, sat
from fairorient.engines.graph import chores, local_search
from fairorient.engines.graph.local_search.driver import walk_then_donate
from fairorient.errors import MethodError
from fairorient.model.findings import Findings, side_bytes
from fairorient.model.instance import Instance
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor

# A decision diagram can have a node for each set of an agent's goods.
_MOST_DEGREE_FOR_SAT = 16


def solve_on_true_values(attempt: Attempt, used: dict[str, None]) -> None:
    if attempt.instance.packed.is_rounded and attempt.question.fairness in RULES:
        _try_rounded_values(attempt, used)
    if not attempt.settled:
        _encode_and_solve(attempt, used)


def _try_rounded_values(attempt: Attempt, used: dict[str, None]) -> None:
    """Rounding keeps each sign, which is all that the engine for chores reads. And a local search may be lucky."""
    problem = whole_problem(attempt)
    subproblem = Subproblem(attempt, problem._replace(base=np.zeros_like(problem.base)))
    if chores.ENGINE.supports(attempt.question, attempt.instance) and (
        counting := chores.ENGINE.driver.enter(subproblem)
    ):
        used[chores.ENGINE.name] = None
        counting.run(math.inf)
        attempt.raise_bound(subproblem.lower)
    else:
        used[local_search.WALK.name] = None
        walk_then_donate(subproblem)
    if subproblem.sides is not None:
        sides = np.empty(problem.m, np.int8)
        lift(problem.origin, subproblem.sides, sides)
        attempt.propose(sides, rounded=True)


def _encode_and_solve(attempt: Attempt, used: dict[str, None]) -> None:
    has_hubs = np.bincount(attempt.instance.packed.goods[:, :2].ravel()).max(initial=0) > _MOST_DEGREE_FOR_SAT
    for engine in (cpsat.ENGINE, sat.ENGINE) if has_hubs else (sat.ENGINE, cpsat.ENGINE):
        if engine.supports(attempt.question, attempt.instance):
            used[engine.name] = used.pop(engine.name, None)
            attempt.budget.load(engine.module).run(attempt)
            return
    raise MethodError(f"no method decides {attempt.question.notion.label} for this instance")


def solve_misled_components(attempt: Attempt, sides: Flags, used: dict[str, None]) -> None:
    """Solve again, without rounding, the components in which `sides` is unfair. It is optimal in the others."""
    instance = attempt.instance
    p = whole_problem(attempt)
    component = np.empty(p.m, np.int64)
    component[p.origin >> 1] = np.repeat(np.arange(len(p.components) - 1), np.diff(p.components))
    misled = np.isin(component, component[donate_envied(attempt, sides) != sides])
    donated_elsewhere = int(np.count_nonzero(sides[~misled] == CHARITY))
    again = dataclasses.replace(
        attempt,
        instance=Instance.from_edges([instance.edges[e] for e in np.flatnonzero(misled)]),
        supervisor=Supervisor(),
        findings=Findings(lower_bound=int(np.count_nonzero(sides[misled] == CHARITY))),
    )
    try:
        _encode_and_solve(again, used)
    finally:
        attempt.raise_bound(donated_elsewhere + again.findings.lower_bound)
        if again.findings.sides is not None:
            sides[misled] = np.frombuffer(side_bytes(again.findings.sides), np.int8)
            attempt.propose(sides)
