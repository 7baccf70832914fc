"""Makes a counterexample plain, greedily: first as many zeros as it can, and then small values."""

import itertools
from collections.abc import Callable, Iterable

from fairorient.engines.valuations.shape import Shape, Valuation

# How many of the smallest values are tried in place of each value, and as the greatest of an agent.
_TRIED = 12


def deciding_goods(shape: Shape, valuation: Valuation) -> list[int]:
    """The goods that decide the charity of a valuation.

    In a plain question without chores, an agent all of whose goods are worthless to everybody can take them, and
    envies nobody.
    """
    if not shape.is_plain or min(valuation, default=0) < 0:
        return list(range(shape.m))
    involved: set[int] = set()
    for ends, slots in zip(shape.ends, shape.slots, strict=True):
        if valuation[slots[0]] or valuation[slots[-1]]:
            involved.update(ends)
    return [good for good, ends in enumerate(shape.ends) if involved.issuperset(ends)]


def shrunk(shape: Shape, valuation: Valuation, fails: Callable[[Valuation], bool]) -> Valuation:
    """A failing valuation, of which no single value can be made 0, nor smaller if it is small already."""
    shrinker = _Shrinker(shape, valuation, fails)
    before = None
    while before != shrinker.values:
        before = shrinker.values
        shrinker.clear()
        if shape.domain.values is None:
            shrinker.rescale()
            shrinker.close_gaps()
        shrinker.lower()
    return list(shrinker.values.values())


class _Shrinker:
    def __init__(self, shape: Shape, valuation: Valuation, fails: Callable[[Valuation], bool]) -> None:
        self._domain = shape.domain
        self._fails = fails
        self._slots = shape.slots
        self._slots_of = [list(slots.values()) for slots in shape.slots_of if slots]
        #: By slot.
        self.values = dict(enumerate(valuation))

    def _try(self, changes: dict[int, int]) -> bool:
        """Keep changes that make the values smaller and still fail."""
        if sum(map(abs, changes.values())) >= sum(abs(self.values[slot]) for slot in changes):
            return False
        values = self.values | changes
        if not self._fails(list(values.values())):
            return False
        self.values = values
        return True

    def clear(self) -> None:
        """Zeros for an agent, for a good and for a slot, in that order."""
        if self._domain.allows(0):
            singles = ([slot] for slot in self.values)
            for slots in itertools.chain(self._slots_of, self._slots, singles):
                self._try(dict.fromkeys(slots, 0))

    def rescale(self) -> None:
        """Values that are compared only with each other may be replaced by their ranks, or scaled down together."""
        groups: Iterable[list[int]] = self._slots_of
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

    def close_gaps(self) -> None:
        """Values that must stay near each other can only be lowered together."""
        for low, high in itertools.pairwise(sorted({0, *self.values.values()})):
            gap = high - low - 1
            for step in sorted({gap, gap // 2, min(gap, 1)} - {0}, reverse=True):
                if self._try({slot: value - step for slot, value in self.values.items() if value >= high}):
                    return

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
