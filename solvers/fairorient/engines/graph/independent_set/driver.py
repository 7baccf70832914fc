"""A lower bound from the largest independent set of options, and orientations that complete large sets."""

import numpy as np

from fairorient.core.edge_ends import other_ends
from fairorient.core.rules import EFX
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.hall.flow import fill_quotas, rounded_sides
from fairorient.engines.graph.independent_set import search
from fairorient.engines.graph.independent_set.component import Component
from fairorient.engines.graph.independent_set.examination import Examination
from fairorient.engines.graph.independent_set.graph import label_components
from fairorient.engines.graph.independent_set.local_search import enlarge
from fairorient.engines.graph.independent_set.nogoods import Nogoods
from fairorient.engines.graph.independent_set.options import Options, list_options, open_ends, option_flow
from fairorient.engines.graph.independent_set.state import new_tree
from fairorient.engines.graph.learning.driver import solve_restricted
from fairorient.runtime.array_bytes import freeze, thaw
from fairorient.runtime.jit import Flags
from fairorient.runtime.records import fields

_LEAST_GOODS = 3
_MOST_OPTIONS = 4096
# Building the graph visits each good of an option's agent.
_MOST_VISITS = 1 << 21
_WORK_BETWEEN_POLLS = 400_000
_CALL = 500
_SETUP = 5000
_MOVES_PER_VERTEX = 30
_LOCAL_SHARE = 0.03
_COMPLETING_SHARE = 0.1
_COMPLETING_PER_GOOD = 40
_MOST_COMPLETIONS = 8
_LATER_COMPLETIONS = 2
_SETS_EXAMINED = 3
_MOST_NOGOODS = 1000
_MOST_VERTICES = 2 * _MOST_OPTIONS
_MOST_FRUITLESS_ROUNDS = 3
# Refining ends once another engine's bound is ahead by more than this.
_MOST_LAG = 1
_PATHS_PER_PIECE = 4
_WORK_WORTH_DIVIDING = 4e6


def enter(subproblem: Subproblem) -> "BranchAndBound | None":
    options = options_of(subproblem)
    return None if options is None else BranchAndBound(subproblem, options)


def options_of(subproblem: Subproblem) -> Options | None:
    """None if they are too few to matter, or too many for the compact form."""
    p = subproblem.problem
    options = list_options(p, subproblem.attempt.rule == EFX)
    if np.count_nonzero(options.precious) < _LEAST_GOODS or len(options.taker) > _MOST_OPTIONS:
        return None
    agents = p.agent[np.concatenate([options.taker, other_ends(options.taker)])]
    if (p.first[agents + 1] - p.first[agents]).sum() > _MOST_VISITS:
        return None
    return options


