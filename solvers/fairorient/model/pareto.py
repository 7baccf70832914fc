"""The judge of Pareto optimality. Nothing here is shared with the engines.

An *improvement* moves some goods so that no agent's revenue falls and one rises. With any positive weights for the
agents, it raises the weighted sum of the revenues. So all that its goods fall short of their best weighted values is
less than the *gap*, by which the present goods fall short. Good weights leave a small gap, and so little to search.
"""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fairorient.model.instance import Instance

Exact = int | Fraction
Poll = Callable[[], None]
#: The new owner of each good that moves, by its position.
Moves = dict[int, Hashable]

_STEPS_BETWEEN_POLLS = 2000
_WEIGHING_ROUNDS = 60
_WEIGHT_BITS = 30
_MOST_RAISES = 30


class _Good(NamedTuple):
    position: int
    owner: Hashable
    #: By each agent that may own it. One third party stands for them all, since it is worth 0 to each.
    values: dict[Hashable, Exact]

    @property
    def held(self) -> Exact:
        return self.values[self.owner]


def improvements(instance: Instance, owners: Sequence[Hashable], anyone: bool, poll: Poll) -> Iterator[Moves]:
    """Some improvements, the small ones first. There is none only if the complete assignment is Pareto optimal."""
    for goods in _components(_goods(instance, owners, anyone)):
        poll()
        small = [*_single_moves(goods), *_swaps(goods, poll)]
        yield from small
        if not small and not _has_weights_without_gap(goods, poll):
            yield from _search(goods, _weights(goods, poll), poll)


def _goods(instance: Instance, owners: Sequence[Hashable], anyone: bool) -> list[_Good]:
    agents = instance.agents
    goods = []
    for position, (ends, owner) in enumerate(zip(instance.hyperedges, owners, strict=True)):
        values = {agent: value if isinstance(value, int) else Fraction(value) for agent, value in ends}
        if owner not in values:
            values[owner] = 0
        elif anyone and len(values) < len(agents):
            values[next(agent for agent in agents if agent not in values)] = 0
        goods.append(_Good(position, owner, values))
    return goods


def _components(goods: list[_Good]) -> Iterator[list[_Good]]:
    """Goods that are linked by agents who care about them."""
    cared_about: dict[Hashable, list[_Good]] = defaultdict(list)
    for good in goods:
        for agent, value in good.values.items():
            if value:
                cared_about[agent].append(good)
    reached = set()
    for first in goods:
        if first.position in reached:
            continue
        reached.add(first.position)
        component = [first]
        for good in component:
            for agent in (agent for agent, value in good.values.items() if value):
                for linked in cared_about.pop(agent, ()):
                    if linked.position not in reached:
                        reached.add(linked.position)
                        component.append(linked)
        yield component


def _single_moves(goods: list[_Good]) -> Iterator[Moves]:
    for good in goods:
        agent = max(good.values, key=good.values.__getitem__)
        if good.held <= 0 <= good.values[agent] and good.held < good.values[agent]:
            yield {good.position: agent}


def _swaps(goods: list[_Good], poll: Poll) -> Iterator[Moves]:
    """For each good, one that its owner could swap it for."""
    offered: dict[tuple[Hashable, Hashable], list[_Good]] = defaultdict(list)
    for good in goods:
        poll()
        for agent, value in good.values.items():
            if agent == good.owner:
                continue
            for other in offered.get((agent, good.owner), ()):
                gains = value - other.held, other.values[good.owner] - good.held
                if min(gains) >= 0 and max(gains) > 0:
                    yield {good.position: agent, other.position: good.owner}
                    break
            offered[good.owner, agent].append(good)


