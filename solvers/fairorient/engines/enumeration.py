"""Every complete fair orientation, one after another.

A depth-first search meets each once, and holds only its path. Alone it could spend ages in a part of its tree that has
none. So whenever it has long found nothing, the scheduler says whether its branch leads anywhere, and how.
"""

import dataclasses
import math
from collections.abc import Iterable, Iterator

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import end_of
from fairorient.core.presolve import Parts, part_of, whole_problem
from fairorient.core.problem import Problem, lifted, restricted
from fairorient.core.scheduler import Scheduler, settle
from fairorient.engines import table
from fairorient.engines.general.enumeration import fair_takers
from fairorient.engines.graph.tiny.backtracking import Backtracking
from fairorient.engines.graph.tiny.search import LIST
from fairorient.model.findings import letters
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor

# The work that the search may do without a find.
_PATIENCE = 300_000
_PATIENCE_PER_GOOD = 500
# Interpreted, the search needs this many times as much just to reach its last good.
_PATIENCE_WITH_LONG_VALUES = 10
# The others count on having all ends open that the reductions leave.
_TAKE_CLOSED_ENDS = tuple(engine for engine in table.ENGINES if engine.name in ("treewidth", "cores", "branching"))


def fair_sides(instance: Instance, question: Question, seconds: float | None, megabytes: float | None) -> Iterator[str]:
    """In the short form. Each has passed the verifier. At a limit it raises Stopped."""
    question.check_instance(instance)
    supervisor = Supervisor()
    budget = Budget(math.inf if seconds is None else clock.now() + seconds, megabytes, supervisor)
    attempt = Attempt(instance, question._replace(goal="exists"), budget, supervisor, table.ENGINES)
    if instance.m == 0:
        found: Iterable[str] = [""]
    elif attempt.is_plain:
        problem = whole_problem(attempt)
        found = (letters(lifted(problem, sides)) for sides in _finds(attempt, problem))
    else:
        found = map(attempt.cost.short_form, fair_takers(attempt))
    for sides in found:
        budget.poll()
        attempt.require_fair(sides)
        yield sides


def _finds(attempt: Attempt, problem: Problem) -> Iterator[Flags]:
    patience = _PATIENCE + _PATIENCE_PER_GOOD * problem.m
    if attempt.instance.packed.is_rounded:
        patience *= _PATIENCE_WITH_LONG_VALUES
    search = Backtracking(part_of(attempt, problem), LIST)
    advised_at = None  # Advice leads to the next find. Asking again on the way there would start it over.
    while not search.is_over:
        search.go_on(patience)
        yield from search.finds()
        is_stuck = search.work_since_find >= patience and search.found != advised_at
        if is_stuck and (branch := search.branch()) is not None:
            completion = _completion(attempt, problem, branch)
            search.redirect(completion)
            if completion is not None:
                advised_at = search.found


def _completion(outer: Attempt, problem: Problem, branch: dict[int, int]) -> Flags | None:
    """A fair orientation that gives these goods to these sides, if there is one."""
    attempt = dataclasses.replace(outer, engines=_TAKE_CLOSED_ENDS if branch else outer.engines)
    if branch:
        is_open = problem.open.copy()
        is_open[[end_of(good, 1 - side) for good, side in branch.items()]] = 0
        with Parts(attempt) as parts:
            parts.subproblems.append(part_of(attempt, problem._replace(open=is_open)))
            Scheduler(attempt, parts).run()
    else:
        settle(attempt)
    return None if attempt.sides is None else restricted(problem.origin, attempt.sides)
