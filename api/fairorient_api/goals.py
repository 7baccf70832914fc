"""What the commands and the pages both say of goals."""

from collections.abc import Collection

from fairorient.model.goals import GOALS
from fairorient.model.question import Question


def common_keys(goals: Collection[str]) -> list[str]:
    """Of the two answers that every result has, those that say something for one of these goals."""
    keys = []
    if not all(GOALS[goal].takes_values for goal in goals):
        keys.append("exists")
    if not all(GOALS[goal].keys for goal in goals):
        keys.append("charity")
    return keys


def question_label(key: str) -> str:
    """`Question.label`, from `Question.key`."""
    return Question.from_key(key).label
