"""The DP as a method of its own: on the whole graph, with a local search only for a bound to prune by."""

from fairorient.engines.attempt import Attempt
from fairorient.engines.local_search.driver import tighten, walk_then_donate
from fairorient.engines.reduction.rules import close_ends
from fairorient.engines.rules import EF, EFX
from fairorient.engines.subproblem import Subproblem
from fairorient.engines.treewidth.elimination import MAX_WIDTH
from fairorient.engines.treewidth.exact import solve_exactly
from fairorient.engines.treewidth.planning import plan_for
from fairorient.engines.treewidth.program import Program
from fairorient.runtime.budget import Stopped

# Each donation too many in the bound multiplies the rows of EFX tables, so a dear DP is worth a longer search first.
_DEAR, _MOST_STEPS_PER_GOOD = 1e7, 100


def run(attempt: Attempt) -> None:
    attempt.stats.update(width=0, max_rows=1)
    with Subproblem.whole(attempt) as subproblem:
        if subproblem.problem.m == 0:
            return
        if attempt.rule == EF:
            close_ends(subproblem.problem)
        walk_then_donate(subproblem)
        planned = plan_for(subproblem, MAX_WIDTH)
        if planned is None:
            raise Stopped("memout", f"no tree decomposition of width {MAX_WIDTH} or less was found; use method auto")
        plan, attempt.stats["width"] = planned
        if (attempt.rule == EFX) and plan.effort > _DEAR:
            tighten(subproblem, int(min(plan.effort / _DEAR, _MOST_STEPS_PER_GOOD) * subproblem.problem.m))
        # The bound only prunes: rows that reach it are kept, so the orientation is the DP's own.
        Program(subproblem, plan, 0 if attempt.complete else subproblem.upper).run()
    if not attempt.settled:
        solve_exactly(attempt, subproblem.problem, plan)


class Tabulation:
    """The DP as a contender."""

    def __init__(self, subproblem: Subproblem, program: Program, expected_work: float) -> None:
        self.expected_work = expected_work
        self._subproblem = subproblem
        self._program = program
        self._allowed = 0.0

    def run(self, work: float) -> float:
        self._allowed += work
        self._program.run(self._allowed)
        return work


def enter(subproblem: Subproblem) -> Tabulation | None:
    attempt = subproblem.attempt
    planned = plan_for(subproblem, 14)
    if planned is None:
        return None
    plan, width = planned
    attempt.stats["width"] = max(attempt.stats.get("width", 0), width)
    program = Program(subproblem, plan, 0 if attempt.complete else subproblem.upper - 1)
    return Tabulation(subproblem, program, plan.effort)
