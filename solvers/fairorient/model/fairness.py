"""The fairness notions, a row each, and `Fairness`, which asks for one or more of them, each with a ratio.

Agent i *envies* j by what j's bundle is worth to i, less what i's own is. A notion names the items that may be
dropped from the two bundles, and the drops that must end the envy. A drop's *relief* is how much envy it takes away:
the value of an item of the other's, or minus the value of one's own.
"""

import functools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.model.options import choice
from fairorient.model.values import exact_value

#: The families of notions. Those of envy compare an agent's bundle with each other one, a share is a revenue that it
#: can claim, and efficiency concerns all agents together.
ENVY = "envy"
SHARE = "share"
EFFICIENCY = "efficiency"
NO_CONDITION = "none"

# In a URL, a plus arrives as a space.
_PLUS = re.compile(r"\s*\+\s*|\s+")
_WITH_RATIO = re.compile(r"(-?[0-9./]+)-(.+)")

Reliefs = list[Any]


def _none(reliefs: Reliefs) -> Reliefs:
    return []


def _best_one(reliefs: Reliefs) -> Reliefs:
    return [max(reliefs)] if reliefs else []


def _worst_one(reliefs: Reliefs) -> Reliefs:
    return [min(reliefs)] if reliefs else []


@dataclass(frozen=True)
class Notion:
    name: str
    #: For sentences and pages.
    label: str
    #: Notions of one family have one judge in the verifier.
    family: str
    #: Whether an agent may be held to a part of its demand, as in `2/3-efx`.
    takes_ratio: bool = False
    #: For a notion that is not of envy: what it asks.
    asks: str = ""

    # The other columns define a notion of envy.

    #: Completes "An envy must vanish on dropping ...".
    drops: str = "nothing"
    #: Of the reliefs of all items that may be dropped, those that the envier is granted.
    granted: Callable[[Reliefs], Reliefs] = _none
    #: Items with a relief above 0 may always be dropped. These say whether those worth 0 to the envier may too.
    drops_others_zero: bool = False
    drops_own_zero: bool = False

    def own_reliefs(self, own: Iterable[Any]) -> Reliefs:
        """What the values of an agent's own items can contribute to `relief`."""
        return self.granted([-value for value in own if value < 0 or (value == 0 and self.drops_own_zero)])

    def relief(self, own_reliefs: Reliefs, other: Iterable[Any]) -> Any:
        """How much envy is forgiven towards a bundle whose items have these values to the envier."""
        reliefs = [value for value in other if value > 0 or (value == 0 and self.drops_others_zero)]
        return sum(self.granted(own_reliefs + reliefs))


# Names of conjunctions follow this order, and stores keep them: a new row goes last.
_ROWS = (
    Notion(name="ef", label="EF", family=ENVY, takes_ratio=True),
    Notion(
        name="ef1",
        label="EF1",
        family=ENVY,
        takes_ratio=True,
        drops="some one item, of the other's or of one's own",
        granted=_best_one,
    ),
    Notion(
        name="efx",
        label="EFX",
        family=ENVY,
        takes_ratio=True,
        drops="any item of the other's worth 0 or more, and any of one's own worth less than 0",
        granted=_worst_one,
        drops_others_zero=True,
    ),
    Notion(
        name="efx-plus",
        label="EFX-plus",
        family=ENVY,
        takes_ratio=True,
        drops="any item of the other's worth more than 0, and any of one's own worth less than 0",
        granted=_worst_one,
    ),
    Notion(
        name="efx-chores",
        label="EFX-chores",
        family=ENVY,
        drops="any item of the other's worth more than 0, and any of one's own worth 0 or less",
        granted=_worst_one,
        drops_own_zero=True,
    ),
    Notion(
        name="efx-all",
        label="EFX-all",
        family=ENVY,
        drops="any item of the other's worth 0 or more, and any of one's own worth 0 or less",
        granted=_worst_one,
        drops_others_zero=True,
        drops_own_zero=True,
    ),
    Notion(
        name="prop",
        label="PROP",
        family=SHARE,
        takes_ratio=True,
        asks="each agent has its share: the sum of its values, each divided by the number of agents who may own it",
    ),
    Notion(
        name="prop1",
        label="PROP1",
        family=SHARE,
        asks="each agent has its proportional share, less the best one item that it could gain from another or shed",
    ),
    Notion(
        name="mms",
        label="MMS",
        family=SHARE,
        takes_ratio=True,
        asks="each of the n agents has the most that the worst of n parts of all goods can be worth to it",
    ),
    Notion(
        name="pmms",
        label="PMMS",
        family=SHARE,
        takes_ratio=True,
        asks="each agent has the most that the worse of two parts of its own and any other bundle can be worth to it",
    ),
    Notion(
        name="po",
        label="PO",
        family=EFFICIENCY,
        asks="no complete assignment to the allowed owners is better for some agent and worse for none",
    ),
    Notion(name="none", label="unconstrained", family=NO_CONDITION, asks="nothing"),
)
NOTIONS = {notion.name: notion for notion in _ROWS}
ENVY_NOTIONS = tuple(notion.name for notion in _ROWS if notion.family == ENVY)