class BranchAndBound:
    def __init__(self, subproblem: Subproblem, options: Options) -> None:
        self._subproblem = subproblem
        self._options = options
        self._nogoods = Nogoods(options)
        self._whole = True
        self._fruitless_rounds = 0
        self._seed = subproblem.attempt.seed % 2**40
        self._earlier_work = 0.0
        self._begin()

    def _begin(self) -> None:
        """Set up the search on the form with all nogoods so far."""
        self._form = self._nogoods.form()
        graph = self._form.graph
        flow = option_flow(self._options)
        self._root = new_tree(graph._replace(adjacent=graph.adjacent.copy()), flow)
        labels = label_components(self._root.g, search.reduce_root(self._root))
        groups = [np.flatnonzero(labels == label).astype(np.int32) for label in range(labels.max(initial=-1) + 1)]
        self._components = [Component(self._root.g, vertices, flow) for vertices in sorted(groups, key=len)]
        self._completed_size = -1
        self._completions = 0
        self._most_completions = _LATER_COMPLETIONS if self._nogoods.learnt else _MOST_COMPLETIONS
        # Work on this form:
        self._exploring = 0.0
        self._local_work = 0.0
        self._completing = 0.0

    @property
    def _size(self) -> int:
        """Of the largest set known."""
        return int(fields(self._root.counts).steps) + sum(component.size for component in self._components)

    @property
    def _work(self) -> float:
        return self._earlier_work + self._exploring + self._local_work + self._completing

    @property
    def is_worth_sending(self) -> bool:
        """While nogoods come, each form is searched briefly. Only one whose tree has proved large is divided."""
        return self._exploring > _WORK_WORTH_DIVIDING and any(component.is_open for component in self._components)

    @property
    def _can_refine(self) -> bool:
        if not self._whole or self._subproblem.attempt.complete or self._fruitless_rounds >= _MOST_FRUITLESS_ROUNDS:
            return False
        return len(self._nogoods.learnt) < _MOST_NOGOODS and self._form.graph.size < _MOST_VERTICES

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        start = self._work
        self._report()
        while not subproblem.settled and self._work < start + work:
            subproblem.attempt.budget.poll()
            cost = self._form.cliques - self._size
            # A larger set could only show that this form has no better bound to give.
            component = next((each for each in self._components if each.is_open and cost > subproblem.lower), None)
            promising = cost < (1 if subproblem.attempt.complete else subproblem.upper)
            if component and self._local_work <= _LOCAL_SHARE * self._exploring:
                self._enlarge_sets()
            elif promising and self._is_time_to_complete(is_exploring=component is not None):
                self._complete()
            elif component:
                self._exploring += _CALL + component.explore(
                    int(min(_WORK_BETWEEN_POLLS, max(start + work - self._work, _SETUP)))
                )
            elif self._can_refine and cost >= subproblem.lower - _MOST_LAG:
                self._refine()
            else:
                break
            self._report()
        return self._work - start

    def _report(self) -> None:
        most = self._size
        for component in self._components:
            if component.paths or not self._whole:
                most += component.root_bound - component.size
        self._subproblem.raise_bound(self._form.cliques - most)

    def _next_seed(self) -> int:
        self._seed += 1
        return self._seed

    def _enlarge_sets(self) -> None:
        for component in self._components:
            if component.is_open:
                work = int(min(_WORK_BETWEEN_POLLS, max(_MOVES_PER_VERTEX * len(component.vertices), self._local_work)))
                component.enlarge(work, self._next_seed())
                self._local_work += _CALL + work

    def _is_time_to_complete(self, *, is_exploring: bool) -> bool:
        is_hopeful = self._size > self._completed_size or self._completions < self._most_completions
        return is_hopeful and not (is_exploring and self._completing > _COMPLETING_SHARE * self._exploring - _SETUP)

    def _largest_set(self) -> Flags:
        chosen = self._root.best_set
        chosen[:] = 0
        for component in self._components:
            chosen[component.vertices] = component.chosen
        search.unfold(self._root)
        return chosen

    def _complete(self) -> None:
        """Fix a largest set's options and search the rest. A set that has failed before gives way to a like one."""
        graph = self._form.graph
        p = self._subproblem.problem
        chosen = self._largest_set()
        if self._size == self._completed_size:
            enlarge(graph, chosen, _MOVES_PER_VERTEX * graph.size, self._next_seed())
            self._completing += _MOVES_PER_VERTEX * graph.size
        else:
            self._completions = 0
        self._completed_size = self._size
        self._completions += 1
        chosen = chosen[: len(self._options.taker)]
        flow = option_flow(self._options)
        claims = np.flatnonzero(chosen)
        quotas = np.zeros(p.n, np.int64)
        np.maximum.at(quotas, graph.claimant[claims], graph.quota[claims])
        flow.spare[:] -= quotas
        fill_quotas(flow, 0, _WORK_BETWEEN_POLLS)
        # That the other precious goods must go is a counting argument where quotas bind, and else the search's to see.
        is_open = open_ends(self._options, chosen, bool(quotas.any()) and self._completions % 2 == 1)
        self._completing += solve_restricted(self._subproblem, is_open, rounded_sides(flow), _COMPLETING_PER_GOOD * p.m)

    def _refine(self) -> None:
        """No largest set could be completed. Learn why, from a few of them, and begin again."""
        graph = self._form.graph
        chosen = self._largest_set()
        examination = Examination(self._subproblem, self._options, self._nogoods, self._form, self._next_seed())
        for _ in range(_SETS_EXAMINED):
            if not self._subproblem.settled:
                enlarge(graph, chosen, _MOVES_PER_VERTEX * graph.size, self._next_seed())
                examination.examine(chosen)
        self._completing += examination.work + _SETS_EXAMINED * _MOVES_PER_VERTEX * graph.size
        self._fruitless_rounds += 1
        if examination.conclude():
            self._fruitless_rounds = 0
            self._earlier_work = self._work + _SETUP
            self._begin()

    def pieces(self, most: int) -> list[bytes]:
        if most > 1:
            for component in self._components:
                component.split(_PATHS_PER_PIECE * most * component.is_open)
        return [self._piece(number, most) for number in range(most)]

    def _piece(self, number: int, pieces: int) -> bytes:
        counts = [self._seed + (number << 20), self._exploring, self._local_work, self._completing]
        arrays: list[object] = [self._nogoods.to_rows(), counts]
        for component in self._components:
            paths = component.paths[number::pieces]
            arrays += [component.chosen, np.array([len(path) for path in paths], np.int64), b"".join(paths)]
        return freeze(arrays)

    def take_up(self, pieces: list[bytes], *, whole: bool) -> None:
        """Only whoever has the whole search refines the form, so all pieces come with the same nogoods."""
        self._whole = whole
        thawed = [thaw(piece) for piece in pieces]
        if not np.array_equal(thawed[0][0], self._nogoods.to_rows()):
            self._nogoods.read_rows(thawed[0][0])
            self._begin()
        for component in self._components:
            component.paths = []
        for _, (seed, self._exploring, self._local_work, self._completing), *arrays in thawed:
            self._seed = int(seed)
            for number, component in enumerate(self._components):
                chosen, lengths, entries = arrays[3 * number : 3 * number + 3]
                component.keep(chosen)
                component.paths += [path.tobytes() for path in np.split(entries, np.cumsum(lengths))[:-1]]
        self._report()
