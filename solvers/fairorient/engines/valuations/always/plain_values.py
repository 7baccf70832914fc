"""Makes a counterexample plain, greedily: first as many zeros as it can, and then small values."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable

from fairorient.engines.valuations.domain import Domain, Valuation

# How many of the smallest values are tried in place of each value, and as the greatest of an agent.
_TRIED = 12


def deciding_goods(valuation: Valuation) -> list[int]:
    """The goods that decide whether a valuation has a fair orientation.

    Without chores, an agent all of whose goods are worthless to everybody can take them, and envies nobody.
    """
    involved = set()
    for u, v, to_u, to_v in valuation:
        if to_u < 0 or to_v < 0:
            return list(range(len(valuation)))
        if to_u or to_v:
            involved.add(u)
            involved.add(v)
    return [good for good, (u, v, _, _) in enumerate(valuation) if u in involved and v in involved]


def shrunk(valuation: Valuation, domain: Domain, fails: Callable[[Valuation], bool]) -> Valuation:
    """A failing valuation, of which no single value can be made 0, nor smaller if it is small already."""
    shrinker = _Shrinker(valuation, domain, fails)
    before = None
    while before != shrinker.values:
        before = shrinker.values
        shrinker.clear()
        if domain.values is None:
            shrinker.rescale()
        shrinker.lower()
    return shrinker.valuation(shrinker.values)


class _Shrinker:
    def __init__(self, valuation: Valuation, domain: Domain, fails: Callable[[Valuation], bool]) -> None:
        self._domain = domain
        self._fails = fails
        self._graph = [(u, v) for u, v, _, _ in valuation]
        self._slots = domain.slots(self._graph)
        #: By slot.
        self.values: dict[int, int] = {}
        self._slots_of: dict[int, list[int]] = defaultdict(list)
        for (u, v, to_u, to_v), (first, second) in zip(valuation, self._slots, strict=True):
            self.values[first] = to_u
            self.values[second] = to_v
            self._slots_of[u].append(first)
            self._slots_of[v].append(second)

    def valuation(self, values: dict[int, int]) -> Valuation:
        goods = zip(self._graph, self._slots, strict=True)
        return [(u, v, values[first], values[second]) for (u, v), (first, second) in goods]

    def _try(self, changes: dict[int, int]) -> bool:
        """Keep changes that make the values smaller and still fail."""
        if sum(map(abs, changes.values())) >= sum(abs(self.values[slot]) for slot in changes):
            return False
        values = self.values | changes
        if not self._fails(self.valuation(values)):
            return False
        self.values = values
        return True

    def clear(self) -> None:
        """Zeros for an agent, for a good and for a slot, in that order."""
        if self._domain.allows(0):
            singles = ([slot] for slot in self.values)
            for slots in itertools.chain(self._slots_of.values(), self._slots, singles):
                self._try(dict.fromkeys(slots, 0))

    def rescale(self) -> None:
        """Values that are compared only with each other may be replaced by their ranks, or scaled down together."""
        groups: Iterable[list[int]] = self._slots_of.values()
        if self._domain.symmetric:
            groups = [list(self.values)]
        for slots in groups:
            values = {slot: self.values[slot] for slot in slots}
            rank = {value: place for place, value in enumerate(sorted({0, *values.values()}))}
            if self._try({slot: rank[value] for slot, value in values.items()}):
                continue
            top = max(values.values())
            for new_top in itertools.chain(range(2, min(top, _TRIED)), (2**i for i in range(4, top.bit_length() - 1))):
                if self._try({slot: (2 * value * new_top + top) // (2 * top) for slot, value in values.items()}):
                    break

    def lower(self) -> None:
        for slot, value in self.values.items():
            for smaller in self._smaller(value):
                if self._try({slot: smaller}):
                    break

    def _smaller(self, value: int) -> list[int]:
        """Of the same sign, the smallest first."""
        if self._domain.values is not None:
            alike = [other for other in self._domain.values if other * value > 0]
            return sorted(alike, key=abs)[:_TRIED]
        if value <= _TRIED:
            return list(range(1, value))
        return [*range(1, _TRIED), value // 2, value - max(1, value // 16)]
