"""Cheap searches for a counterexample first, and then an exact search on each part of the graph."""

import contextlib
import functools

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.rules import EFX, OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.graph.tiny.driver import MOST_GOODS
from fairorient.engines.valuations.bounds import WorstCharity
from fairorient.engines.valuations.checkpoint import Checkpoint
from fairorient.engines.valuations.counterexamples import Counterexample, shrunk_and_confirmed
from fairorient.engines.valuations.graphs import failing_subgraphs
from fairorient.engines.valuations.graphs.parts import parts_of, skeleton, without_parallel_goods
from fairorient.engines.valuations.graphs.rankings import RankingSearch
from fairorient.engines.valuations.graphs.samples import Sampling, sample_failure
from fairorient.engines.valuations.plain_values import deciding_goods
from fairorient.engines.valuations.shape import Edges, Ends, Shape, Valuation
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import unchecked

_SAMPLED_VALUES = range(9)
_FIRST_SAMPLES = 100
_SAMPLES_A_TURN = 10
_LARGEST_SEARCHED_WHOLE = 20


class _Sampled(Exception):
    """Ends an exact search, which sampling has overtaken."""

    def __init__(self, valuation: Valuation) -> None:
        self.valuation = valuation


def splits_pair_by_pair(shape: Shape) -> bool:
    """Whether there are only goods, and the notion forgives an envy on dropping a good that the envier values.

    Then each pair divides its goods by cut and choose. Goods from other pairs only add to an agent's own bundle, and
    in another's they are worth 0 to it and need not be dropped.
    """
    if not shape.is_plain or shape.domain.has_chores:
        return False
    rule = shape.domain.rule
    return bool(rule & (UP_TO_ONE | UP_TO_ANY)) and not rule & (OTHERS_ZERO | OWN_ZERO)


def is_for_rankings(shape: Shape) -> bool:
    """Whether it is a large graph that `rankings` can decide."""
    if not shape.is_plain or shape.m <= _LARGEST_SEARCHED_WHOLE or shape.domain.values is not None:
        return False
    return shape.domain.rule == EFX and without_parallel_goods(shape.graph) is shape.graph


def counterexample(attempt: Attempt, shape: Shape) -> Counterexample | None:
    """A confirmed one, from a subgraph that has failed before or else from the searches."""
    poll = attempt.budget.poll

    def from_subgraph() -> Counterexample | None:
        edges = failing_subgraphs.find(attempt.instance.packed, shape.graph, shape.domain, poll)
        if edges is None:
            return None
        return shrunk_and_confirmed(shape, shape.valuation_of(edges), 1, poll)

    if found := from_subgraph():
        attempt.note_use("subgraph")
        return found
    failing = _PartByPart(attempt, shape).failing_valuation()
    if failing is None:
        return None
    found = shrunk_and_confirmed(shape, failing, 1, poll)
    edges = shape.edges(found.valuation)
    deciding = [edges[good] for good in deciding_goods(shape, found.valuation)]
    if found.is_shrunk and failing_subgraphs.remember(deciding, shape.domain):
        # The same question would now be answered from the subgraph, perhaps in another place. Give that answer.
        with contextlib.suppress(Stopped):
            return from_subgraph() or found
    return found


class _PartByPart:
    def __init__(self, attempt: Attempt, shape: Shape) -> None:
        self._attempt = attempt
        self._shape = shape
        self._domain = shape.domain
        self._poll = attempt.budget.poll
        self._checkpoint = Checkpoint(attempt, shape)
        self._random = np.array([attempt.seed % 2**63], np.int64)

    def failing_valuation(self) -> Valuation | None:
        try:
            self._sample(_FIRST_SAMPLES)
            self._attempt.note_use("reduction")
            return self._in_parts(self._shape, "part")
        except _Sampled as sampled:
            self._attempt.note_use("sampling")
            return sampled.valuation

    def _in_parts(self, shape: Shape, name: str) -> Valuation | None:
        domain = self._domain
        elsewhere = 0 if domain.values is None else domain.values[0]
        for number, goods in enumerate(parts_of(shape.graph, domain, self._poll)):
            part = shape.part(goods)
            part_name = f"{name} {number}"
            if failing := self._in_skeleton(part, part_name) or self._decide(part, part_name):
                return shape.extended(goods, failing, elsewhere)
        return None

    def _in_skeleton(self, shape: Shape, name: str) -> Valuation | None:
        """A large graph mostly fails for a few odd cycles, which are far quicker to search without the rest."""
        if shape.m <= _LARGEST_SEARCHED_WHOLE or self._domain.rule != EFX or self._domain.values is not None:
            return None
        goods = skeleton(shape.graph, self._poll)
        if len(goods) == shape.m:
            return None
        failing = self._in_parts(shape.part(goods), f"{name} skeleton")
        return failing and shape.extended(goods, failing, 0)

    @functools.cached_property
    def _sampling(self) -> Sampling | None:
        domain = self._domain
        values = domain.values or _SAMPLED_VALUES
        patches = values[0] == 0
        is_small = patches or self._shape.m <= MOST_GOODS
        if not (self._shape.m and is_small and domain.fits_kernels(MOST_GOODS)):
            return None
        return Sampling(
            isolated=self._shape.isolated,
            rule=domain.rule,
            symmetric=domain.symmetric,
            patches=patches,
            values=np.array(values, np.int64),
        )

    def _sample(self, tries: int = _SAMPLES_A_TURN) -> None:
        if self._sampling is None:
            return
        packed = self._attempt.instance.packed
        values = unchecked(sample_failure)(packed.goods, packed.n, self._sampling, self._random, tries)
        if len(values):
            raise _Sampled(self._shape.valuation_of((0, 0, *pair) for pair in values.tolist()))

    def _decide(self, shape: Shape, name: str) -> Valuation | None:
        domain = self._domain
        graph = shape.graph
        if domain.rule == EFX and not domain.has_chores and (simple := without_parallel_goods(graph)):
            failing = self._by_rankings(simple, f"rankings {name}")
            # A proof carries over to the graph and to a few values, but a counterexample need not.
            if failing is None:
                return None
            if simple is graph and domain.values is None:
                return shape.valuation_of(failing)
        worst = WorstCharity(self._attempt, shape, self._checkpoint, name)
        worst.settle(self._sample)
        return worst.valuation if worst.lower else None

    def _by_rankings(self, graph: list[Ends], name: str) -> Edges | None:
        self._attempt.note_use("rankings")
        search = RankingSearch(graph, self._domain.symmetric, self._poll)
        strategies = self._checkpoint.restored(name) or []
        self._checkpoint.keep(name, strategies)
        for strategy in strategies:
            self._poll()
            search.learn(strategy)
        while search.propose():
            strategy = search.refute()
            if strategy is None:
                return search.counterexample()
            search.learn(strategy)
            strategies.append(strategy)
            self._checkpoint.save_if_due(name, lambda: strategies, len(strategies))
            self._sample()
        return None
