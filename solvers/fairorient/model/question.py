"""What is asked of an instance: one value, with one key, from the command line down to the store."""

import functools
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, Self

from fairorient.errors import InputError
from fairorient.model.fairness import NOTIONS, Notion
from fairorient.model.goals import GOALS
from fairorient.model.goals.goal import Goal
from fairorient.model.options import choice
from fairorient.model.values import Value, exact_value

#: `auto`, and the engines that a user may name.
METHODS = ("auto", "binary", "heavy", "treewidth", "sat", "cpsat")


class Question(NamedTuple):
    """Make one with `of`. Limits, seeds and threads are no part of it, since a proof does not depend on them."""

    fairness: str = "ef"
    goal: str = "charity"
    method: str = "auto"
    #: For a goal that ranges over valuations: the values that a good may have, ascending. None allows all from 0 up.
    values: tuple[Value, ...] | None = None
    #: For such a goal: whether each good is worth the same to both its ends.
    symmetric: bool = False

    @classmethod
    def of(
        cls,
        fairness: object = "ef",
        goal: object = "charity",
        method: object = "auto",
        values: Iterable[object] | None = None,
        symmetric: bool = False,
        *,
        signed: bool = False,
    ) -> Self:
        """From a user's words, in any letter case. Raises InputError for whatever is unknown or does not fit."""
        question = cls(
            fairness=choice("fairness", fairness, NOTIONS),
            goal=choice("goal", goal, GOALS),
            method=choice("method", method, METHODS),
            values=None if values is None else _value_set(values, signed),
            symmetric=bool(symmetric),
        )
        question._check_goal()
        return question

    def _check_goal(self) -> None:
        row = self.goal_row
        if row.notions is not None and self.fairness not in row.notions:
            raise InputError(f"goal {row.name} does not apply to {self.fairness}; ask for {' or '.join(row.notions)}")
        if not row.takes_values and (self.values is not None or self.symmetric):
            raise InputError(f"goal {row.name} uses the instance's own values, so it takes no --values or --symmetric")
        if row.needs_values and self.values is None:
            raise InputError(f"goal {row.name} needs the values to try, as in --values 0,1,2")

    @property
    def notion(self) -> Notion:
        return NOTIONS[self.fairness]

    @property
    def goal_row(self) -> Goal:
        return GOALS[self.goal]

    @property
    def key(self) -> str:
        """Equal for equal questions, such as "efx charity auto". Stores keep it, so its form never changes."""
        words = [self.fairness, self.goal, self.method]
        if self.values is not None:
            words.append("values=" + ",".join(map(str, self.values)))
        if self.symmetric:
            words.append("symmetric")
        return " ".join(words)

    @staticmethod
    @functools.lru_cache(maxsize=1024)
    def from_key(key: str) -> "Question":
        fairness, goal, method, *more = key.split()
        values = None
        if more and more[0].startswith("values="):
            values = [text if "/" in text else Decimal(text) for text in more[0].removeprefix("values=").split(",")]
        return Question.of(fairness, goal, method, values, "symmetric" in more, signed=True)

    @property
    def answered(self) -> tuple["Question", ...]:
        """The questions that a proven answer to this one answers. Whoever names a method wants that method's word."""
        return (self,) if self.method == "auto" else (self, self._replace(method="auto"))


def _value_set(values: Iterable[object], signed: bool) -> tuple[Value, ...]:
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list of numbers, not {values!r}")
    distinct = tuple(sorted({exact_value(value, signed) for value in values}))
    if not distinct:
        raise InputError("values must hold at least one number")
    return distinct
