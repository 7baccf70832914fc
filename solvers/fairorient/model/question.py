"""What is asked of an instance: one value, with one key, from the command line down to the store."""

import functools
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, NamedTuple, Self
from urllib.parse import quote, unquote

from fairorient.errors import InputError
from fairorient.model.fairness import ENVY_NOTIONS, NOTIONS, Fairness
from fairorient.model.findings import Findings
from fairorient.model.fixed_goods import (
    Fixed,
    checked_fixed,
    checked_fixes,
    fixed_as_json,
    fixed_by,
    fixed_from_json,
    fixed_in_words,
    fixed_owners,
)
from fairorient.model.flags import Flag, fields_from, flags_of, words_for
from fairorient.model.goals import GOALS
from fairorient.model.goals.goal import Goal, Subject
from fairorient.model.good_labels import GoodLabels
from fairorient.model.instance import Instance
from fairorient.model.values import Value, exact_value

#: `auto`, and the engines that a user may name.
METHODS = ("auto", "binary", "heavy", "treewidth", "sat", "cpsat")

OWNERS = ("ends", "anyone")

_NOT_IN_A_KEY = re.compile(r"[\s%]")
_GOALS_IN_WORDS = " ".join(f"`{goal.name}`: {goal.asks}." for goal in GOALS.values())


def _listed_values(text: str) -> list[Decimal | str]:
    """From a list such as 0,0.5,1/3."""
    words = text.replace(",", " ").split()
    try:
        return [word if "/" in word else Decimal(word) for word in words]
    except InvalidOperation:
        raise InputError(f"values {text!r} is not a list of numbers; write it as 0,1,2") from None


def _value_set(values: Iterable[object]) -> tuple[Value, ...]:
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list of numbers, not {values!r}")
    distinct = tuple(sorted({exact_value(value, signed=True) for value in values}))
    if not distinct:
        raise InputError("values must hold at least one number")
    return distinct


