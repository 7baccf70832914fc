"""The goals, a row each. `goal.Goal` says what a row holds."""

from fairorient.model.goals.charity import CHARITY, EXISTS
from fairorient.model.goals.count import COUNT
from fairorient.model.goals.forced import FORCED
from fairorient.model.goals.goal import Goal
from fairorient.model.goals.optima import EGALITARIAN, NASH, RATIO, THIRD_PARTY, WELFARE
from fairorient.model.goals.subsidy import SUBSIDY
from fairorient.model.goals.valuations import ALWAYS, SWEEP, WORST

_ROWS: tuple[Goal, ...] = (
    CHARITY,
    EXISTS,
    COUNT,
    WELFARE,
    SUBSIDY,
    EGALITARIAN,
    NASH,
    RATIO,
    THIRD_PARTY,
    FORCED,
    ALWAYS,
    SWEEP,
    WORST,
)
GOALS = {goal.name: goal for goal in _ROWS}
