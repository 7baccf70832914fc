"""Goal `always`: cheap searches for a counterexample first, and then an exact search on each part of the graph."""

import contextlib
import functools

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.rules import EFX, OTHERS_ZERO, OWN_ZERO, UP_TO_ANY, UP_TO_ONE
from fairorient.engines.graph.tiny.driver import MOST_GOODS
from fairorient.engines.valuations.always import failing_subgraphs
from fairorient.engines.valuations.always.counterexamples import Counterexample, polished
from fairorient.engines.valuations.always.lemmas import LemmaLoop
from fairorient.engines.valuations.always.parts import extended, parts_of, renumbered, skeleton, without_parallel_goods
from fairorient.engines.valuations.always.rankings import RankingSearch
from fairorient.engines.valuations.always.samples import Sampling, sample_failure
from fairorient.engines.valuations.domain import Domain, Ends, Valuation, domain_of, graph_of, isolated_agents
from fairorient.engines.valuations.nested import nested_solver
from fairorient.engines.valuations.sweep.ranges import Sweeper, Tally, require_common_unit
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.runtime.budget import Stopped
from fairorient.runtime.jit import unchecked

_SAMPLED_VALUES = range(9)
_FIRST_SAMPLES = 100
_SAMPLES_PER_LEMMA = 10
# A finite set is swept if that takes a second at most. Values beyond the kernels' integers cost a solve a valuation.
_MOST_SWEPT = 20_000_000
_MOST_SOLVED = 1000
_SWEEP_WORK = 30_000
_LARGEST_SEARCHED_WHOLE = 20


class _Sampled(Exception):
    """Ends an exact search, which sampling has overtaken."""

    def __init__(self, valuation: Valuation) -> None:
        self.valuation = valuation


def run(attempt: Attempt) -> None:
    domain = domain_of(attempt.question)
    require_common_unit(domain)
    attempt.budget.poll()
    if _splits_pair_by_pair(domain):
        attempt.note_use("cut-and-choose")
        found = None
    else:
        found = _counterexample(attempt, domain)
    if found is None:
        attempt.record(Findings(details={"always": True, "counterexample": None}))
        return
    if not found.is_shrunk:
        attempt.stats["shrunk"] = False
    edges = domain.edges(attempt.instance, found.valuation)
    attempt.record(Findings(details={"always": False, "counterexample": edges}))


def _counterexample(attempt: Attempt, domain: Domain) -> Counterexample | None:
    """A confirmed one, from a subgraph that has failed before or else from the searches."""
    graph = graph_of(attempt.instance)
    isolated = isolated_agents(attempt.instance)
    poll = attempt.budget.poll

    def from_subgraph() -> Counterexample | None:
        failing = failing_subgraphs.find(attempt.instance.packed, graph, domain, poll)
        if failing is None:
            return None
        return polished(failing, domain, isolated, poll)

    if found := from_subgraph():
        attempt.note_use("subgraph")
        return found
    failing = _Hunt(attempt, graph, domain).counterexample()
    if failing is None:
        return None
    found = polished(failing, domain, isolated, poll)
    if found.is_shrunk and failing_subgraphs.remember(found.valuation, domain):
        # The same question would now be answered from the subgraph, perhaps in another place. Give that answer.
        with contextlib.suppress(Stopped):
            return from_subgraph() or found
    return found


def _splits_pair_by_pair(domain: Domain) -> bool:
    """Whether there are only goods, and the notion forgives an envy on dropping a good that the envier values.

    Then each pair divides its goods by cut and choose. Goods from other pairs only add to an agent's own bundle, and
    in another's they are worth 0 to it and need not be dropped.
    """
    forgives = domain.rule & (UP_TO_ONE | UP_TO_ANY) and not domain.rule & (OTHERS_ZERO | OWN_ZERO)
    return bool(forgives) and not domain.has_chores


def _is_soon_swept(graph: list[Ends], domain: Domain) -> bool:
    if domain.values is None:
        return False
    valuations: int = len(domain.values) ** min(domain.slot_count(graph), 64)
    if domain.fits_kernels(len(graph)):
        return valuations <= _MOST_SWEPT
    return valuations <= _MOST_SOLVED


