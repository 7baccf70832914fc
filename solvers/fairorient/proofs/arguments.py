"""Why some agents cannot all be satisfied, in plain sentences, where a count or a parity shows it."""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from fairorient.model.fairness import ENVY
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.proofs.linear.halves import least_gap
from fairorient.proofs.words import counted, in_digits, listed

_MOST_GOODS = 5000
_MOST_FORCED_GOODS = 20
_MOST_NAMES = 8


class _Need(NamedTuple):
    revenue: Fraction
    #: Completes "... needs a bundle worth 5 or more, ".
    cause: str


def argue(
    instance: Instance,
    question: Question,
    fixed: Mapping[int, Hashable],
    judges: Sequence[Hashable],
    labels: Mapping[int, str],
) -> list[str]:
    """Sentences that end in a contradiction, or none. `labels` names all goods at which the judges have an end."""
    if len(labels) > _MOST_GOODS:
        return []
    argument = _Argument(instance, question, fixed, judges, labels)
    return argument.by_chores() or argument.by_goods()


def _names(agents: Sequence[Hashable]) -> str:
    names = list(map(str, agents[:_MOST_NAMES]))
    if len(agents) > _MOST_NAMES:
        names.append(f"{len(agents) - _MOST_NAMES} more")
    return listed(names)


def _each(agents: Sequence[Hashable]) -> str:
    """A subject in the singular."""
    return _names(agents) if len(agents) == 1 else f"Each of {_names(agents)}"