class Condition(NamedTuple):
    """Every agent's revenue is at least `ratio` times what `notion` demands. A ratio below 1 is for goods only."""

    notion: Notion
    ratio: Fraction | int = 1

    @property
    def prefix(self) -> str:
        """The ratio in the one form of a value, as in "0.9-" and "2/3-". It is empty for 1."""
        if self.ratio == 1:
            return ""
        ratio = exact_value(self.ratio)
        if isinstance(ratio, Fraction):
            return f"{ratio}-"
        return f"{ratio:f}-"


class Fairness(NamedTuple):
    """Conditions that must all hold. Make one with `of`.

    Example:
        >>> fairness = Fairness.of("EFX + 9/10-ef1")
        >>> fairness.name, fairness.label
        ('0.9-ef1+efx', '0.9-EF1+EFX')
    """

    conditions: tuple[Condition, ...]
    #: The same for every order and spelling. That of a plain notion is the notion's.
    name: str
    #: For sentences and pages.
    label: str

    @staticmethod
    def of(text: object, *, keep_first: bool = False) -> "Fairness":
        """From text such as `efx`, `2/3-efx` or `0.9-ef1+efx`, in any letter case. Raises InputError.

        With `keep_first`, the first condition stays first and apart, for a goal that treats it unlike the others.
        """
        if not isinstance(text, str):
            raise InputError(f"fairness {text!r} is unknown; choose from {', '.join(NOTIONS)}")
        return _parsed(text, keep_first)

    @property
    def has_ratio(self) -> bool:
        return any(condition.ratio != 1 for condition in self.conditions)

    @property
    def is_of_envy(self) -> bool:
        return all(condition.notion.family == ENVY for condition in self.conditions)

    def with_first_at(self, ratio: Fraction | int) -> "Fairness":
        """What an answer of the goal `ratio` meets."""
        first, *others = self.conditions
        if ratio == 0:
            return Fairness.joining(others)
        return Fairness.joining([Condition(first.notion, ratio), *others])

    @staticmethod
    def joining(conditions: Iterable[Condition]) -> "Fairness":
        """Of these conditions as they stand."""
        conditions = tuple(conditions) or (Condition(NOTIONS["none"]),)
        return Fairness(
            conditions=conditions,
            name="+".join(condition.prefix + condition.notion.name for condition in conditions),
            label="+".join(condition.prefix + condition.notion.label for condition in conditions),
        )


@functools.lru_cache(maxsize=1024)
def _parsed(text: str, keep_first: bool) -> Fairness:
    given = [_condition(part) for part in _PLUS.split(text.strip())]
    conditions = [given.pop(0)] if keep_first else []
    for notion in NOTIONS.values():
        # Of two ratios for one notion, the greater implies the lesser.
        ratios = [condition.ratio for condition in given if condition.notion is notion]
        if ratios and notion.family != NO_CONDITION:
            conditions.append(Condition(notion, max(ratios)))
    return Fairness.joining(conditions)


def _condition(text: str) -> Condition:
    match = _WITH_RATIO.fullmatch(text)
    if match is None:
        return Condition(NOTIONS[choice("fairness", text, NOTIONS)])
    notion = NOTIONS[choice("fairness", match[2], NOTIONS)]
    if not notion.takes_ratio:
        fitting = ", ".join(row.name for row in NOTIONS.values() if row.takes_ratio)
        raise InputError(f"fairness {text!r}: {notion.name} takes no ratio; those that do are {fitting}")
    try:
        ratio = Fraction(match[1])
    except (ValueError, ZeroDivisionError):
        raise InputError(f"fairness {text!r}: {match[1]} is no ratio; write it as in 2/3-efx or 0.9-efx") from None
    if not 0 < ratio <= 1:
        raise InputError(f"fairness {text!r}: the ratio must be above 0 and at most 1")
    return Condition(notion, ratio)
