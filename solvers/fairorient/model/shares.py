"""The judge of the notions of shares, straight from their definitions. Nothing here is shared with the engines."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fairorient.model.fairness import Condition
from fairorient.model.instance import Instance

Exact = int | Fraction
Poll = Callable[[], None]

_STATES_BETWEEN_POLLS = 2000
_MOST_STATES_KEPT = 1_000_000
_MOST_BITS_OF_SUMS = 1 << 24


def maximin(values: Sequence[Exact], parts: int, poll: Poll, at_least: Exact | None = None) -> Exact:
    """The most that the worst of so many parts of these items can be worth, or `at_least` if that is more."""
    scale = math.lcm(*(value.denominator for value in values))
    items = sorted((int(value * scale) for value in values if value), key=lambda item: (item > 0, -abs(item)))
    parts = min(parts, len(items) + 1)  # One part stays empty already.
    high = maximin_ceiling(items, parts)
    if at_least is not None and at_least * scale >= high:
        return at_least
    low = _greedy_maximin(items, parts)
    if at_least is not None and at_least * scale > low:
        low = math.floor(at_least * scale)
        if not _can_reach(items, parts, low + 1, poll):
            return at_least
    while low < high:
        middle = (low + high + 1) // 2
        if _can_reach(items, parts, middle, poll):
            low = middle
        else:
            high = middle - 1
    return low if scale == 1 else Fraction(low, scale)


def maximin_ceiling(items: Sequence[int], parts: int) -> int:
    """The worst part has no more than the mean.

    Of goods alone, the k dearest lie in k parts at most, so the worst part has no more than the mean of the others.
    """
    total = sum(items)
    high = total // parts
    if min(items, default=0) >= 0:
        for removed, item in enumerate(sorted(items, reverse=True)[: parts - 1], 1):
            total -= item
            high = min(high, total // (parts - removed))
    return high


def _greedy_maximin(items: list[int], parts: int) -> int:
    """Each chore goes to the best part, and then each good to the worst."""
    burdens = [0] * parts
    for item in items:
        if item < 0:
            heapq.heapreplace(burdens, burdens[0] - item)
    sums = sorted(-burden for burden in burdens)
    for item in items:
        if item > 0:
            heapq.heapreplace(sums, sums[0] + item)
    return sums[0]


def _can_reach(items: list[int], parts: int, target: int, poll: Poll) -> bool:
    """Whether all parts can be worth the target. The chores come first among the items.

    A state is the number of items placed, and what each part still lacks. Once only goods are left, a part that lacks
    nothing needs no more thought.
    """
    if parts == 2 and sum(map(abs, items)) < _MOST_BITS_OF_SUMS:
        return _can_halve(items, target, poll)
    goods_from = [0] * (len(items) + 1)
    for at in reversed(range(len(items))):
        goods_from[at] = goods_from[at + 1] + max(items[at], 0)
    seen: set[tuple[int, tuple[int, ...]]] = set()
    waiting = [(0, (target,) * parts)]
    visited = 0
    while waiting:
        placed, lacks = waiting.pop()
        visited += 1
        if visited % _STATES_BETWEEN_POLLS == 0:
            poll()
        short = tuple(lack for lack in lacks if lack > 0)
        if sum(short) > goods_from[placed] or len(short) > len(items) - placed:
            continue
        if placed == len(items) or items[placed] > 0:
            lacks = short
        if not lacks:
            return True
        if (placed, lacks) in seen:
            continue
        if len(seen) < _MOST_STATES_KEPT:
            seen.add((placed, lacks))
        for part, lack in enumerate(lacks):
            if part == 0 or lack != lacks[part - 1]:
                waiting.append((placed + 1, tuple(sorted([*lacks[:part], lack - items[placed], *lacks[part + 1 :]]))))
    return False


def _can_halve(items: list[int], target: int, poll: Poll) -> bool:
    """Bit k of `sums` says that some of the items are worth k more than all the chores."""
    sums = 1
    for item in items:
        poll()
        sums |= sums << abs(item)
    chores = sum(item for item in items if item < 0)
    low = max(0, target - chores)
    high = sum(items) - target - chores
    return low <= high and (sums >> low) & ((2 << (high - low)) - 1) != 0


class Claim(NamedTuple):
    """An agent has less than a condition demands. Under PMMS that is towards the `other` agent."""

    agent: Hashable
    revenue: Exact
    demand: Exact
    other: Hashable | None = None


class Shares:
    """What each agent can claim under one assignment."""

    def __init__(self, instance: Instance, owners: Sequence[Hashable | None], anyone: bool, poll: Poll) -> None:
        self._agents = instance.agents
        self._poll = poll
        #: By agent and holder, where charity is None: the agent's values for the holder's goods.
        self._seen: dict[Hashable, dict[Hashable | None, list[Exact]]] = defaultdict(lambda: defaultdict(list))
        #: By agent and by how many may own a good: the sum of its values for such goods.
        self._totals: dict[Hashable, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
        for ends, owner in zip(instance.hyperedges, owners, strict=True):
            allowed = len(self._agents) if anyone else len(ends)
            for agent, given in ends:
                value = given if isinstance(given, int) else Fraction(given)
                self._seen[agent][owner].append(value)
                self._totals[agent][allowed] += value

    def claims(self, condition: Condition) -> Iterator[Claim]:
        for agent, seen in self._seen.items():
            revenue = sum(seen.get(agent, ()))
            # What the revenue would do for if the ratio were 1.
            enough = revenue if condition.ratio == 1 else revenue / Fraction(condition.ratio)
            for other, share in self._shares(agent, condition.notion.name, enough):
                if share > enough:
                    yield Claim(agent, revenue, condition.ratio * share, other)

    def _shares(self, agent: Hashable, notion: str, enough: Exact) -> Iterator[tuple[Hashable | None, Exact]]:
        """Each is exact if it is above `enough`."""
        seen = self._seen[agent]
        own = seen.get(agent, [])
        others = {holder: values for holder, values in seen.items() if holder not in (agent, None)}
        if notion == "mms":
            values = [value for bundle in seen.values() for value in bundle]
            yield None, maximin(values, len(self._agents), self._poll, enough)
        elif notion == "pmms":
            stranger = next((other for other in self._agents if other != agent and other not in others), None)
            if stranger is not None:
                others[stranger] = []
            for other, values in others.items():
                yield other, maximin(own + values, 2, self._poll, enough)
        else:
            share: Exact = sum(Fraction(total) / allowed for allowed, total in self._totals[agent].items())
            if notion == "prop1":
                gains = [value for values in others.values() for value in values]
                share -= max([0, *gains, *(-value for value in own)])
            yield None, share