class _Argument:
    def __init__(
        self,
        instance: Instance,
        question: Question,
        fixed: Mapping[int, Hashable],
        judges: Sequence[Hashable],
        labels: Mapping[int, str],
    ) -> None:
        self._agents = instance.n
        self._conditions = question.notion.conditions
        self._labels = labels
        #: By judge and good, where they are not 0.
        self._values: dict[Hashable, dict[int, Fraction]] = {judge: {} for judge in judges}
        #: By good: who may own it were it not fixed, and who may still get it as far as the argument has come.
        self._allowed: dict[int, frozenset[Hashable]] = {}
        self._options: dict[int, frozenset[Hashable]] = {}
        everyone = frozenset(instance.agents)
        hyperedges = instance.hyperedges
        for good in labels:
            ends = dict(hyperedges[good])
            self._allowed[good] = self._options[good] = everyone if question.anyone else frozenset(ends)
            if good in fixed:
                self._options[good] = frozenset([fixed[good]])
            for agent, value in ends.items():
                if value and agent in self._values:
                    self._values[agent][good] = Fraction(value)

    def by_chores(self) -> list[str]:
        """An agent with only chores envies a *stranger*, who can get none of them, for each that it holds."""
        notions = [notion for notion, _ in self._conditions if notion.family == ENVY]
        bearers = [judge for judge in self._values if self._has_only_chores_and_a_stranger(judge)]
        if not notions or not bearers:
            return []
        most = 0 if notions[0].name == "ef" else 1
        chores = 0
        for good, options in self._options.items():
            chores += all(agent in bearers and good in self._values[agent] for agent in options)
        if chores <= most * len(bearers):
            return []
        amount = "no chore: with one" if most == 0 else "at most one chore: with two, even after dropping one,"
        return [
            f"{_each(bearers)} values nothing above 0, and can hold {amount} it would envy an agent who can get none.",
            f"So they can hold {counted(most * len(bearers), 'chore')} in all, and there are {chores} that nobody else "
            "can get.",
        ]

    def _has_only_chores_and_a_stranger(self, judge: Hashable) -> bool:
        values = self._values[judge]
        near = {judge}.union(*(self._options[good] for good in values))
        return bool(values) and max(values.values()) < 0 and len(near) < self._agents

    def by_goods(self) -> list[str]:
        """Goods go to those who cannot do without them, until a count or a parity fails."""
        needs = {judge: need for judge in self._values if (need := self._need(judge))}
        sentences: list[str] = []
        while len(sentences) <= _MOST_FORCED_GOODS:
            if ending := self._by_halves() or self._by_count(needs) or self._by_worth(needs):
                return sentences + ending
            if not (forced := self._force(needs)):
                break
            sentences.append(forced)
        return []

    def _need(self, judge: Hashable) -> _Need | None:
        """The greatest that is plain to see, for a judge without chores."""
        values = self._values[judge]
        if not values or min(values.values()) < 0:
            return None
        needs = []
        for notion, ratio in self._conditions:
            part = "" if ratio == 1 else f"{ratio} of "
            if notion.name == "prop":
                share = sum(value / len(self._allowed[good]) for good, value in values.items())
                needs.append(_Need(ratio * Fraction(share), f"which is {part}its proportional share"))
            if notion.name == "ef":
                needs.append(_Need(ratio * max(values.values()), f"which is {part}the worth of its best good"))
                holders = len({judge}.union(*(self._options[good] for good in values)))
                cause = f"which is {part}the mean worth to it of the {holders} bundles that its goods can be in"
                needs.append(_Need(ratio * Fraction(sum(values.values())) / holders, cause))
        return max(needs, key=lambda need: need.revenue, default=None)

    def _within_reach(self, judge: Hashable) -> dict[int, Fraction]:
        return {good: value for good, value in self._values[judge].items() if judge in self._options[good]}

    def _force(self, needs: Mapping[Hashable, _Need]) -> str | None:
        for judge, need in needs.items():
            reach = self._within_reach(judge)
            total = sum(reach.values())
            for good, value in reach.items():
                if len(self._options[good]) > 1 and total - value < need.revenue:
                    self._options[good] = frozenset([judge])
                    return (
                        f"{judge} must get {self._labels[good]}: it needs a bundle worth {in_digits(need.revenue)} or "
                        f"more, {need.cause}, and all else that it can get is worth {in_digits(total - value)}."
                    )
        return None

    def _by_count(self, needs: Mapping[Hashable, _Need]) -> list[str]:
        """Goods that only one agent can get are not counted, and lessen what it still needs."""
        alike: dict[tuple[_Need, int], list[Hashable]] = defaultdict(list)
        contested: set[int] = set()
        for judge, need in needs.items():
            reach = self._within_reach(judge)
            open_goods = {good: value for good, value in reach.items() if len(self._options[good]) > 1}
            lack = need.revenue - sum(reach.values()) + sum(open_goods.values())
            if lack > sum(open_goods.values()):
                return [
                    f"{judge} needs a bundle worth {in_digits(need.revenue)} or more, {need.cause}, and all that it "
                    f"can get is worth {in_digits(sum(reach.values()))}."
                ]
            if lack > 0:
                best = itertools.accumulate(sorted(open_goods.values(), reverse=True))
                alike[need, 1 + sum(total < lack for total in best)].append(judge)
                contested.update(open_goods)
        needed = sum(count * len(judges) for (_, count), judges in alike.items())
        if needed <= len(contested):
            return []
        sentences = [
            f"{_each(judges)} needs a bundle worth {in_digits(need.revenue)} or more, {need.cause}. That takes at "
            f"least {count} of the goods whose owner is open."
            for (need, count), judges in alike.items()
        ]
        return [*sentences, f"So they need {needed} such goods in all, and only {len(contested)} are of use to them."]

    def _by_worth(self, needs: Mapping[Hashable, _Need]) -> list[str]:
        best: dict[int, Fraction] = {}
        alike: dict[_Need, list[Hashable]] = defaultdict(list)
        for judge, need in needs.items():
            alike[need].append(judge)
            for good, value in self._within_reach(judge).items():
                best[good] = max(value, best.get(good, value))
        needed = sum(need.revenue for need in needs.values())
        if needed <= sum(best.values()):
            return []
        sentences = [
            f"{_each(judges)} needs a bundle worth {in_digits(need.revenue)} or more, {need.cause}."
            for need, judges in alike.items()
        ]
        ending = f"That is {in_digits(needed)} in all, and with each good at whoever of them values it most, they have"
        return [*sentences, f"{ending} only {in_digits(sum(best.values()))}."]

    def _by_halves(self) -> list[str]:
        """Two judges who can get nothing else that they value, and who agree up to a factor, need equal halves."""
        if not any(notion.name == "ef" and ratio == 1 for notion, ratio in self._conditions):
            return []
        for first in self._values:
            reach = self._within_reach(first)
            pair = frozenset().union(*(self._options[good] for good in reach))
            if len(pair) != 2 or not pair <= self._values.keys() or any(self._options[good] != pair for good in reach):
                continue
            (second,) = pair - {first}
            theirs = self._within_reach(second)
            if theirs.keys() != reach.keys() or not self._sees_no_chore_beside(first, second, reach):
                continue
            factors = {theirs[good] / value for good, value in reach.items()}
            if len(factors) == 1 and min(factors) > 0 and (sentences := self._unequal(first, second, reach)):
                return sentences
        return []

    def _sees_no_chore_beside(self, first: Hashable, second: Hashable, shared: Mapping[int, Fraction]) -> bool:
        """In the other's hands, a further chore would lessen an envy."""
        others = [
            value for judge in (first, second) for good, value in self._values[judge].items() if good not in shared
        ]
        return min(others, default=0) >= 0

    def _unequal(self, first: Hashable, second: Hashable, values: Mapping[int, Fraction]) -> list[str]:
        unit = Fraction(
            math.gcd(*(value.numerator for value in values.values())),
            math.lcm(*(value.denominator for value in values.values())),
        )
        sizes = [int(value / unit) for value in values.values()]
        total = sum(sizes) * unit
        gap = (sum(sizes) % 2 or least_gap(sizes, lambda: None)) * unit
        if not gap:
            return []
        opening = (
            f"{first} and {second} must share {counted(len(sizes), 'good')}, on whose relative worth they agree, and "
            "can get nothing else that they value. So one envies the other unless the two parts are worth the same."
        )
        if len(set(sizes)) == 1:
            return [opening, f"The goods are all worth the same, and {len(sizes)} is odd."]
        worth = f"To {first} they are worth {in_digits(total)} in all"
        if sum(sizes) % 2 and unit == 1:
            return [opening, f"{worth}, which is odd, and each is worth a whole number."]
        if sum(sizes) % 2:
            return [opening, f"{worth}, which is an odd multiple of {in_digits(unit)}, and each is a multiple of that."]
        halves = f"{in_digits((total - gap) / 2)} and {in_digits((total + gap) / 2)}"
        return [opening, f"{worth}, and of all ways to share them, the most even gives {halves}."]
