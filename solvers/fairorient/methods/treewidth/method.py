"""The DP as a method of its own: on the whole graph, with a local search only for a bound to prune by."""

from fairorient.budget import Stopped
from fairorient.kernels.dp.elimination import MAX_WIDTH
from fairorient.kernels.reduction import close_ends
from fairorient.methods.local import tighten, walk_then_donate
from fairorient.methods.part import Part
from fairorient.methods.treewidth.exact import solve_exactly
from fairorient.methods.treewidth.planning import plan_for
from fairorient.methods.treewidth.program import Program
from fairorient.question import Question

# Each donation too many in the bound multiplies the rows of EFX tables, so a dear DP is worth a longer search first.
_DEAR, _MOST_STEPS_PER_GOOD = 1e7, 100


def run(question: Question) -> None:
    question.stats.update(width=0, max_rows=1)
    with Part.whole(question) as part:
        if part.problem.m == 0:
            return
        if not question.efx:
            close_ends(part.problem)
        walk_then_donate(part)
        planned = plan_for(part, MAX_WIDTH)
        if planned is None:
            raise Stopped("memout", f"no tree decomposition of width {MAX_WIDTH} or less was found; use method auto")
        plan, question.stats["width"] = planned
        if question.efx and plan.effort > _DEAR:
            tighten(part, int(min(plan.effort / _DEAR, _MOST_STEPS_PER_GOOD) * part.problem.m))
        # The bound only prunes: rows that reach it are kept, so the orientation is the DP's own.
        Program(part, plan, 0 if question.complete else part.upper).run()
    if not question.settled:
        solve_exactly(question, part.problem, plan)