class _Hunt:
    def __init__(self, attempt: Attempt, graph: list[Ends], domain: Domain) -> None:
        self._attempt = attempt
        self._graph = graph
        self._domain = domain
        self._isolated = isolated_agents(attempt.instance)
        self._poll = attempt.budget.poll
        self._solve = nested_solver(Question(attempt.question.fairness, "exists"), self._isolated, self._poll)
        self._lemma_loop = LemmaLoop(attempt)
        self._random = np.array([attempt.seed % 2**63], np.int64)

    def counterexample(self) -> Valuation | None:
        try:
            self._sample(_FIRST_SAMPLES)
            self._attempt.note_use("reduction")
            return self._in_parts(self._graph, "part")
        except _Sampled as sampled:
            self._attempt.note_use("sampling")
            return sampled.valuation

    def _in_parts(self, graph: list[Ends], name: str) -> Valuation | None:
        domain = self._domain
        elsewhere = 0 if domain.values is None else domain.values[0]
        for number, goods in enumerate(parts_of(graph, domain, self._poll)):
            part = renumbered([graph[good] for good in goods])
            part_name = f"{name} {number}"
            if failing := self._in_skeleton(part, part_name) or self._decide(part, part_name):
                return extended(graph, goods, failing, elsewhere)
        return None

    def _in_skeleton(self, graph: list[Ends], name: str) -> Valuation | None:
        """A large graph mostly fails for a few odd cycles, which are far quicker to search without the rest."""
        if len(graph) <= _LARGEST_SEARCHED_WHOLE or self._domain.rule != EFX or self._domain.values is not None:
            return None
        goods = skeleton(graph, self._poll)
        if len(goods) == len(graph):
            return None
        failing = self._in_parts([graph[good] for good in goods], f"{name} skeleton")
        return failing and extended(graph, goods, failing, 0)

    @functools.cached_property
    def _sampling(self) -> Sampling | None:
        domain = self._domain
        values = domain.values or _SAMPLED_VALUES
        patches = values[0] == 0
        is_small = patches or len(self._graph) <= MOST_GOODS
        if not (self._graph and is_small and domain.fits_kernels(MOST_GOODS)):
            return None
        return Sampling(
            isolated=self._isolated,
            rule=domain.rule,
            symmetric=domain.symmetric,
            patches=patches,
            values=np.array(values, np.int64),
        )

    def _sample(self, tries: int = _SAMPLES_PER_LEMMA) -> None:
        if self._sampling is None:
            return
        packed = self._attempt.instance.packed
        values = unchecked(sample_failure)(packed.goods, packed.n, self._sampling, self._random, tries)
        if len(values):
            raise _Sampled([(u, v, a, b) for (u, v), (a, b) in zip(self._graph, values.tolist(), strict=True)])

    def _decide(self, graph: list[Ends], part: str) -> Valuation | None:
        domain = self._domain
        if domain.rule == EFX and not domain.has_chores and (simple := without_parallel_goods(graph)):
            failing = self._lemma_loop.run(RankingSearch(simple, domain.symmetric, self._poll), part, self._sample)
            # A proof carries over to the graph and to a few values, but a counterexample need not.
            if failing is None or (simple is graph and domain.values is None):
                return failing
        if _is_soon_swept(graph, domain):
            return self._sweep(graph)
        budget = self._attempt.budget
        linear = budget.load("fairorient.engines.valuations.always.linear")
        search = linear.LinearSearch(graph, self._isolated, domain, self._solve, budget)
        return self._lemma_loop.run(search, part, self._sample)

    def _sweep(self, graph: list[Ends]) -> Valuation | None:
        self._attempt.note_use("sweep")
        sweeper = Sweeper(graph, self._isolated, self._domain, complete=True)
        tally = Tally(left=[(0, sweeper.total)])
        while tally.left and not tally.worst:
            sweeper.advance(tally, _SWEEP_WORK, self._solve, self._poll)
        return sweeper.valuation(tally.worst_rank) if tally.worst else None
