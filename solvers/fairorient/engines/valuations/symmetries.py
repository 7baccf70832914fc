"""The automorphisms of a shape: permutations of its agents and goods that keep ends and fixed owners.

Slots are taken in some order. For each slot there are the automorphisms that fix all earlier slots, and of those one
is found for each image of the slot. Their products are the whole group, as in the method of Schreier and Sims. A search
that takes too long is given up, which loses some symmetry and nothing else.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairorient.engines.valuations.shape import Shape

_STEPS = 200_000

#: The ends of a good, and its fixed owner or None. Goods of one kind are interchangeable.
_Kind = tuple[frozenset[int], int | None]


class Automorphism(NamedTuple):
    """The image of each agent, and of each good."""

    agents: list[int]
    goods: list[int]

    def on_slots(self, shape: Shape) -> list[int]:
        images = [0] * shape.slot_count
        for agent, slots in enumerate(shape.slots_of):
            for good, slot in slots.items():
                images[slot] = shape.slots_of[self.agents[agent]][self.goods[good]]
        return images


class Symmetries:
    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._kind = [(frozenset(ends), shape.fixed.get(good)) for good, ends in enumerate(shape.ends)]
        self._goods: dict[_Kind, list[int]] = defaultdict(list)
        for good, kind in enumerate(self._kind):
            self._goods[kind].append(good)
        # What no automorphism changes, which spares most searches.
        degrees = [len(slots) for slots in shape.slots_of]
        self._good_colour = [
            (len(self._goods[kind]), kind[1] is None, sorted(degrees[agent] for agent in kind[0]))
            for kind in self._kind
        ]
        self._agent_colour = [sorted(self._good_colour[good] for good in slots) for slots in shape.slots_of]
        #: By slot: its good, and its agent unless the good's ends share it.
        self._place: dict[int, tuple[int, int | None]] = {}
        for agent, slots in enumerate(shape.slots_of):
            for good, slot in slots.items():
                self._place[slot] = (good, None if shape.domain.symmetric else agent)
        self._steps_left = _STEPS

    @property
    def is_complete(self) -> bool:
        """Whether no search has been given up."""
        return self._steps_left > 0

    def moving(self, fixed: Sequence[int], slot: int, images: Sequence[int]) -> Iterator[tuple[int, Automorphism]]:
        """For each of the images that it can have, an automorphism that takes a slot there and fixes some others."""
        good, agent = self._place[slot]
        images = [image for image in images if self._good_colour[self._place[image][0]] == self._good_colour[good]]
        if not images or not self.is_complete:
            return
        self._steps_left -= 1 + (len(fixed) + len(images)) // 8
        goods = {self._place[each][0]: self._place[each][0] for each in fixed}
        agents = {each: each for _, each in map(self._place.__getitem__, fixed) if each is not None}
        for image in images:
            to_good, to_agent = self._place[image]
            if not _may_map(goods, good, to_good):
                continue
            given = dict(agents)
            if agent is not None and to_agent is not None:
                if not _may_map(agents, agent, to_agent):
                    continue
                given[agent] = to_agent
            if found := self._completed(given, goods | {good: to_good}):
                yield image, found

    def _completed(self, agents: dict[int, int], goods: dict[int, int]) -> Automorphism | None:
        shape = self._shape
        # An agent must be an end of the image of just those given goods of which it is an end.
        here = [[good in slots for good in goods] for slots in shape.slots_of]
        there = [[image in slots for image in goods.values()] for slots in shape.slots_of]
        self._steps_left -= shape.n + shape.n * (shape.n + len(goods)) // 16
        candidates = []
        for agent in range(shape.n):
            images = [agents[agent]] if agent in agents else [agent, *range(agent), *range(agent + 1, shape.n)]
            colour = self._agent_colour[agent]
            candidates.append([to for to in images if there[to] == here[agent] and self._agent_colour[to] == colour])
        order = sorted(range(shape.n), key=lambda agent: len(candidates[agent]))
        for image in self._agent_maps(order, candidates):
            fits = all(self._image(self._kind[good], image) == self._kind[to] for good, to in goods.items())
            if fits and (found := self._with_goods(image, goods)):
                return found
        return None

    def _agent_maps(self, order: list[int], candidates: list[list[int]]) -> Iterator[dict[int, int]]:
        image: dict[int, int] = {}
        untried = [iter(candidates[order[0]])]
        while untried and self.is_complete:
            agent = order[len(untried) - 1]
            image.pop(agent, None)
            to = next((to for to in untried[-1] if to not in image.values()), None)
            if to is None:
                untried.pop()
                continue
            image[agent] = to
            self._steps_left -= 1
            if not self._keeps_ends(agent, image):
                continue
            if len(image) == len(order):
                yield image
            else:
                untried.append(iter(candidates[order[len(image)]]))

    def _keeps_ends(self, agent: int, image: dict[int, int]) -> bool:
        for good in self._shape.slots_of[agent]:
            ends, owner = kind = self._kind[good]
            if owner is not None or not ends <= image.keys():
                continue
            if len(self._goods.get(self._image(kind, image), ())) != len(self._goods[kind]):
                return False
        return True

    @staticmethod
    def _image(kind: _Kind, image: dict[int, int]) -> _Kind:
        ends, owner = kind
        return frozenset(image[end] for end in ends), None if owner is None else image[owner]

    def _with_goods(self, image: dict[int, int], given: dict[int, int]) -> Automorphism | None:
        goods = dict(given)
        taken = set(given.values())
        for kind, alike in self._goods.items():
            images = self._goods.get(self._image(kind, image), [])
            if len(images) != len(alike):
                return None
            left = [good for good in alike if good not in given]
            goods.update(zip(left, [good for good in images if good not in taken], strict=True))
        return Automorphism([image[agent] for agent in range(len(image))], [goods[good] for good in range(len(goods))])


def _may_map(given: dict[int, int], source: int, image: int) -> bool:
    """Beside a map that fixes whatever it holds."""
    return source == image or (source not in given and image not in given)


def group_on_slots(shape: Shape, most: int) -> list[list[int]]:
    """A group of at most so many automorphisms, the identity first: all that fix the first few slots."""
    symmetries = Symmetries(shape)
    count = shape.slot_count
    group = [list(range(count))]
    for slot in reversed(range(count)):
        moves = [found.on_slots(shape) for _, found in symmetries.moving(range(slot), slot, range(slot + 1, count))]
        if len(group) * (1 + len(moves)) > most or not symmetries.is_complete:
            break
        group += [[move[image] for image in element] for move in moves for element in group]
    return group