class Question(NamedTuple):
    """Make one with `of`. Limits, seeds and threads are no part of it, since a proof does not depend on them.

    A new field goes last. It enters the key unless it is at its default, so old keys stay as they are.
    """

    #: The name of a `Fairness`. Where a user gives several, each makes a question of its own.
    fairness: Annotated[
        str,
        Flag(
            f"One of {', '.join(NOTIONS)}; ef by default. A ratio, as in 2/3-efx, asks for that part of it, "
            "and efx+po for both at once. Repeat it to ask several questions.",
            "NAME",
            choices=tuple(NOTIONS),
            several=True,
            check=lambda text: Fairness.of(text).name,
        ),
    ] = "ef"
    goal: Annotated[
        str, Flag(f"{_GOALS_IN_WORDS} Repeat it to ask several.", "NAME", choices=tuple(GOALS), several=True)
    ] = "charity"
    method: Annotated[str, Flag(f"One of {', '.join(METHODS)}.", "NAME", choices=METHODS)] = "auto"
    #: Ascending. None allows all from 0 up.
    values: Annotated[
        tuple[Value, ...] | None,
        Flag("For a goal over valuations: the values to try.", "0,1,2", parse=_listed_values, check=_value_set),
    ] = None
    symmetric: Annotated[bool, Flag("For a goal over valuations: both ends value each good alike.")] = False
    owners: Annotated[
        str,
        Flag("Who may own a good: `ends` for an orientation, or `anyone` for an allocation.", "WHO", choices=OWNERS),
    ] = "ends"
    fixed: Annotated[
        Fixed,
        Flag(
            'Goods that have their owner already, by their positions from 0, as in {"0": "ann"}.',
            "JSON",
            parse=fixed_from_json,
            write=fixed_as_json,
            check=checked_fixed,
        ),
    ] = ()
    #: `fixed` as people write it. Which good is meant depends on the instance, so only `about` can tell, and no
    #: question that is solved or stored has any.
    fix: Annotated[
        tuple[str, ...],
        Flag(
            "Give a good, by its name or its number from 1, to this agent. Repeat it for more goods.",
            "GOOD=AGENT",
            several=True,
            check=checked_fixes,
        ),
    ] = ()

    @classmethod
    def of(cls, *words: Any, signed: bool = False, **named: Any) -> Self:
        """From a user's words for the fields, in any letter case. `signed` allows negative `values`.

        Raises InputError for whatever is unknown or does not fit.
        """
        given = cls(*words, **named)
        question = cls(*(flag.checked(word) for flag, word in zip(QUESTION_FLAGS.values(), given, strict=True)))
        if question.values is not None:
            exact_value(min(question.values), signed)  # Refuses a chore.
        row = question.goal_row
        if row.judges_first_notion:
            question = question._replace(fairness=Fairness.of(given.fairness, keep_first=True).name)
        if row.implies_anyone:
            question = question._replace(owners="anyone")
        question._check_goal()
        return question

    def _check_goal(self) -> None:
        row = self.goal_row
        if refusal := row.refusal(self.notion):
            raise InputError(f"goal {row.name} does not apply to {self.fairness}; {refusal}")
        if not row.takes_values and (self.values is not None or self.symmetric):
            raise InputError(f"goal {row.name} uses the instance's own values, so it takes no --values or --symmetric")
        if row.needs_values and self.values is None:
            raise InputError(f"goal {row.name} needs the values to try, as in --values 0,1,2")
        if self.values is not None and min(self.values) < 0:
            self._refuse_chores()

    def _refuse_chores(self) -> None:
        if self.notion.has_ratio:
            raise InputError(
                f"fairness {self.fairness} has a ratio, which is for goods only, and a value here is negative; "
                "ask for the notion without one"
            )
        if self.goal_row.is_for_goods:
            raise InputError(
                f"goal {self.goal} is for goods only, and a value here is negative; egalitarian and welfare take chores"
            )

    def about(self, instance: Instance) -> "Question":
        """As it is asked of this instance: with each fixed good by its position, and its owner by its true name.

        Raises InputError, as `check_instance` does.
        """
        question = self
        if self.fix or self.fixed:
            fixed = checked_fixed([*self.fixed, *fixed_by(instance, self.fix)])
            question = self._replace(fixed=tuple(fixed_owners(instance, fixed, anyone=self.anyone).items()), fix=())
        question.check_instance(instance)
        return question

    def check_instance(self, instance: Instance) -> None:
        """Raises InputError unless it makes sense to ask this of the instance."""
        assert not self.fix, "`about` has not been called"
        if instance.has_chores and not self.goal_row.takes_values:
            self._refuse_chores()
        fixed_owners(instance, self.fixed, anyone=self.anyone)

    @property
    def notion(self) -> Fairness:
        """What `fairness` names."""
        return Fairness.of(self.fairness, keep_first=self.goal_row.judges_first_notion)

    @property
    def anyone(self) -> bool:
        return self.owners == "anyone"

    def describe(self, findings: Findings, instance: Instance | None = None) -> str:
        """The findings in a few words. The instance may have names for the fixed goods."""
        subject = Subject(self.notion, "allocation" if self.anyone else "orientation", self._valuations_in_words())
        answer = self.goal_row.describe(subject, findings)
        if self.fixed:
            return f"with {fixed_in_words(self.fixed, GoodLabels.of(instance))}, {answer}"
        return answer

    @property
    def is_plain(self) -> bool:
        """Whether it asks only for an orientation, perhaps with charity, under one notion of envy."""
        return self.fairness in ENVY_NOTIONS and not (self.goal_row.keys or self.anyone or self.fixed)

    @property
    def label(self) -> str:
        """All of it in a few words, as in "EFX always, values 0,1, symmetric"."""
        parts = [f"{self.notion.label} {self.goal}"]
        if self.values is not None:
            parts.append(f"values {','.join(map(str, self.values))}")
        if self.symmetric:
            parts.append("symmetric")
        if self.anyone and not self.goal_row.implies_anyone:
            parts.append("owners anyone")
        if self.fixed:
            parts.append(fixed_in_words(self.fixed, GoodLabels()))
        if self.method != "auto":
            parts.append(f"method {self.method}")
        return ", ".join(parts)

    def further_keys(self) -> dict[str, Any]:
        """What a result says of its question besides `fairness` and `goal`."""
        keys: dict[str, Any] = {}
        if self.goal_row.takes_values:
            keys["values"] = self.values and list(self.values)
            keys["symmetric"] = self.symmetric
        if self.anyone:
            keys["owners"] = self.owners
        if self.fixed:
            keys["fixed"] = {str(position): owner for position, owner in self.fixed}
        return keys

    def _valuations_in_words(self) -> str:
        words = "symmetric values" if self.symmetric else "values"
        if self.values is not None:
            return f"{words} from {{{', '.join(map(str, self.values))}}}"
        return words if self.symmetric else ""

    def fallback(self, m: int) -> Findings:
        """What holds for any instance of m goods, for a solve that ends at a limit with nothing better."""
        if self.goal_row.donates and not self.fixed:
            return Findings(sides="-" * m)  # Empty bundles are fair by every notion of envy.
        return Findings()

    @property
    def goal_row(self) -> Goal:
        return GOALS[self.goal]

    @property
    def key(self) -> str:
        """Equal for equal questions, such as "efx sweep auto values=0,1 symmetric".

        Stores keep it, so its form never changes.
        """
        parts = [self.fairness, self.goal, self.method]
        for name, word in words_for(FURTHER_FLAGS, self).items():
            if word is True:
                parts.append(name)
                continue
            for each in word if isinstance(word, tuple) else [word]:
                parts.append(f"{name}={_NOT_IN_A_KEY.sub(lambda match: quote(match[0]), each)}")
        return " ".join(parts)

    @staticmethod
    @functools.lru_cache(maxsize=1024)
    def from_key(key: str) -> "Question":
        fairness, goal, method, *further = key.split()
        words = {}
        for part in further:
            name, _, word = part.partition("=")
            words[name] = unquote(word) or True
        return Question.of(fairness, goal, method, signed=True, **fields_from(FURTHER_FLAGS, words))

    @property
    def answered(self) -> tuple["Question", ...]:
        """The questions that a proven answer to this one answers. Whoever names a method wants that method's word."""
        return (self,) if self.method == "auto" else (self, self._replace(method="auto"))


QUESTION_FLAGS = flags_of(Question)
#: Those beyond the three with which every key begins.
FURTHER_FLAGS = {field: QUESTION_FLAGS[field] for field in Question._fields[3:]}
#: Those that commands and forms offer. People write `fix`, and programs `fixed`.
TYPED_FLAGS = {field: flag for field, flag in QUESTION_FLAGS.items() if field != "fixed"}
