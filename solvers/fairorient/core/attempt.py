"""One call of `solve`: the question, the means, and the best that is known so far."""

import dataclasses
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairorient.core.costs import Charity, Cost, Count, LeastRevenue, Loss, NashProduct, ThirdParties, UnseenOwners
from fairorient.core.engine import Engine
from fairorient.core.rules import EF, EFX, RULES
from fairorient.core.subsidies import Subsidy
from fairorient.core.verification import UNFAIR, verified_charity
from fairorient.model.bounds import Bounds
from fairorient.model.findings import Findings, letters, side_bytes
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.verifier import judge, verify
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags, Ids
from fairorient.runtime.supervision import Poll, Supervisor

_COSTS = {
    "charity": Charity,
    "count": Count,
    "welfare": Loss,
    "subsidy": Subsidy,
    "egalitarian": LeastRevenue,
    "nash": NashProduct,
    "third-party": ThirdParties,
    "forced": UnseenOwners,
}
#: Those that the engines for graphs know.
_GOALS_OF_GRAPHS = ("charity", "exists", "count", "welfare", "subsidy", "always", "sweep", "worst")


class _Helping(Supervisor):
    """For a question that is asked on the way. Other processes may help with it, but nothing of it is kept."""

    def __init__(self, outer: Supervisor) -> None:
        self._outer = outer
        self.chunk_pairs = outer.chunk_pairs

    def workers(self) -> int:
        return self._outer.workers()

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        return self._outer.map_chunks(common, chunks, poll)


@dataclass(slots=True)
class Attempt:
    """Engines work on this until it is `settled`, or until the budget stops them."""

    instance: Instance
    question: Question
    budget: Budget
    supervisor: Supervisor
    #: All that may take part, whether they support the question or not.
    engines: Sequence[Engine] = ()
    seed: int = 0
    threads: int = 1
    #: From the user's decomposition: in which order to eliminate agents.
    order: list[Hashable] | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    #: The engines that ran, as keys. The last is the method that the result will name.
    used: dict[str, None] = field(default_factory=dict)
    #: By an agent's values: its maximin share. Questions that are asked on the way have the same table.
    maximin_shares: dict[tuple[int, ...], int] = field(default_factory=dict)
    findings: Findings = field(init=False, default=Findings())
    settled: bool = field(init=False, default=False)
    #: Whether nothing may be donated.
    complete: bool = field(init=False)
    cost: Cost = field(init=False)
    #: Whether it asks for an orientation of a graph under one plain notion of envy, as most engines need.
    is_plain: bool = field(init=False)
    _verified: str | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        self.complete = not self.question.goal_row.donates
        question = self.question
        self.cost = _COSTS.get(question.goal, Cost)(self.instance, question, self.budget)
        self.is_plain = self.cost.orients_graph and question.fairness in RULES and question.goal in _GOALS_OF_GRAPHS
        if isinstance(self.cost, UnseenOwners):
            self.cost.require_fair = self.require_fair

    def asking(self, goal: str, **changes: Any) -> "Attempt":
        """For another question, within the same budget, but apart from these findings and checkpoints."""
        question = self.question._replace(goal=goal, **changes)
        return dataclasses.replace(self, question=question, supervisor=_Helping(self.supervisor))

    @property
    def rule(self) -> int:
        return RULES[self.question.fairness]

    @property
    def is_named(self) -> bool:
        """Whether the user has named the method. That engine must then do without others."""
        return self.question.method != "auto"

    @property
    def words_serve(self) -> bool:
        """Whether a bound for the packed values is one for the true values. `Packed` says when rounding keeps that."""
        packed = self.instance.packed
        return not packed.is_rounded or (self.rule in (EF, EFX) and not packed.has_chores)

    @property
    def sides(self) -> Flags | None:
        """The best orientation so far."""
        if self.findings.sides is None:
            return None
        return np.frombuffer(bytearray(side_bytes(self.findings.sides)), np.int8)

    def admits(self, engine: Engine) -> bool:
        question = self.question
        if question.goal not in engine.goals:
            return False
        if not engine.is_general and not (self.is_plain and question.fairness in engine.notions):
            return False
        if not engine.is_general and self.instance.has_chores and not engine.chores:
            return False
        if self.is_named:
            return engine.is_method and engine.name == question.method
        return engine.share > 0 and (not engine.needs_words or self.words_serve)

    def note_use(self, name: str) -> None:
        self.used.pop(name, None)
        self.used[name] = None

    def charity_of(self, sides: Flags) -> int:
        """By the verifier: the charity of a fair orientation, or UNFAIR."""
        instance = self.instance
        packed = instance.packed
        if packed.exact is None:
            return verified_charity(packed.goods, packed.n, instance.n - packed.n, sides, self.rule)
        verdict = verify(instance, instance.owners(letters(sides)), self.question.fairness)
        return verdict.charity if verdict else UNFAIR

    def record(self, findings: Findings) -> None:
        """Add to what is known. Whoever calls this has had the orientation verified. Raises Contradiction."""
        goal = self.question.goal_row
        before = self.findings
        self.findings = goal.merge(before, findings)
        self.settled = goal.is_settled(self.findings)
        if not self.settled and self.findings != before:
            self.supervisor.improved(self.findings)

    def raise_bound(self, lower: float) -> None:
        self.record(self.cost.findings_of_bounds(Bounds(lower=lower)))

    def propose(self, sides: Flags) -> None:
        """Verify an orientation of a graph, and keep it if it is the best so far."""
        if self.cost.needs_fairness and self.charity_of(sides) == UNFAIR:
            raise self._refusal()
        self.record(self.cost.findings_of(letters(sides)))

    def propose_takers(self, takers: Ids) -> None:
        """`propose` for an assignment of the cost's market."""
        sides = self.cost.short_form(takers)
        self.require_fair(sides)
        self.record(self.cost.findings_of(sides))

    def is_fair(self, sides: str) -> bool:
        """By the verifier, for the short form of an assignment."""
        if sides == self._verified:
            return True
        question = self.question
        if self.cost.orients_graph and question.fairness in RULES:
            is_fair = self.charity_of(np.frombuffer(bytearray(side_bytes(sides)), np.int8)) != UNFAIR
        else:
            fixed = fixed_owners(self.instance, question.fixed, anyone=question.anyone)
            owners = self.instance.owners(sides)
            poll = self.budget.poll
            is_fair = bool(
                judge(self.instance, owners, question.notion, anyone=question.anyone, fixed=fixed, poll=poll)
            )
        if is_fair:
            self._verified = sides
        return is_fair

    def require_fair(self, sides: str) -> None:
        if self.cost.needs_fairness and not self.is_fair(sides):
            raise self._refusal()

    def _refusal(self) -> AssertionError:
        return AssertionError(f"one of {', '.join(self.used)} gave an orientation that the verifier refuses")
