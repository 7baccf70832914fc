"""The reductions, applied to a whole attempt."""

from fairorient.core.attempt import Attempt
from fairorient.core.problem import Problem, gather, lift
from fairorient.core.reductions import reduce_ef
from fairorient.core.rules import EF
from fairorient.core.subproblem import BYTES_PER_GOOD, Assembly, whole_problem
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags


def reduce(assembly: Assembly, attempt: Attempt) -> Problem | None:
    """Enter what the reductions decide in the assembly. Returns the rest, or None if they show that the answer is no.

    The rest may have no goods. It is the whole problem for other notions than EF, and where there are chores.
    """
    problem = whole_problem(attempt)
    if attempt.rule != EF or attempt.instance.packed.has_chores:
        return problem
    assembly.donated, rest = reduce_problem(problem, attempt.complete, assembly.sides, attempt.budget)
    return None if attempt.complete and assembly.donated else rest


def reduce_problem(problem: Problem, complete: bool, sides: Flags, budget: Budget) -> tuple[int, Problem]:
    """Under EF: how many goods must be donated, and the rest. The problem is used up.

    What is decided goes to `sides`, which is indexed as the problem's `origin` is.
    """
    budget.poll()
    reduction = reduce_ef(problem, complete)
    lift(problem.origin, reduction.sides, sides)
    if reduction.kept == problem.m or (complete and reduction.donated):
        return reduction.donated, problem
    budget.reserve(BYTES_PER_GOOD * problem.m)
    return reduction.donated, gather(problem, reduction.keep)
