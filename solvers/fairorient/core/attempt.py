"""One call of `solve`: the question, the means, and the best that is known so far."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fairorient.core.rules import EF, EFX, RULES
from fairorient.core.verification import UNFAIR, verified_charity
from fairorient.model.findings import Findings, letters
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.verifier import verify
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags
from fairorient.runtime.supervision import Supervisor


@dataclass(slots=True)
class Attempt:
    """An engine works on this until it is `settled`, or until the budget stops it."""

    instance: Instance
    question: Question
    budget: Budget
    supervisor: Supervisor
    #: The engine that the result will name.
    method: str
    seed: int = 0
    threads: int = 1
    #: From the user's decomposition: in which order to eliminate agents.
    order: list[Hashable] | None = None
    findings: Findings = field(default_factory=Findings)
    stats: dict[str, Any] = field(default_factory=dict)
    #: Whether nothing may be donated.
    complete: bool = field(init=False)

    def __post_init__(self) -> None:
        self.complete = not self.question.goal_row.donates

    @property
    def rule(self) -> int:
        return RULES[self.question.fairness]

    @property
    def settled(self) -> bool:
        return self.question.goal_row.is_settled(self.findings)

    @property
    def packed_values_serve(self) -> bool:
        """Whether a bound for them is one for the true values. Rounding keeps that for EF and EFX of goods."""
        packed = self.instance.packed
        return not packed.is_rounded or (RULES.get(self.question.fairness) in (EF, EFX) and not packed.has_chores)

    def charity_of(self, sides: Flags) -> int:
        """By the verifier: the charity of a fair orientation, or UNFAIR."""
        instance = self.instance
        packed = instance.packed
        if packed.exact is None and self.question.fairness in RULES:
            return verified_charity(packed.goods, packed.n, instance.n - packed.n, sides, self.rule)
        verdict = verify(instance, instance.owners(letters(sides)), self.question.fairness)
        return verdict.charity if verdict else UNFAIR

    def record(self, findings: Findings) -> None:
        """Add to what is known. Whoever calls this has had the orientation verified."""
        before = self.findings
        self.findings = self.question.goal_row.merge(before, findings)
        if not self.settled and self.findings != before:
            self.supervisor.improved(self.findings)

    def raise_bound(self, lower_bound: int) -> None:
        """Reasoning that assumed no charity shows only that there is some, however many conflicts it met."""
        if lower_bound > self.findings.lower_bound:
            self.record(Findings(lower_bound=min(lower_bound, 1) if self.complete else lower_bound))

    def propose(self, sides: Flags, *, rounded: bool = False, **details: Any) -> bool:
        """Verify an orientation, and keep it if it is the best so far.

        Only one from `rounded` values may be unfair, and False says so.
        """
        charity = self.charity_of(sides)
        if charity == UNFAIR:
            if rounded and self.instance.packed.is_rounded:
                return False
            raise AssertionError(f"method {self.method} gave an orientation that the verifier refuses")
        if charity == 0 or not self.complete:
            self.record(Findings(sides=letters(sides), details=details))
        return True
