"""A row of the table of goals. Each goal is a cost to minimise, so one rule settles and merges them all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fairorient.model.bounds import Bounds
from fairorient.model.fairness import Fairness
from fairorient.model.findings import Findings


class Subject(NamedTuple):
    """What a sentence about findings speaks of. As text it reads "EFX orientation"."""

    fairness: Fairness
    noun: str = "orientation"
    #: For a goal over valuations, unless it ranges over all: which, as in "symmetric values from {1, 2}".
    valuations: str = ""

    def __str__(self) -> str:
        return f"{self.label} {self.noun}"

    @property
    def label(self) -> str:
        return self.fairness.label

    @property
    def with_article(self) -> str:
        """Letters are spoken one by one."""
        if self.label.startswith(("E", "M", "u", "8", "11/", "18/")):
            return f"an {self}"
        return f"a {self}"


def _fits_all(fairness: Fairness) -> None:
    return None


def unless_envy(fairness: Fairness) -> str | None:
    if fairness.is_of_envy:
        return None
    return "donating goods is for notions of envy alone, so ask for a goal such as exists, count, welfare or always"


@dataclass(frozen=True)
class Goal:
    name: str
    #: What it asks, for help texts and pages.
    asks: str
    #: What the findings prove about its cost.
    bounds: Callable[[Findings], Bounds]
    #: Findings with the lower bound of the first and the upper bound of the second.
    combine: Callable[[Findings, Findings], Findings]
    #: The findings in a few words, settled or not.
    describe: Callable[[Subject, Findings], str]
    #: Whether its orientations may give goods to charity.
    donates: bool = False
    #: The keys that its results have beyond the common ones. Findings hold them in `details`.
    keys: tuple[str, ...] = ()
    #: What would fit, if it does not apply to a fairness.
    refusal: Callable[[Fairness], str | None] = _fits_all
    #: Whether it makes no sense with chores.
    is_for_goods: bool = False
    #: Whether it treats the first notion of a conjunction unlike the others.
    judges_first_notion: bool = False
    implies_anyone: bool = False
    #: Whether it ranges over valuations, so that `values` and `symmetric` are part of the question.
    takes_values: bool = False
    #: Whether it makes no sense without `values`.
    needs_values: bool = False
    #: What the steps of its progress are called, if they are alike enough to tell the time left.
    even_steps: str | None = None

    def is_settled(self, findings: Findings) -> bool:
        return self.bounds(findings).settled

    def merge(self, first: Findings, second: Findings) -> Findings:
        """The best of two findings about one question, and of equals the first. Raises Contradiction."""
        of_first = self.bounds(first)
        best = of_first.narrowed(self.bounds(second))
        proof = first if of_first.lower == best.lower else second
        example = first if of_first.upper == best.upper else second
        merged = self.combine(proof, example)
        if merged.sides is None:  # A count is the better upper bound, and comes without an orientation.
            return merged._replace(sides=second.sides if first.sides is None else first.sides)
        return merged
