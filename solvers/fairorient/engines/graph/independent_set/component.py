"""The search in one component of the reduced conflict graph, as a list of paths that are still open."""

import numpy as np

from fairorient.engines.graph.hall.flow import Flow
from fairorient.engines.graph.independent_set import search
from fairorient.engines.graph.independent_set.graph import Graph, induced
from fairorient.engines.graph.independent_set.local_search import enlarge
from fairorient.engines.graph.independent_set.search import PENDING, TAKEN
from fairorient.engines.graph.independent_set.state import new_tree
from fairorient.runtime.jit import Flags, Ids
from fairorient.runtime.records import fields


class Component:
    """`chosen` is the largest set known. Every larger one lies under one of the `paths`."""

    def __init__(self, reduced: Graph, vertices: Ids, flow: Flow) -> None:
        self.vertices = vertices
        self._graph = induced(reduced, vertices)
        self._tree = new_tree(self._graph, flow)
        self.chosen: Flags = np.zeros(len(vertices), np.int8)
        self.size = 0
        self.root_bound = search.root_bound(self._tree)
        self.paths = [b""]

    @property
    def is_open(self) -> bool:
        return bool(self.paths) and self.size < self.root_bound

    def keep(self, chosen: Flags) -> None:
        if (size := int(np.count_nonzero(chosen))) > self.size:
            self.chosen = chosen.copy()
            self.size = size

    def enlarge(self, work: int, seed: int) -> None:
        self.size = enlarge(self._graph, self.chosen, work, seed)

    def explore(self, work: int) -> float:
        """Go on under the last path. Returns the work done."""
        tree = self._tree
        count = fields(tree.counts)
        before = int(count.work)
        count.best = self.size
        path = self.paths[-1]
        tree.path[: len(path)] = np.frombuffer(path, np.int8)
        length = search.explore(tree, len(path), work)
        self.keep(tree.best_set)
        self.paths[-1:] = [] if length == search.FINISHED else [tree.path[:length].tobytes()]
        return (count.work - before) / search.STEPS_PER_WORK

    def split(self, count: int) -> None:
        """Cut until there are so many paths, if they have that many pending choices. The largest parts go last."""
        while len(self.paths) < count:
            path = min(self.paths, key=_first_pending)
            depth = _first_pending(path)
            if depth >= len(path):
                break
            self.paths.remove(path)
            decided = path[depth] ^ PENDING
            self.paths.append(path[:depth] + bytes([decided]) + path[depth + 1 :])
            self.paths.append(path[:depth] + bytes([decided ^ TAKEN]))
        self.paths.sort(key=lambda path: -min(_first_pending(path), len(path)))


def _first_pending(path: bytes) -> int:
    return next((depth for depth, entry in enumerate(path) if entry & PENDING), 1 << 30)
