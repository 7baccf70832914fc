"""A row of the table of goals."""

from collections.abc import Callable
from dataclasses import dataclass

from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings


def _nothing_known(m: int) -> Findings:
    return Findings()


@dataclass(frozen=True)
class Goal:
    name: str
    #: What it asks, for help texts and pages.
    asks: str
    #: Whether the findings prove the answer.
    is_settled: Callable[[Findings], bool]
    #: The best of two true findings about one question. Of equally good orientations, the first is kept.
    merge: Callable[[Findings, Findings], Findings]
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
