"""A bound for dense clusters that few goods join, where one search would try every combination of their choices.

An independent set has no more options in a cluster than the cluster could have alone, with the whole flow to itself.
"""

import numpy as np

from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.independent_set.component import Component
from fairorient.engines.graph.independent_set.driver import options_of
from fairorient.engines.graph.independent_set.nogoods import Nogoods
from fairorient.engines.graph.independent_set.options import Options, option_flow
from fairorient.runtime.jit import Ids

_MOST_GOODS = 5000
_COMMON_NEIGHBOURS = 2
_LEAST_OPTIONS = 8
_SLICE = 400_000
_CALL = 500


def enter(subproblem: Subproblem) -> "Clusters | None":
    if subproblem.problem.m > _MOST_GOODS or (options := options_of(subproblem)) is None:
        return None
    labels = _cluster_of_agents(options)[options.p.agent[options.taker]]
    if np.count_nonzero(np.bincount(labels) >= _LEAST_OPTIONS) < 2:
        return None
    return Clusters(subproblem, options, labels)


def _cluster_of_agents(options: Options) -> Ids:
    """A good keeps its agents together if it is precious, or if they have other neighbours in common."""
    p = options.p
    pairs = p.agent.reshape(-1, 2).tolist()
    neighbours: list[set[int]] = [set() for _ in range(p.n)]
    for u, v in pairs:
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    cluster = np.arange(p.n, dtype=np.int32)
    for (u, v), is_precious in zip(pairs, options.precious.tolist(), strict=True):
        if cluster[u] != cluster[v] and (is_precious or len(neighbours[u] & neighbours[v]) >= _COMMON_NEIGHBOURS):
            cluster[cluster == cluster[v]] = cluster[u]
    return cluster


class Clusters:
    def __init__(self, subproblem: Subproblem, options: Options, labels: Ids) -> None:
        self._subproblem = subproblem
        form = Nogoods(options).form()
        flow = option_flow(options)
        self._precious = form.cliques
        groups = (np.flatnonzero(labels == label).astype(np.int32) for label in np.unique(labels))
        self._components = [Component(form.graph, vertices, flow) for vertices in sorted(groups, key=len)]

    @property
    def _may_raise_bound(self) -> bool:
        return self._precious - sum(component.size for component in self._components) > self._subproblem.lower

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        done = 0.0
        for component in self._components:
            while component.is_open and done < work and self._may_raise_bound:
                subproblem.attempt.budget.poll()
                done += _CALL + component.explore(int(min(_SLICE, work)))
        most = sum(each.root_bound if each.is_open else each.size for each in self._components)
        subproblem.raise_bound(self._precious - most)
        return done
