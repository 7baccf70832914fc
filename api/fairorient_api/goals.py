"""What the commands and the pages both say of goals."""

from collections.abc import Collection
from urllib.parse import unquote

from fairorient.model.fairness import Fairness
from fairorient.model.goals import GOALS


def common_keys(goals: Collection[str]) -> list[str]:
    """Of the two answers that every result has, those that say something for one of these goals."""
    keys = []
    if not all(GOALS[goal].takes_values for goal in goals):
        keys.append("exists")
    if not all(GOALS[goal].keys for goal in goals):
        keys.append("charity")
    return keys


def question_label(key: str) -> str:
    """All of a question in a few words, as in "EFX always, values 0,1, symmetric". `key` is `Question.key`."""
    fairness, goal, method, *further = key.split()
    notions = "+".join(Fairness.of(notion).label for notion in fairness.split("+"))
    if method != "auto":
        further.append(f"method={method}")
    return ", ".join([f"{notions} {goal}", *(unquote(part.replace("=", " ", 1)) for part in further)])
