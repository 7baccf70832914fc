"""Which engine answers a question."""

import dataclasses

from fairorient.core.engine import Engine
from fairorient.engines.general import cpsat, sat
from fairorient.engines.graph import backtracking, binary, heavy, treewidth
from fairorient.engines.valuations import always, sweep
from fairorient.errors import MethodError
from fairorient.model.fairness import NOTIONS
from fairorient.model.instance import Instance
from fairorient.model.question import Question

#: The engine behind each of `METHODS` but `auto`.
NAMED = {engine.name: engine for engine in (binary.ENGINE, heavy.ENGINE, treewidth.ENGINE, sat.ENGINE, cpsat.ENGINE)}

CHARITY_AUTO = Engine(
    name="auto", module="fairorient.core.auto", notions=tuple(NOTIONS), goals=("charity", "exists"), chores=True
)

#: `auto` takes the first of these that supports the question.
AUTO = (
    CHARITY_AUTO,
    *(
        dataclasses.replace(backtracking.ENGINE, name="auto", module=f"fairorient.core.{goal}", goals=(goal,))
        for goal in backtracking.ENGINE.goals
    ),
    always.ENGINE,
    sweep.ENGINE,
)


def engine_for(question: Question, instance: Instance) -> Engine:
    """Raises MethodError if there is none."""
    if question.method != "auto":
        NAMED[question.method].require(question, instance)
        return NAMED[question.method]
    for engine in AUTO:
        if engine.supports(question, instance):
            return engine
    chores = " with chores" if instance.packed.has_chores else ""
    raise MethodError(f"no method answers goal {question.goal} for {question.fairness}{chores}")
