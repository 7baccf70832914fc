"""The fairness notions, a row each.

Agent i *envies* j by what j's bundle is worth to i, less what i's own is. A notion names the items that may be
dropped from the two bundles, and the drops that must end the envy. A drop's *relief* is how much envy it takes away:
the value of an item of the other's, or minus the value of one's own.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fairorient.model.options import choice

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
    #: Completes "An envy must vanish on dropping ...".
    drops: str
    #: Of the reliefs of all items that may be dropped, those that the envier is granted.
    granted: Callable[[Reliefs], Reliefs]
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


_ROWS = (
    Notion(name="ef", label="EF", drops="nothing", granted=_none),
    Notion(name="ef1", label="EF1", drops="some one item, of the other's or of one's own", granted=_best_one),
    Notion(
        name="efx",
        label="EFX",
        drops="any item of the other's worth 0 or more, and any of one's own worth less than 0",
        granted=_worst_one,
        drops_others_zero=True,
    ),
    Notion(
        name="efx-plus",
        label="EFX-plus",
        drops="any item of the other's worth more than 0, and any of one's own worth less than 0",
        granted=_worst_one,
    ),
    Notion(
        name="efx-chores",
        label="EFX-chores",
        drops="any item of the other's worth more than 0, and any of one's own worth 0 or less",
        granted=_worst_one,
        drops_own_zero=True,
    ),
    Notion(
        name="efx-all",
        label="EFX-all",
        drops="any item of the other's worth 0 or more, and any of one's own worth 0 or less",
        granted=_worst_one,
        drops_others_zero=True,
        drops_own_zero=True,
    ),
)
NOTIONS = {notion.name: notion for notion in _ROWS}


def notion_named(name: object) -> Notion:
    """Raises InputError for a name that is not in the table."""
    return NOTIONS[choice("fairness", name, NOTIONS)]