def _has_weights_without_gap(goods: list[_Good], poll: Poll) -> bool:
    """Whether raising weights, wherever a good would rather go elsewhere, soon comes to an end."""
    #: By agent: the others whose weight must be at least some multiple of its own.
    followers: dict[Hashable, list[tuple[Hashable, Fraction]]] = defaultdict(list)
    for good in goods:
        for agent, value in good.values.items():
            if value > 0 and good.held > 0:
                followers[agent].append((good.owner, Fraction(value) / good.held))
            elif value < 0 and good.held < 0:
                followers[good.owner].append((agent, Fraction(good.held) / value))
            elif value > good.held:
                return False
    weights: dict[Hashable, Exact] = defaultdict(lambda: 1)
    raises: dict[Hashable, int] = defaultdict(int)
    waiting = deque(followers)
    while waiting:
        poll()
        agent = waiting.popleft()
        for follower, multiple in followers.get(agent, ()):
            if weights[follower] < multiple * weights[agent]:
                weights[follower] = multiple * weights[agent]
                raises[follower] += 1
                if raises[follower] > _MOST_RAISES:
                    return False
                waiting.append(follower)
    return True


def _weights(goods: list[_Good], poll: Poll) -> dict[Hashable, Exact]:
    """By multiplicative updates: an agent that gets less than it has now, where goods go by weight, weighs more."""
    totals: dict[Hashable, Exact] = defaultdict(int)
    for good in goods:
        for agent, value in good.values.items():
            totals[agent] += max(value, -value)
    parts = [{agent: float(value / (totals[agent] or 1)) for agent, value in good.values.items()} for good in goods]
    weights = best = dict.fromkeys(totals, 1.0)
    least_gap = math.inf
    for step in range(_WEIGHING_ROUNDS):
        poll()
        surplus = dict.fromkeys(totals, 0.0)
        for good, part in zip(goods, parts, strict=True):
            taker = max(part, key=lambda agent: weights[agent] * part[agent])
            surplus[taker] += part[taker]
            surplus[good.owner] -= part[good.owner]
        gap = sum(weights[agent] * surplus[agent] for agent in totals) / sum(weights.values())
        if gap < least_gap:
            least_gap, best = gap, weights
        weights = {agent: weights[agent] * math.exp(-4 * surplus[agent] / (4 + step)) for agent in totals}
    top = max(best.values())
    return {agent: Fraction(1 + int(best[agent] / top * 2**_WEIGHT_BITS)) / (totals[agent] or 1) for agent in totals}


class _Choice(NamedTuple):
    shortfall: Exact
    agent: Hashable


def _search(goods: list[_Good], weights: dict[Hashable, Exact], poll: Poll) -> Iterator[Moves]:
    """Depth first, for one improvement. An agent's *margin* is the most that it can still gain."""
    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    weights = {agent: int(weight * scale) for agent, weight in weights.items()}
    goods = sorted(
        goods, key=lambda good: -max(weights[agent] * max(value, -value) for agent, value in good.values.items())
    )
    margins: dict[Hashable, Exact] = defaultdict(int)
    choices = []
    gap: Exact = 0
    for good in goods:
        best = max(weights[agent] * value for agent, value in good.values.items())
        gap += best - weights[good.owner] * good.held
        shortfalls = [_Choice(best - weights[agent] * value, agent) for agent, value in good.values.items()]
        choices.append(sorted(shortfalls, key=lambda choice: choice.shortfall))
        margins[good.owner] -= good.held
        for agent, value in good.values.items():
            margins[agent] += max(value, 0)

    def account(good: _Good, taker: Hashable, sign: int) -> bool:
        for agent, value in good.values.items():
            margins[agent] += sign * (value * (agent == taker) - max(value, 0))
        return all(margins[agent] >= 0 for agent in good.values)

    tried: list[int] = []  # by good that is placed: which of its choices
    following = 0
    steps = 0
    while len(tried) < len(goods):
        steps += 1
        if steps % _STEPS_BETWEEN_POLLS == 0:
            poll()
        at = len(tried)
        if following < len(choices[at]) and choices[at][following].shortfall < gap:
            gap -= choices[at][following].shortfall
            tried.append(following)
            if account(goods[at], choices[at][following].agent, 1):
                following = 0
                continue
        if not tried:
            return
        following = tried.pop() + 1
        undone = choices[len(tried)][following - 1]
        gap += undone.shortfall
        account(goods[len(tried)], undone.agent, -1)
    takers = [options[choice].agent for options, choice in zip(choices, tried, strict=True)]
    yield {good.position: taker for good, taker in zip(goods, takers, strict=True) if taker != good.owner}
