"""From agents who cannot all be satisfied to a minimal such set."""

from collections.abc import Iterator

from fairorient.core.edge_ends import good_of, other_end
from fairorient.proofs.bundles import Bundles
from fairorient.proofs.graphs import unlimited_graph
from fairorient.proofs.judges import Excerpt, Judging


def shrink(judging: Judging, judges: list[int]) -> None:
    """Drop judges from the list, the last ones first, until each is needed. At any time it is still unsatisfiable."""
    needed: set[int] = set()
    excerpt = judging.excerpt(judges)
    batch = max(1, len(judges) // 2)
    while doubtful := [judge for judge in judges if judge not in needed]:
        dropped = set(doubtful[-batch:])
        rest = [judge for judge in judges if judge not in dropped]
        sides = judging.satisfy(rest, excerpt)
        if sides is None:
            judges[:] = rest
            excerpt = judging.excerpt(judges)
            batch *= 2
        elif len(dropped) > 1:
            batch = len(dropped) // 2
        else:
            needed |= _EnvyShifter(judging, excerpt, judges, sides).needed_with(doubtful[-1], needed)


class _EnvyShifter:
    """Model rotation: if moving one good shifts the only envy to another judge, that one is needed too."""

    def __init__(self, judging: Judging, excerpt: Excerpt, judges: list[int], sides: bytes) -> None:
        self._budget = judging.budget
        self._graph = unlimited_graph(judging.edges(excerpt, judges), excerpt.bystanders)
        self._bundles = Bundles(self._graph, judging.notion, sides)
        self._names = [int(key) for key in self._graph.number]
        judging.work += len(excerpt.goods)

    def needed_with(self, judge: int, known: set[int]) -> set[int]:
        """`judge` is the only one who does not accept the sides."""
        start = self._names.index(judge)
        found = {judge}
        path = [(start, self._goods_near(start), -1)]
        while path:
            unhappy, goods, moved = path[-1]
            good = next(goods, None)
            if good is None:
                path.pop()
                if path:
                    self._turn(moved)
                continue
            self._budget.poll()
            self._turn(good)
            heirs = [] if self._bundles.envied_by(unhappy) else list(self._bundles.envies_after([good]))
            if len(heirs) == 1 and (name := self._names[heirs[0]]) not in found and name not in known:
                found.add(name)
                path.append((heirs[0], self._goods_near(heirs[0]), good))
            else:
                self._turn(good)
        return found

    def _goods_near(self, judge: int) -> Iterator[int]:
        holders = [judge]
        if self._bundles.notion.drops_others_zero:
            holders += self._bundles.envied_by(judge)
        graph = self._graph
        return (good_of(end) for holder in holders for end in graph.ends[holder] if not graph.closed[other_end(end)])

    def _turn(self, good: int) -> None:
        self._bundles.move(good, 1 - self._bundles.sides[good])
