"""EFX without parallel goods, where only each agent's ranking of its goods matters.

An agent i sees at most one good in another's bundle. EFX holds if that bundle has nothing else, or if i holds a good
that it ranks higher; and where each good is worth more than all lesser ones together, it holds in no other way.

Two SAT solvers play against each other. One proposes rankings. The other answers with a *strategy*: it offers each
good to one end, and an agent either keeps all its offers or *picks* its favourite and passes the rest across.
Either way it ends up with something as good as each offer. A strategy is fair under all rankings that bear out its
few *comparisons*, so the next proposal must break one of them. When none can, the graph always has an EFX orientation.
Every orientation is a strategy, so rankings without one are a counterexample.
"""

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pysat.solvers import Minisat22

from fairorient.engines.valuations.shape import Edges, Ends
from fairorient.runtime.supervision import Poll

_CONFLICTS_BETWEEN_POLLS = 2000
# The judge of all goods, where values are symmetric.
_EVERYBODY = -1


class _Comparison(NamedTuple):
    """That an agent ranks one of its offers above a good that is offered to a neighbour with a larger bundle."""

    agent: int
    good: int
    offers: tuple[int, ...]


class _Sat:
    def __init__(self, poll: Poll) -> None:
        self.solver = Minisat22()
        self.add = self.solver.add_clause
        self.new = itertools.count(1).__next__
        self._poll = poll

    def model(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        while True:
            self._poll()
            self.solver.conf_budget(_CONFLICTS_BETWEEN_POLLS)
            satisfiable = self.solver.solve_limited(assumptions, expect_interrupt=True)
            if satisfiable is not None:
                return set(self.solver.get_model()) if satisfiable else None


class _Strategies:
    """Finds a strategy for given rankings that relies on those of few agents."""

    def __init__(self, graph: list[Ends], poll: Poll) -> None:
        self._sat = _Sat(poll)
        #: By agent and good: the literal that offers it the good, and the agent across.
        self.ends: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
        for good, (u, v) in enumerate(graph):
            poll()
            if u != v:
                to_u = self._sat.new()
                self.ends[u][good] = (to_u, v)
                self.ends[v][good] = (-to_u, u)
        self._picks = {agent: self._sat.new() for agent in self.ends}
        #: That it ends up with at most one good.
        self._single = {agent: self._sat.new() for agent in self.ends}
        #: Assumptions: that the agent is content whatever its ranking, and that it is under one ranking.
        self._content = {agent: self._sat.new() for agent in self.ends}
        self._ranked: dict[tuple[int, ...], int] = {}
        #: The agents whose rankings have been needed. After a failure, enough of them to show it.
        self.ranking_matters: list[int] = []
        for agent in self.ends:
            poll()
            self._encode(agent)
        for u, v in graph:
            if u == v and u in self.ends:
                self._sat.add([-self._single[u]])

    def _encode(self, agent: int) -> None:
        add = self._sat.add
        single = self._single[agent]
        earlier = None  # that one of the goods so far is offered to it
        for offered, across in self.ends[agent].values():
            add([-self._content[agent], offered, self._single[across]])
            add([-single, offered, -self._picks[across]])
            so_far = self._sat.new()
            add([-offered, so_far])
            if earlier:
                add([-earlier, so_far])
                add([-single, self._picks[agent], -earlier, -offered])
            earlier = so_far

    def _content_under(self, agent: int, ranking: list[int]) -> int:
        key = (agent, *ranking)
        if key not in self._ranked:
            self._ranked[key] = self._sat.new()
            better: list[int] = []  # a literal that promises a better offer, once there can be one
            for good in ranking:
                offered, across = self.ends[agent][good]
                self._sat.add([-self._ranked[key], offered, self._single[across], *better])
                so_far = self._sat.new()
                self._sat.add([-so_far, offered, *better])
                better = [so_far]
        return self._ranked[key]

    def answer(self, rankings: "_Rankings") -> list[_Comparison] | None:
        """The comparisons of a strategy that is fair under the rankings, or None if there is none."""
        ranked = {}
        for agent in self.ranking_matters:
            ranked[self._content_under(agent, rankings.of(agent, self.ends[agent]))] = agent
        matters = set(self.ranking_matters)
        unranked = {literal: agent for agent, literal in self._content.items() if agent not in matters}
        while (model := self._sat.model([*ranked, *unranked])) is None:
            failed = self._sat.solver.get_core()
            needed = [literal for literal in failed if literal in unranked]
            if not needed:
                self.ranking_matters = [ranked[literal] for literal in failed]
                return None
            agent = unranked.pop(min(needed, key=lambda literal: len(self.ends[unranked[literal]])))
            self.ranking_matters.append(agent)
            ranked[self._content_under(agent, rankings.of(agent, self.ends[agent]))] = agent
        return [comparison for agent in self.ranking_matters for comparison in self._comparisons(agent, model)]

    def _comparisons(self, agent: int, model: set[int]) -> Iterable[_Comparison]:
        offers = tuple(good for good, (offered, _) in self.ends[agent].items() if offered in model)
        for good, (offered, across) in self.ends[agent].items():
            if offered not in model and self._single[across] not in model:
                yield _Comparison(agent=agent, good=good, offers=offers)


class _Rankings:
    """Proposes rankings that defeat the strategies so far. Transitivity is added only where a proposal breaks it."""

    def __init__(self, symmetric: bool, poll: Poll) -> None:
        self._sat = _Sat(poll)
        self._symmetric = symmetric
        self._above: dict[tuple[int, int, int], int] = {}
        self._broken: dict[_Comparison, int] = {}
        #: By judge and good, in the latest proposal: a number that is higher for better goods.
        self._level: dict[tuple[int, int], int] = {}

    def judge(self, agent: int) -> int:
        return _EVERYBODY if self._symmetric else agent

    def height(self, agent: int, good: int) -> tuple[int, int]:
        return self._level.get((self.judge(agent), good), 0), good

    def of(self, agent: int, goods: Iterable[int]) -> list[int]:
        """The best first."""
        return sorted(goods, key=lambda good: self.height(agent, good), reverse=True)

    def _ranks_above(self, judge: int, better: int, worse: int) -> int:
        if better > worse:
            return -self._ranks_above(judge, worse, better)
        if (judge, better, worse) not in self._above:
            self._above[judge, better, worse] = self._sat.new()
        return self._above[judge, better, worse]

    def defeat(self, comparisons: list[_Comparison]) -> None:
        for comparison in comparisons:
            if comparison not in self._broken:
                self._broken[comparison] = self._sat.new()
                for offer in comparison.offers:
                    above = self._ranks_above(self.judge(comparison.agent), comparison.good, offer)
                    self._sat.add([-self._broken[comparison], above])
        self._sat.add([self._broken[comparison] for comparison in comparisons])

    def propose(self) -> bool:
        while (model := self._sat.model()) is not None:
            order: graphlib.TopologicalSorter[tuple[int, int]] = graphlib.TopologicalSorter()
            for (agent, good, offers), broken in self._broken.items():
                if broken in model:
                    order.add((self.judge(agent), good), *((self.judge(agent), offer) for offer in offers))
            try:
                self._level = {ranked: level for level, ranked in enumerate(order.static_order(), 1)}
                return True
            except graphlib.CycleError as error:
                cycle = itertools.pairwise(error.args[1])
                self._sat.add([-self._ranks_above(judge, better, worse) for (judge, worse), (_, better) in cycle])
        return False


class RankingSearch:
    """Over all values from 0 up: `propose` rankings, `refute` them, and `learn` from that, until a step fails."""

    def __init__(self, graph: list[Ends], symmetric: bool, poll: Poll) -> None:
        self._graph = graph
        self._strategies = _Strategies(graph, poll)
        self._rankings = _Rankings(symmetric, poll)

    def propose(self) -> bool:
        return self._rankings.propose()

    def refute(self) -> list[_Comparison] | None:
        return self._strategies.answer(self._rankings)

    def learn(self, comparisons: Sequence[Sequence[Any]]) -> None:
        self._rankings.defeat([_Comparison(agent, good, tuple(offers)) for agent, good, offers in comparisons])

    def counterexample(self) -> Edges:
        """To the agents that matter each good is worth more than all lesser ones together, and loops are worth 0."""
        rankings = self._rankings
        holders: dict[tuple[int, int], list[int]] = defaultdict(list)
        for agent in self._strategies.ranking_matters:
            for good in self._strategies.ends[agent]:
                holders[rankings.judge(agent), good].append(agent)
        lesser: dict[int, int] = defaultdict(int)
        value = {}
        for judge, good in sorted(holders, key=lambda ranked: rankings.height(*ranked)):
            value[judge, good] = 1 + max(lesser[agent] for agent in holders[judge, good])
            for agent in holders[judge, good]:
                lesser[agent] += value[judge, good]
        return [
            (u, v, value.get((rankings.judge(u), good), 0), value.get((rankings.judge(v), good), 0))
            for good, (u, v) in enumerate(self._graph)
        ]
