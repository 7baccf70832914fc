"""Why an obstruction cannot be satisfied, in plain sentences, where a few forced steps show it."""

from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from fairorient.model.fairness import Notion
from fairorient.model.packed import Edge
from fairorient.proofs.words import in_digits

_MOST_GOODS = 40
_MOST_SENTENCES = 24
_MOST_SPLITS = 2
_MOST_TRIALS = 4000

#: The owner of each good that has one so far.
Owners = dict[int, Hashable]


class _Told(NamedTuple):
    sentences: list[str]
    #: The goods whose owners the argument takes as given.
    premises: set[int]


class _Envy(NamedTuple):
    words: str
    premises: set[int]


def tell(
    edges: Sequence[Edge], labels: Sequence[str], judges: Sequence[Hashable], others: Sequence[Hashable], notion: Notion
) -> list[str]:
    """Sentences that end in a contradiction, or none. Those of a case are indented under its "Suppose"."""
    if len(edges) > _MOST_GOODS:
        return []
    teller = _Teller(edges, labels, judges, others, notion)
    for splits in range(_MOST_SPLITS + 1):
        told = teller.refute({}, splits)
        if told and len(told.sentences) <= _MOST_SENTENCES:
            return told.sentences
    return []


class _Teller:
    def __init__(
        self,
        edges: Sequence[Edge],
        labels: Sequence[str],
        judges: Sequence[Hashable],
        others: Sequence[Hashable],
        notion: Notion,
    ) -> None:
        self._labels = labels
        self._notion = notion
        self._ends = [list(dict.fromkeys(edge[:2])) for edge in edges]
        self._agents = list(dict.fromkeys([*(agent for ends in self._ends for agent in ends), *others]))
        self._values: dict[Hashable, dict[int, Fraction]] = {judge: {} for judge in judges}
        for good, (u, v, to_u, to_v) in enumerate(edges):
            for agent, value in ((v, to_v), (u, to_u)):
                if agent in self._values:
                    self._values[agent][good] = Fraction(value)
        self._trials = 0

    def refute(self, given: Owners, splits: int) -> _Told | None:
        owners = dict(given)
        forced: list[tuple[int, _Told]] = []
        while step := self._next_step(owners):
            good, owner, told = step
            if owner is None:
                return _trimmed(forced, told)
            owners[good] = owner
            forced.append((good, told))
        if splits and (cases := self._split(owners, splits)):
            return _trimmed(forced, cases)
        return None

    def _next_step(self, owners: Owners) -> tuple[int, Hashable | None, _Told] | None:
        """A good that nobody can have, or else one that only one agent can."""
        step = None
        for good, ends in enumerate(self._ends):
            if good in owners or self._trials > _MOST_TRIALS:
                continue
            label = self._labels[good]
            barred = {end: envy for end in ends if (envy := self._certain_envy(owners | {good: end}, good))}
            premises = set().union(*(envy.premises for envy in barred.values())) - {good}
            causes = [f"if {end} had it, {envy.words}" for end, envy in barred.items()]
            if len(barred) == len(ends):
                return good, None, _Told([f"Nobody can get {label}: {'; and '.join(causes)}."], premises)
            if step is None and len(barred) == len(ends) - 1:
                (owner,) = (end for end in ends if end not in barred)
                cause = causes[0] if causes else "nobody else can"
                step = good, owner, _Told([f"{owner} must get {label}: {cause}."], premises)
        return step

    def _split(self, owners: Owners, splits: int) -> _Told | None:
        shortest = None
        for good, ends in enumerate(self._ends):
            if good in owners:
                continue
            told = _Told([], set())
            for end in ends:
                case = self.refute(owners | {good: end}, splits - 1)
                if case is None:
                    break
                told.sentences.append(f"Suppose {end} gets {self._labels[good]}.")
                told.sentences.extend(f"  {sentence}" for sentence in case.sentences)
                told.premises.update(case.premises - {good})
            else:
                if shortest is None or len(told.sentences) < len(shortest.sentences):
                    shortest = told
        return shortest

    def _certain_envy(self, owners: Owners, good: int) -> _Envy | None:
        """An envy to which the good contributes, and which no way of giving out the other goods can end."""
        self._trials += 1
        holder = owners[good]
        sizes = Counter(owners.values())
        for judge, values in self._values.items():
            if good not in values and not self._notion.drops_others_zero:
                continue
            others = [holder, *self._agents] if good in values else [holder]
            best = sum(
                value for item, value in values.items() if owners.get(item, judge if value > 0 else None) == judge
            )
            for other in others:
                if other != judge and (best < 0 or sizes[other]) and (envy := self._envy(owners, judge, other, best)):
                    return envy
        return None

    def _envy(self, owners: Owners, judge: Hashable, other: Hashable, best: Fraction | int) -> _Envy | None:
        values = self._values[judge]
        held = [item for item, owner in owners.items() if owner == other]
        free = [item for item in values if item not in owners]
        seen = [values.get(item, 0) for item in held]
        may_see = [values[item] for item in free if other in self._ends[item]]
        least = sum(seen) + sum(value for value in may_see if value < 0)
        if least <= best:
            return None
        own = [value for item, value in values.items() if owners.get(item) == judge]
        may_own = [values[item] for item in free]
        notion = self._notion
        # More items can only raise the relief under EF1, and only lower it under EFX.
        relief = max(
            notion.relief(notion.own_reliefs(own), seen),
            notion.relief(notion.own_reliefs(own + may_own), seen + may_see),
        )
        if least - relief <= best:
            return None
        words = f"{judge} would value {other}'s bundle at {in_digits(least)} or more"
        words += f" and its own at {in_digits(best)} or less"
        if relief:
            words += f", and the drop that {notion.label} grants makes up only {in_digits(relief)}"
        elif notion.name != "ef":
            words += f", and {notion.label} counts dropping an item worth 0 to {judge}"
        return _Envy(words, {item for item in values if item in owners}.union(held))


def _trimmed(forced: list[tuple[int, _Told]], ending: _Told) -> _Told:
    """Without the forced steps that nothing later rests on."""
    sentences = ending.sentences
    premises = set(ending.premises)
    for good, told in reversed(forced):
        if good in premises:
            sentences = told.sentences + sentences
            premises = (premises - {good}) | told.premises
    return _Told(sentences, premises)
