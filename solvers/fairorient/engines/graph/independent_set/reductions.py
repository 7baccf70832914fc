"""Rules that keep the size of a largest independent set: domination, and folding a vertex of degree 2.

Both rest on swapping one vertex for another, so the one that comes in must have no quota.
"""

from fairorient.engines.graph.independent_set.state import NO_VERTEX, Tree, are_adjacent, live, live_degree, neighbours
from fairorient.runtime.bits import bit_of, lowest_member, without_lowest, word_of
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@hot
def remove(t: Ref[Tree], v: int) -> None:
    t.alive[t.counts.depth * t.g.words + word_of(v)] &= ~bit_of(v)
    for word in range(t.g.words):
        t.dirty[word] |= neighbours(t, v, word)


@inline
def _add_step(t: Ref[Tree], v: int, first: int, second: int) -> None:
    step = t.steps[t.counts.steps]
    step.vertex = v
    step.first = first
    step.second = second
    t.counts.steps += 1


@hot
def take(t: Ref[Tree], v: int) -> None:
    _add_step(t, v, NO_VERTEX, NO_VERTEX)
    remove(t, v)
    for word in range(t.g.words):
        bits = neighbours(t, v, word) & live(t, word)
        while bits:
            remove(t, lowest_member(word, bits))
            bits = without_lowest(bits)


@hot
def _toggle_links(t: Ref[Tree], v: int) -> None:
    """Add a folded vertex to its new neighbours' sets, or take it out again."""
    for word in range(t.g.words):
        bits = neighbours(t, v, word)
        while bits:
            t.g.adjacent[lowest_member(word, bits) * t.g.words + word_of(v)] ^= bit_of(v)
            bits = without_lowest(bits)


@hot
def _fold(t: Ref[Tree], v: int, first: int, second: int) -> None:
    """Either v is in the set or both its neighbours are. From now on v stands for the second case."""
    for u in (first, second):
        remove(t, u)
    alone = ~bit_of(v)
    for word in range(t.g.words):
        t.unfolded[t.counts.steps * t.g.words + word] = neighbours(t, v, word)
        merged = (neighbours(t, first, word) | neighbours(t, second, word)) & live(t, word)
        t.g.adjacent[v * t.g.words + word] = merged & alone if word == word_of(v) else merged
    _toggle_links(t, v)
    _add_step(t, v, first, second)


@hot
def undo_steps(t: Ref[Tree], kept: int) -> None:
    while t.counts.steps > kept:
        t.counts.steps -= 1
        step = t.steps[t.counts.steps]
        if step.first != NO_VERTEX:
            _toggle_links(t, step.vertex)
            for word in range(t.g.words):
                t.g.adjacent[step.vertex * t.g.words + word] = t.unfolded[t.counts.steps * t.g.words + word]


@hot
def complete_set(t: Ref[Tree]) -> None:
    """Extend `best_set`, of live vertices, by the steps, to a set of the graph as it was."""
    chosen = t.best_set
    for i in range(t.counts.steps - 1, -1, -1):
        step = t.steps[i]
        if step.first == NO_VERTEX:
            chosen[step.vertex] = 1
        else:
            chosen[step.first] = chosen[step.vertex]
            chosen[step.second] = chosen[step.vertex]
            chosen[step.vertex] ^= 1


@inline
def _dominates(t: Ref[Tree], v: int, u: int) -> bool:
    """Whether a neighbour u is adjacent to all of v's other neighbours, and so is never the better choice."""
    for word in range(t.g.words):
        others = neighbours(t, v, word) & live(t, word) & ~neighbours(t, u, word)
        if others != (bit_of(u) if word == word_of(u) else 0):
            return False
    return True


@inline
def _reduce_at(t: Ref[Tree], v: int) -> None:
    degree = live_degree(t, v)
    t.counts.work += degree + 2
    if degree <= 1:
        take(t, v)
        return
    first = NO_VERTEX
    second = NO_VERTEX
    for word in range(t.g.words):
        bits = neighbours(t, v, word) & live(t, word)
        while bits:
            second = first
            first = lowest_member(word, bits)
            bits = without_lowest(bits)
            if _dominates(t, v, first):
                remove(t, first)
                return
    if degree == 2 and not (t.g.quota[first] or t.g.quota[second] or are_adjacent(t, first, second)):
        _fold(t, v, first, second)


@hot
def reduce_graph(t: Ref[Tree]) -> None:
    """Until no dirty vertex is left."""
    word = 0
    while word < t.g.words:
        bits = t.dirty[word] & live(t, word)
        if bits == 0:
            t.dirty[word] = 0
            word += 1
            continue
        v = lowest_member(word, bits)
        t.dirty[word] = without_lowest(bits)
        if not t.g.quota[v]:
            _reduce_at(t, v)
            word = 0
