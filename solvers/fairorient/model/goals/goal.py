"""A row of the table of goals. Each goal is a cost to minimise, so one rule settles and merges them all."""

from collections.abc import Callable
from dataclasses import dataclass

from fairorient.model.bounds import Bounds
from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings


def _nothing_known(m: int) -> Findings:
    return Findings()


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
    describe: Callable[[Notion, Findings], str]
    #: What holds for any instance of m goods, for a solve that ends at a limit with nothing better.
    fallback: Callable[[int], Findings] = _nothing_known
    #: Whether its orientations may give goods to charity.
    donates: bool = False
    #: The keys that its results have beyond the common ones. Findings hold them in `details`.
    keys: tuple[str, ...] = ()
    #: The only notions that it applies to, if not to all.
    notions: tuple[str, ...] | None = None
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
