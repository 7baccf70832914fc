"""The goals, a row each. `goal.Goal` says what a row holds."""

from fairorient.model.goals.charity import CHARITY, EXISTS
from fairorient.model.goals.goal import Goal
from fairorient.model.goals.valuations import ALWAYS, SWEEP

_ROWS: tuple[Goal, ...] = (
    CHARITY,
    EXISTS,
    ALWAYS,
    SWEEP,
)
GOALS = {goal.name: goal for goal in _ROWS}
