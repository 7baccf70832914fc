"""Can a set of agents, the *judges*, all be satisfied? `solve` is asked about the goods that matter to them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fairorient.core.edge_ends import good_of, other_end
from fairorient.model.fairness import Notion
from fairorient.model.findings import side_bytes
from fairorient.model.instance import Instance
from fairorient.model.packed import Edge
from fairorient.model.question import Question
from fairorient.proofs.graphs import isolated_names, unlimited_graph
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.solve import ask

# What a call of `solve` costs, counted in goods: on a tiny instance, and on any other.
_TINY_GOODS = 24
_TINY_CALL = 20
_OTHER_CALL = 500


class Excerpt(NamedTuple):
    """A part of an instance in which some judges, or any of them, fare as in the whole."""

    goods: list[int]
    #: An agent with none of these goods, if there is one and a judge with chores could envy it.
    bystanders: list[int]


class Judging:
    def __init__(self, instance: Instance, notion: Notion, budget: Budget, megabytes: float | None) -> None:
        self._edges = instance.edges
        self.graph = unlimited_graph(instance.edges, isolated_names(instance))
        self.notion = notion
        self.budget = budget
        self.megabytes = megabytes
        self._question = Question(notion.name, "exists")
        #: What has been asked so far, counted in goods.
        self.work = 0

    def excerpt(self, judges: Collection[int]) -> Excerpt:
        """Any other good is worth 0 to every judge, and can go where none of them minds it."""
        graph = self.graph
        ends = [end for judge in judges for end in graph.ends[judge]]
        goods = {good_of(end) for end in ends}
        near = {graph.agent[other_end(end)] for end in ends}.union(judges)
        has_chores = any(graph.value[end] < 0 for end in ends)
        if self.notion.drops_others_zero:
            goods.update(
                good_of(end) for agent in near for end in graph.ends[agent] if graph.agent[other_end(end)] in near
            )
        if self.notion.drops_others_zero and has_chores:
            goods.update(self._what_strangers_hold(near))
        if not has_chores:
            return Excerpt(goods=sorted(goods), bystanders=[])
        present = {graph.agent[2 * good + side] for good in goods for side in (0, 1)}
        absent = next((agent for agent in range(len(graph.ends)) if agent not in present), None)
        return Excerpt(goods=sorted(goods), bystanders=[] if absent is None else [absent])

    def _what_strangers_hold(self, near: set[int]) -> Sequence[int]:
        """It matters only whether some stranger holds anything, and one good between strangers settles that."""
        agent = self.graph.agent
        goods = range(len(agent) // 2)
        for good in goods:
            if agent[2 * good] not in near and agent[2 * good + 1] not in near:
                return [good]
        return goods

    def edges(self, excerpt: Excerpt, judges: Collection[int]) -> list[Edge]:
        """To anybody else everything is worth 0, so that they accept every orientation.

        The values are the instance's own, since the graph's scaled ones can be longer than a value may be.
        """
        heard = set(judges)
        edges: list[Edge] = []
        for good in excerpt.goods:
            u, v = self.graph.agent[2 * good : 2 * good + 2]
            _, _, to_u, to_v = self._edges[good]
            edges.append((u, v, to_u if u in heard else 0, to_v if v in heard else 0))
        return edges

    def satisfy(self, judges: Collection[int], excerpt: Excerpt | None = None) -> bytes | None:
        """Sides for the excerpt's goods that every judge accepts, or None if there are none."""
        self.budget.poll()
        excerpt = excerpt or self.excerpt(judges)
        size = len(excerpt.goods)
        self.work += size + (_TINY_CALL if size <= _TINY_GOODS else _OTHER_CALL)
        instance = Instance.from_edges(self.edges(excerpt, judges), agents=excerpt.bystanders or None, signed=True)
        seconds = max(0.0, self.budget.deadline - clock.now())
        result = ask(instance, self._question, time_limit=seconds, memory_limit=self.megabytes)
        if result.exists is None:
            raise Stopped(result.status)
        return side_bytes(result.sides or "") if result.exists else None
