"""A lower bound from the largest independent set of options, and orientations that complete large sets."""

import numpy as np

from fairorient.engines.cdcl.driver import solve_restricted
from fairorient.engines.hall.flow import fill_quotas, rounded_sides
from fairorient.engines.independent_set import search
from fairorient.engines.independent_set.component import Component
from fairorient.engines.independent_set.graph import label_components
from fairorient.engines.independent_set.options import Options, conflict_graph, list_options, open_ends, option_flow
from fairorient.engines.independent_set.state import new_tree
from fairorient.engines.independent_set.wandering import wander
from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import Subproblem
from fairorient.runtime.freezing import freeze, thaw
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_LEAST_GOODS = 3
_MOST_OPTIONS = 4096
# Building the graph visits each good of an option's agent.
_MOST_VISITS = 1 << 21
_SLICE = 400_000
_CALL = 500
_SETUP = 5000
_WANDERING_PER_VERTEX = 30
_WANDERING_SHARE = 0.03
_COMPLETING_SHARE = 0.1
_COMPLETING_PER_GOOD = 40
_MOST_COMPLETIONS = 8
_PATHS_PER_PIECE = 4


def enter(subproblem: Subproblem) -> "BranchAndBound | None":
    p = subproblem.problem
    options = list_options(p, subproblem.attempt.rule == EFX)
    if np.count_nonzero(options.precious) < _LEAST_GOODS or len(options.taker) > _MOST_OPTIONS:
        return None
    agents = p.agent[np.concatenate([options.taker, options.taker ^ 1])]
    if (p.first[agents + 1] - p.first[agents]).sum() > _MOST_VISITS:
        return None
    return BranchAndBound(subproblem, options)


class BranchAndBound:
    def __init__(self, subproblem: Subproblem, options: Options) -> None:
        self._subproblem = subproblem
        self._options = options
        self._goods = int(np.count_nonzero(options.precious))
        self._graph = conflict_graph(options)
        flow = option_flow(options)
        self._root = new_tree(self._graph._replace(adjacent=self._graph.adjacent.copy()), flow)
        labels = label_components(self._root.g, search.reduce_root(self._root))
        groups = [np.flatnonzero(labels == label).astype(np.int32) for label in range(labels.max(initial=-1) + 1)]
        self._components = [Component(self._root.g, vertices, flow) for vertices in sorted(groups, key=len)]
        self._whole = True
        self._seed = subproblem.attempt.seed % 2**40
        self._completed_size = -1
        self._completions = 0
        # Work so far:
        self._exploring = 0.0
        self._wandering = 0.0
        self._completing = 0.0

    @property
    def _size(self) -> int:
        """Of the largest set known."""
        return int(fields(self._root.counts).steps) + sum(component.size for component in self._components)

    @property
    def _work(self) -> float:
        return self._exploring + self._wandering + self._completing

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        start = self._work
        self._report()
        while not subproblem.settled and self._work < start + work:
            subproblem.attempt.budget.poll()
            component = next((component for component in self._components if component.is_open), None)
            promising = self._goods - self._size < (1 if subproblem.attempt.complete else subproblem.upper)
            if component and self._wandering <= _WANDERING_SHARE * self._exploring:
                self._wander()
            elif promising and (self._is_time_to_complete() if component else self._completions < _MOST_COMPLETIONS):
                self._complete()
            elif component:
                self._exploring += _CALL + component.explore(int(min(_SLICE, max(start + work - self._work, _SETUP))))
            else:
                break
            self._report()
        return self._work - start

    def _report(self) -> None:
        most = self._size
        for component in self._components:
            if component.paths or not self._whole:
                most += component.root_bound - component.size
        self._subproblem.raise_bound(self._goods - most)

    def _next_seed(self) -> int:
        self._seed += 1
        return self._seed

    def _wander(self) -> None:
        for component in self._components:
            if component.is_open:
                work = int(min(_SLICE, max(_WANDERING_PER_VERTEX * len(component.vertices), self._wandering)))
                component.wander(work, self._next_seed())
                self._wandering += _CALL + work

    def _is_time_to_complete(self) -> bool:
        is_new = self._size > self._completed_size
        is_hopeful = is_new or self._completions < _MOST_COMPLETIONS
        return is_hopeful and self._completing <= _COMPLETING_SHARE * self._exploring - _SETUP

    def _largest_set(self) -> Flags:
        chosen = self._root.best_set
        chosen[:] = 0
        for component in self._components:
            chosen[component.vertices] = component.chosen
        search.unfold(self._root)
        return chosen

    def _complete(self) -> None:
        """Fix a largest set's options and search the rest. A set that has failed before gives way to a like one."""
        graph = self._graph
        p = self._subproblem.problem
        chosen = self._largest_set()
        if self._size == self._completed_size:
            wander(graph, chosen, _WANDERING_PER_VERTEX * graph.size, self._next_seed())
            self._completing += _WANDERING_PER_VERTEX * graph.size
        else:
            self._completions = 0
        self._completed_size = self._size
        self._completions += 1
        flow = option_flow(self._options)
        claims = np.flatnonzero(chosen)
        quotas = np.zeros(p.n, np.int64)
        np.maximum.at(quotas, graph.claimant[claims], graph.quota[claims])
        flow.spare[:] -= quotas
        fill_quotas(flow, 0, _SLICE)
        # That the other precious goods must go is a counting argument where quotas bind, and else the search's to see.
        is_open = open_ends(self._options, chosen, bool(quotas.any()) and self._completions % 2 == 1)
        self._completing += solve_restricted(self._subproblem, is_open, rounded_sides(flow), _COMPLETING_PER_GOOD * p.m)

    def pieces(self, most: int) -> list[bytes]:
        if most > 1:
            for component in self._components:
                component.split(_PATHS_PER_PIECE * most * component.is_open)
        return [self._piece(number, most) for number in range(most)]

    def _piece(self, number: int, pieces: int) -> bytes:
        arrays: list[object] = [[self._seed + (number << 20), self._exploring, self._wandering, self._completing]]
        for component in self._components:
            paths = component.paths[number::pieces]
            arrays += [component.chosen, np.array([len(path) for path in paths], np.int64), b"".join(paths)]
        return freeze(arrays)

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        self._whole = whole
        for component in self._components:
            component.paths = []
        for piece in pieces:
            (seed, self._exploring, self._wandering, self._completing), *arrays = thaw(piece)
            self._seed = int(seed)
            for number, component in enumerate(self._components):
                chosen, lengths, entries = arrays[3 * number : 3 * number + 3]
                component.keep(chosen)
                component.paths += [path.tobytes() for path in np.split(entries, np.cumsum(lengths))[:-1]]
        self._report()
