"""Branch and reduce for a largest independent set whose quotas the flow can serve.

A place in the search is a *path*: for each depth, whether the branching vertex was taken, and whether the other
choice is still to come. Reductions and the choice of vertex depend on nothing else, so a path can be replayed in any
process, and giving one of its pending choices away splits the search into two parts that cover it exactly.
"""

import numpy as np

from fairorient.engines.graph.hall.flow import augment
from fairorient.engines.graph.independent_set.cover import bound, sort_by_degree
from fairorient.engines.graph.independent_set.reductions import complete_set, reduce_graph, remove, take, undo_steps
from fairorient.engines.graph.independent_set.state import Tree, live
from fairorient.runtime.bits import bit_of, word_of
from fairorient.runtime.jit import CHECKED, Flags, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

# The bits of a path's entry.
TAKEN = 1
PENDING = 2

FINISHED = -1
#: The search counts its work in steps of a few nanoseconds. So many are one unit.
STEPS_PER_WORK = 6


@hot
def _begin(t: Ref[Tree]) -> None:
    t.counts.depth = 0
    for word in range(t.g.words):
        t.alive[word] = -1 if word < word_of(t.g.size) else bit_of(t.g.size) - 1
        t.dirty[word] = -1
    reduce_graph(t)


@inline
def _raise_quota(t: Ref[Tree], agent: int, units: int) -> None:
    t.quota[agent] += units
    t.flow.spare[agent] -= units


@hot
def _descend(t: Ref[Tree]) -> bool:
    """Make the path's choice at this depth. False if the flow cannot serve it. Either way `_ascend` undoes it."""
    depth = t.counts.depth
    branch = t.branches[depth]
    branch.steps = t.counts.steps
    branch.raised = 0
    for word in range(t.g.words):
        t.alive[(depth + 1) * t.g.words + word] = live(t, word)
    t.counts.depth += 1
    if not t.path[depth] & TAKEN:
        remove(t, branch.vertex)
        reduce_graph(t)
        return True
    agent = t.g.claimant[branch.vertex]
    branch.raised = max(0, t.g.quota[branch.vertex] - t.quota[agent])
    _raise_quota(t, agent, branch.raised)
    t.flow.counts.scanned = 0
    served = True
    while served and t.flow.spare[agent] < 0:
        served = augment(t.flow, agent, False)
    t.counts.work += t.flow.counts.scanned
    if served:
        take(t, branch.vertex)
        reduce_graph(t)
    return served


@hot
def _ascend(t: Ref[Tree]) -> None:
    t.counts.depth -= 1
    branch = t.branches[t.counts.depth]
    undo_steps(t, branch.steps)
    _raise_quota(t, t.g.claimant[branch.vertex], -branch.raised)


@hot
def _next_branch(t: Ref[Tree]) -> bool:
    """Go to the next node that is pending and that the flow can serve. False if there is none."""
    while t.counts.depth:
        _ascend(t)
        if t.path[t.counts.depth] & PENDING:
            t.path[t.counts.depth] ^= PENDING | TAKEN
            if _descend(t):
                return True
    return False


@inline
def _choose_vertex(t: Ref[Tree], vertices: int) -> int:
    v = t.by_degree[vertices - 1]
    t.branches[t.counts.depth].vertex = v
    return v


@hot
def _visit(t: Ref[Tree]) -> bool:
    """Branch at the current node and go down. False if the search must go back instead."""
    vertices = sort_by_degree(t)
    if vertices == 0:
        if t.counts.steps > t.counts.best:
            t.counts.best = t.counts.steps
            for v in range(t.g.size):
                t.best_set[v] = 0
            complete_set(t)
        return False
    enough = t.counts.best - t.counts.steps
    if enough > 0 and bound(t, vertices, enough, False) <= enough:
        return False
    v = _choose_vertex(t, vertices)
    t.path[t.counts.depth] = PENDING | TAKEN if t.g.quota[v] else PENDING
    return _descend(t)


@kernel
def explore(tree: Tree, length: int, work: int) -> int:
    """Search on from the path of this length in `tree.path`. Returns the length of where it stopped, or FINISHED."""
    t = ref(tree)
    until = t.counts.work + work * STEPS_PER_WORK
    _begin(t)
    going = True
    while going and t.counts.depth < length:
        _choose_vertex(t, sort_by_degree(t))
        going = _descend(t)
    until = max(until, t.counts.work + 1)
    while True:
        if not going and not _next_branch(t):
            length = FINISHED
            break
        if t.counts.work >= until:
            length = t.counts.depth
            break
        going = _visit(t)
    while t.counts.depth:
        _ascend(t)
    undo_steps(t, 0)
    if CHECKED:
        for agent in range(t.flow.p.n):
            assert t.quota[agent] == 0
            assert t.flow.spare[agent] >= 0
    return length


@kernel
def reduce_root(tree: Tree) -> Flags:
    """Reduce the graph for good. Returns which vertices are left; `counts.steps` others are in a largest set."""
    t = ref(tree)
    _begin(t)
    alive = np.empty(t.g.size, np.int8)
    for v in range(t.g.size):
        alive[v] = live(t, word_of(v)) & bit_of(v) != 0
    return alive


@kernel
def unfold(tree: Tree) -> None:
    """After `reduce_root`: extend `best_set`, of vertices that were left, to a set of the graph as it was."""
    complete_set(ref(tree))


@kernel
def root_bound(tree: Tree) -> int:
    """No independent set is larger."""
    t = ref(tree)
    _begin(t)
    most = t.counts.steps + bound(t, sort_by_degree(t), 0, True)
    undo_steps(t, 0)
    return most
